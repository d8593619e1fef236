"""Uncertainty budgets, as tables of the certificate."""

import json
from collections.abc import Sequence

from metrolab.analysis.rounding import decimals_for, fixed, round_up
from metrolab.lab.job import AnyJob
from metrolab.messages import Message, joined
from metrolab.messages.keys import word_for
from metrolab.record.result import Result, StatedEstimate
from metrolab.report.model import (
    Content,
    Paragraph,
    Table,
)
from metrolab.units.quantities import symbol

# Beyond this, k no longer changes in its second decimal.
_MANY_DOF = 1000
_BUDGETS = {
    "complete": Message("report.budget_complete", "This is the complete budget."),
    "published": Message("report.budget_published", "This is the budget as the method publishes it."),
}


def _dof(value: float | None) -> str:
    if value is None:
        return "∞"
    if value > _MANY_DOF:
        return f"> {_MANY_DOF}"
    return fixed(value, 0 if value == round(value) or value > 20 else 1)


def _budget(estimates: Sequence[StatedEstimate]) -> Table:
    estimate, unit = estimates[0], symbol(estimates[0]["unit"]).strip()
    decimals = decimals_for(estimate["U"]) + 1

    rows = [
        [line["source"], word_for(line["distribution"]), fixed(line["u"], decimals), _dof(line["dof"])]
        for line in estimate["budget"]
    ]
    rows.append(
        [
            Message("report.combined_uncertainty", "Combined standard uncertainty"),
            "",
            fixed(estimate["u"], decimals),
            _dof(estimate["dof"]),
        ]
    )
    rows.append(
        [
            Message(
                "report.expanded_uncertainty", "Expanded uncertainty, k = {k}", k=fixed(estimate["k"], 2)
            ),
            "",
            f"{round_up(estimate['U']):f}",
            "",
        ]
    )
    if "U_of_budget" in estimate:
        rows[-1][2] = f"{round_up(estimate['U_of_budget']):f}"
        rows.append(
            [
                Message("report.stated_as_cmc", "Stated, as the laboratory's capability (CMC)"),
                "",
                f"{round_up(estimate['U']):f}",
                "",
            ]
        )
    header = [
        Message("report.source", "Source"),
        Message("report.distribution", "Distribution"),
        f"u ({unit})" if unit else "u",
        Message("report.degrees_of_freedom", "Degrees of freedom"),
    ]
    caption = joined("; ", (estimate["label"] for estimate in estimates))
    return Table(header, rows, text_columns=2, caption=caption + ".", totals=2 + ("U_of_budget" in estimate))


def budget_tables(job: AnyJob, result: Result, names: Sequence[str]) -> list[Content]:
    alike: dict[str, list[StatedEstimate]] = {}
    for name in names:
        estimate = result["results"][name]
        alike.setdefault(json.dumps([estimate["budget"], estimate["U"]]), []).append(estimate)
    coverage = (
        Message("report.k_fixed", "The method fixes k at 2.")
        if all(result["results"][name]["k"] == 2 for name in names)
        else Message(
            "report.k_from_t",
            "The effective degrees of freedom follow from the Welch-Satterthwaite formula, and k from "
            "Student's t.",
        )
    )
    text = joined(" ", [_BUDGETS[job.settings.budget], coverage])
    return [Paragraph(text), *(_budget(estimates) for estimates in alike.values())]
