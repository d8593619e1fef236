"""Answers two questions: is a record intact, and do its readings still give its result?"""

import math
from collections.abc import Iterator
from pathlib import Path
from typing import TypedDict

from metrolab import plugins
from metrolab.certificates.documents import recorded_file
from metrolab.certificates.numbers import FILE_NAME, issued_by
from metrolab.errors import MetrolabError, StorageError
from metrolab.lab.folder import Lab
from metrolab.messages import Message
from metrolab.messages.keys import word_for
from metrolab.messages.stored import from_json, to_json
from metrolab.record.record import Record
from metrolab.record.replay import read_record
from metrolab.record.result import Findings, Revision
from metrolab.results.evaluation import findings, present_revision

# Another PC's mathematics library may differ in the last digits.
_RELATIVE, _ABSOLUTE = 1e-7, 1e-10
# Wording may change from one version to the next.
_WORDS = ("label", "source", "reason", "detail")
_MOST_SHOWN = 10


class Verification(TypedDict):
    """What `metrolab verify` found.

    A run is `intact` if its journal and its files are as they were written. It is `reproduced` if today's formulas
    give its stored result; that is None if it has none. It is `ok` if it is intact, and either is reproduced or was
    evaluated by an earlier revision of the formulas. What then differs is among the `differences`, and no problem.
    """

    run: str
    ok: bool
    intact: bool
    reproduced: bool | None
    problems: list[str]
    differences: list[str]
    revision: Revision | None
    present_revision: Revision | None
    files: int
    evaluated: bool
    number: str | None


def _shown(value: object) -> str:
    return Message("verifying.none", "none") if value is None else word_for(str(value)[:60])


def _is_only_reworded(stored: object, again: object) -> bool:
    if not (isinstance(stored, Message) and isinstance(again, Message)):
        return False
    return (stored.id, stored.arguments) == (again.id, again.arguments)


def differences(stored: object, again: object, where: str) -> Iterator[str]:
    """Lists where two results differ. A key that a later version has added is no difference."""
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
    elif stored != again and not _is_only_reworded(stored, again):
        yield Message(
            "verifying.other_value",
            "{where}: is stored as {stored}, but the readings now give {again}.",
            where=where,
            stored=_shown(stored),
            again=_shown(again),
        )


def _changed_files(record: Record) -> Iterator[str]:
    for name in record.files:
        try:
            recorded_file(record, name)
        except StorageError as error:
            yield str(error)


def _new_doubts(stored: Findings, now: Findings) -> list[str]:
    """A check that has begun to fail is a deviation that the certificate lacks, even if no number has changed."""
    known = {check["name"] for check in stored["checks"] if check["passed"] is False}
    return [
        Message("verifying.new_doubt", "A check now fails: {detail}", detail=check["detail"])
        for check in now["checks"]
        if check["passed"] is False and check["name"] not in known
    ]


def _changed_results(record: Record) -> list[str]:
    try:
        now = findings(record)
    except (MetrolabError, ValueError) as error:
        return [
            Message(
                "verifying.cannot_evaluate", "The readings can no longer be evaluated: {cause}", cause=error
            )
        ]
    assert record.findings is not None
    stored, again = from_json(to_json([record.findings, now]))
    keys = ("verdict", "results", "conformity", "tables", "environment")
    found = _new_doubts(record.findings, now)
    found += [text for key in keys for text in differences(stored[key], again[key], key)]
    if len(found) > _MOST_SHOWN:
        found[_MOST_SHOWN:] = [
            Message("verifying.more_values", "And {count} more values.", count=len(found) - _MOST_SHOWN)
        ]
    return found


def _lost_issues(record: Record, lab: Lab) -> Iterator[str]:
    """A journal that has lost its last entries still has a sound chain."""
    for entry in issued_by(lab):
        if entry["run"] == record.id and entry["done"] and entry["number"] not in record.certificate.numbers:
            yield Message(
                "verifying.issue_lost",
                "{file} has certificate {number} for this run, but its record does not.",
                file=FILE_NAME,
                number=entry["number"],
            )


def verification_of(record: Record, lab: Lab) -> Verification:
    """Verifies a run whose journal could be read."""
    damage, certificate = [*_changed_files(record), *_lost_issues(record, lab)], record.certificate
    evaluated = record.findings is not None
    changed = _changed_results(record) if evaluated else []
    # A plug-in that is not installed gives no revision, and its result cannot be reproduced.
    present = present_revision(record) if record.job["procedure"] in plugins.installed("procedure") else None
    was_revised = present is not None and is_earlier(certificate.revision, present)
    problems = damage if was_revised else [*damage, *changed]
    return Verification(
        run=record.id,
        ok=not problems,
        intact=not damage,
        reproduced=not changed if evaluated else None,
        problems=problems,
        differences=changed,
        revision=certificate.revision if evaluated else None,
        present_revision=present,
        files=len(record.files),
        evaluated=evaluated,
        number=certificate.issue.number if certificate.issue else None,
    )


def is_earlier(revision: Revision, other: Revision) -> bool:
    """Tells whether `other` is a later revision in its method or its core, and an earlier one in neither."""
    return revision != other and revision["method"] <= other["method"] and revision["core"] <= other["core"]


def verify_run(folder: Path, lab: Lab) -> Verification:
    """Verifies the run in a folder."""
    try:
        record = read_record(folder)
    except StorageError as error:
        return Verification(
            run=folder.name,
            ok=False,
            intact=False,
            reproduced=None,
            problems=[str(error)],
            differences=[],
            revision=None,
            present_revision=None,
            files=0,
            evaluated=False,
            number=None,
        )
    return verification_of(record, lab)
