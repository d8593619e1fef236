"""The spans of masks, on pictures whose geometry is known."""

import cmath
import math
from dataclasses import replace

import cv2
import numpy as np
import pytest

from metrolab.errors import NotMeasurable
from metrolab_procedures.fibre.job import FibreSettings
from metrolab_procedures.fibre.masks import measure_mask
from metrolab_sim.benches.fibre_artefacts import mask
from metrolab_sim.scenes import FibreScene

SCENE = FibreScene(360, 280, 0.5, shift=(3.3, -7.1), blur=1.2, core_diameter=20)


def mask_picture(pattern, askew, light_on_dark=False, **changes):
    down, along = np.mgrid[:300, :320] - np.array([151.3, 158.8])[:, None, None]
    places = (along + 1j * down) * cmath.rect(1, -math.radians(askew))
    levels = replace(mask(pattern, 200, 204, 5), **changes).levels(places, 1.1, 0, 0)
    levels = (220 - levels if light_on_dark else levels) * (1 + along / 2000)
    return levels + np.random.default_rng(1).normal(0, 1.5, levels.shape)


@pytest.mark.parametrize("light_on_dark", [False, True])
@pytest.mark.parametrize(
    ("pattern", "askew"), [("annulus", 0), *((p, a) for p in ("dots", "lines") for a in (0, -2, 11))]
)
def test_a_masks_spans(pattern, askew, light_on_dark):
    spans = measure_mask(mask_picture(pattern, askew, light_on_dark), pattern, FibreSettings())
    assert (spans.x, spans.y, spans.angle_deg) == pytest.approx((200, 204, askew), abs=0.03)
    assert spans.intervals_x == pytest.approx([40] * 5 * (pattern != "annulus"), abs=0.04)


def test_a_narrow_annulus():
    spans = measure_mask(mask_picture("annulus", 0, width=7), "annulus", FibreSettings())
    assert (spans.x, spans.y) == pytest.approx((200, 204), abs=0.04)


def test_lines_in_one_direction_give_one_span():
    stripes = np.full((300, 320), 190, np.uint8)
    for left in range(58, 259, 20):
        stripes[40:260, left : left + 5] = 40
    image = cv2.GaussianBlur(stripes.astype(np.float32), (0, 0), 1) + np.random.default_rng(1).normal(
        0, 1.5, stripes.shape
    )
    spans = measure_mask(image, "lines", FibreSettings())
    assert (spans.x, spans.y) == (pytest.approx(200, abs=0.03), None)


@pytest.mark.parametrize(
    ("pattern", "shown"), [("annulus", "dots"), ("dots", "annulus"), ("annulus", None), ("lines", None)]
)
def test_another_mask_is_refused(pattern, shown):
    with pytest.raises(NotMeasurable):
        measure_mask(mask_picture(shown, 1) if shown else SCENE.picture(), pattern, FibreSettings())


def test_a_few_lines_in_one_direction():
    stripes = np.full((480, 640), 190, np.uint8)
    for left in range(170, 471, 60):
        stripes[80:400, left : left + 12] = 40
    image = cv2.GaussianBlur(stripes.astype(np.float32), (0, 0), 1) + np.random.default_rng(1).normal(
        0, 1.5, stripes.shape
    )
    assert measure_mask(image, "lines", FibreSettings()).x == pytest.approx(300, abs=0.03)
