"""An optical CMM made of a stage and a camera.

A centre is the stage position at which the feature would lie in the middle of the picture. The feature
is brought there before it is measured, so the lens's distortion and the pixel size hardly matter.
"""

import math
from dataclasses import replace

import numpy as np

from metrolab.analysis.outlines import FeatureNotFound, feature_name
from metrolab.analysis.robust import Floats
from metrolab.analysis.vision.corners import corner_near
from metrolab.analysis.vision.dots import dot_near
from metrolab.analysis.vision.edges import as_image
from metrolab.analysis.vision.ellipses import Ellipses
from metrolab.analysis.vision.squares import square_near
from metrolab.clock import Clock
from metrolab.errors import InstrumentError, NotMeasurable
from metrolab.instruments.autofocus import autofocus
from metrolab.instruments.roles import Camera, FeatureCentre, FeatureFault, Identity, Pattern, Position, Stage
from metrolab.messages import Message

_FIRST_STEP_MM = 0.002
_CENTRING_MOVES = 4
_CENTRED_PX = 2.0
# How far the stage and the picture may disagree during the self-calibration, as a share of its steps.
_DISAGREEMENT = 0.03


def _xy(position: Position) -> Floats:
    return np.array([position.x_mm, position.y_mm])


def _shifted(position: Position, by_mm: Floats) -> Position:
    return replace(position, x_mm=position.x_mm + float(by_mm[0]), y_mm=position.y_mm + float(by_mm[1]))


