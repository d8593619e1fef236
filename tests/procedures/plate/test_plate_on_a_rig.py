"""Whole runs on the simulated plate bench, against its hidden truth."""

from pathlib import Path

import pytest
from pypdf import PdfReader

from helpers import (
    assert_covered,
    assert_export_gives_the_same,
    calibrate,
    example,
    pdf_text,
    served,
    worst_miss,
    write_yaml,
)
from metrolab.clock import SystemClock
from metrolab.errors import InputError
from metrolab.files.images import read_image
from metrolab.instruments.rig import make_bench
from metrolab.lab.rigfile import read_rig
from metrolab.record.replay import read_record
from metrolab.results.result import result_of
from metrolab.validation.coverage import bench_of
from metrolab_procedures.plate.job import PlateJob
from metrolab_sim.benches.plate import PlateBench
from metrolab_sim.devices.ipp_dme import IppDevice
from plates import MACHINES, on_a_rig, plate_job
from sayings import said

# In µm: twice the usual U, and far below what any slip of numbering or sign would give.
CLOSE = 0.7
SMALL = {"camera": {"width": 96, "height": 96}}
DISPLACED = {"displaced": [{"row": 1, "column": 2, "dx": "6 um", "dy": "-9 um"}]}


def run(machine="direct", simulation=None, parts=None, **settings):
    return calibrate(on_a_rig(machine, simulation, parts, **settings), yes=True)


def missing(result):
    return [(row["row"], row["column"]) for row in result["tables"]["missing"]]


@pytest.mark.parametrize(
    ("machine", "feature"),
    [
        *((machine, "dot") for machine in MACHINES),
        *((m, f) for m in ("vision", "ipp") for f in ("square", "corner")),
    ],
)
@pytest.mark.slow
def test_every_machine_finds_the_true_errors(machine, feature):
    record, result = run(machine, SMALL | {"plate": DISPLACED | {"dusty": [[2, 3]]}}, feature=feature)
    assert worst_miss(record, result) < CLOSE
    assert (result["verdict"], result["deviations"], result["simulated"]) == ("pass", [], True)
    assert result["results"]["dy_min"]["value"] == pytest.approx(-9, abs=1.5)
    assert 0 < result["results"]["repeatability_x"]["value"] < 0.3


@pytest.mark.parametrize("origin", ["corner", "centre", [1, 4]])
@pytest.mark.parametrize("left_handed", [False, True])
@pytest.mark.parametrize("angle", [0, 45, 180])
def test_any_angle_handedness_and_origin(angle, left_handed, origin):
    simulation = {"plate": DISPLACED | {"angle": f"{angle} deg"}, "machine": {"left_handed": left_handed}}
    assert worst_miss(*run(simulation=simulation, columns=5, origin=origin)) < CLOSE


def test_the_camera_calibrates_and_focuses_itself():
    camera = {"pixel": "5.3 um", "rotation": "-28 deg", "distortion": "6 %", "mirrored": True}
    record, result = run("vision", {"camera": camera, "plate": {"tilt": "0.4 deg", "light_on_dark": True}})
    assert worst_miss(record, result) < CLOSE
    optics = {name: float(text.split()[0]) for name, text in record.tables["optics"][0].row.items()}
    # Across the dot, this lens's pixel grows by up to 2 %.
    assert (optics["pixel"], abs(optics["rotation"])) == pytest.approx((5.3, 28), rel=0.02)
    assert_export_gives_the_same(record, result)


@pytest.mark.parametrize(
    ("machine", "feature"),
    [
        ("vision", "dot"),
        pytest.param("vision", "corner", marks=pytest.mark.slow),
        ("ipp", "dot"),
        ("manual", "dot"),
    ],
)
def test_missing_and_damaged_features_are_reported_and_shift_nothing(machine, feature):
    record, result = run(
        machine, {"plate": DISPLACED | {"missing": [[2, 2]], "damaged": [[1, 4]]}}, feature=feature
    )
    assert (missing(result), result["verdict"]) == ([(1, 4), (2, 2)], None)
    assert worst_miss(record, result) < CLOSE
    pictures = [record.folder / name for reading in record.readings for name in reading.files]
    assert [read_image(path).shape for path in pictures] == [(160, 200)] * 2 * (machine == "vision")
    assert_export_gives_the_same(record, result)


def test_the_repeats_are_of_the_far_corner_and_along_the_plates_axes():
    record, _ = run(simulation={"plate": {"angle": "100 deg"}})
    repeats = [[float(r.row[axis].split()[0]) for axis in "xy"] for r in record.tables["repeats"]]
    assert repeats == [pytest.approx([6, 4], abs=0.003)] * 10


