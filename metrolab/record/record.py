"""A run as it now stands: what its journal's entries add up to."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta, timezone
from pathlib import Path
from typing import cast

from metrolab.messages.keys import word_for
from metrolab.record.certificate_state import CertificateState
from metrolab.record.entries import FileKept, Letterhead, Started, StoredJob
from metrolab.record.result import Findings, OpenData, StatedIncident, Status

# A part, and the key of one of its blocks.
BlockKey = tuple[str, str]


@dataclass
class Reading:
    part: str
    row: OpenData
    time: datetime
    block: str | None = None
    key: str | None = None
    place: int = 0
    samples: Mapping[str, Sequence[float]] = field(default_factory=dict)
    files: list[str] = field(default_factory=list)
    # Why it no longer counts.
    superseded: str | None = None


@dataclass
class Past:
    """What a run has behind it, for going on after a break."""

    # What each finished step gave, and what the procedure has noted.
    steps: OpenData = field(default_factory=dict)
    memos: OpenData = field(default_factory=dict)
    # The blocks that are finished, and those that a break cut short.
    blocks: dict[BlockKey, list[Reading]] = field(default_factory=dict)
    cut_short: dict[BlockKey, list[Reading]] = field(default_factory=dict)
    # The last state of a simulated bench.
    bench: OpenData = field(default_factory=dict)

    def forget(self, parts: Collection[str], steps: Collection[str]) -> None:
        """Forgets these parts and steps, so that they are done again."""
        self.blocks = {key: readings for key, readings in self.blocks.items() if key[0] not in parts}
        self.cut_short = {key: readings for key, readings in self.cut_short.items() if key[0] not in parts}
        self.steps = {key: value for key, value in self.steps.items() if key not in steps}


@dataclass
class Record:
    folder: Path
    start: Started
    started: datetime
    ended: datetime
    # The job as it was given, with what the run and its amendments have added to it.
    job: StoredJob
    certificate: CertificateState
    status: Status = "running"
    reason: str | None = None
    findings: Findings | None = None
    # Every reading, in the order taken.
    readings: list[Reading] = field(default_factory=list)
    # The readings that count, for each part that was finished.
    tables: dict[str, list[Reading]] = field(default_factory=dict)
    # The block that was begun last, and its readings for as long as it is not finished.
    block: BlockKey = ("", "")
    open_block: list[Reading] = field(default_factory=list)
    # Faults, pauses and breaks.
    incidents: list[StatedIncident] = field(default_factory=list)
    past: Past = field(default_factory=Past)
    files: dict[str, FileKept] = field(default_factory=dict)

    @property
    def id(self) -> str:
        return self.start.run

    @property
    def status_in_words(self) -> str:
        """Its status, for use within a sentence."""
        return word_for(self.status)

    @property
    def is_under_way(self) -> bool:
        return self.status in ("running", "waiting")

    @property
    def filed(self) -> float:
        """Its place in the order of the lab's runs."""
        return self.start.filed or self.started.timestamp()

    @property
    def letterhead(self) -> Letterhead:
        """The lab as it was when the certificate was issued or, for a draft, when the run began."""
        issue = self.certificate.issue
        return issue.lab if issue else cast(Letterhead, self.start.lab)

    @property
    def day_of_readings(self) -> date:
        """When its readings were taken, as far as is known."""
        stated = None if self.start.measured else self.job.get("date")
        return date.fromisoformat(stated) if stated else self.day(self.started)

    def day(self, moment: datetime) -> date:
        """Gives the date at the place where the run was made, whichever PC now reads it."""
        offset = self.start.utc_offset_s
        return moment.astimezone(None if offset is None else timezone(timedelta(seconds=offset))).date()

    def holder_of(self, key: str) -> tuple[OpenData, str]:
        """For a key of the job such as `item.serial`, gives the mapping that holds it and its name there."""
        job, (section, _, name) = cast(OpenData, self.job), key.rpartition(".")
        return (job.setdefault(section, {}) if section else job), name
