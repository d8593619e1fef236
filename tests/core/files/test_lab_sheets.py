"""Whole jobs on sheets as labs keep them: each gives its right value, or a refusal that names the cause."""

import shutil
from pathlib import Path

import pytest

from helpers import SAMPLES, assert_export_gives_the_same, calibrate, edit, example
from metrolab.calibrating.preview import preview_job
from metrolab.errors import InputError
from metrolab.files.tables.body import Reason
from metrolab.lab.folder import Lab
from metrolab.messages import mentions, messages_within
from metrolab.messages.message import arguments_named
from refusals import at, refused

CASES = SAMPLES / "cases" / "sheets"
ENCODER, PLATE = ("division_error_pv", 14.9, "fail"), ("dx_max", 35.1, "fail")
PLANIMETER = ("relative_error", 0.102, None)
READ = {
    **{f"angle-three-columns/job{name}": ENCODER for name in ("", "-csv", "-one-column")},
    **{f"cmm-exports-refused/job-{name}": PLATE for name in ("fet", "headings", "report")},
    **{f"nominal-read-as-measured/job{name}": PLATE for name in ("", "-merged")},
    **{
        f"lab-sheets-refused/job-{name}": PLANIMETER
        for name in ("zh", "de", "merged-down", "wide", "spaces", "signature", "empty-sheet", "log")
    },
    **{f"workbook-dialects/job-{name}": PLANIMETER for name in ("strict", "web", "fill", "open")},
    **{f"log-of-many-days/job-{name}": ("scale_error_x", -0.25, "pass") for name in ("day", "week")},
    "formula-not-calculated/job-values": ("repeatability_x", 17.813, "fail"),
    "hidden-row/job": ("repeatability_x", 0.115, "pass"),
    "repeats-side-by-side/job": ("offset", 0.6, None),
    "summary-rows/job": ("repeatability_x", 0.122, None),
    "summary-rows/job-fibre": ("offset", 0.6, None),
}


def case(name):
    folder, job = name.split("/")
    return Path(shutil.copytree(CASES / folder, folder, dirs_exist_ok=True), f"{job}.yaml")


@pytest.mark.parametrize("name", READ)
def test_the_right_value(name):
    result, value, verdict = READ[name]
    found = calibrate(case(name))[1]
    assert (found["results"][result]["value"], found["verdict"]) == (pytest.approx(value, abs=5e-4), verdict)


@pytest.mark.parametrize("name", ["export", "fahrenheit", "event", "order", "rh"])
def test_a_loggers_own_file(name):
    room = calibrate(case(f"logger-exports/job-{name}"))[1]["environment"]
    assert [room[f"temperature_{end}_c"] for end in ("min", "max")] == pytest.approx([20.1, 20.2])
    assert room["humidity_max_percent"] == 45


@pytest.mark.parametrize("name", ["zero", "none"])
def test_a_formula_that_was_never_calculated(name):
    with refused("tables.not_calculated", at(2, "x")):
        calibrate(case(f"formula-not-calculated/job-{name}"))


@pytest.mark.parametrize(
    ("name", "told"),
    [
        ("hidden-row/job", ["tables.row_left_out", at(12), "tables.hidden"]),
        ("summary-rows/job", ["tables.row_left_out", at(11), "tables.summary"]),
        ("nominal-read-as-measured/job", ["tables.numbers_passed_over", "C ('X (mm)')"]),
        ("repeats-side-by-side/job", ["tables.read_as_repeats"]),
    ],
)
def test_what_was_left_out_is_told(name, told):
    assert any(
        all(mentions(warning, each) or each in warning for each in told)
        for warning in calibrate(case(name))[1]["warnings"]
    )


def test_a_nominal_column_does_not_stand_in_for_a_measured_one_that_is_missing():
    job = case("nominal-read-as-measured/job")
    lines = job.with_name("c.csv").read_text("utf-8").splitlines()
    job.with_name("c.csv").write_text("".join(f"{line.rpartition(',')[0]}\n" for line in lines), "utf-8")
    with refused("tables.only_nominal", "'y'"):
        calibrate(job)


