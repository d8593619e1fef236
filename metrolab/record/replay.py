"""Reading a run back: its journal, replayed into what now holds."""

from copy import deepcopy
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta, timezone
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from metrolab.errors import StorageError
from metrolab.record.journal import FILE_NAME, Entry, read_journal
from metrolab.record.recorder import LOCK_NAME

DIED = "its process ended without finishing it"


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
class Past:
    """What a run has behind it, for going on after a break."""

    # What each finished step gave.
    steps: dict[str, Any] = field(default_factory=dict)
    memos: dict[str, Any] = field(default_factory=dict)
    # By part and block: the finished ones; and those that a break cut short.
    blocks: dict[tuple[str, str], list[Reading]] = field(default_factory=dict)
    cut_short: dict[tuple[str, str], list[Reading]] = field(default_factory=dict)
    # The last state of a simulated bench.
    bench: dict[str, Any] = field(default_factory=dict)


class NeverBegan(StorageError):
    """Its process died before the first entry."""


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
    # Faults, pauses and breaks: `time`, `kind`, `role`, `text`.
    incidents: list[dict[str, Any]] = field(default_factory=list)
    past: Past = field(default_factory=Past)
    # By name: `sha256`, and for a log the `size` that it holds for.
    files: dict[str, dict[str, Any]] = field(default_factory=dict)
    # Those that hold, by role.
    signatures: dict[str, dict[str, Any]] = field(default_factory=dict)
    # Every certificate that was issued, and every amendment, oldest first.
    issues: list[dict[str, Any]] = field(default_factory=list)
    amendments: list[dict[str, Any]] = field(default_factory=list)

    @property
    def issue(self) -> dict[str, Any] | None:
        """The certificate that now holds."""
        return self.issues[-1] if self.issues and "approver" in self.signatures else None

    @property
    def replaced(self) -> dict[str, Any] | None:
        """The certificate that the present one, draft or issued, replaces."""
        earlier = self.issues[:-1] if self.issue else self.issues
        return earlier[-1] if earlier else None

    def day(self, moment: datetime) -> date:
        """Where the run was made, whichever PC now reads it."""
        offset = self.start.get("utc_offset_s")
        return moment.astimezone(None if offset is None else timezone(timedelta(seconds=offset))).date()

    @property
    def day_of_readings(self) -> date:
        """When its readings were taken, as far as is known."""
        stated = None if self.start["measured"] else self.job.get("date")
        return date.fromisoformat(stated) if stated else self.day(self.started)

    def amend(self, amendment: dict[str, Any]) -> None:
        for change in amendment["changes"]:
            *sections, key = change["key"].split(".")
            (self.job.setdefault(sections[0], {}) if sections else self.job)[key] = change["new"]
        for number in amendment["excluded"]:
            reading = self.readings[number - 1]
            reading.superseded = f"excluded by {amendment['by']}: {amendment['reason']}"
            self.tables[reading.part] = [each for each in self.tables[reading.part] if each is not reading]
        self.amendments.append({key: value for key, value in amendment.items() if key != "findings"})
        self.signatures, self.findings = {}, amendment.get("findings")

    @property
    def filed(self) -> float:
        return float(self.start.get("filed") or self.started.timestamp())

    @property
    def is_under_way(self) -> bool:
        return self.status in ("running", "waiting")

    @property
    def id(self) -> str:
        return str(self.start["run"])


