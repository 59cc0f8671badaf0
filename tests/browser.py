"""Real Chromium for the tests of pages. Import the fixtures into the folder's `conftest.py`:

from tests.browser import chromium, open_page, origin  # noqa: F401
"""

import shutil
import socket
import threading
from urllib.parse import urlsplit

import pytest
import uvicorn
from playwright.sync_api import expect, sync_playwright

from tests.processes import wait_for

DESKTOP = {"viewport": {"width": 1280, "height": 800}}
LAPTOP = {"viewport": {"width": 1366, "height": 640}}  # what a browser leaves of 1366 x 768
PHONE = {
    "viewport": {"width": 390, "height": 780},
    "device_scale_factor": 2,
    "is_mobile": True,
    "has_touch": True,
}
PATIENCE_MS = 60_000  # only a failing test waits this long, and the machine may be loaded
_PROGRAMS = ("chromium", "chromium-browser", "google-chrome")
# The address bar's popups cost over a second for each new window. Naming any feature replaces
# Playwright's own list, so the rest repeat what it turns off for steady and offline runs.
_FEATURES_OFF = (
    "WebUIOmniboxPopup,WebUIOmniboxAimPopup,SpareRendererForSitePerProcess,"
    "AvoidUnnecessaryBeforeUnloadCheckSync,DestroyProfileOnBrowserClose,PaintHolding,"
    "AvoidCorsURLLoaderRestartOnRedirect,HttpsUpgrades,HttpsFirstBalancedModeAutoEnable,"
    "AimEnabled,LensOverlay,MediaRouter,NetworkTimeServiceQuerying,OptimizationHints,"
    "PreconnectToSearch"
)
_FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-proxy-server",
    f"--disable-features={_FEATURES_OFF}",
]


# Not for the whole session: Playwright runs an event loop in this thread, which upsets asyncio.run.
@pytest.fixture(scope="module")
def chromium():
    program = next(filter(None, map(shutil.which, _PROGRAMS)), None)
    if program is None:
        pytest.skip(f"none of {', '.join(_PROGRAMS)} is on PATH")
    expect.set_options(timeout=PATIENCE_MS)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program, args=_FLAGS)
        yield browser
        browser.close()


@pytest.fixture
def origin(api):
    """Serves the app that `api` calls, from a thread, at the address that it yields."""
    server = uvicorn.Server(uvicorn.Config(api.client.app, lifespan="off", log_config=None))
    with socket.create_server(("127.0.0.1", 0)) as listener:
        thread = threading.Thread(target=server.run, args=([listener],))
        thread.start()
        wait_for(lambda: server.started)
        yield f"http://127.0.0.1:{listener.getsockname()[1]}"
        server.should_exit = server.force_exit = True
        thread.join()


@pytest.fixture
def open_page(chromium):
    """`open_page(url, **PHONE)` opens a page with storage and cookies of its own.

    The test fails if a page throws, breaks its Content-Security-Policy, or asks another host.
    """
    contexts, faults = [], []

    def open_(url, **options):
        origin = urlsplit(url)
        base_url = f"{origin.scheme}://{origin.netloc}"
        context = chromium.new_context(base_url=base_url, **(DESKTOP | options))
        contexts.append(context)
        context.set_default_timeout(PATIENCE_MS)
        _watch(context, origin.netloc, faults)
        page = context.new_page()
        page.goto(url)
        return page

    yield open_
    for context in contexts:
        context.close()
    assert not faults, "\n".join(faults)


def _watch(context, host, faults):
    def check_request(request):
        target = urlsplit(request.url)
        if target.scheme not in ("data", "blob") and target.netloc != host:
            faults.append(f"request to another host: {request.url}")

    def check_message(message):
        if "Content Security Policy" in message.text:
            faults.append(message.text)

    context.on("request", check_request)
    context.on("console", check_message)
    context.on("weberror", lambda event: faults.append(f"page error: {event.error.stack}"))
