"""An earlier run as the footing of a later one: its results, and for how long it may be used."""

from datetime import date
from pathlib import Path

from metrolab.errors import InputError
from metrolab.index.runs import find_run, select
from metrolab.lab.calibration import Calibration, Found
from metrolab.lab.interval import Interval
from metrolab.messages import Message
from metrolab.procedure import load_procedure
from metrolab.record.record import Record
from metrolab.record.replay import read_record
from metrolab.results.evaluation import tables_of


def valid_until(record: Record) -> date | None:
    """Gives the day until which a run may be relied on, by its job's `interval`."""
    if (interval := record.job.get("interval")) is None:
        return None
    return Interval.parse(interval).after(record.day_of_readings)


def _checks_of(record: Record, part: str | None, runs: Path) -> list[Record]:
    """Gives its checks in the order in which they were made. A simulated check says nothing of a real calibration."""
    checks = [
        other
        for (name,) in select(runs, "name", "rests_on = ?", [record.id])
        if (other := read_record(runs / name)).findings is not None
        and part in other.findings["parts"]
        and other.job["simulated"] <= record.job["simulated"]
    ]
    return sorted(checks, key=lambda check: check.day_of_readings)


def find_calibration(runs: Path, name: str) -> tuple[Calibration, str | None]:
    """Gives a calibration and, if its last check has failed, why it now serves only for another check.

    A check that passes extends its time.
    """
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
    procedure = load_procedure(record.job["procedure"])
    checks = _checks_of(record, procedure.check_part, runs)
    judged = [
        (check, check.findings["verdict"]) for check in checks if check.findings and check.findings["verdict"]
    ]
    # A check with one standard cannot clear the failure of a check with another, which may test more.
    latest = {
        tuple(sorted(check.job["standards"].keys() - {"environment"})): (check, verdict)
        for check, verdict in judged
    }
    failures = [
        Message(
            "calibration.failed_check",
            "calibration {run} failed its last check, {check}. Repeat that, or calibrate anew.",
            run=record.id,
            check=check.id,
        )
        for check, verdict in latest.values()
        if verdict == "fail"
    ]
    passed = [check for check, verdict in judged if verdict == "pass"]
    calibration = Calibration(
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
    )
    return procedure.as_calibration(calibration, tables_of(record, procedure)), next(iter(failures), None)
