"""Focusing a camera with a stage's third axis."""

from dataclasses import replace

import numpy as np

from metrolab.analysis.robust import Floats
from metrolab.analysis.vision.edges import as_image
from metrolab.analysis.vision.focus import sharpness
from metrolab.clock import Clock
from metrolab.dialogue.dialogue import Dialogue
from metrolab.dialogue.prompts import Prompt
from metrolab.errors import NotMeasurable
from metrolab.instruments.roles import Camera, Position, Stage
from metrolab.messages import Message

_COARSE, _FINE = 9, 5
# A peak must stand this far above the lowest figure, or it is noise.
_LEAST_PEAK = 1.05


def autofocus(
    stage: Stage, camera: Camera, clock: Clock, at: Position, reach_mm: float, settle_s: float
) -> Position:
    """Moves the `stage` to the height at which the `camera` gives the sharpest picture, and returns that position.

    It searches up to `reach_mm` above and below `at`, which must have a height. After each move it waits `settle_s`
    seconds by the run's `clock`. If nothing comes into focus, it goes back to `at` and raises NotMeasurable.
    """
    assert at.z_mm is not None

    def scan(heights: Floats) -> list[float]:
        figures = []
        for height in heights:
            stage.move_to(replace(at, z_mm=float(height)))
            clock.sleep(settle_s)
            figures.append(sharpness(as_image(camera.frame())))
        return figures

    heights = at.z_mm + np.linspace(-reach_mm, reach_mm, _COARSE)
    figures = scan(heights)
    best = int(np.argmax(figures))
    if figures[best] <= _LEAST_PEAK * min(figures) or best in (0, _COARSE - 1):
        stage.move_to(at)
        raise NotMeasurable(
            Message(
                "autofocus.nothing_in_focus",
                "nothing comes into focus within {reach:g} mm either way (`focus_range`), or nothing "
                "is in view",
                reach=reach_mm,
            )
        )
    heights = np.linspace(heights[best - 1], heights[best + 1], _FINE + 2)
    figures = [figures[best - 1], *scan(heights[1:-1]), figures[best + 1]]
    best = 1 + int(np.argmax(figures[1:-1]))
    # The blur's variance is a parabola in the height, and the figure goes as its inverse root.
    below, here, above = np.power(figures[best - 1 : best + 2], -2.0)
    shift = np.clip((below - above) / max(2 * (below + above - 2 * here), 1e-300), -1, 1)
    focused = replace(at, z_mm=float(heights[best] + shift * (heights[1] - heights[0])))
    stage.move_to(focused)
    return focused


def focus_by_hand(camera: Camera, dialogue: Dialogue) -> None:
    """Shows how sharp the `camera`'s picture is, again and again, until the operator says that it is at its best.

    It asks through `dialogue`, which is the run's.
    """
    best = 0.0
    while True:
        figure = sharpness(as_image(camera.frame()))
        best = max(best, figure)
        text = Message(
            "autofocus.focus_by_hand",
            "Sharpness {sharpness:.4g}; the best so far is {best:.4g}. Turn the focus to raise "
            "it. Is it at its best?",
            sharpness=figure,
            best=best,
        )
        if dialogue.yes_or_no(
            Prompt("focus", text, default="no", beforehand=None if dialogue.hands else "yes")
        ):
            return
