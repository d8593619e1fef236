"""`metrolab measure dots` and `corners`, on pictures whose centres are known."""

import json
from dataclasses import replace
from pathlib import Path

import cv2
import numpy as np
import pytest

from metrolab.analysis.vision.dots import find_dots
from metrolab.analysis.vision.edges import as_image
from metrolab_sim.scenes import GridScene

SCENE = GridScene(width=520, height=420, rows=5, columns=6, pitch=60.3, diameter=26)
both_kinds = pytest.mark.parametrize("kind", ["dots", "corners"])


def picture(scene, kind="dots"):
    return scene.picture(scene.dot_cover() if kind == "dots" else scene.checker_cover())


def saved(pixels, name="p.png"):
    Path(name).parent.mkdir(exist_ok=True)
    Path(name).write_bytes(cv2.imencode(Path(name).suffix, pixels)[1].tobytes())
    return name


@pytest.fixture
def measured(metrolab):
    def measure(pixels, kind="dots", name="p.png"):
        outcome = metrolab("measure", kind, saved(pixels, name), "--json")
        assert outcome.status == 0, outcome.err
        return outcome.json

    return measure


def misses(grid, scene, first=(1, 1)):
    """Each feature's distance from the true one of the same number."""
    centres = scene.centres()
    return np.array(
        [
            np.hypot(*centres[f["row"] + first[0] - 2, f["column"] + first[1] - 2] - (f["x_px"], f["y_px"]))
            for f in grid["features"]
        ]
    )


def cells(items):
    return {(item["row"], item["column"]) for item in items}


@both_kinds
@pytest.mark.parametrize(
    ("change", "within"),
    [
        ({}, 0.015),
        ({"feature_level": 200, "ground_level": 40}, 0.015),
        ({"angle_deg": -33, "pitch": 50}, 0.02),
        ({"rows": 2, "columns": 2}, 0.015),
        ({"pitch": 12.3, "diameter": 6}, 0.06),
        ({"blur": 3}, 0.05),
        ({"gradient": 1.0, "ground_level": 160}, 0.04),
        ({"noise": 16}, 0.15),
    ],
)
def test_every_feature_is_found_and_numbered(measured, kind, change, within):
    scene = replace(SCENE, **change)
    grid = measured(picture(scene, kind), kind)
    assert (grid["rows"], grid["columns"], grid["missing"]) == (scene.rows, scene.columns, [])
    assert len(grid["features"]) == scene.rows * scene.columns
    assert misses(grid, scene).max() < within


def test_a_dots_diameter_is_free_of_the_blur(measured):
    grid = measured(picture(replace(SCENE, blur=2)))
    assert [f["diameter_px"] for f in grid["features"]] == pytest.approx([26] * 30, abs=0.05)


