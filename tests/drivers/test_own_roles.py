"""A role that a plug-in adds is supervised like one of ours."""

import math
from pathlib import Path
from typing import Protocol

import pytest

import own_roles
from helpers import calibrate, write_yaml
from metrolab import extend as m
from metrolab import open_rig
from metrolab.calibrating.watching import now_shown
from metrolab.errors import Break
from plug_ins import installed

SLOTS = {
    "lift": {"driver": "acme", "address": "sim", "travel": ["0 mm", "5 cm"]},
    "cradle": {"driver": "sim", "travel": {"tilt": ["-5 deg", "5 deg"], "z": ["0 mm", "10 mm"]}},
    "gauge": {"driver": "acme", "address": "sim"},
}


@pytest.fixture(autouse=True)
def _plug_in(monkeypatch, no_pdf):
    job = {"procedure": "height", "rig": "tower", "item": {"name": "Gauge"}, "settings": {}, "standards": {}}
    write_yaml("jobs/height.yaml", job)
    write_rig()
    broken = "[metrolab.roles]\nvague = own_roles:Gauge\n"
    with installed(monkeypatch, own_roles.ENTRY_POINTS + broken):
        yield


def write_rig(**slots):
    write_yaml("rigs/tower.yaml", {"instruments": SLOTS | slots, "simulation": {"seed": 1}})


@pytest.fixture
def rig(simulated_rig):
    return simulated_rig(SLOTS, "jobs/height.yaml")


def test_check_reads_each_as_its_role_displays_it(metrolab):
    found = {
        each["role"]: each["reading"] for each in metrolab("check", "tower", "--json").json["instruments"]
    }
    assert found == {"lift": "10.0 mm", "cradle": "(0.0, 0.0)", "gauge": "10.01 mm"}


def test_open_rig_gives_them():
    with open_rig("tower") as instruments:
        instruments["lift"].raise_to(25)
        assert instruments["gauge"].length_mm() == pytest.approx(25.015, abs=0.006)


def test_a_run_finds_the_truth(rig):
    result = rig.run()
    ((off, U),) = rig.against_truth(result)
    assert result["status"] == "complete" and abs(off) < U / 5


def test_a_run_shows_their_live_values(monkeypatch):
    monkeypatch.setattr("metrolab.dialogue.relay._FRESH_S", 600)
    rigs = []
    calibrate("jobs/height.yaml", yes=True, on_open=rigs.append)
    shown = now_shown(rigs[0].watch.see.__self__, rigs[0].controls)
    assert shown["values"]["gauge"] == {"text": "40.01 mm", "unit": None, "tilt": None}


def test_a_run_beyond_travel_ends_with_every_axis_stopped(simulated_rig):
    rig = simulated_rig(SLOTS | {"lift": SLOTS["lift"] | {"travel": ["0 mm", "35 mm"]}}, "jobs/height.yaml")
    assert rig.run()["status"] != "complete"
    assert rig.bench.lift.position() == 30 and rig.bench.stopped >= {"lift", "cradle"}


@pytest.mark.parametrize(
    ("role", "method", "arguments", "named"),
    [
        ("lift", "raise_to", [50.001], {}),
        ("lift", "raise_to", [-0.001], {}),
        ("lift", "raise_to", [], {"height_mm": 51}),
        ("lift", "raise_to", [math.nan], {}),
        ("lift", "raise_to", [], {"height_mm": math.nan}),
        ("lift", "park", [], {}),
        ("lift", "park", [], {"at_mm": 51}),
        ("cradle", "swing_to", [6, 1], {}),
        ("cradle", "swing_to", [1, 11], {}),
        ("cradle", "swing_to", [], {"z_mm": 1, "tilt_deg": 6}),
        ("cradle", "swing_to", [1], {"z_mm": math.nan}),
        ("cradle", "circle", [4, 5], {"radius": 2}),
        ("cradle", "circle", [6, 5, -2], {}),
        ("cradle", "circle", [0, 5, math.nan], {}),
    ],
)
def test_travel_holds_for_each_move(rig, role, method, arguments, named):
    with pytest.raises(m.Stopped) as caught:
        getattr(rig[role], method)(*arguments, **named)
    assert caught.value.code == "travel.beyond_limits"
    assert (rig.bench.lift.moves, rig.bench.swung) == (0, (0, 0))


