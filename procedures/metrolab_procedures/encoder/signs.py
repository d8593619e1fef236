"""The sign check: which way, and roughly how far, each instrument counts when the table turns forward."""

from collections.abc import Sequence
from dataclasses import dataclass

from metrolab.extend import InputError, Message
from metrolab_procedures.encoder.job import EncoderJob
from metrolab_procedures.encoder.rows import SignReading
from metrolab_procedures.encoder.turn import Sense, in_arcsec

_ROUGH = 0.2


@dataclass(frozen=True)
class Signs:
    encoder: int = 1
    autocollimator: int = 1
    faces: int = 1
    second_axis: int = 1

    @property
    def sense(self) -> Sense:
        return Sense.of(self.encoder, self.faces)

    @property
    def tilt(self) -> int:
        """What an autocollimator reading is multiplied by, so that it rises as the angle does.

        When encoder and faces both count down, the angle rises as the table turns back.
        """
        return self.autocollimator * max(self.encoder, self.faces)


def probe_arcsec(job: EncoderJob, autocollimator_range: float | None) -> float:
    """Gives a turn that is large against the encoder's errors, and keeps the face in the beam."""
    settings = job.settings
    wanted = max(100.0, 10 * settings.resolution, 5 * (settings.largest_division_error or 0))
    if not settings.uses_polygon:
        return max(wanted, 3600.0)
    return min(wanted, (autocollimator_range or 1000.0) / 2)


def _sign(name: str, counted: float, turned: float, slack: float) -> int:
    if abs(abs(counted) - turned) > _ROUGH * turned + slack or counted == 0:
        raise InputError(
            Message(
                "encoder.miscounted",
                "the {instrument} counted {counted:.1f}″ for a turn of {turned:.1f}″; check its unit "
                "and its mounting.",
                instrument=name,
                counted=counted,
                turned=turned,
            )
        )
    return 1 if counted > 0 else -1


def signs_of(job: EncoderJob, rows: Sequence[SignReading]) -> Signs:
    """Gives the signs, or raises InputError if the instruments disagree about the size of the turn."""
    if [row.moved for row in rows] not in (["nothing", "table"], ["nothing", "table", "second_axis"]):
        raise rows[0].error(Message("encoder.no_sign_check", "these are not the readings of a sign check."))
    start, moved, *second = rows
    resolution = job.settings.resolution
    turned = in_arcsec(moved.table - start.table)
    if turned <= resolution:
        raise InputError(
            Message(
                "encoder.turned_too_little",
                "the table turned by {turned:.1f}″, too little to tell the signs.",
                turned=turned,
            )
        )
    encoder = _sign(
        Message("encoder.item", "encoder"), in_arcsec(moved.encoder - start.encoder), turned, resolution
    )
    if not job.settings.uses_polygon:
        return Signs(encoder)

    def tilted(row: SignReading) -> float:
        return (row.autocollimator or 0) - (start.autocollimator or 0)

    autocollimator = _sign(
        Message("encoder.autocollimator_in_sentence", "autocollimator"), tilted(moved), turned, 0
    )
    second_axis = 1
    for row in second:
        if abs(in_arcsec(row.encoder - start.encoder)) > _ROUGH * turned + resolution:
            raise InputError(
                Message(
                    "encoder.second_axis_turns_encoder",
                    "the second axis turned the encoder; it must turn only the polygon.",
                )
            )
        second_axis = autocollimator * _sign(
            Message("encoder.autocollimator_on_second_axis", "autocollimator, on the second axis,"),
            tilted(row),
            turned,
            0,
        )
    return Signs(encoder, autocollimator, -1 if job.settings.face_order == "falling" else 1, second_axis)
