"""The method's arithmetic and conditions, on the worked example."""

import math
import re
import subprocess
import sys
from pathlib import Path

import pytest
import yaml
from pypdf import PdfReader

from fibres import values
from helpers import assert_export_gives_the_same, calibrate, edit, example, merged, write_yaml
from metrolab.analysis.uncertainty import expanded_line_by_line, small_sample_factor
from metrolab.errors import InputError
from metrolab.messages import code_of, mentions
from refusals import refused


@pytest.mark.parametrize(
    ("count", "factors"),
    [
        (2, (1.84, 13.97)),
        (3, (1.32, 4.53)),
        (5, (1.14, 2.87)),
        (10, (1.06, 2.32)),
        (21, (1.03, 2.13)),
        (101, (1.005, 2.025)),
    ],
)
def test_the_t_table(count, factors):
    assert [small_sample_factor(count, p) for p in (0.6827, 0.9545)] == pytest.approx(factors, abs=0.005)


def test_annex_d():
    assert expanded_line_by_line([(0.052, 8), (0.069, 12), (0.034, 9)]) == pytest.approx(0.216, abs=0.0005)


def refusal(job):
    with pytest.raises(InputError) as caught:
        calibrate(job)
    return caught.value


def table(name, *lines):
    Path("fibre").mkdir(exist_ok=True)
    Path("fibre", name).write_text("\n".join(lines) + "\n", encoding="utf-8")
    return name


def test_the_example_warns_of_what_method_a_cannot_see_and_exports():
    record, result = calibrate(example("fibre"))
    (warning,) = [text for text in result["warnings"] if code_of(text) == "fibre.bias_may_be_larger"]
    assert warning.arguments["certified"] == "0.1"
    assert "fibre.bias_by_method_a" in map(code_of, result["notes"])
    assert_export_gives_the_same(record, result)


def test_method_b():
    readings = table("b.csv", "non_circularity (%)", "0.20", "0.22", "0.24")
    found = calibrate(example("fibre", data={"non_circularity": readings}))[1]["results"][
        "non_circularity_bias"
    ]
    assert (found["value"], found["u"]) == pytest.approx((0.32, 0.02 * 1.3213 + 0.1), abs=1e-4)


@pytest.mark.parametrize("corrected", [False, True])
def test_a_fibres_concentricity_and_non_circularity(corrected):
    readings = table(
        "t.csv",
        "diameter (um);non_circularity (%);concentricity (um);angle (deg)",
        "124,5;0,3;0,2;0",
        "124,5;0,3;0,2;0",
    )
    settings = {"correct_concentricity": corrected, "operational": {"concentricity": {"u": "0.03 um"}}}
    results = calibrate(example("fibre", data={"test_fibre": readings}, settings=settings))[1]["results"]
    core, oval = results["test_fibre_concentricity"], results["test_fibre_non_circularity"]
    wanted = (math.hypot(0.2 + 0.018367, 0.037021), 0.03) if corrected else (0.2, 0.03 + 0.041327)
    assert (core["value"], core["u"], oval["value"], oval["U"]) == pytest.approx(
        (*wanted, 0.3, 0.09), abs=1e-5
    )


@pytest.mark.parametrize(
    ("artefact", "lines"),
    [
        ({"size": "20 um"}, ["place,diameter (um)", "1,20.00", "2,20.02", "3,19.98"]),
        (
            {"intervals_x": ["20 um", "10 um"], "intervals_y": ["20 um"]},
            ["place,x (um),y (um)", "1,20.02,20", "2,9.99,"],
        ),
    ],
)
def test_linearity_adds_to_the_scales_uncertainty_and_allows_other_diameters(artefact, lines):
    other = {"test_fibre": table("t.csv", "diameter (um)", "80.01", "80.02")}
    assert refusal(example("fibre", data=other)).code == "fibre.needs_linearity"
    job = example(
        "fibre", data=other | {"linearity": table("l.csv", *lines)}, standards={"linearity": artefact}
    )
    results = calibrate(job)[1]["results"]
    assert results["linearity"]["value"] == pytest.approx(0.001, rel=1e-3)
    assert results["scale"]["u"] == pytest.approx(
        1.0036 * math.hypot(0.000575, 0.001 / math.sqrt(3)), rel=0.005
    )
    assert results["test_fibre_diameter"]["budget"][-1]["u"] == pytest.approx(45.3 * 0.000815, rel=0.01)