def test_within_travel_the_arguments_arrive_as_they_were_meant(rig):
    rig["cradle"].swing_to(z_mm=7, tilt_deg=-2)
    rig["lift"].raise_to(height_mm=50)
    assert (rig["cradle"].place(), rig["lift"].height_mm()) == ((-2, 7), 50)
    rig["lift"].park(at_mm=5)
    assert (rig["lift"].height_mm(), rig["lift"].lamp(on=True)) == (5, True)


@pytest.mark.parametrize("travel", [None, {"tilt": ["-5 deg", "5 deg"]}])
@pytest.mark.parametrize("z", [math.nan, math.inf])
def test_an_axis_with_no_limits_is_not_sent_to_what_is_no_number(simulated_rig, travel, z):
    rig = simulated_rig({"cradle": {"driver": "sim", "travel": travel}}, "jobs/height.yaml")
    with pytest.raises(m.Stopped) as caught:
        rig["cradle"].swing_to(1, z)
    assert (caught.value.code, rig.bench.swung) == ("travel.not_a_number", (0, 0))


def test_an_undeclared_method_is_refused_only_under_travel(rig, simulated_rig):
    with pytest.raises(m.Stopped) as caught:
        rig["lift"].jog(100)
    assert (caught.value.code, rig.bench.lift.moves) == ("travel.undeclared_method", 0)
    free = simulated_rig({"lift": "sim"}, "jobs/height.yaml")
    free["lift"].jog(by_mm=100)
    assert free["lift"].height_mm() == 110


def test_a_role_must_declare_every_method():
    class Slide(Protocol):
        def go(self, mm: float) -> None: ...
        def where(self) -> float: ...

    with pytest.raises(
        TypeError, match=r"Slide must say of \['go'\] whether they move: use `moves` or `still`"
    ):
        m.Role(Slide, read="where")
    with pytest.raises(TypeError, match="needs `axes` and a method `stop`"):
        m.Role(Slide, read="where", moves={"go": m.Move(lambda mm: [mm])})
    with pytest.raises(TypeError, match="no such method"):
        m.Role(Slide, read="where", still=["go", "home"])


@pytest.mark.parametrize(
    ("slots", "code"),
    [
        ({"vague": {"driver": "sim"}}, "roles.badly_declared"),
        ({"lifts": {"driver": "sim"}}, "rig.unknown_role"),
        ({"gauge": {"driver": "sim", "travel": ["0 mm", "1 mm"]}}, "travel.role_does_not_move"),
        ({"lift": {"driver": "sim", "travel": ["9 mm", "1 mm"]}}, "travel.lower_limit_first"),
        ({"gauge": {"driver": "line", "address": "sim"}}, "rig.driver_cannot_fill_role"),
        ({"gauge": {"driver": "manual"}}, "rig.driver_cannot_fill_role"),
    ],
)
def test_a_wrong_rig_file_is_refused(metrolab, slots, code):
    write_rig(**slots)
    assert metrolab("check", "tower", "--json").code == code


def test_a_lost_connection_is_a_break_only_if_the_zero_can_be_lost(rig):
    lift, gauge = rig["lift"], rig["gauge"]
    rig.bench.unplugged.update(["lift", "gauge"])
    assert gauge.length_mm() == pytest.approx(10.015, abs=0.006)
    with pytest.raises(Break):
        lift.height_mm()


def test_a_rig_with_no_job_says_that_the_bench_lacks_the_role(metrolab):
    Path("jobs/height.yaml").unlink()
    assert metrolab("check", "tower", "--json").code == "simulation.bench_lacks_role"
