"""The confocal method: typed, from the simulated microscope, from map files, and applied to later maps."""

import re
import shutil
from pathlib import Path

import numpy as np
import pytest

from fibres import values
from helpers import (
    assert_covered,
    assert_export_gives_the_same,
    calibrate,
    edit,
    example,
    merged,
    pdf_text,
    write_yaml,
)
from maps import bar, places, saved, spoiled
from metrolab.analysis.surface.forms import fit_form
from metrolab.analysis.surface.heights import HeightMap
from metrolab.errors import InputError
from metrolab.messages import arguments_named, code_of, mentions
from metrolab.procedure import MeasureOptions
from metrolab.register.calibrations import find_calibration
from metrolab_procedures.confocal.apply_calibration import Correction
from metrolab_sim.benches.confocal_artefacts import ball, grooves, micrometer

EXACT = {"uncertainty": {"u": "0 um"}}
TRUTH = {"c_xy": 0.0071, "a": 0.0003, "theta": -0.0008, "c_z": 0.0125}


def job(parts, simulation=None, driver="sim", **changes):
    microscope = {"driver": driver, "address": "sim"}
    write_yaml(
        "rig.yaml",
        {
            "instruments": {"microscope": microscope},
            "simulation": merged({"seed": 1, "microscope": TRUTH}, simulation or {}),
        },
    )
    standards = {
        "micrometer": {"pitch": "20 um"} | EXACT,
        "sphere": {"diameter": "4 mm"} | EXACT,
        "roughness": [{"id": "R1", "Ra": "1 um"} | EXACT],
    }
    settings = {"voxel_width": "3.3 um", "voxel_height": "2 um", "objective": "5x"}
    base = {"procedure": "confocal", "item": {"serial": "C1"}, "rig": "rig.yaml", "parts": parts}
    return write_yaml("job.yaml", merged(base | {"settings": settings, "standards": standards}, changes))


def run(parts, *arguments, **changes):
    return calibrate(job(parts, *arguments, **changes), yes=True)


@pytest.mark.parametrize("seed", [1, 2])
def test_the_hidden_errors_are_recovered_with_the_scale_2_degrees_off_and_a_mark_missing(seed):
    changes = {"settings": {"voxel_width": "1.65 um"}, "standards": {"micrometer": {"pitch": "9.98 um"}}}
    record, result = run(["pitch", "sphere"], {"seed": seed, "hand": {"off": "2 deg"}}, **changes)
    found = values(result)
    for name, within in (("c_xy", 5e-5), ("a", 5e-5), ("theta", 1e-4), ("c_z", 2e-4)):
        assert found[name] == pytest.approx(TRUTH[name], abs=within), name
    assert_export_gives_the_same(record, result)
    # The source's first-order formula, from the same readings.
    edit("exported/job.yaml", "budget: complete", "budget: published")
    assert abs(values(calibrate("exported/job.yaml")[1])["c_z"] - TRUTH["c_z"]) == pytest.approx(
        6e-4, abs=2e-4
    )


def test_a_bow_of_the_field_is_taken_out_of_c_z_and_of_a_later_radius(metrolab):
    bowed = {"microscope": {"columns": 160, "rows": 160, "bow": "0.5 um", "slope_noise": "0.05 um"}}
    record, result = run(["flatness", "pitch", "sphere"], bowed)
    assert values(result)["c_z"] == pytest.approx(TRUTH["c_z"], abs=3e-4)
    later = metrolab(
        "measure", "sphere", record.folder / "maps/sphere-1.sdf", "--calibration", "last", "--json"
    )
    assert later.json["diameter"] == pytest.approx(4000, abs=1)
    blind = run(["pitch", "sphere"], bowed)[1]
    assert values(blind)["c_z"] > TRUTH["c_z"] + 0.01
    assert "confocal.bow_unknown" in map(code_of, blind["notes"])


@pytest.mark.parametrize("driver", ["folder", "manual"])
def test_a_scale_that_is_turned_the_wrong_way_is_refused_at_once_and_kept(driver):
    record, result = run(["pitch"], {"hand": {"mistakes": [2]}}, driver)
    assert values(result)["theta"] == pytest.approx(TRUTH["theta"], abs=2e-4)
    assert record.tables["pitch"][1].files == ["maps/pitch-2.sdf", "maps/pitch-2-take-2.sdf"]


def test_a_mistake_that_persists_stops_the_run():
    result = run(["roughness"], {"hand": {"mistakes": [1, 2, 3]}})[1]
    assert (result["status"], mentions(result["reason"], "confocal.lay_turned")) == ("interrupted", True)
    (direction,) = arguments_named("found", result["reason"])
    assert 80 <= float(direction) < 100


AT = places()
MAPS = {
    "flatness": 0 * AT.real,
    "pitch": micrometer(AT, 20, 51),
    "sphere": ball(AT, 2000),
    "roughness": grooves(AT, 1.0),
}