@pytest.mark.parametrize(
    ("changes", "code", "named"),
    [
        (
            {"standards": {"mask": {"span_y": "131 um"}}},
            "fibre.artefact_of_other_size",
            ["standards.mask", "131 µm", " 5 µm"],
        ),
        (
            {"standards": {"fibre": {"diameter": "119 um"}}},
            "fibre.artefact_of_other_size",
            ["standards.fibre", "119 µm"],
        ),
        ({"standards": {"fibre": {"non_circularity": "0.5 %"}}}, "fibre.not_round_enough", ["0.5 %"]),
        ({"standards": {"fibre": {"withdrawn": "cleaved again"}}}, "fibre.withdrawn", ["cleaved again"]),
        (
            {"standards": {"fibre": {"material": "silica"}}, "settings": {"material": "plastic"}},
            "fibre.other_material",
            ["silica", "plastic"],
        ),
        (
            {"standards": {"linearity": {"size": "32 um"}}, "data": {"linearity": "mask.csv"}},
            "fibre.feature_too_large",
            ["31.25 µm"],
        ),
        ({"standards": {"mask": None}}, "shared.standard_missing", ["standards.mask"]),
        ({"data": {"mask": None}}, "fibre.needs_part", ["'fibre'", "'mask'"]),
        ({"data": {"check": "fibre.csv"}}, "fibre.check_not_alone", []),
        ({"data": {"mask": "fibre.csv"}}, "fibre.no_spans", ["fibre.csv, ", " 2: "]),
    ],
)
def test_the_standards_conditions_are_enforced(changes, code, named):
    error = refusal(example("fibre", **changes))
    assert error.code == code
    assert all(text in str(error) for text in named), error


@pytest.mark.parametrize(
    ("file", "old", "new", "code", "named"),
    [
        ("fibre.csv", "124.66492", "142.66492", "fibre.far_from_other_readings", " 5: "),
        ("mask.csv", "(um)", "(mm)", "fibre.mask_far_from_certified", "mask.csv"),
        ("concentricity.csv", "240,", "180,", "fibre.needs_three_positions", "concentricity.csv"),
        ("concentricity.csv", "0.172,122", "0.17,283", "fibre.cores_not_on_circle", "concentricity.csv"),
    ],
)
def test_a_slip_is_refused(file, old, new, code, named):
    job = example("fibre")
    edit(f"fibre/{file}", old, new)
    error = refusal(job)
    assert (error.code, named in str(error)) == (code, True)


@pytest.fixture
def calibration():
    daily = {"test_fibre": None, "test_mask": None}
    job = example(
        "fibre", data=daily, date="2026-01-31", interval="99 years", settings={"illumination": "lamp 70 %"}
    )
    return calibrate(job)[1]


def daily(calibration, part="test_fibre", **changes):
    job = {"procedure": "fibre", "calibration": calibration["run"], "data": {part: f"fibre/{part}.csv"}}
    operational = {"test_fibre": {"u": "0.02 um"}, "test_mask": {"u": "0.007 um"}}
    return write_yaml("daily.yaml", merged(job | {"settings": {"operational": operational}}, changes))


def pdf_text(result):
    return " ".join(page.extract_text() for page in PdfReader(result["certificate"]).pages)


@pytest.mark.parametrize(
    ("part", "name", "wanted"),
    [("test_fibre", "diameter", (125.369, 0.06217)), ("test_mask", "span", (125.8517, 0.0744))],
)
def test_a_job_that_names_a_calibration_gives_what_the_example_does(calibration, part, name, wanted):
    record, result = calibrate(daily(calibration, part))
    found = result["results"][f"{part}_{name}"]
    assert ((found["value"], found["u"]), result["missing"]) == (pytest.approx(wanted, abs=3e-4), [])
    assert_export_gives_the_same(record, result)


@pytest.mark.parametrize(
    ("settings", "item", "now", "then"),
    [
        ({"edge": "40 %"}, "fibre.edge_criterion", "40 %", "50 %"),
        ({"form": "circle"}, "fibre.form_fit", "fibre.form_circle", "fibre.form_ellipse"),
        ({"illumination": "lamp 90 %"}, "fibre.illumination", "'lamp 90 %'", "'lamp 70 %'"),
    ],
)
def test_another_instrument_state_is_refused(calibration, settings, item, now, then):
    with refused("fibre.state_unlike_calibration", item, now, then):
        calibrate(daily(calibration, settings=settings))


def check(metrolab, calibration, readings="t.csv", **changes):
    job = daily(
        calibration,
        "check",
        standards={"working_fibre": "WF-1"},
        data={"check": f"fibre/{readings}"},
        **changes,
    )
    return metrolab("run", job, "--json")


def make_working_fibre(metrolab, calibration):
    table("t.csv", "diameter (um),non_circularity (%)", "124.49,0.2", "124.51,0.22", "124.5,0.21")
    return metrolab(
        "run", daily(calibration, register_as="WF-1", data={"test_fibre": "fibre/t.csv"}), "--json"
    )


def test_daily_work_ends_in_reports_and_not_in_certificates(metrolab, calibration):
    assert "Measurement Report" in pdf_text(make_working_fibre(metrolab, calibration).json)
    text = pdf_text(check(metrolab, calibration).json)
    assert "Check Report" in text
    assert "Calibration Certificate" not in text


