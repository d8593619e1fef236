"""The rig during a plate run: how the plate lies, and how a feature is measured."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial

from metrolab.extend import Captured, Message, OpticalCmm, Position, Prompt, Run
from metrolab.extend.drivers import FeatureCentre, FeatureFault, Pattern
from metrolab.extend.geometry import feature_name
from metrolab.extend.messages import combined, upper_first
from metrolab_procedures.plate.alignment import Aligner, Alignment
from metrolab_procedures.plate.job import Cell, PlateJob, cell_name
from metrolab_procedures.plate.rows import Centre, Optics, Repeat

_LEAST_AGREEMENT_UM = 0.5
_TO_CHECK = combined(
    "{purpose}: ", purpose=Message("plate.to_check_for_movement", "To see whether the plate has moved")
)
_MOVE_AWAY = combined(
    "{instruction}. ", instruction=Message("plate.move_away", "Move well away, and come back")
)


class PlateStation:
    def __init__(self, run: Run[PlateJob]) -> None:
        self.run, self.settings = run, run.job.settings
        settings, instruments = self.settings, run.instruments
        # A straight edge takes more points than a circle, to tell a spoiled one from the rest.
        points = settings.points or (16 if settings.feature == "dot" else 24)
        self.pattern = Pattern(
            settings.feature,
            settings.pitch,
            settings.diameter,
            0.0,
            points,
            settings.samples,
            settings.settle,
            settings.focus_range,
        )
        self.alignment: Alignment | None = None
        self.vision = None
        if "cmm" not in instruments:
            from metrolab.extend.motion import VisionCmm

            self.vision = VisionCmm(instruments["stage"], instruments["camera"], run.clock)
        self.cmm: OpticalCmm = self.vision or instruments["cmm"]

    def align(self) -> None:
        run, was_aligned = self.run, self.run.has_done("alignment")
        run.step(
            "alignment",
            Message("plate.set_up", "Set-up"),
            Message("plate.align", "find how the plate lies"),
            lambda: self._align(Aligner.align),
        )
        if was_aligned:
            run.set_aside(
                ["optics"],
                Message("plate.camera_calibrated_again", "the camera was calibrated again after a break"),
            )
            self._align(lambda aligner: aligner.after_break(Alignment.from_plain(run.recall("alignment"))))
        if (alignment := self.alignment) is not None:
            run.parks_by(lambda: self.cmm.move_to(alignment.place(alignment.origin_cell)))

    def realign(self) -> None:
        if (before := self.alignment) is not None:
            self._found(Aligner(self.run, self.cmm, self.pattern).again(before))

    def _align(self, how: Callable[[Aligner], Alignment]) -> None:
        if not self.cmm.identity.by_hand:
            self._found(how(Aligner(self.run, self.cmm, self.pattern)))
        if self.vision is not None:
            self.run.log("optics", Optics(pixel=self.vision.pixel_um, rotation=self.vision.rotation_deg))

    def _found(self, alignment: Alignment) -> None:
        self.alignment, self.pattern = alignment, replace(self.pattern, angle_deg=alignment.angle_deg)
        self.run.memo("alignment", alignment.plain())

    def still_holding(self, steps: list[list[Centre]]) -> int:
        """Counts the steps from before a break that can be kept.

        That is all of them if the frame's features and the last one are still where they were, and otherwise none.
        """
        sound = [centre for (centre,) in steps if centre.fault is None]
        frame = [centre for centre in sound if centre.row == self.settings.origin_cell[0]]
        for before in {centre.cell: centre for centre in (*frame[:1], *frame[-1:], *sound[-1:])}.values():
            try:
                now = self._measure(before.cell, _TO_CHECK).position
            except FeatureFault:
                return 0
            moved = 1000 * math.dist((now.x_mm, now.y_mm), (before.x or 0, before.y or 0))
            self.run.incident(
                "check",
                Message(
                    "plate.shift_after_break",
                    "{cell} is {shift:.2f} µm from where it was.",
                    cell=upper_first(cell_name(before.cell)),
                    shift=moved,
                ),
            )
            if moved > min(self.settings.largest_closure, self._agreement_um(before)):
                return 0
        return len(steps) if sound else 0

    def _agreement_um(self, centre: Centre) -> float:
        """A shift between two halves of a plate would pass for its error, so it must hide within the machine's."""
        machine = self.run.job.standards.cmm.uncertainty.as_input("", self.settings.distance_mm(centre.cell))
        return max(machine.u, _LEAST_AGREEMENT_UM)

    def _measure(self, cell: Cell, preamble: str = "") -> FeatureCentre:
        if self.alignment is None:
            text = preamble + Message(
                "plate.measure_feature",
                "Measure the {feature} in {cell}.",
                feature=feature_name(self.settings.feature),
                cell=cell_name(cell),
            )
            self.run.dialogue.instruct(Prompt("show", text, about={"cell": cell}))
            return self.cmm.measure(self.pattern, Position(0, 0))
        # Twice: a shadow or a jolt passes, and a fault of the plate does not.
        with suppress(FeatureFault):
            return self._of_its_size(self.cmm.measure(self.pattern, self.alignment.place(cell)))
        return self._of_its_size(self.cmm.measure(self.pattern, self.alignment.place(cell)))

    def _of_its_size(self, found: FeatureCentre) -> FeatureCentre:
        """A blot or a false edge that changes the size moves the centre by half as much."""
        usual = self.alignment and self.alignment.size_mm
        if usual and found.size_mm and abs(found.size_mm - usual) > max(0.02 * usual, 0.005):
            raise FeatureFault(
                Message(
                    "plate.wrong_size",
                    "damaged: it measures {size:.4f} mm across, and the origin {usual:.4f} mm",
                    size=found.size_mm,
                    usual=usual,
                ),
                found.picture,
                not_found=False,
            )
        return found

    def _pictures(self, name: str, found: FeatureCentre | FeatureFault) -> list[str]:
        if found.picture is None or not (isinstance(found, FeatureFault) or self.settings.pictures == "all"):
            return []
        from metrolab.extend.pictures import png

        return [self.run.keep(f"pictures/{name}.png", png(found.picture))]

    def centre(self, cell: Cell, closing: bool | None = None) -> Captured[Centre]:
        name = f"row-{cell[0]}-column-{cell[1]}"
        row = partial(Centre, row=cell[0], column=cell[1], closing=closing)
        try:
            found = self._measure(cell)
        except FeatureFault as fault:
            self.run.warn(combined("{cell}: {problem}.", cell=upper_first(cell_name(cell)), problem=fault))
            return Captured(
                row(fault=str(fault), not_found=fault.not_found), files=self._pictures(name, fault)
            )
        measured = row(x=found.position.x_mm, y=found.position.y_mm, diameter=found.size_mm)
        return Captured(measured, found.samples, self._pictures(name, found))

    def repeat(self, cell: Cell, number: int) -> Captured[Repeat]:
        if self.alignment is not None:
            # From the origin, as far away as the plate allows, so that the whole travel is in the scatter.
            self.cmm.move_to(self.alignment.place(self.settings.origin_cell))
        found = self._measure(cell, _MOVE_AWAY)
        x, y = self.alignment.on_plate(found.position) if self.alignment else found.position.values()[:2]
        samples = {**found.samples, "centre_mm": found.position.values()[:2]}
        return Captured(Repeat(x=x, y=y), samples, self._pictures(f"repeat-{number}", found))

    def doubt(self, centres: list[Centre]) -> str | None:
        """Questions a typed centre whose distance from earlier ones is far beyond what the limit allows."""
        last, earlier = centres[-1], [centre for centre in centres[:-1] if centre.fault is None]
        for other in earlier[:1] + earlier[-1:] if last.fault is None else ():
            found = math.dist((last.x or 0, last.y or 0), (other.x or 0, other.y or 0))
            wanted = self.settings.pitch * math.dist(last.cell, other.cell)
            if abs(found - wanted) > 3 * self.settings.limit / 1000:
                return Message(
                    "plate.doubtful_distance",
                    "That is {found:.4f} mm from {cell}, but should be about {wanted:.4f} mm.",
                    found=found,
                    cell=cell_name(other.cell),
                    wanted=wanted,
                )
        return None
