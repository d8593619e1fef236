"""The shape of a run's result. It is plain JSON data, since it is stored, printed and handed to plug-ins as it is."""

from typing import Any, Literal, NotRequired, TypedDict

from metrolab.analysis.decision import Rule, Verdict

Status = Literal["running", "waiting", "interrupted", "aborted", "complete"]
# Data whose keys a plug-in or a file has chosen, such as a row of a table or a job's settings.
OpenData = dict[str, Any]


class StatedLine(TypedDict):
    """One line of a budget. `u` is in the unit of the result, and `dof` is None if it is infinite."""

    source: str
    u: float
    dof: float | None
    distribution: str


class StatedEstimate(TypedDict):
    """One result with its uncertainty. A figure that has no uncertainty has an empty `budget`."""

    label: str
    value: float
    unit: str
    u: float
    dof: float | None
    k: float
    probability: float
    budget: list[StatedLine]
    U: float
    # If U was raised to the lab's capability: the U that the budget gives.
    U_of_budget: NotRequired[float]


class Judgement(TypedDict):
    """One limit with its verdict, or with the reason that there is none."""

    result: str
    label: str
    limit: float
    unit: str
    two_sided: bool
    source: str
    verdict: Verdict | None
    reason: str | None


class StatedCheck(TypedDict):
    name: str
    passed: bool | None
    detail: str


class RoomSummary(TypedDict):
    temperature_min_c: float
    temperature_max_c: float
    drift_k_per_h: float | None
    humidity_min_percent: float | None
    humidity_max_percent: float | None
    readings: int
    duration_s: float


class Revision(TypedDict):
    """Which formulas gave a result: those of its method, and those of the core, which combines and judges."""

    method: int
    core: int


FIRST_REVISION = Revision(method=1, core=1)


class Findings(TypedDict):
    """What the evaluation makes of a run's readings."""

    verdict: Verdict | None
    decision_rule: Rule
    conformity: list[Judgement]
    parts: list[str]
    missing: list[str]
    results: dict[str, StatedEstimate]
    tables: dict[str, list[OpenData]]
    environment: RoomSummary | None
    checks: list[StatedCheck]
    deviations: list[str]
    # The first release listed these among the notes.
    omissions: NotRequired[list[str]]
    warnings: list[str]
    notes: list[str]


class StatedIncident(TypedDict):
    time: str
    kind: str
    role: str | None
    text: str


class StatedSignature(TypedDict):
    by: str
    time: str


class Change(TypedDict):
    key: str
    old: str | None
    new: str | None


class RevisionChange(TypedDict):
    old: Revision
    new: Revision


class StatedAmendment(TypedDict):
    by: str
    login: str
    time: str
    reason: str
    changes: list[Change]
    excluded: list[int]
    verdict_before: Verdict | None
    # If the result was worked out again by other formulas than before.
    revision: NotRequired[RevisionChange]


class SetAsideReadings(TypedDict):
    part: str
    block: str | None
    readings: int
    reason: str


class Result(Findings):
    """A run's result, as `--json` prints it and as a procedure's `present` is given it."""

    run: str
    folder: str
    procedure: str
    item: dict[str, str]
    customer: dict[str, str]
    standards: OpenData
    status: Status
    reason: str | None
    # For a run that was interrupted: the code of its `reason`.
    code: NotRequired[str]
    simulated: bool
    seed: int | None
    operator: str | None
    started: str
    ended: str | None
    certificate: str | None
    number: str | None
    replaces: str | None
    signatures: dict[str, StatedSignature]
    amendments: list[StatedAmendment]
    sheets: list[OpenData]
    incidents: list[StatedIncident]
    reading_count: int
    superseded: list[SetAsideReadings]


class Compared(TypedDict):
    """One result, with its change since the last run, and how much change the two uncertainties explain."""

    label: str
    value: float
    unit: str
    U: float
    change: float | None
    explained: float | None
    flagged: bool


class PastRun(TypedDict):
    """One run in an item's history."""

    run: str
    procedure: str
    item: dict[str, str]
    simulated: bool
    verdict: str | None
    number: str | None
    date: str
    results: dict[str, Compared]
    flagged: bool
