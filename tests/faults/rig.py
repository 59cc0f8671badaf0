"""One `angryants serve` on a small disk of its own, and the means to harm it."""

import re
import subprocess
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

import psutil
import pytest

from tests.api_client import Api
from tests.processes import ANGRYANTS, alive, free_port, start, wait_for

DISK_BYTES = 160 * 2**20


class Rig:
    def __init__(self, folder, stack: ExitStack):
        self._folder, self._stack, self._port = folder, stack, free_port()
        self._disk = folder / "disk"
        self._disk.mkdir()
        self._holder = stack.enter_context(_small_disk(self._disk))
        # Such a name also puts the sockets outside the disk, where the tests can reach them.
        self.data_dir = self._disk / ("our ants' données " * 6)
        self.start()
        [self.key] = re.findall(r"Admin key: (\S+)", self.serve.output)
        self.api = Api(stack.enter_context(self.serve.root_client()), self.key)

    def start(self):
        env = {
            "ANGRYANTS_ADMIN_KEY": None,
            "ANGRYANTS_RATE_LIMITS": "off",
            "ANGRYANTS_SOLVER_SECONDS": 0.5,
            "ANGRYANTS_SWEEP_SECONDS": 0.5,
            "PYTHONPATH": Path(__file__).with_name("saboteur"),
            "SABOTEUR_FOLDER": self._folder,
        }
        enter = f"nsenter -t {self._holder} -U -m --preserve-credentials" if self._holder else ""
        arguments = ["serve", "--port", self._port, "--data-dir", self.data_dir]
        command = start(*arguments, env=env, port=self._port, program=[*enter.split(), *ANGRYANTS])
        self.serve = self._stack.enter_context(command)
        self.serve.wait_for(lambda: "is running at" in self.serve.output)

    def child(self, words):
        return self.serve.wait_for(lambda: self.serve.child(words))

    def end(self, words, signal):
        process = self.child(words)
        process.send_signal(signal)
        wait_for(lambda: not alive([process]))

    @contextmanager
    def down(self, words, signal):
        """Ends a child, and freezes `serve` for the block so that it stays down."""
        self.child(words)
        with frozen(psutil.Process(self.serve.pid)):
            self.end(words, signal)
            yield

    @contextmanager
    def in_mid_run(self, cause=lambda: None):
        """Holds the next run inside its solver for the block, and yields its process."""
        (self._folder / "hold").touch()
        cause()
        held = self.serve.wait_for(lambda: next(self._folder.glob("held-*"), None))
        try:
            yield psutil.Process(int(held.name.removeprefix("held-")))
        finally:
            held.unlink()

    def reach(self, path):
        """A path on the small disk, as seen from outside its namespace."""
        return Path(f"/proc/{self._holder}/root{path}") if self._holder else path

    def need_small_disk(self):
        if not self._holder:
            pytest.skip("user namespaces are forbidden here, so there is no small disk to fill")

    @contextmanager
    def disk_full(self):
        filler = self.reach(self._disk) / "filler"
        try:
            with filler.open("wb", buffering=0) as file, pytest.raises(OSError, match="No space"):
                for _ in range(DISK_BYTES // 2**20):
                    file.write(bytes(2**20))
            yield
        finally:
            filler.unlink()


@contextmanager
def frozen(*processes):
    for process in processes:
        process.suspend()
    try:
        yield
    finally:
        for process in processes:
            with suppress(psutil.NoSuchProcess):
                process.resume()


@contextmanager
def _small_disk(folder):
    """Mounts memory on `folder` in a private namespace. Yields its holder's id, if that worked."""
    mount = f'mount -t tmpfs -o size={DISK_BYTES} disk "$0" && echo $$ && cat'
    command = ["env", "unshare", "-rm", "sh", "-c", mount, folder]  # env: it may not be installed
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, **pipes) as holder:
        yield holder.stdout.readline().strip()
