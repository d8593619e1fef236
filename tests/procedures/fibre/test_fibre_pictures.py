"""The fibre method from pictures: on the simulated test set against its hidden truth, and from files."""

import shutil
from pathlib import Path

import pytest
from pypdf import PdfReader

from fibres import CAMERA, MASK, fibre_job, values
from helpers import assert_covered, assert_export_gives_the_same, calibrate, edit
from metrolab.errors import InputError
from metrolab.files.images import png, read_image
from metrolab.messages import arguments_named, code_of, mentions
from metrolab.record.replay import read_record
from metrolab.results.result import result_of
from metrolab.validation.coverage import bench_of
from refusals import refused

ERRORS = {
    "scale_x": 1.012,
    "scale_y": 0.994,
    "offset": "0.45 um",
    "distortion": "0 %",
    "non_circularity_bias": "0.08 %",
}
SET = {"test_set": ERRORS | {"concentricity_bias": ["-0.06 um", "0.1 um"]}}


def run(*parts, **changes):
    return calibrate(fibre_job(parts or ("mask", "fibre"), **changes), yes=True)


def test_the_hidden_errors_are_recovered():
    settings = {"pixel": "0.6 um", "correct_concentricity": True}
    record, result = run(
        "mask",
        "fibre",
        "concentricity",
        "non_circularity",
        "test_fibre",
        "test_mask",
        simulation=SET,
        settings=settings,
    )
    found, bench = values(result), bench_of(record)
    assert (found["scale_x"], found["scale_y"]) == pytest.approx((1.012, 0.994), abs=1e-4)
    assert (found["concentricity_bias_x"], found["concentricity_bias_y"]) == pytest.approx(
        (-0.06, 0.1), abs=0.01
    )
    assert (found["offset"], found["non_circularity_bias"]) == pytest.approx((0.45, 0.08), abs=0.015)
    assert found["test_fibre_diameter"] == pytest.approx(bench.fibre_under_test.diameter, abs=0.01)
    assert found["test_fibre_concentricity"] == pytest.approx(0.35, abs=0.015)
    assert found["test_mask_span"] == pytest.approx(bench.mask_under_test_span, abs=0.01)
    assert result["deviations"] == []
    assert (
        len({reading.row["file"] for reading in record.readings})
        == len(list(record.folder.glob("pictures/*.png")))
        == 26
    )
    assert_export_gives_the_same(record, result)


@pytest.mark.parametrize("pattern", ["dots", "lines"])
def test_an_array_that_lies_askew(pattern):
    simulation = SET | {"mask": {"askew": "9 deg"}}
    found = values(
        run(
            "mask",
            simulation=simulation,
            standards={"mask": {"pattern": pattern}},
            settings={"pixel": "0.6 um"},
        )[1]
    )
    # The bias of non-circularity is a shear, which an askew span sees a little of.
    assert (found["scale_x"], found["scale_y"]) == pytest.approx((1.012, 0.994), abs=2e-4)


def test_unequal_pixels_do_not_make_a_fibre_oval_with_either_form_fit():
    for form in ("ellipse", "circle"):
        simulation = {"test_set": ERRORS | {"non_circularity_bias": "0 %"}}
        result = run(
            "mask", "fibre", "test_fibre", simulation=simulation, settings={"form": form, "pixel": "0.6 um"}
        )[1]
        # Unscaled, it would be 1.8 %. A circle fit's range takes in the noise too.
        assert (
            0.26
            < result["tables"]["test_fibre"][0]["non_circularity_percent"]
            < (0.34 if form == "ellipse" else 0.4)
        )
        assert "fibre.bias_not_calibrated" in map(code_of, result["warnings"])


@pytest.mark.parametrize(
    "artefact", [{"size": "25 um"}, {"intervals_x": ["25 um"] * 5, "intervals_y": ["24 um", "26 um"] * 2}]
)
def test_linearity_sees_the_distortion(artefact):
    straight, bent = (
        values(
            run(
                "linearity",
                simulation={"test_set": {"distortion": size}},
                standards={"linearity": artefact},
                settings={"pixel": "0.6 um"},
            )[1]
        )["linearity"]
        for size in ("0 %", "2 %")
    )
    assert straight < 0.0005 < 0.002 < bent < 0.01


CAMERAS = {
    "opencv and autofocus": {
        "camera": {"driver": "opencv", "address": "sim"},
        "stage": {"driver": "tango", "address": "sim"},
    },
    "folder": {"camera": {"driver": "folder", "address": "sim"}},
    "chosen files": {"camera": {"driver": "manual", "address": "sim"}},
}


