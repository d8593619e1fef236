"""Every kind of entry that a journal can hold. An entry's fields are the keys of its stored JSON."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NotRequired, TypedDict, cast, get_args

from metrolab.analysis.decision import Verdict
from metrolab.lab.settings import SigningRole
from metrolab.record.result import FIRST_REVISION, Change, Findings, OpenData, Revision


class StoredJob(TypedDict):
    """The keys of a stored job that the core reads without its procedure. The job's type knows all of them."""

    procedure: str
    simulated: bool
    item: dict[str, str]
    customer: dict[str, str]
    standards: OpenData
    deviations: list[str]
    date: NotRequired[str]
    interval: NotRequired[str]
    calibration: NotRequired[OpenData]
    register_as: NotRequired[str]
    points_excluded: NotRequired[bool]


class Letterhead(TypedDict, total=False):
    """What a certificate says of the lab."""

    name: str
    address: str
    country: str
    language: Literal["en", "zh"]


class StoredIdentity(TypedDict):
    model: str
    serial: str | None
    firmware: str | None
    by_hand: bool
    simulated: bool
    deviations: Sequence[str]


class StoredAnswers(TypedDict):
    """What was answered when a job was queued: by the key of each question or, in format 1, by its text."""

    given: str
    by: str
    by_question: dict[str, str]
    by_key: NotRequired[dict[str, str]]


@dataclass(frozen=True)
class Started:
    """All that the run rests on, so that it can be evaluated with nothing but its folder."""

    run: str
    software: str
    lab: OpenData
    job: StoredJob
    # The parts that are measured on the rig, and not read from files.
    measured: list[str]
    rig: OpenData | None
    instruments: dict[str, StoredIdentity]
    operator: str | None
    login: str
    stated_beforehand: bool
    seed: int | None
    # The format of the journal when the run began. A later entry may raise that of the file.
    format: int = 1
    filed: float | None = None
    utc_offset_s: float | None = None
    rig_file: str | None = None
    answers: StoredAnswers | None = None
    warnings: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    sheets: list[OpenData] = field(default_factory=list)


@dataclass(frozen=True)
class FileKept:
    """A file in the run's folder. A log may still grow, so its hash holds for its first `size` bytes."""

    name: str
    sha256: str
    size: int | None = None


@dataclass(frozen=True)
class Imported:
    part: str
    rows: list[OpenData]


@dataclass(frozen=True)
class Answered:
    topic: str
    prompt: str
    answer: str
    by: str
    how: str


@dataclass(frozen=True)
class DetailFound:
    """Fills in something that the job left open."""

    section: str
    key: str
    value: object


@dataclass(frozen=True)
class Deviated:
    text: str


@dataclass(frozen=True)
class StepDone:
    """`bench` is the state of a simulated bench, which has to outlast its process as a real one does."""

    key: str
    value: object = None
    bench: OpenData = field(default_factory=dict)


@dataclass(frozen=True)
class Memo:
    key: str
    value: object
    bench: OpenData


@dataclass(frozen=True)
class Incident:
    kind: str
    text: str
    role: str | None = None


@dataclass(frozen=True)
class Waits:
    """A wait begins, or ends if there is no `reason`."""

    reason: str | None


@dataclass(frozen=True)
class Logged:
    """A reading that belongs to no block, such as the room's temperature."""

    part: str
    row: OpenData


@dataclass(frozen=True)
class BlockStarted:
    """`kept` is how many steps still count from before a break."""

    part: str
    block: str
    kept: int = 0


@dataclass(frozen=True)
class ReadingTaken:
    """One entry for a step, however many rows it gave, so that a crash cannot split it."""

    key: str
    place: int
    row: OpenData
    samples: Mapping[str, Sequence[float]]
    further: Sequence[OpenData] = ()
    files: Sequence[str] = ()


@dataclass(frozen=True)
class ReadingSuperseded:
    key: str
    reason: str
    by: str


@dataclass(frozen=True)
class BlockSuperseded:
    reason: str


@dataclass(frozen=True)
class BlockDone:
    pass


@dataclass(frozen=True)
class PartDone:
    part: str


