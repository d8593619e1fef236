"""The drawings, growing curves and outlines that the procedures give to the browser."""

import re
from xml.etree import ElementTree

import numpy as np
import pytest
from matplotlib.text import Text

from fibres import fibre_job
from helpers import DIRECT, calibrate, example, sharp_job, write_rig_job
from metrolab.dialogue.prompts import Prompt
from metrolab.errors import NotMeasurable
from metrolab.files.images import read_image
from metrolab.messages import Message, mentions
from metrolab.messages.translating import translator
from metrolab.procedure import load_procedure
from metrolab.results.evaluation import job_of, tables_of
from metrolab_procedures.confocal.acquire import requests
from metrolab_procedures.fibre.mountings import mountings
from metrolab_procedures.plate.rows import Centre
from plates import on_a_rig, plate_job, typed_job


class Run:
    def __init__(self, job):
        self.record, self.result = calibrate(job)
        self.procedure, self.job = job_of(self.record)
        self.rows, self.tables = tables_of(self.record, self.procedure), self.result["tables"]


@pytest.fixture
def plotted(monkeypatch):
    """Gives a curve's axes and caption, having checked that its words have their Chinese."""
    figures = []
    # Laying out the plots would take most of the time.
    monkeypatch.setattr("matplotlib.figure.Figure.savefig", lambda figure, *_, **__: figures.append(figure))

    def plot(run, part, rows=None):
        if (figure := run.procedure.curve(run.job, part, run.rows[part] if rows is None else rows)) is None:
            return None
        for text in (figure.caption, *(each.get_text() for each in figures[-1].findobj(Text))):
            assert set(re.findall("[A-Za-z]{2,}", translator("zh")(text))) <= {"mm", "Ra"}, text
        return figures[-1].axes[0], figure.caption

    return plot


def lines(shown):
    """Gives each line's points, under its label's id followed by the label's values."""

    def key(label):
        return " ".join([label.id, *label.arguments.values()]) if isinstance(label, Message) else label

    return {key(line.get_label()): line.get_xydata() for line in shown[0].lines}


def columns(table, *names):
    return np.array([[row[name] for name in names] for row in table])


@pytest.mark.parametrize("method", ["table", "polygon"])
@pytest.mark.parametrize(
    ("counts", "faces"), [(1, "rising"), (-1, "rising"), (1, "falling"), (-1, "falling")]
)
def test_the_encoders_curve_is_the_certificates(plotted, method, counts, faces):
    simulation = {"encoder": {"backward": counts < 0}}
    settings = {"method": method, "face_order": faces, "subdivision_period": "80 arcsec"}
    run = Run(write_rig_job(DIRECT, simulation, ("division", "subdivision"), **settings))
    wanted = columns(run.tables["division"], "angle_deg", "error_arcsec")
    for count in (2, 13):
        found = lines(plotted(run, "division", run.rows["division"][:count]))["encoder.division"]
        assert np.column_stack([found[:, 0] % 360, found[:, 1]]) == pytest.approx(wanted[:count])

    wanted = columns(run.tables["subdivision"], "offset_arcsec", "error_arcsec").reshape(2, -1, 2)
    found = np.array(list(lines(plotted(run, "subdivision")).values()))
    assert found == pytest.approx(wanted - wanted[:, :1], abs=1e-5)
    assert plotted(run, "subdivision", run.rows["subdivision"][:1]) is None