@pytest.mark.parametrize("camera", CAMERAS)
def test_every_camera(camera):
    found = values(run(instruments=CAMERAS[camera], simulation=SET)[1])
    assert (found["scale_x"], found["offset"]) == (
        pytest.approx(1.012, abs=3e-4),
        pytest.approx(0.45, abs=0.04),
    )


@pytest.mark.parametrize("core", ["multimode", "unlit"])
def test_other_cores(core):
    row = run("mask", "fibre", "test_fibre", simulation={"fibre": {"core": core}})[1]["tables"]["test_fibre"][
        0
    ]
    assert row["concentricity_um"] == (None if core == "unlit" else pytest.approx(0.35, abs=0.08))


@pytest.mark.parametrize(
    ("changes", "reason", "kept"),
    [
        ({"simulation": {"camera": {"gain": 1.5}}}, "vision.saturated", 3),
        ({"simulation": {"camera": {"width": 120}}}, "vision.cut_off", 3),
        (
            {"instruments": CAMERAS["opencv and autofocus"], "simulation": {"camera": {"freezes_after": 33}}},
            "opencv.frozen",
            1,
        ),
    ],
)
def test_what_stops_a_run_leaves_its_pictures(changes, reason, kept):
    record, result = run(**changes)
    assert (result["status"], mentions(result["reason"], reason)) == ("interrupted", True), result["reason"]
    assert len(list(record.folder.glob("pictures/*"))) == kept


def from_files(record):
    shutil.copytree(record.folder / "pictures", "图片")
    for part in ("mask", "fibre"):
        Path(f"{part}.csv").write_text(f"file\n图片/{part}-1.png\n图片\\{part}-2.png\n", encoding="utf-8")
    return fibre_job(rig=None, data={"mask": "mask.csv", "fibre": "fibre.csv"})


@pytest.mark.usefixtures("no_pdf")
def test_a_run_knows_what_is_mounted_however_the_instruction_is_worded(metrolab, monkeypatch):
    record, _ = run(simulation={"camera": {"gain": 1.5}})
    monkeypatch.setattr("metrolab_procedures.fibre.mountings._mount_square", lambda _: "Put it in.")
    metrolab("resume", record.id, "--yes")
    resumed = read_record(record.folder)
    assert mentions(result_of(resumed)["reason"], "vision.saturated")
    assert "remounted" not in resumed.past.memos


def test_picture_files_give_what_the_camera_gave_and_are_kept():
    measured, expected = run()
    job = from_files(measured)
    record, result = calibrate(job)
    assert result["results"] == expected["results"]
    assert (
        read_image(record.folder / "files/fibre-2-fibre-2.png") == read_image(Path("图片/fibre-2.png"))
    ).all()
    assert_export_gives_the_same(record, result)

    edit("fibre.csv", "fibre-2", "fibre-1")
    with refused("files.same_file_twice", "fibre.csv", "fibre-1.png") as caught:
        calibrate(job)
    assert "3" in arguments_named("line", str(caught.value))
    job = fibre_job(["mask"], rig=None, data={"mask": "mask.csv"})
    edit("mask.csv", "mask-1", "fibre-1")
    with refused("vision.no_annulus", "mask.csv", "fibre-1.png: ") as caught:
        calibrate(job)
    assert "2" in arguments_named("line", str(caught.value))
    with pytest.raises(InputError, match=r"settings\.pixel") as caught:
        calibrate(fibre_job(["mask"], rig=None, data={"mask": "mask.csv"}, settings={"pixel": None}))
    assert caught.value.code == "fibre.pixel_missing"


