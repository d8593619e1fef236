"""`extend.vision` and `extend.plots`, used as their docstrings say."""

import cv2
import numpy as np
import pytest

from metrolab.extend import Figure, NotMeasurable, plots, vision

Y, X = np.mgrid[:240, :320]


def photographed(depth_inside, dtype=np.uint8):
    """Dark wherever the depth, in pixels from the nearest edge, is positive."""
    levels = cv2.GaussianBlur(200 - 160 * np.clip(depth_inside + 0.5, 0, 1), (0, 0), 1.0)
    levels += np.random.default_rng(1).normal(0, 1, levels.shape)
    return np.rint(levels * (256 if dtype == np.uint16 else 1)).astype(dtype)


def stripes(places, pitch, width):
    return width / 2 - np.abs((places + pitch / 2) % pitch - pitch / 2)


@pytest.mark.parametrize("dtype", [np.uint8, np.uint16, float])
def test_a_dots_diameter_and_a_scales_pitch_from_pixels_of_any_depth(dtype):
    dot = vision.find_dot(photographed(30 - np.hypot(X - 150.3, Y - 110.6), dtype))
    assert (*dot.centre, dot.diameter, *dot.widths) == pytest.approx((150.3, 110.6, 60, 60, 60), abs=0.05)
    assert vision.find_marks(photographed(stripes(X, 17.3, 4), dtype)).pitch == pytest.approx(17.3, abs=0.01)


def test_near_is_x_and_then_y():
    pixels = photographed(20 - np.minimum(np.hypot(X - 170, Y - 60), np.hypot(X - 60, Y - 170)))
    assert vision.find_dot(pixels, (65, 160)).centre == pytest.approx((60, 170), abs=0.05)
    assert vision.find_dot(pixels).centre == pytest.approx((170, 60), abs=0.05)


def test_a_checkerboards_corner_and_square():
    along, down = stripes(X - 163.4, 200, 100), stripes(Y - 117.8, 200, 100)
    pixels = photographed(np.sign(along * down) * np.minimum(np.abs(along), np.abs(down)))
    square = vision.find_square(pixels)
    assert (*square.centre, square.side) == pytest.approx((163.4, 117.8, 100), abs=0.1)
    assert vision.find_corner(pixels, (110, 70)) == pytest.approx((113.4, 67.8), abs=0.1)


@pytest.mark.parametrize("name", [name for name in vision.__all__ if name.startswith("find_")])
def test_a_blank_picture_and_one_in_colour_are_refused(name):
    blank = photographed(np.full(X.shape, -9.0))
    with pytest.raises(NotMeasurable):
        getattr(vision, name)(blank)
    with pytest.raises(ValueError, match="grey"):
        getattr(vision, name)(np.dstack([blank] * 3))


def test_a_chart_gives_a_figure():
    with plots.chart("Position (mm)", "Error (µm)") as plot:
        plot.axes.plot([0, 10], [0.5, -1], "o-", color=plots.INK, label="Forward")
        plot.limits(-2, 2, "Permitted error")
        figure = plot.captioned("The error at each position.")
    assert isinstance(figure, Figure)
    assert ("<svg" in figure.svg, figure.caption) == (True, "The error at each position.")