@pytest.mark.parametrize(
    ("part", "shown"), [(part, shown) for part in MAPS for shown in MAPS if part != shown]
)
def test_a_map_of_another_artefact_is_refused(part, shown):
    saved(spoiled(MAPS[shown], 0.05))
    Path("t.csv").write_text("position (deg),standard,file\n0,R1,map.sdf\n", encoding="utf-8")
    with pytest.raises(InputError, match=r"t\.csv, .*: map\.sdf: ") as caught:
        calibrate(job([part], rig=None, data={part: "t.csv"}))
    assert "2" in arguments_named("line", str(caught.value))


def test_map_files_give_what_the_rig_gave():
    record, expected = run(["flatness", "pitch"])
    shutil.copytree(record.folder / "maps", "地图")
    for part, turns in (("flatness", (0, 90)), ("pitch", (0, 45, 90, 135))):
        lines = [f"{turn},地图/{part}-{number}.sdf" for number, turn in enumerate(turns, 1)]
        Path(f"{part}.csv").write_text("\n".join(["position (deg),file", *lines, ""]), encoding="utf-8")
    files = {"rig": None, "data": {"flatness": "flatness.csv", "pitch": "pitch.csv"}}
    assert run(["flatness", "pitch"], **files)[1]["results"] == expected["results"]
    deviation = run(["pitch"], **files, settings={"voxel_width": "1.65 um"})[1]["deviations"][0]
    assert (code_of(deviation), "1.65 µm" in deviation) == ("confocal.widest_points", True)
    edit("pitch.csv", "45,", "135,")
    with pytest.raises(InputError, match=r" 3: pitch-2\.sdf: .* 4\d°.* 135°") as caught:
        run(["pitch"], **files)
    assert caught.value.code == "confocal.scale_turned"


@pytest.mark.parametrize(
    ("file", "old", "new", "code", "named"),
    [
        ("pitch.csv", "135,", "90,", "confocal.direction_missing", " 135°;"),
        ("pitch.csv", "9.89733", "98.9733", "confocal.far_from_certified", " 3: .*pitch .*98.9733 µm"),
        ("pitch.csv", ",0.00057", ",", "confocal.no_value", " 3: .*`u`"),
        ("sphere.csv", "(mm)", "(um)", "confocal.far_from_certified", " 2: .*diameter .*3.974 µm"),
        ("roughness.csv", "R2,0,0.60091", "R9,0,0.60091", "confocal.unknown_standard", "'R9'"),
        ("roughness.csv", "0.60091", "6.0091", "confocal.ra_far_from_certified", " 12: .*6.0091 µm"),
    ],
)
def test_a_slip_in_typed_values_is_refused(file, old, new, code, named):
    path = example("confocal")
    edit(f"confocal/{file}", old, new)
    with pytest.raises(InputError, match=named) as caught:
        calibrate(path)
    assert caught.value.code == code


def test_few_maps_are_a_deviation_and_missing_parts_leave_results_out():
    path = example("confocal", data={"flatness": None, "noise": None})
    Path("confocal/sphere.csv").write_text("rms (um),diameter (mm)\n0.9,3.974\n0.9,3.97\n", encoding="utf-8")
    result = calibrate(path)[1]
    assert ([name for name in values(result) if name.startswith("U_")], result["missing"]) == (
        ["U_length_1mm"],
        ["flatness", "noise"],
    )
    deviation = result["deviations"][0]
    assert code_of(deviation) == "confocal.ball_times_measured"
    assert (deviation.arguments["count"], deviation.arguments["illuminations"]) == ("2", "0")
    assert "c_z" not in values(calibrate(example("confocal", data={"pitch": None}))[1])


@pytest.fixture
def published():
    """The source's own calibration."""
    return calibrate(example("confocal"))[1]


def as_read(published, surface, rows=576, columns=768):
    """What that microscope would show of a surface, given as a function of the true places."""
    found, at = values(published), places(rows, columns, 1.65, 1.65)
    true = (
        found["amplification_x"] * at.real
        + 1j * found["amplification_y"] * at.imag
        + found["theta"] / 2 * 1j * at.conj()
    )
    return surface(true) / found["amplification_z"]


def corrected(metrolab, kind, z, *options):
    outcome = metrolab("measure", kind, saved(z, 1.65), "--calibration", "last", "--json", *options)
    assert outcome.status == 0, outcome.err
    return outcome.json


def test_a_bars_radius_has_the_uncertainty_of_the_correlated_scales(metrolab, published):
    z = spoiled(as_read(published, lambda at: bar(at, 2790, 45)), 0.9, 0.01)
    applied, left = (corrected(metrolab, "cylinder", z, *options) for options in ((), ["--isotropic"]))
    assert applied["diameter"] == pytest.approx(5580, abs=1)
    assert abs(applied["uncorrected"]["diameter"] - 5580) > 30
    # By hand, for a shallow cap at 45°. This one is deep enough to follow the scales about 3 % less.
    # The source has ±6.1 µm for its own points, which are not published.
    u, value = {name: each["u"] for name, each in published["results"].items()}, values(published)
    scales = (
        4 * u["c_xy"] ** 2 + u["c_z"] ** 2 - 4 * value["r_cz_cxy"] * u["c_xy"] * u["c_z"] + u["theta"] ** 2
    )
    by_hand = [1.96 * 2790 * np.sqrt(scales + skew) for skew in (0, value["theta"] ** 2 / 3)]
    assert [each["results"]["radius"]["U"] for each in (applied, left)] == pytest.approx(by_hand, rel=0.05)
    assert left["interval"][0] < 5580 < left["interval"][1]
    assert re.search(
        r" 11\d\.\d µm .* 100 µm", applied["warnings"][0]
    )  # its height, and the one that is covered


