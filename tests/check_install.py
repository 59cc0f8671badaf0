"""Installs AngryAnts outside the checkout, from a wheel and from a git URL, and runs it.

Run it before a release: `.venv/bin/python -m tests.check_install`. It is not part of `make test`,
since it fetches the newest dependencies, as a user does. Git sees only what is committed.
"""

import os
import re
import signal
import subprocess
import sys
import tempfile
from contextlib import chdir, redirect_stdout
from io import StringIO
from pathlib import Path

from tests.api_client import Api
from tests.processes import ADMIN_KEY, assert_all_end, free_port, start

ROOT = Path(__file__).resolve().parents[1]
STATIC = {
    "/play/static": ROOT / "app/pages/game/static",
    "/dashboard/static": ROOT / "app/pages/dashboard/static",
}


def run_either(with_uv, with_pip):
    """As in the Makefile, pip steps in where only pip is set up to reach PyPI."""
    if subprocess.run([sys.executable, "-m", "uv", "--quiet", *with_uv]).returncode:
        subprocess.run(with_pip, check=True)


def build_wheel(folder):
    pip = [sys.executable, "-m", "pip", "wheel", "--quiet", "--no-deps", "-w", folder, ROOT]
    run_either(["build", "--out-dir", folder, ROOT], pip)
    [wheel] = folder.glob("*.whl")
    return wheel


def install(source, venv):
    subprocess.run([sys.executable, "-m", "venv", venv], check=True)
    python = venv / "bin" / "python"
    pip = [python, "-m", "pip", "install", "--quiet", source]
    run_either(["pip", "install", "--python", python, source], pip)
    place = subprocess.check_output([python, "-c", "import app; print(app.__file__)"], text=True)
    assert Path(place).is_relative_to(venv), f"it runs {place}"


def check_pages(client, video):
    [csrf] = re.findall(r'name="csrf" value="([^"]+)"', client.get("/dashboard/login").text)
    signed_in = client.post("/dashboard/login", data={"key": ADMIN_KEY, "csrf": csrf})
    assert signed_in.is_redirect, signed_in.text
    for page in ("/play", "/docs", "/dashboard/", f"/dashboard/videos/{video}"):
        html = client.get(page).raise_for_status().text
        links = re.findall(r'<(?:script|link|img)\b[^>]*?(?:src|href)="(/[^"]+)"', html)
        assert links, f"{page} loads no files"
        for link in links:
            client.get(link).raise_for_status()
    for address, folder in STATIC.items():
        files = [path for path in folder.rglob("*") if path.is_file()]
        assert files, f"{folder} is empty"
        for path in files:
            served = client.get(f"{address}/{path.relative_to(folder)}").raise_for_status()
            assert served.content == path.read_bytes(), f"{path} differs"


def check_service(venv):
    port, program = free_port(), [venv / "bin" / "angryants"]
    with start("serve", "--port", port, port=port, program=program) as service:
        with service.root_client() as client:
            api = Api(client)
            video = api.video(min_submissions=1)
            api.play(video, "a")
            api.play(video, "b")
            consensus = api.settled_consensus(video)
            assert (consensus["method"], len(consensus["tracks"])) == ("flow", 2)
            check_pages(client, video)
        assert_all_end(service, signal.SIGTERM)


def main():
    os.environ.pop("PYTHONPATH", None)
    with tempfile.TemporaryDirectory() as scratch:
        sources = {"wheel": build_wheel(Path(scratch, "dist")), "git": f"git+{ROOT.as_uri()}"}
        for name, source in sources.items():
            (folder := Path(scratch, name)).mkdir()
            with chdir(folder), redirect_stdout(StringIO()) as log:
                try:
                    install(source, folder / "venv")
                    check_service(folder / "venv")
                except Exception:
                    print(log.getvalue(), file=sys.stderr)
                    raise
            print(f"{name}: migrated, served the game and the dashboard, computed a consensus")


if __name__ == "__main__":
    main()