@dataclass(frozen=True)
class SetAside:
    """The readings of these parts no longer count, and these steps are to be done again."""

    parts: Sequence[str]
    steps: Sequence[str]
    reason: str


@dataclass(frozen=True)
class Interrupted:
    reason: str


@dataclass(frozen=True)
class Resumed:
    """A run that went on by itself, after an instrument was connected again, has only its `text`."""

    text: str
    software: str | None = None
    stated_beforehand: bool | None = None
    rig: OpenData | None = None
    instruments: dict[str, StoredIdentity] | None = None


@dataclass(frozen=True)
class Aborted:
    reason: str
    by: str


@dataclass(frozen=True)
class Completed:
    """The keys of its findings are stored at the top of its JSON."""

    findings: Findings
    revision: Revision


@dataclass(frozen=True)
class Signed:
    role: SigningRole
    by: str
    login: str
    time: str


@dataclass(frozen=True)
class Issued:
    """`file` is its number as it stands in a file's name, and `revision` the count of amendments before it."""

    number: str
    file: str
    date: str
    lab: Letterhead
    logo: str | None
    revision: int


@dataclass(frozen=True)
class Amended:
    """The run is evaluated anew: with corrected details, without some readings, or only by later formulas."""

    by: str
    login: str
    time: str
    reason: str
    changes: list[Change]
    excluded: list[int]
    # None only while they are being worked out.
    findings: Findings | None = None
    verdict_before: Verdict | None = None
    revision: Revision = field(default_factory=FIRST_REVISION.copy)


Entry = (
    Started
    | FileKept
    | Imported
    | Answered
    | DetailFound
    | Deviated
    | StepDone
    | Memo
    | Incident
    | Waits
    | Logged
    | BlockStarted
    | ReadingTaken
    | ReadingSuperseded
    | BlockSuperseded
    | BlockDone
    | PartDone
    | SetAside
    | Interrupted
    | Resumed
    | Aborted
    | Completed
    | Signed
    | Issued
    | Amended
)

# The name under which each is stored. These never change.
KINDS: dict[type[Entry], str] = {
    Started: "start",
    FileKept: "file",
    Imported: "imported",
    Answered: "answer",
    DetailFound: "detail",
    Deviated: "deviation",
    StepDone: "step_done",
    Memo: "memo",
    Incident: "incident",
    Waits: "waiting",
    Logged: "logged",
    BlockStarted: "block_started",
    ReadingTaken: "reading",
    ReadingSuperseded: "reading_superseded",
    BlockSuperseded: "block_superseded",
    BlockDone: "block_done",
    PartDone: "part_done",
    SetAside: "set_aside",
    Interrupted: "interrupted",
    Resumed: "resumed",
    Aborted: "aborted",
    Completed: "complete",
    Signed: "signed",
    Issued: "issued",
    Amended: "amended",
}
_TYPES = {KINDS[entry_type]: entry_type for entry_type in get_args(Entry)}
_KEYS_OF_FINDINGS = Findings.__required_keys__ | Findings.__optional_keys__


def body_of(entry: Entry) -> dict[str, object]:
    """Gives an entry as it is stored."""
    if isinstance(entry, Completed):
        return {**entry.findings, "revision": entry.revision}
    if isinstance(entry, ReadingTaken):
        # There are thousands of these, and most have neither further rows nor files.
        return {key: value for key, value in vars(entry).items() if value or key not in ("further", "files")}
    return vars(entry)


def entry_from(kind: str, body: dict[str, Any]) -> Entry | None:
    """Gives the entry that was stored, or None if this release does not know its kind or all of its keys."""
    if kind == KINDS[Completed]:
        findings = {key: value for key, value in body.items() if key != "revision"}
        if not Findings.__required_keys__ <= findings.keys() <= _KEYS_OF_FINDINGS:
            return None
        return Completed(cast(Findings, findings), body.get("revision", FIRST_REVISION))
    if kind == KINDS[Signed] and body.get("role") not in get_args(SigningRole):
        return None
    try:
        return cast(Entry, _TYPES[kind](**body))
    except (KeyError, TypeError):
        return None