def test_the_encoders_other_curves(plotted):
    run = Run(write_rig_job(parts=("repeatability", "reversal", "zero")))
    turns = lines(plotted(run, "repeatability"))
    for name, key in (("encoder.turn_legend 1", "first_arcsec"), ("encoder.turn_legend 2", "second_arcsec")):
        corrected = np.diff(turns[name][:, 1]) - columns(run.tables["repeatability"], key)[:-1, 0]
        assert corrected == pytest.approx(-np.diff(run.job.polygon.certified_arcsec()), abs=1e-5)
    ways = lines(plotted(run, "reversal"))
    assert ways["encoder.forward_legend"][:, 1] - ways["encoder.reverse_legend"][::-1, 1] == pytest.approx(
        columns(run.tables["reversal"], "difference_arcsec")[:, 0], abs=1e-5
    )
    read = lines(plotted(run, "zero"))
    assert read["encoder.autocollimator"][:, 1] - read["encoder.encoder"][:, 1] == pytest.approx(
        columns(run.tables["zero"], "position_arcsec")[:, 0], abs=1e-5
    )


def test_a_series_holds_the_polygons_error_and_a_wild_reading_is_left_out(plotted):
    run = Run(example("encoder-permutation"))
    rows = run.rows["permutation"][:5]
    assert len(lines(plotted(run, "permutation", rows[:1]))["encoder.series_legend 1"]) == 1
    sound = plotted(run, "permutation", rows)
    assert mentions(sound[1], "encoder.live_holds_polygon") and list(lines(sound)) == [
        "encoder.series_legend 1"
    ]
    rows[4] = rows[4].model_copy(update={"encoder": rows[4].encoder - 170})
    shown = plotted(run, "permutation", rows)
    assert mentions(shown[1], "encoder.live_left_out")
    assert lines(shown)["encoder.series_legend 1"] == pytest.approx(
        lines(sound)["encoder.series_legend 1"][:4]
    )


def test_the_plates_map_waits_for_the_frame_and_is_then_the_certificates(plotted):
    run = Run(on_a_rig(passes=2, expansion="0 um/m/K"))
    rows = run.rows["centres"]
    for count in (1, 4):
        shown = plotted(run, "centres", rows[:count])
        assert not shown[0].collections and len(lines(shown)["plate.already_measured"]) == count
    assert plotted(run, "centres", rows[:5])[0].collections[0].N == 5
    arrows = plotted(run, "centres")[0].collections[0]
    assert np.column_stack([arrows.X, arrows.Y, arrows.U, arrows.V]) == pytest.approx(
        columns(run.tables["positions"], "nominal_x_mm", "nominal_y_mm", "dx_um", "dy_um"), abs=1e-5
    )
    shown = plotted(run, "centres", [Centre(row=3, column=1, fault="missing"), *rows[1:12]])
    assert not shown[0].collections and len(lines(shown)["plate.not_measured"]) == 1

    scatter = np.vstack(list(lines(plotted(run, "repeats")).values())).std(axis=0, ddof=1)
    assert scatter == pytest.approx(
        [run.result["results"][f"repeatability_{axis}"]["value"] for axis in "xy"]
    )


def test_the_planimeters_curve_is_the_certificates(plotted):
    run = Run(example("planimeter"))
    found = lines(plotted(run, "readings"))
    assert (
        found["planimeter.clockwise_legend"] + found["planimeter.counter_clockwise_legend"]
    ) / 2 == pytest.approx(columns(run.tables["loops"], "loop", "error_percent"))
    assert (
        len(lines(plotted(run, "readings", run.rows["readings"][:1]))["planimeter.counter_clockwise_legend"])
        == 0
    )


@pytest.mark.parametrize(
    ("name", "values"),
    [
        (
            "fibre",
            {"mask": "x y", "fibre": "diameter"} | {n: n for n in ("concentricity", "non_circularity")},
        ),
        ("confocal", {"flatness": "rms", "pitch": "pitch", "sphere": "diameter", "roughness": "Ra"}),
    ],
)
def test_raw_values_are_plotted_as_they_were_read(plotted, name, values):
    run = Run(example(name))
    for part, names in values.items():
        found = np.vstack(list(lines(plotted(run, part)).values()))[:, 1]
        assert found == pytest.approx(
            [getattr(row, each) for each in names.split() for row in run.rows[part]]
        )
        assert plotted(run, part, []) is None


