"""The edge that was found, drawn over the picture of an end face."""

import math

import numpy as np

from metrolab.extend import Message, plots
from metrolab.extend.pictures import Pixels
from metrolab.extend.vision import EndFace

# Bright, so that they show on any grey.
_EDGE, _CORE, _LEFT_OUT = "#00c853", "#ff9100", "#ff1744"


def end_face_overlay(pixels: Pixels, face: EndFace, kind: str, width_in: float = 11) -> bytes:
    """Draws the picture with its edge, and beside it how far that edge lies from a circle, as a file of this kind."""
    rim = face.cladding
    offsets = rim.points - rim.centre
    angles, beyond = (
        np.degrees(np.arctan2(offsets[:, 1], offsets[:, 0])) % 360,
        np.hypot(*offsets.T) - rim.radius,
    )
    turn = np.linspace(0, math.tau, 181)
    ellipse = np.column_stack([np.cos(turn), np.sin(turn)]) @ rim.shape
    reach = 1.25 * rim.radius
    with plots.chart("x (px)", "y (px)", (width_in, 0.5 * width_in), panels=2) as chart:
        picture, curve = chart.figure.axes
        picture.imshow(pixels, cmap="gray", interpolation="antialiased")
        picture.plot(
            *(rim.centre + ellipse).T,
            color=_EDGE,
            linewidth=0.8,
            label=Message("fibre.overlay_fitted_edge", "Fitted edge"),
        )
        picture.plot(*rim.centre, "+", color=_EDGE, markersize=9)
        if not rim.kept.all():
            picture.plot(
                *rim.points[~rim.kept].T,
                ".",
                color=_LEFT_OUT,
                markersize=2,
                label=Message("fibre.overlay_edge_left_out", "Left out: {share:.0%}", share=rim.rejected),
            )
        if face.core_centre is not None and face.core_radius is not None:
            core = face.core_centre + face.core_radius * np.column_stack([np.cos(turn), np.sin(turn)])
            picture.plot(*core.T, color=_CORE, linewidth=0.8, label=Message("fibre.overlay_core", "Core"))
        left, top = np.maximum(rim.centre - reach, -0.5)
        right, bottom = np.minimum(rim.centre + reach, np.array(pixels.shape[::-1]) - 0.5)
        picture.set(xlim=(left, right), ylim=(bottom, top))
        picture.grid(False)
        curve.plot(angles[rim.kept], beyond[rim.kept], ".", color=plots.INK, markersize=1.5, rasterized=True)
        curve.plot(
            angles[~rim.kept], beyond[~rim.kept], ".", color=_LEFT_OUT, markersize=1.5, rasterized=True
        )
        curve.plot(
            np.degrees(np.unwrap(np.arctan2(ellipse[:, 1], ellipse[:, 0]))),
            np.hypot(*ellipse.T) - rim.radius,
            color=_EDGE,
        )
        span = 2 * float(np.abs(beyond[rim.kept]).max())
        curve.set(
            xlabel=Message("fibre.overlay_direction", "Direction, from +x toward +y (°)"),
            ylabel=Message(
                "fibre.overlay_edge_outside_circle", "Edge outside the mean circle, unscaled (px)"
            ),
        )
        curve.set(xlim=(0, 360), xticks=range(0, 361, 90), ylim=(-span, span))
        return chart.saved(kind, transparent=width_in < 7)