def test_points_without_a_header_are_called_so(metrolab):
    outcome = metrolab(
        "measure", "circle", CASES / "cmm-exports-refused" / "points.csv", "--unit", "mm", "--json"
    )
    assert (outcome.status, outcome.code) == (2, "measure.points_lack_header")


def test_preview_starts_nothing_and_the_record_keeps_its_account(metrolab, no_pdf):
    job = case("hidden-row/job")
    seen = metrolab("preview", job, "--json")
    assert (seen.status, seen.json["error"], Path("runs").exists()) == (0, None, False)
    repeats = seen.json["sheets"][1]
    assert (repeats["part"], repeats["sheet"], repeats["header"], repeats["rows_used"]) == (
        "repeats",
        "Sheet",
        "1",
        "2-11",
    )
    assert [(each["field"], each["unit"]) for each in repeats["columns"]] == [
        (None, None),
        ("x", "mm"),
        ("y", "mm"),
    ]
    assert [(each["rows"], each["reason"]) for each in repeats["left_out"]] == [("12", Reason.HIDDEN.value)]
    metrolab("run", job)
    assert metrolab("show", "last", "--json").json["sheets"] == seen.json["sheets"]


@pytest.mark.usefixtures("no_pdf")
def test_the_account_of_a_sheet_in_the_terminal(metrolab):
    job = case("hidden-row/job")
    assert "Left out: 12 (hidden)" in metrolab("preview", job).out
    metrolab("run", job)
    assert "Column B 'x (mm)': x, in mm" in metrolab("show", "last", "--verbose").out


def test_preview_shows_the_other_files_of_a_job_that_is_refused(metrolab):
    job = case("formula-not-calculated/job-zero")
    edit(job, "{centres: c.csv, repeats: zero.xlsx}", "{repeats: zero.xlsx, centres: c.csv}")
    seen = metrolab("preview", job, "--json")
    assert (seen.status, [each["part"] for each in seen.json["sheets"]]) == (2, ["centres"])
    assert (seen.code, seen.json["error"].count("zero.xlsx")) == ("tables.not_calculated", 1)


@pytest.mark.parametrize(
    "keys",
    [
        {"settings": {"headings": {"area": "Kommentar"}}},
        {"settings": {"headings": {"readings": {"area": "column C"}}}},
        {"headings": {"Area": "Kommentar (cm2)"}},
    ],
)
def test_any_job_can_name_a_heading(keys):
    clean = calibrate(example("planimeter"))[1]["results"]
    job = example("planimeter", **keys)
    edit("planimeter/readings.csv", "area", "Kommentar")
    record, result = calibrate(job)
    assert result["results"] == clean
    assert_export_gives_the_same(record, result)
    assert not any("the job names" in text for text in calibrate("exported/job.yaml")[1]["warnings"])


@pytest.mark.parametrize(
    ("settings", "meant"),
    [
        ({"headings": {"aera": "A"}}, "area"),
        ({"headings": {"reading": {"area": "A"}}}, "readings"),
        ({"sheet": {"reading": "A"}}, "readings"),
    ],
)
def test_a_slip_in_headings_is_refused(settings, meant):
    with pytest.raises(InputError) as caught:
        calibrate(example("planimeter", settings=settings))
    hints = [each for each in messages_within(str(caught.value)) if each.id == "errors.did_you_mean"]
    assert [hint.arguments["word"] for hint in hints] == [meant]


def test_a_polygons_angle_stands_for_its_face():
    clean = calibrate(example("polygon"))[1]["results"]
    table = [line.split(",") for line in Path("polygon/polygon.csv").read_text("utf-8").splitlines()[1:]]
    angles = {face: f"{15 * (int(face) - 1) + float(deviation) / 3600:.7f}" for face, deviation in table}
    lines = [line.split(",") for line in Path("polygon/division.csv").read_text("utf-8").splitlines()[1:]]
    rows = [f"{n},{encoder},{angles[face]},{tilt}" for n, (encoder, face, tilt) in enumerate(lines, 1)]
    header = "序号,编码器示值,棱体角度值/(°),自准直仪读数/(″)"
    Path("polygon/division.csv").write_text("\n".join([header, *rows, ""]), encoding="utf-8")
    assert calibrate("polygon/job.yaml")[1]["results"] == clean
    edit("polygon/polygon.csv", "2,-1.0", "2,1.0")
    with refused("encoder.angle_not_as_certified", at(3)) as caught:
        calibrate("polygon/job.yaml")
    assert [list(arguments_named(name, str(caught.value))) for name in ("certified", "face")] == [
        ["1.0"],
        ["2"],
    ]


