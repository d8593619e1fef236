"""Is a record intact, and does it still give its result?"""

import json
import math
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from metrolab.certificates.documents import recorded_file
from metrolab.certificates.numbers import FILE_NAME, issued_by
from metrolab.errors import MetrolabError, StorageError
from metrolab.lab.folder import Lab
from metrolab.messages import Message
from metrolab.record.record import Record
from metrolab.record.replay import read_record
from metrolab.results.evaluation import findings

# Another PC's mathematics library may differ in the last digits.
_RELATIVE, _ABSOLUTE = 1e-7, 1e-10
# Wording may change from one version to the next.
_WORDS = ("label", "source", "reason", "detail")
_MOST_SHOWN = 10


def differences(stored: Any, again: Any, where: str) -> Iterator[str]:
    """What a later version has added is none."""
    if isinstance(stored, dict) and isinstance(again, dict):
        for key in (key for key in stored if key not in _WORDS):
            yield from differences(stored[key], again.get(key), f"{where}.{key}")
    elif isinstance(stored, list) and isinstance(again, list) and len(stored) == len(again):
        for number, pair in enumerate(zip(stored, again, strict=True), 1):
            yield from differences(*pair, f"{where}.{number}")
    elif isinstance(stored, float) and isinstance(again, float | int):
        if not math.isclose(stored, again, rel_tol=_RELATIVE, abs_tol=_ABSOLUTE):
            yield Message(
                "verifying.other_number",
                "{where}: is stored as {stored:.10g}, but the readings now give {again:.10g}.",
                where=where,
                stored=stored,
                again=again,
            )
    elif stored != again:
        yield Message(
            "verifying.other_value",
            "{where}: is stored as {stored}, but the readings now give {again}.",
            where=where,
            stored=str(stored)[:60],
            again=str(again)[:60],
        )


def _changed_files(record: Record) -> Iterator[str]:
    for name in record.files:
        try:
            recorded_file(record, name)
        except StorageError as error:
            yield str(error)


def _changed_results(record: Record) -> list[str]:
    if record.findings is None:
        return []
    try:
        again = json.loads(json.dumps(findings(record)))
    except (MetrolabError, ValueError) as error:
        return [
            Message(
                "verifying.cannot_evaluate", "The readings can no longer be evaluated: {cause}", cause=error
            )
        ]
    keys = ("verdict", "results", "conformity", "tables", "environment")
    found = [text for key in keys for text in differences(record.findings[key], again[key], key)]
    return found[:_MOST_SHOWN] + [
        Message("verifying.more_values", "And {count} more values.", count=len(found) - _MOST_SHOWN)
    ] * (len(found) > _MOST_SHOWN)


def _lost_issues(record: Record, lab: Lab) -> Iterator[str]:
    """A journal that has lost its last entries still has a sound chain."""
    held = [issue["number"] for issue in record.certificate.issues]
    for entry in issued_by(lab):
        if entry["run"] == record.id and entry["done"] and entry["number"] not in held:
            yield Message(
                "verifying.issue_lost",
                "{file} has certificate {number} for this run, but its record does not.",
                file=FILE_NAME,
                number=entry["number"],
            )


def problems_of(record: Record, lab: Lab) -> list[str]:
    return [*_changed_files(record), *_changed_results(record), *_lost_issues(record, lab)]


def verify_run(folder: Path, lab: Lab) -> dict[str, Any]:
    try:
        record = read_record(folder)
    except StorageError as error:
        return {
            "run": folder.name,
            "ok": False,
            "problems": [str(error)],
            "files": 0,
            "evaluated": False,
            "number": None,
        }
    problems = problems_of(record, lab)
    return {
        "run": record.id,
        "ok": not problems,
        "problems": problems,
        "files": len(record.files),
        "evaluated": record.findings is not None,
        "number": record.certificate.issue and record.certificate.issue.number,
    }
