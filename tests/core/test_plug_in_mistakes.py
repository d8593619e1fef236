"""Mistakes in a procedure or a role of one's own, which must not cost a reading or a limit of travel."""

from dataclasses import replace
from typing import Protocol

import pytest

from helpers import REAL_DRIVERS, all_runs, calibrate, example
from metrolab.calibrating.examples import example_lab
from metrolab.errors import Break
from metrolab.extend import InputError, Move, Role, Run, Stopped
from metrolab_procedures.planimeter.procedure import PlanimeterProcedure


def demo():
    return calibrate(example_lab().folder / "jobs" / "planimeter.yaml", source=example_lab(), seed=1)


@pytest.mark.parametrize("repeated", ["block", "step"])
def test_a_key_that_is_used_twice_stops_the_run(monkeypatch, repeated):
    measure = Run.measure

    def twice(run, block):
        if repeated == "step":
            block = replace(block, steps=[replace(step, key="1") for step in block.steps])
        return measure(run, block) + measure(run, block)

    monkeypatch.setattr(Run, "measure", twice)
    with pytest.raises(RuntimeError, match=f"two {repeated}s"):
        demo()
    assert [record.status for record in all_runs()] == ["interrupted"]


def test_a_run_whose_evaluation_was_refused_does_not_hide_the_others(metrolab, no_pdf, monkeypatch):
    def refuse(*_):
        raise InputError("take more loops.")

    good = metrolab("run", example("table"), "--json").json["run"]
    monkeypatch.setattr(PlanimeterProcedure, "evaluate", refuse)
    record, result = demo()
    assert (result["status"], result["results"], result["reading_count"] >= 10) == ("interrupted", {}, True)
    assert [each["run"] for each in metrolab("runs", "--json").json] == [good, record.id]
    assert metrolab("show", "last", "--json").json["reason"] == "take more loops."


class Pump(Protocol):
    def go_to(self, kpa, rate): ...

    def stop(self): ...


def pump(target):
    return Role(Pump, axes={"pressure": "%"}, moves={"go_to": Move(target)})


def test_swapped_arguments_cannot_get_a_move_past_its_travel():
    class Swapped:
        def go_to(self, rate, kpa): ...

        def stop(self): ...

    class Unstoppable:
        def go_to(self, pressure, speed): ...

    with pytest.raises(TypeError, match="order"):
        pump(lambda rate, kpa: [kpa])
    role = pump(lambda to, _: [to])
    with pytest.raises(TypeError, match="order"):
        role.require_fit(Swapped())
    with pytest.raises(TypeError, match="stop"):
        role.require_fit(Unstoppable())


@pytest.mark.parametrize(("fault", "moves"), [("dropped", True), ("restart", False)])
def test_an_axis_that_has_lost_its_zero_is_not_moved_within_a_travel_that_means_nothing(
    simulated_rig, fault, moves
):
    limited = {"table": REAL_DRIVERS["table"] | {"travel": ["-10 deg", "380 deg"]}}
    rig = simulated_rig(REAL_DRIVERS | limited)
    rig["table"].move_to(210)
    rig.inject("table", fault)
    with pytest.raises(Break):
        rig["table"].move_to(225)
    if moves:
        rig["table"].move_to(240)
        assert rig["table"].position_deg() == pytest.approx(240, abs=0.01)
    else:
        with pytest.raises(Stopped) as stopped:
            rig["table"].move_to(240)
        assert stopped.value.code == "travel.zero_lost"