def test_a_reverse_turn_that_is_listed_beside_the_forward_one():
    job = case("angle-three-columns/job-csv")
    edit(job, "division: d.csv", "reversal: d.csv")
    # The reverse turn began at 360°, so that reading was not yet approached in reverse.
    rows = [
        f"{angle};{angle}°00'00.0\";{angle}°00'0{4 if angle == 360 else 1}.0\"" for angle in range(0, 361, 30)
    ]
    job.with_name("d.csv").write_text("\n".join(["table (deg);encoder cw;encoder ccw", *rows, ""]), "utf-8")
    assert calibrate(job)[1]["results"]["reversal_error"]["value"] == pytest.approx(1)


def test_a_refusal_names_the_columns_that_were_passed_over():
    job = example("confocal")
    edit("confocal/sphere.csv", "rms", "fit error")
    with refused("confocal.no_value", "`rms`", "prepare.columns_passed_over", "'fit error (um)'"):
        calibrate(job)


def test_a_cmms_table_of_characteristics():
    lines = ["Feature\tCharacteristic\tUnit\tNominal\tActual\tDeviation"]
    for name, x, y in (
        ("A", 0.0003, 10.0002),
        ("B", 10.0351, 10.0004),
        ("C", 0.0001, 0.0002),
        ("D", 10.0342, 0.0003),
    ):
        for axis, value in (("X Position", x), ("Y Position", y), ("Roundness", 0.002)):
            lines.append(f"Circle {name}\t{axis}\tmm\t{round(value)}\t{value}\t{value - round(value):.4f}")
    job = case("cmm-exports-refused/job-report")
    job.with_name("report.txt").write_text("\n".join([*lines, ""]), encoding="utf-8")
    assert calibrate(job)[1]["results"]["dx_max"]["value"] == pytest.approx(35.1, abs=1e-3)


def test_a_table_of_characteristics_keeps_its_diameters():
    lines = ["Feature;Characteristic;Actual (mm)"]
    for number, (x, y) in enumerate(
        [(0.0003, 10.0002), (10.0351, 10.0004), (0.0001, 0.0002), (10.0342, 0.0003)]
    ):
        lines += [
            f"Circle {number};{axis};{value}" for axis, value in (("X", x), ("Y", y), ("Diameter", 2.503))
        ]
    job = case("cmm-exports-refused/job-report")
    job.with_name("report.txt").write_text("\n".join([*lines, ""]), encoding="utf-8")
    centres = preview_job(job, Lab(Path()))["first_readings"]["centres"]
    assert [centre.get("diameter") for centre in centres] == ["2.503 mm"] * 3


def test_a_report_with_a_value_missing_is_not_read_from_another_column():
    job = case("cmm-exports-refused/job-report")
    edit(job.with_name("report.txt"), "X  10.0000  10.0351", "X  10.0000")
    with refused("plate.too_few_values", at(7)):
        calibrate(job)


def test_absurd_sizes_are_refused_before_they_are_worked_through(metrolab):
    Path("points.csv").write_text(f"x (mm),y (mm)\n{'1' * 2_000_000},2\n3,4\n", encoding="utf-8")
    assert metrolab("measure", "circle", "points.csv", "--json").code == "tables.line_too_long"
    job = example("planimeter")
    job.with_name("readings.csv").write_text("loop,direction,area (cm2)\n" + "1,cw,49.0\n" * 999_000, "utf-8")
    with refused("tables.too_many_rows", " 10000 "):
        calibrate(job)
