"""Line drawings of a set-up, as SVG without words, and the lines that are laid over a camera's picture.

A point of a drawing is x + iy, with y downward as in a picture. So angles run clockwise, from +x toward +y.
"""

# no message: its texts are SVG.

import cmath
import math
from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from metrolab.extend import plots

INK = plots.INK
"""The dark colour of outlines and numbers."""
ACCENT = plots.ACCENT
"""The colour of what the operator should look at."""
MIDDLE = 120 + 90j
"""The middle of a drawing."""
GREY = "#8793a3"
"""The colour of lines that matter less."""
PALE = "#eef1f5"
"""The colour that fills what is in the background."""
_TINT = "#fbeedb"


def pen(colour: str, fill: str = "none", width: float = 1.5) -> str:
    """Makes a style of your own, from the `colour` and the `width` of a shape's outline and the colour to `fill` it."""
    return f'stroke="{colour}" fill="{fill}" stroke-width="{width:g}"'


FIXED = pen(INK, "#fff")
"""The style of a part that stays as it is."""
QUIET = pen(GREY, PALE, 1)
"""The style of a part that is only there so that the set-up is recognised."""
HANDLED = pen(ACCENT, _TINT, 1.8)
"""The style of the part that the operator handles."""
FINE = pen(GREY, width=0.8)
"""The style of a thin grey line."""
GUIDE = f'{FINE} stroke-dasharray="3 3"'
"""The style of a dashed line, such as an axis or a beam."""


def toward(angle_deg: float, length: float = 1.0) -> complex:
    """Gives the step of this `length` in the direction `angle_deg`, which runs clockwise from +x. Add it to a point."""
    return cmath.rect(length, math.radians(angle_deg))


def svg(*shapes: str) -> str:
    """Puts `shapes` together as a whole drawing. Later ones lie over earlier ones."""
    return (
        '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 240 180" stroke-linecap="round" '
        f'stroke-linejoin="round" font-family="sans-serif" text-anchor="middle">{"".join(shapes)}</svg>'
    )


def _listed(points: Iterable[complex]) -> str:
    return " ".join(f"{point.real:.1f},{point.imag:.1f}" for point in points)


def line(points: Iterable[complex], style: str = FINE) -> str:
    """Draws an open line through `points`, in a `style` such as FINE or GUIDE."""
    return f'<polyline points="{_listed(points)}" {style}/>'


def polygon(points: Iterable[complex], style: str = FIXED) -> str:
    """Draws a closed shape with these `points` as its corners, in a `style` such as FIXED or HANDLED."""
    return f'<polygon points="{_listed(points)}" {style}/>'


def circle(at: complex, radius: float, style: str = FIXED) -> str:
    """Draws a circle of this `radius` about the point `at`, in a `style` such as FIXED or HANDLED."""
    return f'<circle cx="{at.real:.1f}" cy="{at.imag:.1f}" r="{radius:.1f}" {style}/>'


def box(at: complex, width: float, height: float, style: str = FIXED, rounded: float = 2) -> str:
    """Draws a rectangle of this `width`, `height` and `style` about the point `at`. `rounded` is its corners'
    radius.
    """
    corner = f'x="{at.real - width / 2:.1f}" y="{at.imag - height / 2:.1f}"'
    return f'<rect {corner} width="{width:.1f}" height="{height:.1f}" rx="{rounded:g}" {style}/>'


def turned(angle_deg: float, about: complex, *shapes: str) -> str:
    """Gives `shapes` turned clockwise by `angle_deg` round the point `about`."""
    return f'<g transform="rotate({angle_deg:g} {_listed([about])})">{"".join(shapes)}</g>'


def _text(at: complex, text: str, colour: str, size: float) -> str:
    place = f'x="{at.real:.1f}" y="{at.imag + 0.35 * size:.1f}"'
    return f'<text {place} font-size="{size:g}" fill="{colour}">{text}</text>'


