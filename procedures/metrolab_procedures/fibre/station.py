"""The rig during a fibre run: what is mounted, and how it is focused and read."""

from metrolab.extend import Camera, Captured, Message, NotMeasurable, Prompt, Run, Stage, Stopped
from metrolab_procedures.fibre.job import FibreJob
from metrolab_procedures.fibre.mountings import Mounting
from metrolab_procedures.fibre.picture_sizes import require_same_size
from metrolab_procedures.fibre.rows import Reading, Values

_TYPED = {
    "diameter": (Message("fibre.the_raw_diameter", "the raw diameter"), "um"),
    "x": (Message("fibre.the_raw_length_x", "the raw length along x"), "um"),
    "y": (Message("fibre.the_raw_length_y", "the raw length along y"), "um"),
    "non_circularity": (Message("fibre.the_non_circularity", "the non-circularity"), "%"),
    "concentricity": (Message("fibre.the_concentricity_error", "the concentricity error"), "um"),
    "angle": (Message("fibre.its_direction", "its direction, from +x toward +y"), "deg"),
}


def _request(column: str, interval: int | None, *, is_first: bool) -> Message:
    """Asks for one typed value. The first value of a reading needs a new measurement."""
    quantity = _TYPED[column][0]
    if interval is not None:
        quantity = Message(
            "fibre.of_interval", "{quantity} of interval {interval}", quantity=quantity, interval=interval
        )
    if is_first:
        return Message("fibre.measure_and_type", "Measure again, and type {quantity}.", quantity=quantity)
    return Message("fibre.type_value", "Type {quantity}.", quantity=quantity)


class FibreStation:
    def __init__(self, run: Run[FibreJob]) -> None:
        self.run, self.settings = run, run.job.settings
        self.camera: Camera | None = run.instruments.get("camera")
        self.stage: Stage | None = run.instruments.get("stage")
        self.mounted: Mounting | None = None

    def take(self, mounting: Mounting, number: int) -> Captured[Reading]:
        if self.mounted != mounting:
            about = {"part": mounting.part, "position": mounting.position, "place": mounting.place}
            # --yes can speak only for what was mounted before the run began.
            # A record of format 1 has the instruction in place of the keys. If that is unknown, the operator is asked.
            is_same = self.run.recall("mounted") in (None, about, mounting.instruction)
            first = is_same and not self.run.recall("remounted")
            if not first:
                self.run.memo("remounted", True)
            self.run.dialogue.confirm(
                Prompt("mount", mounting.instruction, beforehand="" if first else None, about=about)
            )
            self.run.memo("mounted", about)
            self.mounted = mounting
            self._focus()
        where = {"position": mounting.position, "place": mounting.place}
        values, files = self._photograph(mounting, number) if self.camera else (self._type(mounting.part), [])
        reading, *further = (Reading.model_validate(where | each) for each in values)
        return Captured(reading, files=files, further=further)

    def _focus(self) -> None:
        from metrolab.extend.motion import autofocus, focus_by_hand

        camera, stage, run = self.camera, self.stage, self.run
        if camera is not None and stage is not None and self.settings.focus_range:
            try:
                autofocus(
                    stage,
                    camera,
                    run.clock,
                    stage.position(),
                    self.settings.focus_range,
                    self.settings.settle,
                )
            except NotMeasurable as problem:
                run.warn(Message("fibre.autofocus_failed", "Autofocus: {problem}.", problem=problem))
        elif camera is not None and camera.live:
            focus_by_hand(camera, run.dialogue)
        run.clock.sleep(self.settings.settle)

    def _photograph(self, mounting: Mounting, number: int) -> tuple[list[Values], list[str]]:
        from metrolab.extend.pictures import png
        from metrolab_procedures.fibre.pictures import readings_in, size_of

        assert self.camera is not None
        turn = mounting.place or mounting.position
        name, files = f"pictures/{mounting.part}-{'' if turn is None else f'{turn:g}-'}{number}.png", []
        for retakes_left in reversed(range(self.settings.retakes + 1)):
            pixels = self.camera.frame()
            files.append(self.run.keep(name, png(pixels)))
            try:
                if self.camera.live:
                    require_same_size(size_of(pixels), self.run.job, self.run.tables)
                return [
                    values | {"file": files[-1]}
                    for values in readings_in(pixels, self.run.job, mounting.part)
                ], files
            except NotMeasurable as problem:
                reason = Message(
                    "fibre.picture_refused", "{file} was refused: {problem}.", file=files[-1], problem=problem
                )
            if retakes_left:
                self.run.dialogue.confirm(
                    Prompt(
                        "refused",
                        Message(
                            "fibre.put_right", "{reason}\nPut that right, for another picture.", reason=reason
                        ),
                    )
                )
                self._focus()
        raise Stopped(reason)

    def _type(self, part: str) -> list[Values]:
        standards = self.run.job.standards

        def ask(*columns: str, interval: int | None = None) -> Values:
            return {
                name: self.run.dialogue.quantity(
                    Prompt(
                        "read",
                        _request(name, interval, is_first=name == columns[0]),
                        about={"role": "test set", "quantity": name},  # no message
                    ),
                    _TYPED[name][1],
                    (-360, 360) if name == "angle" else (0, 20) if name.endswith("ity") else (1, 10_000),
                )
                for name in columns
            }

        if part == "linearity" and (array := standards.linearity) is not None and array.size is None:
            counts = {"x": len(array.intervals_x or ()), "y": len(array.intervals_y or ())}
            return [
                {"place": place} | ask(*(axis for axis in counts if place <= counts[axis]), interval=place)
                for place in range(1, max(counts.values()) + 1)
            ]
        if part in ("mask", "test_mask", "linearity") or (part == "check" and standards.working_mask):
            return [ask("x", "y")]
        return [
            ask(
                *{"concentricity": ("concentricity", "angle"), "non_circularity": (part,)}.get(
                    part, ("diameter",)
                )
            )
        ]
