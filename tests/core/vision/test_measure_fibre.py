"""`metrolab measure fibre` on pictures whose geometry is known."""

import cmath
import math
from dataclasses import replace
from pathlib import Path

import cv2
import numpy as np
import pytest

from metrolab.extend.vision import find_end_face
from metrolab_sim.scenes import FibreScene

SCENE = FibreScene(360, 280, 0.5, shift=(3.3, -7.1), blur=1.2, core_diameter=20)


@pytest.fixture
def measure(metrolab):
    def call(pixels, *options):
        Path("端面.png").write_bytes(cv2.imencode(".png", pixels)[1].tobytes())
        return metrolab("measure", "fibre", "端面.png", "--json", *options)

    return call


@pytest.mark.parametrize(
    "change",
    [
        {},
        {"ground_level": 200, "cladding_level": 60},
        {"chips": [(20, 30, 8), (200, 12, 3)]},
        {"chips": [(300, 70, 12)]},
        {"gradient": 0.3, "cladding_level": 150},
        {"core_diameter": 210, "core_level": 150},
        {"core_diameter": 140, "ground_level": 60, "cladding_level": 100, "core_level": 220},
        {"core_offset": (-12, 9)},
        {"core_diameter": 120, "ground_level": 20, "cladding_level": 42, "core_level": 210, "noise": 0.5},
        {"diameter": 100, "core_diameter": 8, "shift": (-90, 60), "cladding_level": 130},
    ],
)
def test_the_geometry_of_an_end_face(measure, change):
    scene = replace(SCENE, **change)
    found = measure(scene.picture()).json
    assert found["diameter_px"] == pytest.approx(scene.diameter, abs=0.05)
    assert found["non_circularity_percent"] == pytest.approx(0.5, abs=0.03)
    assert (found["centre_x_px"], found["centre_y_px"]) == pytest.approx(scene.centre, abs=0.03)
    core = cmath.rect(found["concentricity_px"], math.radians(found["concentricity_angle_deg"]))
    assert core == pytest.approx(complex(*scene.core_offset), abs=0.05)
    assert found["rejected_fraction"] == pytest.approx(sum(chip[1] for chip in scene.chips) / 360, abs=0.04)


def weathered(scene):
    """Rings, vignetting, scratches, dust and JPEG."""
    pixels = scene.picture().astype(np.float32)
    radii = np.hypot(*(np.mgrid[:360, :360] - scene.centre[::-1, None, None]))
    pixels = (pixels + 4 * np.sin(radii / 3)) * (1 - 0.3 * (radii / 250) ** 2)
    for n in range(5):
        cv2.line(pixels, (30 * n, 0), (360 - 50 * n, 360), 120 + 20 * n, 1)
        cv2.circle(pixels, (n * 97 % 360, (n * 61 + 30) % 360), 2 + n, 20, -1)
    return cv2.imdecode(cv2.imencode(".jpg", pixels.clip(0, 255).astype(np.uint8), [1, 70])[1], 0)


@pytest.mark.parametrize("core_level", [100, 240])
def test_a_weathered_picture_and_an_unlit_core(measure, core_level):
    scene = replace(
        SCENE, diameter=180, core_diameter=13, ground_level=180, cladding_level=100, core_level=core_level
    )
    found = measure(weathered(scene), "--plot", "found.png").json
    assert found["diameter_px"] == pytest.approx(180, abs=0.7)
    assert found["concentricity_px"] == (None if core_level == 100 else pytest.approx(2.5, abs=0.15))
    assert Path("found.png").stat().st_size > 10_000


def test_the_edge_criterion_moves_the_edge_as_the_blur_says():
    low, high = (find_end_face(SCENE.picture(), level=level).cladding.diameter for level in (0.25, 0.75))
    assert high - low == pytest.approx(2 * 1.349 * math.sqrt(1.2**2 + 1 / 4), rel=0.03)


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"cladding_level": 300, "core_level": 300}, "vision.saturated"),
        ({"ground_level": 290, "cladding_level": 80}, "vision.saturated"),
        ({"blur": 5}, "vision.out_of_focus"),
        ({"blur": 25}, "vision.no_fibre"),
        ({"shift": (45, 0)}, "vision.cut_off"),
        ({"shift": (90, 0), "core_diameter": 150, "core_level": 120}, "vision.cut_off"),
        ({"chips": [(turn, 40, 8) for turn in (0, 90, 180, 270)]}, "vision.edge_wavy"),
        ({"chips": [(0, 160, 25)]}, "vision.edge_spoiled"),
        ({"chips": [(0, 150, 3)]}, "vision.edge_spoiled"),
        ({"cladding_level": 40}, "vision.no_fibre"),
        ({"cladding_level": 40, "core_level": 40, "noise": 0}, "vision.no_fibre"),
    ],
)
def test_a_poor_picture_is_refused_with_the_reason(measure, change, reason):
    outcome = measure(replace(SCENE, **change).picture())
    assert (outcome.status, outcome.code) == (2, reason)


@pytest.mark.parametrize("seed", range(8))
def test_a_graded_core(seed):
    scene = replace(SCENE, cladding_level=110, core_level=110)
    radii = np.hypot(*(np.mgrid[:360, :360] - (scene.centre + scene.core_offset)[::-1, None, None]))
    face = find_end_face(scene.picture(seed) + 60 * np.maximum(1 - (radii / 70) ** 2, 0))
    assert face.core_centre - face.cladding.centre == pytest.approx(scene.core_offset, abs=0.1)


@pytest.mark.parametrize("core_level", [100, 180])
def test_a_bright_speck_is_not_the_core(core_level):
    scene = replace(SCENE, cladding_level=100, core_level=core_level)
    face = find_end_face(cv2.circle(scene.picture(), (205, 180), 4, 250, -1))
    core = None if face.core_centre is None else face.core_centre - face.cladding.centre
    assert core is None if core_level == 100 else core == pytest.approx(scene.core_offset, abs=0.05)
