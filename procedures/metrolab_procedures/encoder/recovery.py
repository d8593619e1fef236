"""After a break: where is the start of the turn? The table and the encoder vouch for each other's zero."""

from metrolab.extend import Message, Prompt, Run, Stopped
from metrolab.extend.geometry import wrap_deg
from metrolab.extend.quantities import dms
from metrolab_procedures.encoder.job import EncoderJob
from metrolab_procedures.encoder.station import AngleStation

# Memos: the encoder's reading at the start, with the signs; and that the start once had to be given up.
SIGNS, START_LOST = "signs", "start lost"  # no message

ABOUT_TO_TURN = Message("encoder.about_to_turn", "The table is about to turn.")

# Degrees. An instrument that was switched off shows zero. Points of different turns are matched to a quarter degree.
_RESET, _ON_PATH, _SAME_POINTS = 0.001, 0.02, 0.25


def remount(series: int) -> str:
    """Gives the key of the step in which the polygon is moved on, before this series."""
    return f"remount {series}"  # no message


class Recovery:
    def __init__(self, run: Run[EncoderJob], station: AngleStation) -> None:
        assert run.after_break is not None
        self._run, self._station, self._break = run, station, run.after_break
        settings = run.job.settings
        self._within = _ON_PATH + (2 * (settings.largest_division_error or 0) + settings.resolution) / 3600
        self._remounts = [remount(series) for series in range(run.job.points + 1)]

    def find_the_start_again(self) -> None:
        """Finds the start of the turn. If that fails, it sets aside what was measured, and the run begins again."""
        table = self._station.table.table
        if not (
            (self._by_hand() if table.identity.by_hand else self._by_motor()) and self._second_axis_holds()
        ):
            self._run.memo(START_LOST, True)
            self._begin_again(
                Message("encoder.start_lost", "the start of the turn was lost in a break"), "start"
            )

    def _begin_again(self, reason: str, *steps: str) -> None:
        self._run.incident(
            "retake",
            Message(
                "encoder.measured_again",
                "Every part is measured from its beginning: {reason}.",
                reason=reason,
            ),
        )
        self._run.set_aside(self._run.parts, reason, [*steps, *self._remounts])
        self._run.memo(SIGNS, None)

    def _operator_vouches(self) -> bool:
        dialogue = self._run.dialogue
        text = Message(
            "encoder.same_zero_question",
            "Has the encoder's readout the same zero as before the break? If it can find that "
            "again, let it first.",
        )
        return (dialogue.operator.attended or dialogue.hands is not None) and dialogue.yes_or_no(
            Prompt("zero", text)
        )

    def _by_hand(self) -> bool:
        if (signs := self._run.recall(SIGNS)) is None or not self._operator_vouches():
            return False
        text = Message(
            "encoder.turn_to_start",
            "Turn the table forward until the encoder shows {reading}, the start of the turn.",
            reading=dms(signs[0] % 360, 1),
        )
        self._run.dialogue.confirm(Prompt("turn_to_reading", text, about={"encoder_deg": signs[0]}))
        self._station.table.start_here()
        return True

    def _holds(self, role: str, shown: float, angle: float, path: list[float]) -> bool:
        """Whether an instrument, which shows that it is at this angle, is where the run left it."""
        if role not in self._break.in_doubt:
            return True
        looks_reset = abs(shown) < _RESET and abs(angle - path[1]) > self._within
        return not looks_reset and min(path) - self._within <= angle <= max(path) + self._within

    def _counted(self, near_deg: float) -> tuple[float, float]:
        """What the encoder shows; and how far from the start that is, in the turn that is nearest to an angle."""
        at_start, sign = self._run.recall(SIGNS)[:2]
        shown = self._run.glance(self._station.encoder_channel())
        return wrap_deg(shown), near_deg + wrap_deg(sign * (shown - at_start) - near_deg)

    def _by_motor(self) -> bool:
        run, turntable = self._run, self._station.table
        origin, *path = run.recall("table")
        run.clock.sleep(run.job.settings.settle)
        here = turntable.table.position_deg()
        table_holds = self._holds("table", here, here - origin, path)
        if run.recall(SIGNS) is None:
            return table_holds and self._go_on(here - origin, here)
        shown, counted = self._counted(here - origin if table_holds else sum(path) / 2)
        apart = abs(wrap_deg(counted - (here - origin)))
        # They also agree if someone has turned the table; or if both were reset, and the turn began at their zeros.
        if (table_holds and apart < _SAME_POINTS) or (apart < self._within and abs(here) >= _RESET):
            return self._go_on(here - origin, here)
        encoder_holds = self._holds("encoder", shown, counted, path)
        if table_holds and (not encoder_holds or "table" not in self._break.in_doubt):
            return self._with_a_new_encoder_zero(here - origin) and self._go_on(here - origin, here)
        run.instruments["table"].require_no_travel()
        if (table_holds and "encoder" in self._break.in_doubt) or not encoder_holds:
            if not self._operator_vouches():
                return False
            counted = self._counted(sum(path) / 2)[1]
        run.incident(
            "check",
            Message(
                "encoder.table_zero_changed",
                "The table's zero has changed. The start of the turn is found by the encoder.",
            ),
        )
        self._go_on(counted)
        # There, the encoder's own error does not enter.
        turntable.go(0)
        turntable.shift_start(-self._counted(0)[1])
        return True

    def _go_on(self, angle_deg: float, here: float | None = None) -> bool:
        self._station.table.stands_at(angle_deg, here)
        self._run.stand_clear(ABOUT_TO_TURN)
        return True

    def _with_a_new_encoder_zero(self, angle_deg: float) -> bool:
        """Turns that are read from different zeros cannot be matched point by point."""
        run = self._run
        at_start, sign = run.recall(SIGNS)[:2]
        advice = Message(
            "encoder.must_show",
            "Where the table now stands, it must show {reading}",
            reading=dms((at_start + sign * angle_deg) % 360, 1),
        )
        by_hand = self._station.second_axis is None and any(map(run.has_done, self._remounts))
        is_needed = (
            run.job.settings.absolute_zero or by_hand or any(part in run.job.data for part in run.tables)
        )
        if run.dialogue.operator.attended and (is_needed or any(map(run.stored, run.parts))):
            text = Message(
                "encoder.restore_zero",
                "The encoder's readout has lost its zero. {advice}. Set it so, or all is measured again.",
                advice=advice,
            )
            run.dialogue.confirm(Prompt("zero", text))
            if abs(self._counted(angle_deg)[1] - angle_deg) < _SAME_POINTS:
                return True
        if is_needed:
            raise Stopped(
                Message(
                    "encoder.stopped_for_lost_zero",
                    "the encoder's readout has lost its zero. {advice}. Restore it, and resume.",
                    advice=advice,
                )
            )
        self._begin_again(Message("encoder.zero_lost", "the encoder's readout has lost its zero"))
        return True

    def _second_axis_holds(self) -> bool:
        if (axis := self._station.second_axis) is None:
            return True
        if axis.table.identity.by_hand:
            return False
        origin, *path = self._run.recall("second_axis")
        here = axis.table.position_deg()
        if self._holds("second_axis", here, here - origin, path):
            axis.stands_at(here - origin, here)
            return True
        self._run.instruments["second_axis"].require_no_travel()
        # At rest, and with nobody there, it is still where it was.
        if self._break.unbroken_watch and path[0] == path[1]:
            axis.stands_at(path[0], here)
            return True
        return False