def test_a_plate_that_slips_is_measured_again():
    record, result = run(simulation={"plate": {"slips_after": 12}})
    assert worst_miss(record, result) < CLOSE
    (taken,) = result["superseded"]
    (moved,) = said(taken["reason"], "plate.moved")
    assert (taken["readings"], float(moved.arguments["shift"])) == (14, pytest.approx(8, abs=0.9))


def test_passes_and_a_subset():
    record, result = run(rows=7, columns=8, passes=4, subset={"every": 3})
    assert worst_miss(record, result) < CLOSE
    assert sorted({row["column"] for row in result["tables"]["positions"]}) == [1, 4, 7, 8]
    s = max(result["results"][f"repeatability_{axis}"]["value"] for axis in "xy")
    assert result["results"]["dx_max"]["budget"][0]["u"] == pytest.approx(s / 2)


def test_a_warm_plate_is_corrected_to_20_degrees():
    simulation = {"room": {"temperature": "21.9 °C"}, "plate": {"scale_error": "0 um/m", "scatter": "0 um"}}
    record, result = run(simulation=simulation, pitch="50 mm", expansion="23 um/m/K")
    # Uncorrected it would be 44 µm/m; the coefficient's own uncertainty leaves up to 10.
    assert abs(result["results"]["scale_error_x"]["value"]) < 12
    assert all(abs(off) < U for off, U in bench_of(record).against_truth(result))


def test_todays_room_does_not_correct_centres_from_a_file():
    rig = write_yaml(
        "rig.yaml",
        {
            "instruments": {"cmm": {"driver": "sim"}, "environment": {"driver": "sim"}},
            "simulation": {"room": {"temperature": "21.9 °C"}},
        },
    )
    job = example(
        "plate",
        data={"repeats": None},
        settings={"budget": "complete", "diameter": "1 mm"},
        standards={"environment": {"uncertainty": {"u": "0.1 K"}}},
    )
    record, result = calibrate(job, rig=str(rig), yes=True)
    assert result["results"]["dx_max"]["value"] == pytest.approx(0.7241, abs=1e-4)
    assert_export_gives_the_same(record, result)


@pytest.mark.parametrize(
    ("machine", "simulation", "settings", "messages"),
    [
        ("tango", {"camera": {"freezes_after": 130}}, {}, {"opencv.frozen": {}}),
        (
            "vision",
            {"plate": {"missing": [[3, 1]]}},
            {},
            {"plate.not_aligned": {}, "plate.cell": {"row": "3", "column": "1"}},
        ),
        ("vision", {"camera": {"pixel": "1 um"}}, {}, {"plate.not_aligned": {}}),
        (
            "direct",
            {},
            {"origin_at": ["0 mm", "0 mm"], "row_end_at": ["4 mm", "0 mm"]},
            {"plate.wrong_feature_shown": {"wanted": "6"}},
        ),
    ],
)
def test_what_stops_a_run(machine, simulation, settings, messages):
    _, result = run(machine, simulation, **settings)
    assert (result["status"], result["results"]) == ("interrupted", {})
    for code, values in messages.items():
        assert said(result["reason"], code, **values)


@pytest.mark.parametrize("wrong", [{(3, 1): (3, 2)}, {(3, 1): (2, 1), (3, 4): (2, 4)}])
def test_an_operator_who_shows_the_wrong_feature_is_asked_again(monkeypatch, wrong):
    act = PlateBench.act

    def mistaken(bench, prompt):
        if prompt.topic == "show":
            prompt.about["cell"] = wrong.pop(prompt.about["cell"], prompt.about["cell"])
        act(bench, prompt)

    monkeypatch.setattr(PlateBench, "act", mistaken)
    assert worst_miss(*run(simulation={"plate": DISPLACED})) < CLOSE
    assert not wrong


def test_an_edge_without_features_puts_the_numbering_in_doubt():
    edge = [[row, 1] for row in (1, 2, 3)]
    _, result = run(simulation={"plate": DISPLACED | {"missing": edge}}, origin=[3, 2], limit="5 um")
    assert result["verdict"] is None
    assert said(result["deviations"], "plate.column_not_found", column="1")


def test_a_probing_machine_needs_the_diameter():
    with pytest.raises(InputError, match=r"settings\.diameter"):
        run("ipp", diameter=None)


