"""A plug-in's bench serves `check`, `open_rig`, `simulated_rig` and a run."""

from contextlib import ExitStack

import pytest

import own_roles
from helpers import write_yaml
from metrolab import open_rig
from metrolab.extend import InputError, Position
from plug_ins import installed

JOB = "jobs/height.yaml"


@pytest.fixture
def bench(monkeypatch, no_pdf):
    write_yaml(JOB, {"procedure": "height", "rig": "own", "settings": {}, "standards": {}})
    with ExitStack() as stack:
        yield lambda name: stack.enter_context(
            installed(
                monkeypatch, own_roles.ENTRY_POINTS.replace("own_roles:HeightBench", f"own_benches:{name}")
            )
        )


def test_a_class_that_draws_a_picture_is_a_bench(bench, metrolab):
    bench("CameraBench")
    slots = {"camera": {"driver": "sim"}, "environment": {"driver": "vaisala", "address": "sim"}}
    write_yaml("rigs/own.yaml", {"instruments": slots, "simulation": {"room": {"temperature": "23 °C"}}})
    camera, room = metrolab("check", "own", "--json").json["instruments"]
    assert camera["reading"].startswith("80 × 60") and room["reading"].startswith("23.0")
    with open_rig("own") as instruments:
        assert instruments["camera"].frame().mean() == pytest.approx(100, abs=0.1)


def test_a_seed_repeats_the_noise_and_a_resumed_run_does_not(bench, simulated_rig):
    bench("StageBench")
    rigs = [simulated_rig({"camera": "sim", "stage": "sim"}, JOB, seed=seed) for seed in (1, 1, 2, 1)]
    rigs[3].bench.restore({}, 5.0)
    first, *others = (rig["camera"].frame() for rig in rigs)
    assert [(first == other).all() for other in others] == [True, False, False]
    rigs[0]["stage"].move_to(Position(3, 4))
    rigs[1].bench.restore(rigs[0].bench.state(), 5.0)
    assert rigs[1]["stage"].position() == rigs[0]["stage"].position()


@pytest.mark.parametrize(("camera", "stage"), [("sim", "sim"), ("opencv", "tango")])
def test_the_picture_follows_the_stage(bench, simulated_rig, camera, stage):
    bench("StageBench")
    rig = simulated_rig({"camera": camera, "stage": stage}, JOB)
    rig["stage"].move_to(Position(20, 5))
    assert rig["camera"].frame().mean() == pytest.approx(120, abs=0.1)


@pytest.mark.parametrize(
    ("name", "role", "driver", "code"),
    [
        ("CameraBench", "stage", "sim", "simulation.bench_lacks_role"),
        ("CameraBench", "stage", "tango", "simulation.bench_lacks_role"),
        ("CameraBench", "encoder", "heidenhain-nd", "simulation.bench_lacks_role"),
        ("CameraBench", "camera", "folder", "sim.device_does_not_fit"),
        ("FirstBench", "camera", "sim", "simulation.bench_lacks_role"),
        ("FirstBench", "table", "newport-esp", "sim.device_does_not_fit"),
    ],
)
def test_what_a_bench_lacks_is_named(bench, simulated_rig, name, role, driver, code):
    bench(name)
    with pytest.raises(InputError, match=rf"rig\.yaml.*{role}") as caught:
        simulated_rig({role: driver}, JOB)[role]
    assert caught.value.code == code


def test_a_bench_with_no_truth_passes_no_comparison(bench, simulated_rig):
    bench("CameraBench")
    with pytest.raises(NotImplementedError, match="truth"):
        simulated_rig({"camera": "sim"}, JOB).against_truth({"results": {}})


def test_a_bench_of_the_first_release_still_works(bench, simulated_rig):
    bench("FirstBench")
    rig = simulated_rig(dict.fromkeys(["lift", "cradle", "gauge"], "sim") | {"environment": "vaisala"}, JOB)
    result = rig.run()
    ((off, U),) = rig.against_truth(result)
    assert abs(off) < U and rig["environment"].conditions().temperature_c == pytest.approx(21, abs=0.2)