@both_kinds
@pytest.mark.parametrize(
    ("name", "convert"),
    [
        ("校准 Öl/点.tif", lambda p: p.astype(np.uint16) * 16),
        ("p.png", lambda p: np.dstack([p // 3, p, p // 2])),
        ("p.png", lambda p: np.dstack([p, p, p // 2, 0 * p + 255]).astype(np.uint16) * 257),
        ("p.tif", lambda p: p.astype(np.float32) / 255),
        ("p.jpg", lambda p: p),
    ],
)
def test_any_depth_colour_and_path(measured, kind, name, convert):
    assert misses(measured(convert(picture(SCENE, kind)), kind, name), SCENE).max() < 0.02


def test_missing_dots_and_dust_shift_no_number(measured):
    absent = {(1, 1), (3, 4), *((row, 2) for row in range(1, 6))}
    random, centres = np.random.default_rng(2), SCENE.centres()
    dust = [(*random.uniform(0, (520, 420)), random.uniform(1, 4)) for _ in range(60)]
    # One in a missing dot's place, and one as large as a dot, nearly in step with the grid but above it.
    dust += [(*centres[2, 3], 4), (*(2 * centres[0, 2] - centres[1, 2] + 4), 13)]
    grid = measured(picture(replace(SCENE, absent=absent, specks=dust)))
    assert cells(grid["missing"]) == absent
    assert (len(grid["features"]), misses(grid, SCENE).max() < 0.03) == (30 - len(absent), True)


@both_kinds
@pytest.mark.parametrize("radius", [2, 4])
def test_a_speck_on_an_edge_pulls_no_centre(measured, kind, radius):
    places = SCENE.centres().reshape(-1, 2)
    turns = np.arange(30) * (0.7 if kind == "dots" else np.pi / 2)
    specks = np.c_[places + (12 + radius) * np.c_[np.cos(turns), np.sin(turns)], np.full(30, radius)]
    grid = measured(picture(replace(SCENE, specks=specks.tolist()), kind), kind)
    assert (len(grid["features"]), misses(grid, SCENE).max() < 0.03) == (30, True)
    assert np.median([feature["rejected_fraction"] for feature in grid["features"]]) > 0.02


def test_a_cut_off_dot_is_listed_and_not_measured(measured):
    scene = replace(SCENE, angle_deg=6, shift=(-95, 0))
    grid = measured(picture(scene))
    assert {(gap["column"], gap["reason"]) for gap in grid["missing"]} == {(1, "cut off")}
    assert len(grid["features"]) + len(grid["missing"]) == 30
    assert misses(grid, scene).max() < 0.03


def test_a_displaced_dot_is_reported_where_it_is(measured):
    place = SCENE.centres()[1, 2] + (7.3, -4.1)
    grid = measured(picture(replace(SCENE, absent=[(2, 3)], specks=[(*place, 13)])))
    (found,) = (f for f in grid["features"] if (f["row"], f["column"]) == (2, 3))
    assert (found["x_px"], found["y_px"]) == pytest.approx(place, abs=0.02)


@pytest.mark.parametrize("seed", range(4))
def test_scattered_dots_are_no_grid(metrolab, seed):
    random = np.random.default_rng(seed)
    specks = [(*random.uniform(0, (520, 420)), 5) for _ in range(40 * 2**seed)]
    outcome = metrolab("measure", "dots", saved(picture(replace(SCENE, rows=0, specks=specks))), "--json")
    assert (outcome.status, outcome.code) == (2, "vision.no_grid_of_dots")


@both_kinds
def test_a_picture_of_something_else_is_refused(metrolab, kind):
    other = picture(SCENE, "corners" if kind == "dots" else "dots")
    for pixels in (other, picture(replace(SCENE, rows=0)), np.zeros((40, 50), np.uint8)):
        outcome = metrolab("measure", kind, saved(pixels))
        assert (outcome.status, outcome.out, ": p.png: " in outcome.err) == (2, "", True)


@pytest.mark.parametrize("name", ["p.png", "p.jpg", "p.tif", "p.bmp"])
def test_a_cut_off_file_is_refused(metrolab, name):
    whole = Path(saved(picture(SCENE), name)).read_bytes()
    Path(name).write_bytes(whole[: len(whole) * 3 // 4])
    assert metrolab("measure", "dots", name).status == 2


def test_a_header_that_claims_too_much_is_refused(metrolab):
    Path("p.pgm").write_bytes(b"P5 30000 30000 255 " + bytes(100))
    assert metrolab("measure", "dots", "p.pgm", "--json").code == "files.too_many_pixels"


def test_the_summary_and_the_plot_say_what_is_missing(metrolab):
    saved(picture(replace(SCENE, absent=[(2, 2)])))
    assert "1 missing" in metrolab("measure", "dots", "p.png", "--plot", "图/found.svg").out
    assert "Missing: 1" in Path("图/found.svg").read_text(encoding="utf-8")


def test_the_plot_is_never_written_over_the_picture(metrolab):
    saved(picture(SCENE))
    assert (
        metrolab("measure", "dots", "p.png", "--plot", "p.png", "--json").code
        == "measure.plot_would_overwrite"
    )


def test_a_circle_is_given_in_its_tables_unit(metrolab):
    Path("c.csv").write_text("x (µm);y (µm)\n11,5;2\n1,5;12\n-8,5;2\n1,5;-8\n", encoding="utf-8")
    found = metrolab("measure", "circle", "c.csv", "--json", "--plot", "c.png").json
    assert (found["unit"], [found["diameter"], *found["centre"]]) == ("um", pytest.approx([20, 1.5, 2]))
    assert Path("c.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    "name",
    [
        *(f"left0{n}.jpg" for n in "1234"),
        *(f"grid36-0{n}.pgm" for n in "123"),
        *(f"dot_pattern_0{n}.jpg" for n in "1245"),
    ],
)
@pytest.mark.slow
def test_photographs(metrolab, reference_data, name):
    folder = reference_data / "grid_images"
    expected = json.loads((folder / "expected.json").read_text(encoding="utf-8"))[name]
    grid = metrolab("measure", "corners" if "left" in name else "dots", folder / name, "--json").json
    at = {(f["row"], f["column"]): np.array([f["x_px"], f["y_px"]]) for f in grid["features"]}
    if "points_xy" in expected:
        off = np.linalg.norm(np.array(list(at.values()))[:, None] - expected["points_xy"], axis=2).min(axis=0)
        assert len(at) == len(off) == grid["rows"] * grid["columns"]
        assert (np.median(off) < 0.15, off.max() < 0.6) == (True, True)
    else:
        steps = np.array(
            [at[row, column + 1] - xy for (row, column), xy in at.items() if (row, column + 1) in at]
        )
        assert grid["pitch_px"] == pytest.approx(expected["central_pitch_px_fourier"], rel=0.01)
        # A slip of numbering would be a whole pitch. One dot of picture 04 really is 0.3 of a pitch off.
        assert np.abs(steps - np.median(steps, axis=0)).max() < 0.5 * grid["pitch_px"]
        assert len(at) > 0.85 * grid["rows"] * grid["columns"]


@pytest.mark.parametrize("seed", range(0, 150, 3))
def test_a_small_grid_with_many_gaps_keeps_its_numbering(seed):
    random = np.random.default_rng(seed)
    rows, columns = random.integers(4, 9, 2).tolist()
    absent = {
        (int(random.integers(rows)) + 1, int(random.integers(columns)) + 1)
        for _ in range(rows * columns // 6)
    }
    absent |= {(row, 3) for row in range(1, rows + 1)}
    scene = GridScene(360, 360, rows, columns, 31.3, random.uniform(-40, 40), 12, absent=absent)
    grid = find_dots(as_image(picture(scene)))
    assert ({(gap.row, gap.column) for gap in grid.missing}, grid.rows, grid.columns) == (
        absent,
        rows,
        columns,
    )


def test_a_blot_is_no_dot_but_a_marker_is(measured):
    centres = SCENE.centres()
    specks = [(*centres[1, 2] + (6, 3), 21), (*centres[3, 3] + (2, 0), 12.6), (*centres[2, 1], 19)]
    grid = measured(picture(replace(SCENE, specks=specks)))
    assert (2, 3) in cells(grid["missing"])
    assert (3, 2) in cells(grid["features"])
    assert misses(grid, SCENE).max() < 0.05
