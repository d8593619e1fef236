"""Open budgets: what the core makes of inputs and sensitivities, for single values and for columns."""

import GTC
import numpy as np
import pytest

from metrolab.extend import Budget, Estimate, Evaluation, EveryRow, Input, Limit
from metrolab.lab.settings import Capability
from metrolab.results.judging import judge
from metrolab.results.uncertainties import Capabilities, close_budgets


@pytest.mark.parametrize("seed", range(20))
def test_a_column_agrees_with_its_single_values_and_with_gtc(seed):
    random = np.random.default_rng(seed)
    inputs = [Input(str(n), random.uniform(0.1, 2), random.choice([2, 9, 50, np.inf])) for n in range(4)]
    sizes = random.normal(size=(4, 6))
    budget = Budget(list(zip(inputs, sizes, strict=True)))
    for row, U in enumerate(budget.expanded_for(6)):
        peer = sum(
            GTC.ureal(0, each.u, each.dof) * size[row] for each, size in zip(inputs, sizes, strict=True)
        )
        single = Estimate(0, "um", budget.at(row))
        assert (single.u, single.dof) == pytest.approx((peer.u, peer.df))
        assert U == pytest.approx(single.U) == pytest.approx(GTC.reporting.k_factor(peer.df) * peer.u)


def test_a_line_can_be_added_after_the_procedure_has_given_its_own():
    own = Budget.of([Input("Scale", 3.0)], k=2)
    more = Estimate(1.0, "um", own.with_terms([(Input("The lab's own line", 2.0), -2.0)]))
    assert (more.U, [line.u for line in more.budget]) == (10.0, [3.0, 4.0])


def evaluated(cmc, column_unit="um", **named):
    out, budget = Evaluation(), Budget([(Input("Scale", 0.1), np.array([1.0, 2.0, 4.0]))], k=2)
    out.tables["marks"] = [{"error": error} for error in (1.0, -0.9, 0.7)]
    out.report_column("marks", "uncertainty", column_unit, budget)
    out.report("largest", "Largest error", Estimate(1.0, "um", budget.at(0)))
    capabilities = Capabilities([Capability(procedure="any", U=cmc, **named)] if cmc else [])
    return close_budgets(out, capabilities), capabilities


def test_the_cmc_raises_a_value_and_a_column_alike_whatever_the_columns_name():
    closed, _ = evaluated("500 nm")
    assert [row["uncertainty"] for row in closed.tables["marks"]] == pytest.approx([0.5, 0.5, 0.8])
    largest = closed.results["largest"]
    assert (largest["U"], largest["U_of_budget"], closed.was_raised) == (0.5, pytest.approx(0.2), True)


@pytest.mark.parametrize(
    ("limit", "sign", "cmc", "verdict"),
    [(1.4, 0, None, "fail"), (1.5, 0, None, "pass"), (1.4, -1, None, "pass"), (1.5, 0, "0.7 um", "fail")],
)
def test_a_guard_band_judges_every_row_with_its_own_stated_U(limit, sign, cmc, verdict):
    closed, capabilities = evaluated(cmc)
    every = EveryRow("marks", "error", "uncertainty", sign)
    judged = judge(Limit("largest", "", limit, "um", "", every_row=every), closed, "guarded", capabilities)
    assert judged["verdict"] == verdict


def test_a_cmc_can_name_a_column():
    closed, _ = evaluated("0.5 um", results=["uncertainty"])
    assert (closed.tables["marks"][0]["uncertainty"], closed.results["largest"]["U"]) == (0.5, 0.2)


@pytest.mark.parametrize(
    ("value", "unit", "column_unit", "stated", "verdict"),
    [
        (900, "nm", "um", (0.9, "um"), "fail"),
        (0.002, "mm", "µm", (2.0, "um"), "pass"),
        (2, "deg", "um", (2, "deg"), None),
        (2, "furlongs", "um", (2, "furlongs"), None),
        (2, "um", "nm", (2, "um"), None),
    ],
)
def test_a_limit_is_never_compared_in_another_unit(value, unit, column_unit, stated, verdict):
    closed, capabilities = evaluated(None, column_unit)
    limit = Limit("largest", "", value, unit, "", every_row=EveryRow("marks", "error", "uncertainty"))
    judged = judge(limit, closed, "simple", capabilities)
    assert ((judged["limit"], judged["unit"]), judged["verdict"]) == (stated, verdict)