def number(at: complex, value: float, colour: str = INK, size: float = 11) -> str:
    """Writes a `value` about the point `at`, in this `colour` and font `size`.

    It takes no text, so that nothing typed can get into a drawing, and nothing in it needs translating.
    """
    return _text(at, f"{value:g}", colour, size)


def degrees(at: complex, value: float, colour: str = ACCENT, size: float = 12) -> str:
    """Writes a `value` with a degree sign about the point `at`, in this `colour` and font `size`."""
    return _text(at, f"{value:g}°", colour, size)


def plus(at: complex, reach: float, style: str = FINE) -> str:
    """Draws a cross about the point `at`, in this `style`. Each of its arms is as long as `reach`."""
    return line([at - reach, at + reach], style) + line([at - 1j * reach, at + 1j * reach], style)


def arrow(points: list[complex], colour: str = ACCENT, width: float = 2) -> str:
    """Draws an arrow along `points`, with its head at the last of them, in this `colour` and line `width`."""
    tip = points[-1]
    back = (points[-2] - tip) / abs(points[-2] - tip) * (3 + 2.5 * width)
    shaft = [point for point in points if abs(point - tip) > abs(back) or point == points[0]]
    head = [tip, tip + back * (1 + 0.42j), tip + back * (1 - 0.42j)]
    return line([*shaft, tip + back], pen(colour, width=width)) + polygon(head, pen(colour, colour, 0.5))


def arc_arrow(about: complex, radius: float, start_deg: float, end_deg: float, colour: str = ACCENT) -> str:
    """Draws an arrow in this `colour` from `start_deg` to `end_deg`, on a circle of this `radius` round `about`."""
    # The last chord is as long as the head, which then lies on the arc.
    last = end_deg - math.copysign(math.degrees(8 / radius), end_deg - start_deg)
    return arrow([about + toward(a, radius) for a in (*np.linspace(start_deg, last, 30), end_deg)], colour)


def axes(at: complex) -> str:
    """Draws the x and y axes of a picture or a map, from the point `at`."""
    return "".join(
        arrow([at, at + 22 * way], GREY, 1) + _text(at + 29 * way, name, GREY, 10)
        for name, way in (("x", 1), ("y", 1j))
    )


def field() -> str:
    """Draws what a camera or a microscope sees: a frame that fills the drawing, with the picture's axes in a corner."""
    return box(MIDDLE, 224, 168, pen(GREY, "#fafbfc", 1), 4) + axes(19 + 17j)


def turn_mark(radius: float, angle_deg: float, start_deg: float = 0) -> str:
    """Marks that something round of this `radius`, in the middle of the `field`, lies turned by `angle_deg` from +x.

    An arrow shows the way there from `start_deg`.
    """
    reach = radius + 10
    shapes = [
        line([MIDDLE + radius, MIDDLE + reach + 6], GUIDE),
        line([MIDDLE + toward(angle_deg, r) for r in (radius - 9, reach + 5)], pen(ACCENT, width=2.4)),
        degrees(205 + 160j, angle_deg, size=15),
    ]
    if angle_deg != start_deg:
        shapes.append(line([MIDDLE + toward(start_deg, r) for r in (radius, reach + 5)], FINE))
        shapes.append(arc_arrow(MIDDLE, reach, start_deg + 3, angle_deg - 3))
    return "".join(shapes)


def ellipse_line(
    centre: NDArray[np.floating], shape: NDArray[np.floating], corners: int = 90
) -> NDArray[np.float64]:
    """Gives an ellipse as a line of x and y with so many `corners`, for a procedure's `outlines`.

    `shape` is the 2 by 2 matrix that takes the unit circle to the ellipse about its `centre`.
    """
    angles = np.linspace(0, math.tau, corners + 1)
    return np.asarray(centre + np.column_stack([np.cos(angles), np.sin(angles)]) @ shape.T)
