"""An earlier run as the footing of a later one: its results, and for how long it may be used."""

import calendar
from datetime import date
from pathlib import Path

from metrolab.errors import InputError
from metrolab.index.runs import find_run, select
from metrolab.lab.calibration import Calibration, Found
from metrolab.messages import Message
from metrolab.record.record import Record
from metrolab.record.replay import read_record


def valid_until(record: Record) -> date | None:
    """By its job's `interval`."""
    if (interval := record.job.get("interval")) is None:
        return None
    day, (count, unit) = record.day_of_readings, interval.split()
    year, month = divmod(
        12 * day.year + day.month - 1 + int(count) * (12 if unit.startswith("year") else 1), 12
    )
    return date(year, month + 1, min(day.day, calendar.monthrange(year, month + 1)[1]))


def _checks_of(record: Record, runs: Path) -> list[Record]:
    """In the order in which they were made. A simulated check says nothing of a real calibration."""
    checks = [
        other
        for (name,) in select(runs, "name", "rests_on = ?", [record.id])
        if (other := read_record(runs / name)).findings is not None
        and "check" in other.findings["parts"]
        and other.job["simulated"] <= record.job["simulated"]
    ]
    return sorted(checks, key=lambda check: check.day_of_readings)


def find_calibration(runs: Path, name: str, *, to_check: bool = False) -> Calibration:
    """A check that passes extends it. After one that fails, it serves only for another check."""
    record = find_run(runs, name)
    if record.findings is None:
        raise InputError(
            Message(
                "calibration.unfinished",
                "run {run} is {status}; only a finished calibration can be used.",
                run=record.id,
                status=record.status_in_words,
            )
        )
    if "calibration" in record.job:
        raise InputError(
            Message(
                "calibration.is_none",
                "run {run} is no calibration; it rests on {calibration}.",
                run=record.id,
                calibration=record.job["calibration"]["run"],
            )
        )
    checks = _checks_of(record, runs)
    judged = [
        (check, check.findings["verdict"]) for check in checks if check.findings and check.findings["verdict"]
    ]
    # A mask cannot clear a fibre's failure, since it does not test the offset.
    latest = {
        tuple(sorted(check.job["standards"].keys() - {"environment"})): (check, verdict)
        for check, verdict in judged
    }
    for check, verdict in latest.values():
        if verdict == "fail" and not to_check:
            raise InputError(
                Message(
                    "calibration.failed_check",
                    "calibration {run} failed its last check, {check}. Repeat that, or calibrate anew.",
                    run=record.id,
                    check=check.id,
                )
            )
    passed = [check for check, verdict in judged if verdict == "pass"]
    sizes = {r.row.get("picture_size") for readings in record.tables.values() for r in readings}
    return Calibration(
        run=record.id,
        date=record.day_of_readings,
        valid_until=max(filter(None, map(valid_until, [record, *passed])), default=None),
        job={
            key: value
            for key, value in record.job.items()
            if key not in ("data", "rig", "customer", "register_as")
        },
        results={
            name: Found(value=found["value"], u=found["u"])
            for name, found in record.findings["results"].items()
        },
        pictured=[part for part, readings in record.tables.items() if any("file" in r.row for r in readings)],
        picture_sizes=sorted(filter(None, sizes)),
    )
