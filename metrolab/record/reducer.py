"""What each entry does to a record. Nothing else changes one."""

from copy import copy
from datetime import datetime
from pathlib import Path
from typing import assert_never, cast

from metrolab.messages import Message, without_stop
from metrolab.record import entries
from metrolab.record.certificate_state import CertificateState
from metrolab.record.record import Reading, Record

_DIED = Message("record.process_died", "its process ended without finishing it")


def first_record(folder: Path, start: entries.Started, time: datetime) -> Record:
    """Gives the record of a run that has only just begun."""
    # Entries change only the job's own keys and those of its sections, so nothing deeper needs a copy.
    job = cast(entries.StoredJob, {key: copy(value) for key, value in start.job.items()})
    return Record(folder, start, time, time, job, CertificateState(start.run))


def apply(record: Record, entry: entries.Entry, time: datetime) -> None:
    """Changes the record by one entry. Raises OutOfTurn for one that cannot follow those before it."""
    past, was_finished = record.past, record.certificate.stage != "unfinished"
    match entry:
        case entries.ReadingTaken():
            _take_reading(record, entry, time)
        case entries.Logged():
            _count(record, Reading(entry.part, entry.row, time))
        case entries.Imported():
            for row in entry.rows:
                _count(record, Reading(entry.part, row, time))
        case entries.FileKept():
            record.files[entry.name] = entry
        case entries.DetailFound():
            holder, name = record.holder_of(f"{entry.section}.{entry.key}")
            holder[name] = entry.value
        case entries.Deviated():
            record.job.setdefault("deviations", []).append(entry.text)
        case entries.StepDone():
            past.steps[entry.key], past.bench = entry.value, entry.bench
        case entries.Memo():
            past.memos[entry.key], past.bench = entry.value, entry.bench
        case entries.Incident():
            _note(record, time, entry)
        case entries.Waits():
            record.status, record.reason = "waiting" if entry.reason else "running", entry.reason
        case entries.BlockStarted():
            _start_block(record, entry)
        case entries.ReadingSuperseded():
            _supersede_reading(record, entry)
        case entries.BlockSuperseded():
            _drop_block(record, entry.reason)
        case entries.BlockDone():
            past.blocks[record.block] = sorted(record.open_block, key=lambda reading: reading.place)
            record.open_block = []
        case entries.PartDone():
            blocks = (readings for (part, _), readings in past.blocks.items() if part == entry.part)
            record.tables[entry.part] = [reading for readings in blocks for reading in readings]
        case entries.SetAside():
            _set_aside(record, entry)
        case entries.Interrupted():
            _interrupt(record, time, entry.reason, "interrupted")
        case entries.Resumed():
            mark_as_crashed(record)
            record.status, record.reason = "running", None
            _note(record, time, entries.Incident("resumed", entry.text))
        case entries.Aborted():
            mark_as_crashed(record)
            record.status, record.reason = "aborted", reason_by(entry.reason, entry.by)
        case entries.Completed():
            record.certificate.apply(entry)
            record.status, record.findings = "complete", entry.findings
        case entries.Signed() | entries.Issued():
            record.certificate.apply(entry)
        case entries.Amended():
            record.certificate.apply(entry)
            _amend(record, entry)
        case entries.Started() | entries.Answered():
            pass  # `first_record` takes the one, and the other is only kept as evidence
        case _:
            assert_never(entry)
    if not was_finished:
        record.ended = time


def mark_as_crashed(record: Record) -> None:
    """For a run whose process is gone. If its journal has no ending, it was interrupted at its last entry."""
    _interrupt(record, record.ended, _DIED, "crash")


def reason_by(reason: str, by: str) -> str:
    """Gives a reason together with the name of the person who gave it."""
    return Message("record.reason_by", "{reason} (by {by})", reason=reason, by=by)


def _count(record: Record, reading: Reading) -> None:
    record.readings.append(reading)
    record.tables.setdefault(reading.part, []).append(reading)


def _note(record: Record, time: datetime, incident: entries.Incident) -> None:
    moment = time.isoformat(timespec="seconds")
    record.incidents.append(
        {"time": moment, "kind": incident.kind, "role": incident.role, "text": incident.text}
    )


def _start_block(record: Record, entry: entries.BlockStarted) -> None:
    record.block = entry.part, entry.block
    earlier = record.past.cut_short.pop(record.block, [])
    record.open_block = [reading for reading in earlier if reading.place < entry.kept]
    for reading in record.open_block:
        reading.superseded = None


def _take_reading(record: Record, entry: entries.ReadingTaken, time: datetime) -> None:
    part, block = record.block
    for row in (entry.row, *entry.further):
        reading = Reading(part, row, time, block, entry.key, entry.place, entry.samples, list(entry.files))
        record.readings.append(reading)
        record.open_block.append(reading)


def _supersede_reading(record: Record, entry: entries.ReadingSuperseded) -> None:
    for reading in record.open_block:
        if reading.key == entry.key:
            reading.superseded = reason_by(entry.reason, entry.by)
    record.open_block = [reading for reading in record.open_block if reading.superseded is None]


def _drop_block(record: Record, reason: str) -> None:
    for reading in record.open_block:
        reading.superseded = reason
    record.open_block = []


def _set_aside(record: Record, entry: entries.SetAside) -> None:
    for reading in record.readings:
        if reading.part in entry.parts:
            reading.superseded = reading.superseded or entry.reason
    record.past.forget(entry.parts, entry.steps)
    record.tables = {part: rows for part, rows in record.tables.items() if part not in entry.parts}


def _interrupt(record: Record, time: datetime, reason: str, kind: str) -> None:
    if not record.is_under_way:
        return
    record.status, record.reason = "interrupted", reason
    text = Message(
        "record.was_interrupted", "The run was interrupted: {reason}.", reason=without_stop(reason)
    )
    _note(record, time, entries.Incident(kind, text))
    if record.open_block:
        record.past.cut_short[record.block] = record.open_block
    _drop_block(record, Message("record.block_unfinished", "the run stopped before this block was finished"))


def _amend(record: Record, entry: entries.Amended) -> None:
    for change in entry.changes:
        holder, name = record.holder_of(change["key"])
        holder[name] = change["new"]
    for number in entry.excluded:
        reading = record.readings[number - 1]
        reading.superseded = Message(
            "record.excluded", "excluded by {by}: {reason}", by=entry.by, reason=entry.reason
        )
        record.tables[reading.part] = [each for each in record.tables[reading.part] if each is not reading]
    record.findings = entry.findings
