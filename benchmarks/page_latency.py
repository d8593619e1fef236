"""From a reading's being stored to its being in the page: `metrolab serve`, Chromium, and a run in real time."""

import json
import math
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.util import find_spec
from itertools import takewhile
from pathlib import Path
from typing import Any

from common import CANNOT_RUN, METROLAB, served_angle_bench
from metrolab.files.room import ROOM
from metrolab.index.runs import find_run
from metrolab.lab.folder import Lab

LIMIT_MS = 100
CHROMIUMS = [os.environ.get("METROLAB_CHROMIUM"), "chromium", "chromium-browser", "google-chrome", "msedge"]
# In the page itself, so that the time to ask the browser is not counted.
NOTE_ARRIVALS = """
window.arrivals = {};
new MutationObserver(() => {
  for (const row of document.querySelectorAll("[data-reading]")) arrivals[row.dataset.reading] ??= Date.now();
}).observe(document, { childList: true, subtree: true });
"""


@contextmanager
def serving(folder: Path) -> Iterator[str]:
    """Gives its address."""
    command = [*METROLAB, "serve", "--port", "0", "--no-browser", "--json", "--lab", str(folder)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            # It goes on running, so the end of its document is not the end of its output.
            yield json.loads("".join(takewhile(lambda line: line != "}\n", server.stdout)) + "}")["url"]
        finally:
            server.terminate()


def guide_a_run(page: Any) -> None:
    page.click("header a[href='#/new']")
    page.click("a[href='#/new/encoder']")
    page.select_option("#saved", "turn")
    page.click("#start")
    while topic := page.wait_for_selector("form.question, .verdict, .readings").get_attribute("data-topic"):
        form = page.locator("form.question")
        number = form.get_attribute("data-question")
        page.wait_for_timeout(300)  # it is deaf to a bouncing switch
        if form.locator("[data-key]").count():
            page.keyboard.press("y")
        else:
            page.keyboard.type("3 h\n" if topic == "soak" else "\n")
        page.wait_for_selector(f"[data-question='{number}']", state="detached")
    page.wait_for_selector(".verdict", timeout=180_000)


def latencies_ms(folder: Path, arrivals: dict[str, float]) -> list[float]:
    """A reading's time is taken before it is written, so the wait for the disk is included."""
    record = find_run(Lab(folder).runs, "last")
    if record.status != "complete":
        raise RuntimeError(f"the run is {record.status}: {record.reason}")
    # The result may take the page's place before the very last reading is shown.
    readings = [each for each in enumerate(record.readings, 1) if each[1].part != ROOM][:-1]
    return [
        arrivals.get(str(number), math.inf) - 1000 * reading.time.timestamp() for number, reading in readings
    ]


def main(folder: Path) -> int:
    chromium = next(filter(None, map(shutil.which, filter(None, CHROMIUMS))), None)
    if chromium is None or find_spec("playwright") is None:
        print("This needs playwright, and a Chromium that is on the path or named by METROLAB_CHROMIUM.")
        return CANNOT_RUN
    from playwright.sync_api import sync_playwright

    # Several times the pace of a real bench, for many readings in a short time.
    table, parts = {"speed": "200 deg/s", "ringing": "0 arcsec"}, ["division", "repeatability"]
    with (
        served_angle_bench(folder, parts, table, settle="0.1 s", samples=2, repeatability=None),
        serving(folder) as url,
        sync_playwright() as playwright,
    ):
        page = playwright.chromium.launch(executable_path=chromium, args=["--disable-gpu"]).new_page()
        page.add_init_script(NOTE_ARRIVALS)
        page.goto(url)
        guide_a_run(page)
        times = latencies_ms(folder, page.evaluate("arrivals"))
    high = statistics.quantiles(times, n=20, method="inclusive")[-1]
    print(
        f"{len(times)} readings: median {statistics.median(times):.0f} ms, 95th percentile {high:.0f} ms, "
        f"worst {max(times):.0f} ms (limit {LIMIT_MS} ms, for the worst)"
    )
    return int(max(times) > LIMIT_MS)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        sys.exit(main(Path(scratch)))
