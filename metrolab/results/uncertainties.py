"""Closes a procedure's open budgets: each U is worked out, and raised to the lab's capability (CMC) if it is below."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from metrolab.analysis.budget import Estimate
from metrolab.analysis.evaluation import Evaluation
from metrolab.lab.settings import Capability
from metrolab.messages import Message
from metrolab.record.result import OpenData, StatedEstimate


def _dof(dof: float) -> float | None:
    return dof if math.isfinite(dof) else None


def stated_estimate(label: str, estimate: Estimate, least_U: float = 0.0) -> StatedEstimate:
    """Combines the budget of one value. A figure that has no uncertainty is not raised to `least_U`."""
    stated = StatedEstimate(
        label=label,
        value=estimate.value,
        unit=estimate.unit,
        u=estimate.u,
        dof=_dof(estimate.dof),
        k=estimate.k,
        probability=estimate.probability,
        budget=[
            {"source": line.source, "u": line.u, "dof": _dof(line.dof), "distribution": line.distribution}
            for line in estimate.budget
        ],
        U=estimate.U,
    )
    if least_U > estimate.U > 0:
        stated["U"], stated["U_of_budget"] = least_U, estimate.U
    return stated


@dataclass(frozen=True)
class Capabilities:
    """The lab's CMCs for one procedure."""

    listed: Sequence[Capability]

    def least_U(self, unit: str, name: str) -> float:
        """Gives the least U that may be stated for the result, or in the column, of this name."""
        fitting = [each for each in self.listed if each.results is None or name in each.results]
        return max((each.least_U(unit) or 0.0 for each in fitting), default=0.0)

    def misfits(self, evaluation: Evaluation) -> list[str]:
        """Warns of each that applies to nothing. A slip in lab.yaml would otherwise let a small U go out unseen."""
        warnings: list[str] = []
        results = evaluation.results
        units = {name: each.unit for name, each in results.items()} | {
            each.name: each.unit for each in evaluation.columns
        }
        for each in self.listed if results else ():
            names = each.results or list(results)
            if not set(names) <= units.keys() or not any(each.least_U(units[name]) for name in names):
                warnings.append(
                    Message(
                        "result.cmc_does_not_apply",
                        "The CMC of {U} in lab.yaml does not apply as written. This run's results are: {results}.",
                        U=each.U,
                        results=", ".join(results),
                    )
                )
        return warnings


@dataclass(frozen=True)
class Closed:
    """The results and the tables, with every U as it is stated."""

    results: dict[str, StatedEstimate]
    tables: dict[str, list[OpenData]]
    was_raised: bool
    # The unit of each column of U, by its table and its name.
    column_units: dict[tuple[str, str], str]


def _filled_tables(evaluation: Evaluation) -> tuple[dict[str, list[OpenData]], dict[tuple[str, str], str]]:
    """Gives the tables with their columns of U, and the unit of each such column."""
    tables = {name: [dict(row) for row in rows] for name, rows in evaluation.tables.items()}
    # A plug-in may also have worked out a column itself. That is known by its name, such as U_um.
    units = {
        (table, name): name.rpartition("_")[2].replace("percent", "%")
        for table, rows in tables.items()
        for name in (rows[0] if rows else ())
        if name.startswith("U_")
    }
    for column in evaluation.columns:
        rows, units[column.table, column.name] = tables[column.table], column.unit
        largest = np.max([budget.expanded_for(len(rows)) for budget in column.budgets], axis=0)
        for row, U in zip(rows, largest.tolist(), strict=True):
            row[column.name] = U
    return tables, units


def close_budgets(evaluation: Evaluation, capabilities: Capabilities) -> Closed:
    """Works out every U that is to be stated."""
    results = {
        name: stated_estimate(evaluation.labels[name], estimate, capabilities.least_U(estimate.unit, name))
        for name, estimate in evaluation.results.items()
    }
    was_raised = any("U_of_budget" in each for each in results.values())
    tables, units = _filled_tables(evaluation)
    for (table, name), unit in units.items():
        least = capabilities.least_U(unit, name)
        for row in tables[table]:
            if isinstance(U := row[name], float) and least > U:
                row[name], was_raised = least, True
    return Closed(results, tables, was_raised, units)