class _Replay:
    """One method for each kind of entry that changes what holds."""

    def __init__(self, record: Record) -> None:
        self.record = record
        self.part = self.block = ""
        self.open_block: list[Reading] = []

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

    def on_step_done(self, entry: Entry) -> None:
        past = self.record.past
        past.steps[entry.body["key"]], past.bench = entry.body.get("value"), entry.body.get("bench", {})

    def on_memo(self, entry: Entry) -> None:
        past = self.record.past
        past.memos[entry.body["key"]], past.bench = entry.body["value"], entry.body["bench"]

    def on_incident(self, entry: Entry) -> None:
        self.note(entry.time, **entry.body)

    def note(self, time: datetime, kind: str, text: str, role: str | None = None) -> None:
        self.record.incidents.append(
            {"time": time.isoformat(timespec="seconds"), "kind": kind, "role": role, "text": text}
        )

    def on_waiting(self, entry: Entry) -> None:
        self.record.reason = entry.body["reason"]
        self.record.status = "waiting" if self.record.reason else "running"

    def on_block_started(self, entry: Entry) -> None:
        self.part, self.block = entry.body["part"], entry.body["block"]
        earlier = self.record.past.cut_short.pop((self.part, self.block), [])
        self.open_block = [reading for reading in earlier if reading.place < entry.body.get("kept", 0)]
        for reading in self.open_block:
            reading.superseded = None

    def on_reading(self, entry: Entry) -> None:
        body = entry.body
        for row in (body["row"], *body.get("further", ())):
            where = self.block, body["key"], body["place"]
            reading = Reading(self.part, row, entry.time, *where, body["samples"], body.get("files", []))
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
        self.record.past.blocks[self.part, self.block] = sorted(
            self.open_block, key=lambda reading: reading.place
        )
        self.open_block = []

    def on_part_done(self, entry: Entry) -> None:
        blocks, name = self.record.past.blocks, entry.body["part"]
        self.record.tables[name] = [reading for key in blocks if key[0] == name for reading in blocks[key]]

    def on_set_aside(self, entry: Entry) -> None:
        past, parts = self.record.past, entry.body["parts"]
        for reading in self.record.readings:
            if reading.part in parts:
                reading.superseded = reading.superseded or entry.body["reason"]
        past.blocks = {key: readings for key, readings in past.blocks.items() if key[0] not in parts}
        past.cut_short = {key: readings for key, readings in past.cut_short.items() if key[0] not in parts}
        past.steps = {key: value for key, value in past.steps.items() if key not in entry.body["steps"]}
        self.record.tables = {name: rows for name, rows in self.record.tables.items() if name not in parts}

    def on_interrupted(self, entry: Entry) -> None:
        self.stop(entry.time, entry.body["reason"])

    def on_resumed(self, entry: Entry) -> None:
        self.stop(self.record.ended, DIED)
        self.record.status, self.record.reason = "running", None
        self.note(entry.time, "resumed", entry.body["text"])

    def on_aborted(self, entry: Entry) -> None:
        self.stop(self.record.ended, DIED)
        self.record.status, self.record.reason = "aborted", f"{entry.body['reason']} (by {entry.body['by']})"

    def on_file(self, entry: Entry) -> None:
        self.record.files[entry.body["name"]] = entry.body

    def on_signed(self, entry: Entry) -> None:
        self.record.signatures[entry.body["role"]] = entry.body

    def on_issued(self, entry: Entry) -> None:
        self.record.issues.append(entry.body)

    def on_amended(self, entry: Entry) -> None:
        self.record.amend(entry.body)

    def on_complete(self, entry: Entry) -> None:
        self.record.status, self.record.findings = "complete", entry.body

    def stop(self, time: datetime, reason: str) -> None:
        if self.record.is_under_way:
            self.record.status, self.record.reason = "interrupted", reason
            self.note(
                time,
                "crash" if reason == DIED else "interrupted",
                f"The run was interrupted: {reason.rstrip('.')}.",
            )
            if self.open_block:
                self.record.past.cut_short[self.part, self.block] = self.open_block
            self.drop_block("the run stopped before this block was finished")

    def drop_block(self, reason: str) -> None:
        for reading in self.open_block:
            reading.superseded = reason
        self.open_block = []


def process_is_alive(folder: Path) -> bool:
    if not (folder / LOCK_NAME).exists():
        return False
    try:
        # Long enough for another reader, who asks the same, to let go.
        with FileLock(folder / LOCK_NAME, timeout=0.05, poll_interval=0.01):
            return False
    except Timeout:
        return True
    except OSError:
        return False  # a read-only copy


class Follower:
    """A record that is kept up to date with its journal. It does not know whether the writer lives."""

    def __init__(self, folder: Path) -> None:
        entries = read_journal(folder)
        if not entries:
            raise NeverBegan(f"{folder / FILE_NAME}: is empty; the run never began.")
        self.last = first = entries[0]
        self.record = Record(folder, first.body, first.time, first.time, deepcopy(first.body["job"]))
        self.replay = _Replay(self.record)
        self._take(entries[1:])

    def catch_up(self) -> None:
        self._take(read_journal(self.record.folder, self.last))

    def _take(self, entries: list[Entry]) -> None:
        for entry in entries:
            if handler := getattr(self.replay, f"on_{entry.kind}", None):
                handler(entry)
            if self.record.findings is None or entry.kind == "complete":
                self.record.ended = entry.time
            self.last = entry


def read_record(folder: Path, *, held: bool = False) -> Record:
    """`held` is for one who has taken the lock of a run that was not going on."""
    # Asked first: a run that ends between the two questions must not look abandoned.
    alive = not held and process_is_alive(folder)
    follower = Follower(folder)
    if not alive:
        follower.replay.stop(follower.record.ended, DIED)
    return follower.record