class VisionCmm:
    """Makes an `OpticalCmm` of a `stage` and a `camera`. It waits for the stage to settle by the run's `clock`.

    It moves each feature to the middle of the picture, so that lengths come from the stage and not from the lens. The
    first `find` works out how the picture follows the stage, and must come before any `measure`. After it, `pixel_um`
    and `rotation_deg` give the camera's scale and how it is turned.
    """

    def __init__(self, stage: Stage, camera: Camera, clock: Clock) -> None:
        self.identity = Identity(
            Message(
                "vision_cmm.model",
                "{stage} with {camera}",
                stage=stage.identity.model,
                camera=camera.identity.model,
            )
        )
        self.move_to, self.position, self.stop = stage.move_to, stage.position, stage.stop
        self._stage, self._camera, self._clock = stage, camera, clock
        # How far the picture moves, in pixels, for each millimetre of the stage's x and y (the columns).
        self._response: Floats | None = None
        # The first dot, which tells the others from dirt.
        self._first_dot: Ellipses | None = None
        self._frame = np.zeros((1, 1))

    @property
    def pixel_um(self) -> float:
        assert self._response is not None
        return 1000 / math.sqrt(abs(np.linalg.det(self._response)))

    @property
    def rotation_deg(self) -> float:
        """Of the camera against the stage's nearest axis."""
        assert self._response is not None
        return math.remainder(math.degrees(math.atan2(self._response[1, 0], self._response[0, 0])), 90)

    def release(self) -> None:
        """A stage's joystick works whenever the stage is at rest."""

    def find(self, pattern: Pattern, near: Position) -> FeatureCentre:
        try:
            if near.z_mm is not None and pattern.focus_range_mm:
                reach = pattern.focus_range_mm
                near = autofocus(self._stage, self._camera, self._clock, near, reach, pattern.settle_s)
            if self._response is None:
                near = self._calibrate(pattern, near)
        except NotMeasurable as fault:
            if self._response is None:
                self._first_dot = None
            raise FeatureFault.caused_by(fault) from None
        return self.measure(pattern, near)

    def measure(self, pattern: Pattern, at: Position) -> FeatureCentre:
        assert self._response is not None
        target = at
        try:
            for _ in range(_CENTRING_MOVES):
                stood, offset, size = self._look(pattern, target)
                centre = stood - np.linalg.solve(self._response, offset)
                if np.linalg.norm(centre - _xy(at)) > 0.4 * pattern.pitch_mm:
                    raise FeatureNotFound.missing(
                        Message(
                            "vision_cmm.not_near_its_place",
                            "no {feature} is near its place",
                            feature=feature_name(pattern.feature),
                        )
                    )
                if np.linalg.norm(offset) <= max(_CENTRED_PX, min(self._frame.shape) / 200):
                    break
                target = _shifted(target, centre - stood)
            else:
                raise InstrumentError(
                    Message(
                        "vision_cmm.cannot_centre",
                        "the stage cannot bring a feature nearer than {offset:.1f} pixels to the middle of "
                        "the picture. Is the plate or the camera loose?",
                        offset=np.linalg.norm(offset),
                    )
                )
            looks = [(stood, offset), *(self._look(pattern, None)[:2] for _ in range(pattern.samples - 1))]
        except NotMeasurable as fault:
            raise FeatureFault.caused_by(fault, self._frame) from None
        x, y = np.mean([stood - np.linalg.solve(self._response, offset) for stood, offset in looks], axis=0)
        names = "stage_x_mm", "stage_y_mm", "offset_x_px", "offset_y_px"
        samples = dict(zip(names, np.reshape(looks, (-1, 4)).T.tolist(), strict=True))
        size_mm = size and size * self.pixel_um / 1000
        return FeatureCentre(Position(float(x), float(y), at.z_mm), size_mm, samples, self._frame)

    def _look(
        self, pattern: Pattern, at: Position | None, expected: Floats | None = None
    ) -> tuple[Floats, Floats, float | None]:
        """Where the stage stands, and the feature's offset from the middle and its size, in pixels."""
        if at is not None:
            self._stage.move_to(at)
            self._clock.sleep(pattern.settle_s)
        before = _xy(self._stage.position())
        self._frame = self._camera.frame()
        after = _xy(self._stage.position())
        if self._response is not None and np.linalg.norm(self._response @ (after - before)) > 1:
            raise InstrumentError(
                Message(
                    "vision_cmm.stage_moved",
                    "the stage moved while a picture was taken. Lengthen `settle`, and keep hands off it.",
                )
            )
        middle = (np.array(self._frame.shape[::-1]) - 1) / 2
        point, size = self._locate(pattern, middle if expected is None else middle + expected)
        return (before + after) / 2, point - middle, size

    def _locate(self, pattern: Pattern, near: Floats) -> tuple[Floats, float | None]:
        image = as_image(self._frame)
        if pattern.feature == "corner":
            window = min(image.shape) / 5 if self._response is not None else min(image.shape) / 20
            pitch = math.inf if self._response is None else 1000 * pattern.pitch_mm / self.pixel_um
            return corner_near(image, near, max(min(window, 0.3 * pitch), 4))[0], None
        if pattern.feature == "dot":
            dot = dot_near(image, near, self._first_dot)
            self._first_dot = self._first_dot or dot
            return dot.centres[0], float(dot.diameters[0])
        square = square_near(image, near)
        return square.centre, square.size

    def _calibrate(self, pattern: Pattern, at: Position) -> Position:
        """Finds the pixel size and the camera's rotation. Returns where the feature is in the middle."""
        stood, offset, size = self._look(pattern, at)
        wanted_px = min(min(self._frame.shape) / 12, max((min(self._frame.shape) - (size or 0)) / 8, 2))
        # Doubling from a tiny step, the feature is never lost, nor taken for its neighbour.
        columns = []
        for axis in np.eye(2):
            step, per_mm = _FIRST_STEP_MM, np.zeros(2)
            while True:
                there, seen, _ = self._look(pattern, _shifted(at, step * axis), offset + step * per_mm)
                per_mm = (seen - offset) / max(float((there - stood) @ axis), step / 2)
                if np.linalg.norm(seen - offset) > wanted_px / 4 or step > pattern.pitch_mm / 8:
                    break
                step *= 2
            columns.append(per_mm)
        rough = np.column_stack(columns)
        scales = np.linalg.svd(rough, compute_uv=False)
        if scales[1] * pattern.pitch_mm < 4 or scales[1] < 0.5 * scales[0]:
            raise InstrumentError(
                Message(
                    "vision_cmm.picture_does_not_follow",
                    "the picture does not follow both axes of the stage. Is this the right camera?",
                )
            )
        at = _shifted(at, -np.linalg.solve(rough, offset))
        wanted_px = min(wanted_px, 0.25 * pattern.pitch_mm * scales[1])
        places = wanted_px * np.array([[1, 0], [0, 1], [-1, 0], [0, -1], [0, 0]])
        looks = [self._look(pattern, _shifted(at, np.linalg.solve(rough, place)), place) for place in places]
        stands, offsets = (np.array([look[part] for look in looks]) for part in (0, 1))
        stands, offsets = stands - stands.mean(axis=0), offsets - offsets.mean(axis=0)
        response = np.linalg.lstsq(stands, offsets, rcond=None)[0].T
        if (miss := np.abs(offsets - stands @ response.T).max()) > _DISAGREEMENT * wanted_px + 0.2:
            raise InstrumentError(
                Message(
                    "vision_cmm.scales_disagree",
                    "the picture and the stage's scales disagree by {miss:.1f} pixels. Look for "
                    "backlash, vibration or a loose plate.",
                    miss=miss,
                )
            )
        self._response = response
        return at