@pytest.mark.parametrize("shape", ["sphere", "cylinder"])
def test_the_fast_monte_carlo_agrees_with_full_refits(published, shape):
    correction = Correction(find_calibration(Path("runs"), "last")[0], MeasureOptions(switches=["isotropic"]))
    at, random = places(24, 32, 39, 39), np.random.default_rng(1)
    z = ball(at, 2000) if shape == "sphere" else bar(at, 2750)
    x, y, z = correction.corrected_points(HeightMap(z, 39, 39))
    form = fit_form(shape, x, y, spoiled(z, 0.9))
    model, inputs, r = (
        correction.radius_model(form),
        correction.radius_inputs(form),
        values(published)["r_cz_cxy"],
    )
    (gain_x, _), (_, gain_y) = correction.matrix
    refits, fast = [], []
    for seed in range(200):
        draws = {name: random.normal(0, each.u) for name, each in inputs.items()} | {"noise": 0.0}
        draws["c_z"] = (
            r * draws["c_xy"] / inputs["c_xy"].u * inputs["c_z"].u + np.sqrt(1 - r * r) * draws["c_z"]
        )
        a, theta = draws["a"] + draws["a_left"], draws["theta"] + draws["theta_left"]
        moved_x = x * (1 + (draws["c_xy"] + a) / gain_x) + theta / 2 * y + random.normal(0, 0.37, len(x))
        moved_y = y * (1 + (draws["c_xy"] - a) / gain_y) + theta / 2 * x + random.normal(0, 0.37, len(x))
        heights = spoiled(z * (1 + draws["c_z"] / values(published)["amplification_z"]), 0.9, seed=seed)
        refits.append(fit_form(shape, moved_x, moved_y, heights).radius)
        fast.append(model(**draws))
    # Trial by trial, all that is left between them is the noise of the points.
    assert np.std(np.subtract(refits, fast)) == pytest.approx(inputs["noise"].u, rel=0.15)
    assert np.std(refits) == pytest.approx(correction.radius_by_monte_carlo(form, 100_000).u, rel=0.15)


def test_a_step_a_length_and_an_ra(metrolab, published):
    step = corrected(metrolab, "surface", spoiled(as_read(published, lambda at: 100.0 * (at.real > 0)), 0.2))
    assert (step["step_um"], step["U"]) == pytest.approx(
        (100, values(published)["U_height_100um"]), abs=0.005
    )
    assert re.search(
        r" 10\d\.\d µm .* 100 µm", step["warnings"][0]
    )  # its height, and the one that is covered
    scale = corrected(
        metrolab, "pitch", as_read(published, lambda at: micrometer(at * np.exp(-0.7j), 10)), "--isotropic"
    )
    assert scale["results"]["length"]["U"] == pytest.approx(values(published)["U_length_1mm"], rel=0.01)
    assert corrected(metrolab, "pitch", as_read(published, lambda at: micrometer(at * np.exp(-0.7j), 10)))[
        "pitch_um"
    ] == pytest.approx(10, rel=3e-5)
    for Ra, flagged in ((1.5, False), (2.5, True)):
        found = corrected(metrolab, "roughness", as_read(published, lambda at, Ra=Ra: grooves(at, Ra)))
        assert (found["Ra_um"], bool(found["warnings"])) == (
            pytest.approx(Ra - 0.108, abs=0.015 * Ra),
            flagged,
        )


def test_a_calibration_holds_for_its_own_objective_and_method(metrolab, published):
    outcome = metrolab("measure", "flatness", saved(MAPS["flatness"]), "--calibration", "last", "--json")
    assert outcome.code == "confocal.other_point_spacing"
    Path("c.csv").write_text("x (mm),y (mm)\n0,1\n1,0\n-1,0\n", encoding="utf-8")
    outcome = metrolab("measure", "circle", "c.csv", "--calibration", "last", "--json")
    assert outcome.code == "calibration.does_not_apply"


@pytest.mark.slow
def test_the_demo_ends_in_a_certificate(metrolab):
    result = metrolab("demo", "confocal", "--json").json
    text = " ".join(pdf_text(result["certificate"]))
    for words in (
        "Figures for the microscope's software",
        "each mark against",
        "The bias of Ra",
        "first map",
        "SIMULATED",
    ):
        assert words in text
    assert (result["deviations"], result["missing"]) == ([], [])


@pytest.mark.slow
def test_u_covers_the_true_scales():
    standards = {
        "micrometer": {"uncertainty": {"u": "0.005 um"}},
        "sphere": {"uncertainty": {"u": "0.25 um"}},
    }
    small = {"microscope": {"columns": 160, "rows": 160}}
    assert_covered(job(["flatness", "pitch", "sphere"], small, standards=standards), "rig.yaml", 12)