def words_in(procedure, job, topic, **about):
    drawing = ElementTree.fromstring(procedure.drawing(job, Prompt(topic, "", about=about)))
    assert drawing.tag == "{http://www.w3.org/2000/svg}svg"
    assert all(re.fullmatch(r"\d+°?|x|y", text) for text in drawing.itertext())
    assert procedure.drawing(job, Prompt("soak", "")) is None
    return list(drawing.itertext())


def test_the_drawings_have_numbers_and_no_words():
    encoder = load_procedure("encoder")
    job = encoder.job_type.model_validate(sharp_job(first_face=2, face_order="falling"))
    assert words_in(encoder, job, "align")[:3] == ["2", "1", "12"]
    for topic in ("mount", "coupling", "remount", "turn_to_reading", "turn"):
        words_in(encoder, job, topic, role="second_axis", by_deg=-30)

    plate = load_procedure("plate")
    for feature in ("dot", "square", "corner"):
        job = typed_job(plate_job(feature=feature, rows=101, columns=999, origin="centre"))
        assert {"37", "412"} < set(words_in(plate, job, "show", cell=(37, 412)))
    words_in(plate, job, "mount")

    run = Run(example("planimeter"))
    for topic, direction in (("mount", None), ("trace", "cw"), ("trace", "ccw")):
        words_in(run.procedure, run.job, topic, direction=direction)

    run = Run(example("fibre", standards={"linearity": {"size": "25 um"}}))
    for each in (each for part in run.procedure.parts for each in mountings(run.job, part)):
        words = words_in(run.procedure, run.job, "mount", **vars(each))
        assert each.position is None or f"{each.position}°" in words

    run = Run(example("confocal"))
    for part in run.procedure.parts:
        for row, _, _ in requests(run.job, part):
            assert f"{row.position:g}°" in words_in(run.procedure, run.job, "mount", part=part, **dict(row))


def outlines_of_the_last(run, part):
    pixels = read_image(sorted(run.record.folder.glob("pictures/*.png"))[-1])
    with pytest.raises(NotMeasurable):
        run.procedure.outlines(run.job, part, np.full_like(pixels, 90))
    return run.procedure.outlines(run.job, part, pixels), (np.array(pixels.shape[::-1]) - 1) / 2


@pytest.mark.parametrize("pattern", ["annulus", "dots", "lines"])
def test_a_masks_outlines_span_what_is_measured(pattern):
    run = Run(
        fibre_job(["mask"], standards={"mask": {"pattern": pattern}}, simulation={"mask": {"askew": "0 deg"}})
    )
    found, _ = outlines_of_the_last(run, "mask")
    if pattern == "annulus":
        span = np.mean([np.ptp(line[:, 0]) for line in found])
    else:
        span = np.ptp([(line[:, 0].min() + line[:, 0].max()) / 2 for line in found])
    assert span == pytest.approx(run.rows["mask"][-1].x, abs=0.3)


def test_a_fibres_outlines_are_its_cladding_and_core():
    run = Run(fibre_job(["mask", "fibre", "test_fibre"]))
    (cladding, core), _ = outlines_of_the_last(run, "")
    row = run.rows["test_fibre"][-1]
    assert cladding[1:].mean(axis=0) == pytest.approx([row.centre_x, row.centre_y])
    assert core[1:].mean(axis=0) - cladding[1:].mean(axis=0) == pytest.approx([row.core_x, row.core_y])


@pytest.mark.parametrize("feature", ["dot", "square", "corner"])
def test_a_plates_outline_is_on_the_feature_that_was_centred(feature):
    run = Run(
        on_a_rig("vision", None, ["repeats"], feature=feature, repeats=2, pictures="all", focus_range="0 mm")
    )
    found, middle = outlines_of_the_last(run, "")
    offset = [run.record.tables["repeats"][-1].samples[f"offset_{axis}_px"][0] for axis in "xy"]
    assert found[-1].mean(axis=0) == pytest.approx(middle + offset, abs=0.2)
