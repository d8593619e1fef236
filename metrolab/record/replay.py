"""Reading a run back: its journal, replayed into what now holds."""

from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from metrolab.errors import StorageError
from metrolab.record.journal import FILE_NAME, Entry, read_journal
from metrolab.record.recorder import LOCK_NAME


@dataclass
class Reading:
    part: str
    row: dict[str, Any]
    time: datetime
    block: str | None = None
    key: str | None = None
    place: int = 0
    samples: dict[str, list[float]] = field(default_factory=dict)
    files: list[str] = field(default_factory=list)
    # Why it no longer counts.
    superseded: str | None = None


@dataclass
class Record:
    folder: Path
    start: dict[str, Any]
    started: datetime
    ended: datetime
    # The job as it was given, with what the run added to it.
    job: dict[str, Any]
    status: str = "running"
    reason: str | None = None
    findings: dict[str, Any] | None = None
    # Every reading, in the order taken.
    readings: list[Reading] = field(default_factory=list)
    # The readings that count, for each part that was finished.
    tables: dict[str, list[Reading]] = field(default_factory=dict)

    @property
    def id(self) -> str:
        return str(self.start["run"])


class _Replay:
    """One method for each kind of entry that changes what holds."""

    def __init__(self, record: Record) -> None:
        self.record = record
        self.part = self.block = ""
        self.open_block: list[Reading] = []
        self.open_part: list[Reading] = []

    def on_imported(self, entry: Entry) -> None:
        for row in entry.body["rows"]:
            self._counts(Reading(entry.body["part"], row, entry.time))

    def on_logged(self, entry: Entry) -> None:
        self._counts(Reading(entry.body["part"], entry.body["row"], entry.time))

    def _counts(self, reading: Reading) -> None:
        self.record.readings.append(reading)
        self.record.tables.setdefault(reading.part, []).append(reading)

    def on_detail(self, entry: Entry) -> None:
        self.record.job.setdefault(entry.body["section"], {})[entry.body["key"]] = entry.body["value"]

    def on_deviation(self, entry: Entry) -> None:
        self.record.job.setdefault("deviations", []).append(entry.body["text"])

    def on_block_started(self, entry: Entry) -> None:
        self.part, self.block = entry.body["part"], entry.body["block"]

    def on_reading(self, entry: Entry) -> None:
        body = entry.body
        reading = Reading(
            self.part,
            body["row"],
            entry.time,
            self.block,
            body["key"],
            body["place"],
            body["samples"],
            body.get("files", []),
        )
        self.record.readings.append(reading)
        self.open_block.append(reading)

    def on_reading_superseded(self, entry: Entry) -> None:
        for reading in self.open_block:
            if reading.key == entry.body["key"]:
                reading.superseded = f"{entry.body['reason']} (by {entry.body['by']})"
        self.open_block = [reading for reading in self.open_block if reading.superseded is None]

    def on_block_superseded(self, entry: Entry) -> None:
        self.drop_block(entry.body["reason"])

    def on_block_done(self, entry: Entry) -> None:
        self.open_part += sorted(self.open_block, key=lambda reading: reading.place)
        self.open_block = []

    def on_part_done(self, entry: Entry) -> None:
        self.record.tables[entry.body["part"]], self.open_part = self.open_part, []

    def on_interrupted(self, entry: Entry) -> None:
        self.stop(entry.body["reason"])

    def on_complete(self, entry: Entry) -> None:
        self.record.status, self.record.findings = "complete", entry.body

    def stop(self, reason: str) -> None:
        if self.record.status == "running":
            self.record.status, self.record.reason = "interrupted", reason
            self.drop_block("the run stopped before this block was finished")

    def drop_block(self, reason: str) -> None:
        for reading in self.open_block:
            reading.superseded = reason
        self.open_block = []


def _process_is_alive(folder: Path) -> bool:
    if not (folder / LOCK_NAME).exists():
        return False
    try:
        with FileLock(folder / LOCK_NAME, timeout=0):
            return False
    except Timeout:
        return True
    except OSError:
        return False  # a read-only copy


def read_record(folder: Path) -> Record:
    # Asked first: a run that ends between the two questions must not look abandoned.
    alive = _process_is_alive(folder)
    entries = read_journal(folder)
    if not entries:
        raise StorageError(f"{folder / FILE_NAME}: is empty; the run never began.")
    first = entries[0]
    replay = _Replay(Record(folder, first.body, first.time, entries[-1].time, first.body["job"]))
    for entry in entries[1:]:
        if handler := getattr(replay, f"on_{entry.kind}", None):
            handler(entry)
    if not alive:
        replay.stop("its process ended without finishing it")
    return replay.record