def test_daily_work_on_the_rig(metrolab):
    record, calibration = run("mask", "fibre", "concentricity")
    daily = {"calibration": calibration["run"], "standards": None}
    measured, result = run("test_fibre", **daily)
    assert abs(bench_of(measured).against_truth(result)[0][0]) < 0.03

    one = metrolab(
        "measure",
        "fibre",
        measured.folder / "pictures/test_fibre-1.png",
        "--calibration",
        record.id,
        "--json",
    ).json
    assert one["results"]["diameter"]["value"] == result["tables"]["test_fibre"][0]["diameter_um"]
    assert (one["simulated"], one["results"]["concentricity"]["value"]) == (
        True,
        pytest.approx(0.35, abs=0.04),
    )

    working = {
        "calibration": record.id,
        "settings": {"operational": {"check": {"u": "0.02 um"}}},
        "standards": {"mask": None, "fibre": None, "working_mask": MASK},
    }
    assert run("check", **working)[1]["verdict"] == "pass"
    drifted = {
        "test_set": {"scale_x": bench_of(record).scale_x + 0.001, "scale_y": bench_of(record).scale_y - 0.001}
    }
    assert run("check", simulation=drifted, **working)[1]["verdict"] == "fail"
    with refused("fibre.state_unlike_calibration", "fibre.focus_method") as caught:
        run("check", instruments=CAMERA | {"stage": {"driver": "sim"}}, **working)
    assert [list(arguments_named(when, str(caught.value))) for when in ("now", "then")] == [
        ["automatic"],
        ["by hand"],
    ]


@pytest.mark.parametrize("cropped", ["mask-2", "fibre-1"])
def test_mixed_sizes_in_a_calibration_reach_the_jobs_that_rest_on_it(cropped):
    job, picture = from_files(run()[0]), Path(f"图片/{cropped}.png")
    picture.write_bytes(png(read_image(picture)[:, 2:]))
    calibration = calibrate(job)[1]
    daily = run(
        "test_fibre", calibration=calibration["run"], standards=None, simulation={"camera": {"width": 180}}
    )[1]
    for result in (calibration, daily):
        assert "fibre.mixed_picture_sizes" in map(code_of, result["notes"])


def test_a_picture_of_another_size_than_the_calibrations(metrolab):
    record, calibration = run()
    picture = read_image(record.folder / "pictures/fibre-1.png")
    height, width = picture.shape
    daily = {"calibration": calibration["run"], "standards": None}

    assert values(run("test_mask", settings={"nominal_diameter": "80 um"}, **daily)[1])[
        "test_mask_span"
    ] == pytest.approx(80, abs=1.1)
    stopped = run("test_mask", simulation={"camera": {"width": width + 40}}, **daily)[1]
    assert stopped["status"] == "interrupted"
    assert code_of(stopped["reason"].arguments["problem"]) == "fibre.other_picture_size"
    assert stopped["reason"].arguments["problem"].arguments == {
        "size": f"{width + 40}x{height}",
        "calibrated": f"{width}x{height}",
    }

    Path("t.csv").write_text("file\nt.png\n", encoding="utf-8")
    job = fibre_job(["test_fibre"], rig=None, data={"test_fibre": "t.csv"}, **daily)
    for pixels, warned in ((picture, False), (picture[:, 2:], True)):
        Path("t.png").write_bytes(png(pixels))
        measured, result = calibrate(job)
        one = metrolab("measure", "fibre", "t.png", "--calibration", record.id, "--json").json
        assert ("fibre.mixed_picture_sizes" in map(code_of, result["notes"])) == warned
        for said in (result["notes"], one["warnings"]):
            assert (f"{pixels.shape[1]}x{height}" in " ".join(said)) == warned
    assert_export_gives_the_same(measured, result)


def test_what_rests_on_a_simulated_calibration_is_simulated():
    Path("t.csv").write_text("diameter (um)\n124.9\n124.91\n", encoding="utf-8")
    job = fibre_job(
        ["test_fibre"], name="daily.yaml", rig=None, calibration=run()[1]["run"], data={"test_fibre": "t.csv"}
    )
    result = calibrate(job)[1]
    assert (result["simulated"], "fibre.typed_and_pictured" in map(code_of, result["notes"])) == (True, True)


@pytest.mark.slow
def test_the_demo_ends_in_a_certificate(metrolab):
    pages = PdfReader(metrolab("demo", "fibre", "--json").json["certificate"]).pages
    text = " ".join(" ".join(page.extract_text().split()) for page in pages)
    for words in (
        "Instrument state",
        "Edge criterion 50 %",
        "Focus method automatic",
        "front light",
        "End face",
    ):
        assert words in text
    assert any(page.images for page in pages)


@pytest.mark.slow
def test_u_covers_the_true_diameter():
    standards = {
        "mask": {"uncertainty": {"u": "0.07 um"}},
        "fibre": {"uncertainty": {"u": "0.05 um"}, "transfer": {"u": "0.02 um"}},
    }
    assert_covered(
        fibre_job(["mask", "fibre", "test_fibre"], settings={"pixel": "1.5 um"}, standards=standards),
        "rig.yaml",
        15,
    )
