import os
import shutil
import threading
from pathlib import Path

import pytest

from browsing import Client, Technician
from metrolab.calibrating.examples import create_lab
from metrolab.lab.folder import Lab
from metrolab.web.server import Serving


@pytest.fixture
def serve():
    """Starts the real server on a loopback port, in this process."""
    started = []

    def start(pace_s=0.0, lab=True, change=lambda serving: None):
        if lab and not Path("lab.yaml").exists():
            create_lab(Path.cwd())
        serving = Serving(Lab(Path.cwd()), "127.0.0.1", 0, pace_s)
        change(serving)
        thread = threading.Thread(target=serving.serve_until_stopped)
        thread.start()
        started.append((serving, thread))
        return Client(serving)

    yield start
    for serving, thread in started:
        serving.server.desk.begin_closing()
        serving.should_exit = True
        thread.join(60)


@pytest.fixture(scope="session")
def chromium():
    from playwright.sync_api import sync_playwright

    names = [os.environ.get("METROLAB_CHROMIUM"), "chromium", "chromium-browser", "google-chrome", "msedge"]
    if (path := next(filter(None, map(shutil.which, filter(None, names))), None)) is None:
        (pytest.fail if os.environ.get("METROLAB_NO_SKIPS") else pytest.skip)(
            "no Chromium is on the path, and METROLAB_CHROMIUM names none"
        )
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path, args=["--disable-gpu", "--disable-quic"])
        yield browser
        browser.close()


@pytest.fixture
def open_page(chromium):
    """A script error, or a request to any other address, fails the test."""
    contexts, faults = [], []

    def open_one(url, **settings):
        contexts.append(context := chromium.new_context(**{"locale": "de-DE"} | settings))
        context.set_default_timeout(30_000)
        own = (url.split("/?")[0], "data:")
        context.on("weberror", lambda error: faults.append(error.error))
        context.on("request", lambda request: request.url.startswith(own) or faults.append(request.url))
        return Technician(context.new_page(), url)

    yield open_one
    for context in contexts:
        context.close()
    assert not faults