def test_an_ipp_machine_over_tcp_with_nobody_there(monkeypatch):
    monkeypatch.setattr("metrolab_sim.devices.ipp_dme._PROBE_S", 0)
    settings = {"rows": 2, "columns": 2, "settle": "0 s", "points": 12, "repeats": 2}
    job = PlateJob.model_validate(plate_job(**settings))
    on_a_rig(simulation={"plate": DISPLACED, "machine": {"speed": "5000 mm/s"}})
    bench = make_bench(read_rig(Path("rig.yaml")), job, 1, SystemClock())[0]
    for key, cell in (("origin_at", (2, 1)), ("row_end_at", (2, 2))):
        place = bench.on_machine(bench.plate.centre(cell))
        settings[key] = [f"{place.real:.2f} mm", f"{place.imag:.2f} mm"]
    with served(IppDevice(bench)) as port:
        write_yaml(
            "rig.yaml",
            {"instruments": {"cmm": {"driver": "ipp-dme", "address": f"socket://127.0.0.1:{port}"}}},
        )
        record, result = calibrate(
            write_yaml("job.yaml", plate_job(**settings) | {"rig": "rig.yaml"}), yes=True
        )
    assert max(abs(off) for off, _ in bench.against_truth(result)) < CLOSE
    assert len(record.tables["centres"][0].samples["x_mm"]) == 12


@pytest.mark.usefixtures("no_pdf")
def test_typed_centres_with_a_finding_and_a_slip(metrolab):
    write_yaml("rig.yaml", {"instruments": {"cmm": {"driver": "manual"}}})
    job = write_yaml("job.yaml", plate_job(rows=2, columns=2) | {"rig": "rig.yaml", "parts": ["centres"]})
    set_up = ["y", "n", "a scratch near the edge", "", "2 h"]
    # The origin's row, back along the other with a slip that is questioned, then that row's ends again.
    typed = [(10, 5), (12, 5), (12, 70), "n", (12.004, 7), (10, 7), (12, 5), (10, 5), ""]
    lines = set_up + [
        str(word) for entry in typed for word in ([entry] if isinstance(entry, str) else ["", *entry])
    ]
    outcome = metrolab("run", job, "--json", typed="\n".join(lines) + "\n")
    assert [row["dx_um"] for row in outcome.json["tables"]["positions"]] == [0, 4, 0, 0]
    superseded = result_of(read_record(Path(outcome.json["folder"])))["superseded"]
    assert said(superseded[0]["reason"], "plate.doubtful_distance", wanted="2.8284")
    assert "a scratch near the edge" in outcome.json["item"]["condition"]


@pytest.mark.slow
def test_the_demo_ends_in_a_certificate(metrolab):
    result = metrolab("demo", "plate", "--json").json
    text = " ".join(pdf_text(result["certificate"]))
    for words in (
        "SIMULATED",
        "EX-P-07",
        "it does not follow the origin",
        "magnified",
        "Direction of X",
        "Squareness",
    ):
        assert words in text
    assert (result["verdict"], len(result["tables"]["positions"])) == ("pass", 63)


def test_a_large_plates_certificate_lists_every_feature(metrolab):
    result = metrolab("run", on_a_rig(rows=26, columns=12), "--yes", "--json").json
    text = " ".join(page.extract_text() for page in PdfReader(result["certificate"]).pages)
    assert "block of 2 × 2" in text
    assert text.count("−0.") + text.count("\n0.") > 2 * 312


@pytest.mark.parametrize(("machine", "runs"), [("direct", 30), ("vision", 10)])
@pytest.mark.slow
def test_u_covers_the_true_errors(machine, runs):
    assert_covered(on_a_rig(machine, SMALL, columns=3), "rig.yaml", runs)


@pytest.mark.parametrize("machine", ["vision", "ipp"])
def test_faulty_features_at_the_plates_corners_do_not_stop_the_run(machine):
    record, result = run(machine, SMALL | {"plate": DISPLACED | {"missing": [[1, 1], [2, 1], [3, 4]]}})
    assert worst_miss(record, result) < CLOSE
    assert missing(result) == [(1, 1), (2, 1), (3, 4)]


def test_a_false_edge_beside_a_missing_square_gives_no_number():
    record, result = run(
        "ipp", {"plate": {"missing": [[2, 3]]}}, repeats=2, feature="square", pitch="1 mm", rows=5, columns=6
    )
    assert worst_miss(record, result) < CLOSE


def test_a_small_slip_widens_the_uncertainty():
    record, result = run(simulation={"plate": {"slips_after": 12, "slip": "1.5 um"}})
    assert said(result["deviations"][0], "plate.closure_check")
    assert result["superseded"] == []
    assert all(abs(off) < U for off, U in bench_of(record).against_truth(result))
