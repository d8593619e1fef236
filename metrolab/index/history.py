"""One item's results over the years."""

import json
import math
from pathlib import Path

from metrolab.errors import InputError
from metrolab.index.runs import select
from metrolab.lab.folder import Lab
from metrolab.messages import Message
from metrolab.messages.stored import from_json
from metrolab.record.result import Compared, PastRun

_KEYS = ("run", "procedure", "item", "simulated", "verdict", "number")


def history_of(serial: str, lab: Lab) -> list[PastRun]:
    """Gives an item's finished runs, by date. A simulated one is compared only with simulated ones."""
    runs: list[PastRun] = [
        {key: summary[key] for key in _KEYS} | from_json(found)
        for text, found in select(lab.runs, "summary, results", "serial = ?", [serial.strip().casefold()])
        if (summary := json.loads(text))["status"] == "complete"
    ]
    if not runs:
        raise InputError(
            Message(
                "history.no_such_item",
                "no finished run in {folder} is of an item with the serial number '{serial}'.",
                folder=lab.runs,
                serial=serial,
            )
        )
    runs.sort(key=lambda run: run["date"])
    last: dict[tuple[str, bool, str, str], Compared] = {}
    for run in runs:
        for name, now in run["results"].items():
            before = last.get(key := (run["procedure"], run["simulated"], name, now["unit"]))
            now["change"] = None if before is None else now["value"] - before["value"]
            # The two are taken as independent, which allows more change than a shared standard would.
            now["explained"] = None if before is None else math.hypot(now["U"], before["U"])
            now["flagged"] = abs(now["change"] or 0) > (now["explained"] or math.inf)
            last[key] = now
        run["flagged"] = any(each["flagged"] for each in run["results"].values())
    return runs


def save_history_plot(runs: list[PastRun], path: Path) -> None:
    from metrolab.files.writing import write_file
    from metrolab.report.history import history_plot

    if (kind := path.suffix.lower()[1:]) not in ("png", "svg", "pdf", "jpg"):
        raise InputError(
            Message("history.wrong_plot_suffix", "{path}: a plot can be .png, .svg, .pdf or .jpg.", path=path)
        )
    write_file(path, history_plot(runs, kind))
