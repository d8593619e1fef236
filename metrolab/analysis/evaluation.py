"""What a procedure makes of its readings."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from typing import Literal

from metrolab.analysis.budget import Budget, Estimate
from metrolab.analysis.decision import Rule

Cell = float | int | str | None
"""What one cell of a result table may hold."""


@dataclass(frozen=True)
class Column:
    """A column of expanded uncertainties, which the core fills in. With several budgets, it states the largest U."""

    table: str
    name: str
    unit: str
    budgets: Sequence[Budget]


@dataclass(frozen=True)
class EveryRow:
    """Makes a limit apply to every row of a `table`: to the column `values`, with the U in the column `uncertainties`.

    With a guard band, the largest value need not be the worst. `sign` takes only the values on one side of zero.
    Both columns must be in the unit of the limit's result.
    """

    table: str
    values: str
    uncertainties: str
    sign: Literal[-1, 0, 1] = 0


@dataclass(frozen=True)
class Limit:
    """The largest permitted size of a result, which the core judges by the lab's decision rule.

    `result` is the name under which that was reported, and `label` its title. `value` is the limit, in `unit`,
    which the core converts to that of the result.
    `source` says who sets it, such as "the job". A `two_sided` limit is printed with ±.
    """

    result: str
    label: str
    value: float
    unit: str
    source: str
    two_sided: bool = False
    # Why no pass can be given: readings are missing. A failure among those present still stands.
    incomplete: str | None = None
    # Why no verdict at all can be given: the result itself is in doubt.
    in_doubt: str | None = None
    # Further values that it applies to, each with its U. For those of a table, use `every_row`.
    points: Sequence[tuple[float, float]] = ()
    # For a limit whose method fixes the decision rule.
    rule: Rule | None = None
    every_row: EveryRow | None = None


@dataclass(frozen=True)
class Check:
    """A check on the measurement rather than on the item.

    `name` is its fixed key, and `detail` the sentence for the certificate. `passed` is None if it could not be made.
    """

    name: str
    passed: bool | None
    detail: str


@dataclass(frozen=True)
class Slip:
    """A sign in the readings that something went wrong at the bench or at the desk, for `Evaluation.slip`.

    `name` is its fixed key, and `detail` the sentence for the certificate. It can withhold the pass, or the verdict.
    """

    # The name of its check, by which a job can declare it `settled`.
    name: str
    detail: str
    # Without a pass, a failure still stands; without a verdict, nothing does.
    withholds: Literal["nothing", "pass", "verdict"] = "nothing"
    # A few words that stand in the place of the verdict.
    reason: str = ""
    # The results whose limits it touches; if none is named, all.
    results: Collection[str] = ()


@dataclass
class Evaluation:
    """What a procedure's `evaluate` fills in and returns: results with open budgets, tables, limits and checks.

    The core then combines the uncertainties, applies the lab's capability, and judges.
    """

    results: dict[str, Estimate] = field(default_factory=dict)
    labels: dict[str, str] = field(default_factory=dict)
    tables: dict[str, list[dict[str, Cell]]] = field(default_factory=dict)
    limits: list[Limit] = field(default_factory=list)
    checks: list[Check] = field(default_factory=list)
    deviations: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    # Facts that a reader of the certificate needs in order to use the results.
    notes: list[str] = field(default_factory=list)
    slips: list[Slip] = field(default_factory=list)
    columns: list[Column] = field(default_factory=list)

    def report_column(self, table: str, name: str, unit: str, *budgets: Budget) -> None:
        """Has the core add the column `name` to a table, with each row's U in `unit`.

        The sensitivities of a budget may have a value for each row. Of several budgets, the largest U is stated.
        """
        self.columns.append(Column(table, name, unit, budgets))

    def report(self, name: str, label: str, estimate: Estimate) -> None:
        """Adds a result. `name` is its key in the JSON, and `label` its title on the certificate."""
        self.results[name] = estimate
        self.labels[name] = label

    def put_first(self, names: Sequence[str]) -> None:
        """Moves these results to the top of the list, as far as they exist."""
        self.results = {name: self.results[name] for name in (*names, *self.results) if name in self.results}

    def caution(self, text: str) -> None:
        """Adds a sentence that both the operator and the reader of the certificate must know."""
        self.warnings.append(text)
        self.notes.append(text)

    def check(self, check: Check) -> None:
        """Lists a check. One that failed is a deviation from the method, and goes on the certificate."""
        self.checks.append(check)
        if check.passed is False:
            self.deviations.append(check.detail)

    def slip(self, slip: Slip | None) -> None:
        """Lists a slip, if there is one, as a check that failed and as a warning."""
        if slip is not None and slip not in self.slips:
            self.slips.append(slip)
            self.check(Check(slip.name, False, slip.detail))
            self.warnings.append(slip.detail)