@pytest.mark.usefixtures("no_pdf")
def test_a_working_standard_and_checks_against_it(metrolab, calibration):
    made = make_working_fibre(metrolab, calibration).json
    entry = yaml.safe_load(Path("standards/WF-1.yaml").read_text(encoding="utf-8"))
    assert float(entry["diameter"].split()[0]) == values(made)["test_fibre_diameter"]
    assert (entry["certificate"], entry["state"]["illumination"]) == (made["run"], "lamp 70 %")
    assert make_working_fibre(metrolab, calibration).code == "register.id_taken"

    write_yaml("lab.yaml", {"decision_rule": "guarded"})
    table("near.csv", "diameter (um)", "124.64", "124.65")
    passed = check(metrolab, calibration, "near.csv").json
    assert (passed["verdict"], set(values(passed))) == ("pass", {"check_value", "check_difference"})

    table("far.csv", "diameter (um)", "124.7", "124.71")
    assert check(metrolab, calibration, "far.csv").status == 1
    assert metrolab("run", daily(calibration), "--json").code == "calibration.failed_check"
    assert check(metrolab, calibration).status == 0
    assert values(calibrate(daily(calibration))[1])["test_fibre_diameter"] == pytest.approx(125.369, abs=1e-3)


@pytest.mark.usefixtures("no_pdf")
def test_a_check_extends_a_calibration_that_has_run_out(metrolab, calibration):
    make_working_fibre(metrolab, calibration)
    old = calibrate(example("fibre", date="2020-01-31", interval="1 month"))[1]
    error = refusal(daily(old))
    assert mentions(str(error), "validity.calibration_ran_out")
    assert "2020-02-29" in str(error)
    assert check(metrolab, old, interval="6 months").status == 0
    assert metrolab("run", daily(old)).status == 0


@pytest.mark.usefixtures("no_pdf")
def test_an_oval_fibre_is_no_working_standard(metrolab, calibration):
    table("t.csv", "diameter (um),non_circularity (%)", "124.49,0.6", "124.51,0.62")
    job = daily(calibration, register_as="WF-1", data={"test_fibre": "fibre/t.csv"})
    outcome = metrolab("run", job, "--json")
    assert (outcome.status, outcome.code) == (3, "register.not_entered")
    assert not Path("standards").exists()


@pytest.mark.usefixtures("no_pdf")
def test_values_typed_at_the_test_set(metrolab):
    write_yaml("rig.yaml", {"instruments": {}})
    job = example(
        "fibre", rig="../rig.yaml", parts=["mask", "fibre"], data={"fibre": None}, settings={"repeats": 3}
    )
    outcome = metrolab("run", job, "--yes", "--json", typed="124.7\n12.48\n124,8\n124.9\n\n")
    assert values(outcome.json)["offset"] == pytest.approx(125.64 - 124.8 * 1.003602, abs=1e-4)
    assert re.search(r"12\.48 µm.*124\.7 µm", outcome.err)


@pytest.mark.usefixtures("no_pdf")
def test_a_check_cannot_pass_by_its_own_scatter_nor_a_mask_clear_a_fibres_failure(metrolab, calibration):
    make_working_fibre(metrolab, calibration)
    table("loose.csv", "diameter (um)", "124.5", "125.0")
    assert check(metrolab, calibration, "loose.csv").json["verdict"] is None
    table("far.csv", "diameter (um)", "124.7", "124.71")
    assert check(metrolab, calibration, "far.csv").status == 1
    mask = {"pattern": "annulus", "span_x": "125.6 um", "span_y": "125.6 um", "uncertainty": {"u": "0.07 um"}}
    job = daily(calibration, "check", standards={"working_mask": mask}, data={"check": "fibre/mask.csv"})
    assert calibrate(job)[1]["verdict"] == "pass"
    assert metrolab("run", daily(calibration), "--json").code == "calibration.failed_check"


def test_a_file_that_is_kept_beside_typed_values_need_be_no_picture(metrolab):
    table("printout.txt", "The test set's own report")
    readings = table("t.csv", "diameter (um),file", "124.5,printout.txt", "124.51,printout.txt")
    outcome = metrolab("run", example("fibre", data={"test_fibre": readings}), "--json")
    assert outcome.status == 0, outcome.err
    assert Path(outcome.json["certificate"]).exists()


@pytest.mark.parametrize("method", ["fibre", "confocal"])
@pytest.mark.slow
def test_a_job_of_typed_values_does_not_load_the_libraries_for_pictures(method):
    script = (
        "import runpy, sys\n"
        "try:\n    runpy.run_module('metrolab', run_name='__main__')\n"
        "finally:\n    print('loaded:', sorted({'cv2', 'scipy.ndimage'} & set(sys.modules)))"
    )
    command = [sys.executable, "-c", script, "run", str(example(method)), "--yes"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    assert done.stdout.splitlines()[-1] == "loaded: []"
