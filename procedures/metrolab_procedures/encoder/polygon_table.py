"""Do the readings fit the polygon's table, and if not, what would make them fit?"""

import math
from dataclasses import dataclass
from itertools import product

import numpy as np

from metrolab.extend import Check, Evaluation, Message, Slip
from metrolab.extend.geometry import Array
from metrolab.extend.messages import joined
from metrolab_procedures.encoder.corrections import (
    FEWEST_POINTS,
    Roughness,
    Slope,
    low_harmonics,
    own_harmonics,
    student,
)
from metrolab_procedures.encoder.job import EncoderJob
from metrolab_procedures.encoder.turn import Turn

DIVISION_ERRORS = ("division_error_pv", "division_error_max", "division_error_min")

# How often the slope alone may condemn a right table, on the roughest of encoders.
_FALSE_ALARMS = 0.002
# The odds against the table at which it is condemned, and at which it is warned of.
_CONDEMNED, _QUESTIONED = 5.0, 0.005
# With fewer degrees of freedom the odds are seldom that low even for a right table, so a warning needs more.
_ENOUGH_DOF, _QUESTIONED_WITH_FEW = 13, 0.3
# Two polygons of one class have deviations of about one size: this is the scatter of the logarithm of their ratio.
_POLYGONS_DIFFER = 0.3
# A slope nearer to one than this is no slip; an autocollimator's own error can give it.
_SLOPE_WITHIN = 0.3
# What a number is multiplied by, if it is in one of these units and was taken for arcseconds, or the reverse.
_UNITS = {"µrad": 0.206265, "mrad": 206.265, "arcmin": 60.0, "deg": 3600.0, "mdeg": 3.6}
_REASON = Message("encoder.polygon_table_in_doubt", "the polygon's table is in doubt")
_SETTLE_THE_SIGN = Message(
    "encoder.settle_the_sign",
    "To settle it, turn the table forward a little: the autocollimator's reading must "
    "rise. Then see whether the polygon's certificate gives deviations (actual minus "
    "nominal) or corrections. Change only what is wrong.",
)


def _doubt(name: str, detail: str, reason: str = _REASON) -> Slip:
    return Slip(name, detail, "verdict", reason, DIVISION_ERRORS)


@dataclass(frozen=True)
class Known:
    """What other readings say: that a rig has checked the autocollimator's sign, and the scatter of one reading."""

    sign: bool
    scatter: float = 0.0


@dataclass(frozen=True)
class _Mounting:
    """How the polygon and the autocollimator may have stood."""

    first: int
    direction: int
    is_reversed: bool


class _Comparison:
    def __init__(self, job: EncoderJob, turn: Turn, known: Known, *, only_low: bool = False) -> None:
        assert turn.reference.deviations is not None and job.standards.autocollimator is not None
        self.job, self.sign_is_known = job, known.sign
        self.table = np.array(turn.reference.deviations)
        self.faces = np.array([(point.face or 0) - 1 for point in turn.points])
        self.tilts = np.array([point.autocollimator for point in turn.points])
        self.order, self.errors = turn.sense.reference, np.array(turn.errors)
        self.certified = self.order * self.table[self.faces]
        self.uncorrected = self.errors + self.certified
        angles = [turn.angle_deg(point) for point in turn.points]
        self.rough = Roughness(
            low_harmonics(angles) if only_low else own_harmonics(angles, self.uncorrected, self.certified)
        )
        self.stated = self.rough.of(self.errors)
        self.u_table, u_beam = (
            each.uncertainty.as_input("").u if each.uncertainty else 0.0
            for each in (job.polygon, job.standards.autocollimator)
        )
        self.u_point = math.hypot(
            self.u_table, u_beam, max(job.settings.resolution / math.sqrt(12), known.scatter)
        )

    def _left_by_mounting(self, mounting: _Mounting) -> float:
        faces = (mounting.first + mounting.direction * self.order * (self.faces - self.faces[0])) % len(
            self.table
        )
        return self.rough.of(
            self.uncorrected + 2 * mounting.is_reversed * self.tilts - mounting.direction * self.table[faces]
        )

    def _left_by_table(self, table: Array) -> float:
        return self.rough.of(self.uncorrected - self.order * table[self.faces])

    def _is_much_better(self, left: float, choices: int) -> bool:
        """Says whether an explanation fits much better than the stated table, and also than no table at all.

        Without the second test, any smoother table would seem to explain a wrong one.
        """
        beats_the_stated = left < self.rough.much_better(choices) * self.stated
        beats_none = left < self.rough.much_better(1) * self.rough.of(self.uncorrected)
        return beats_the_stated and beats_none and self.stated > self.job.settings.resolution / 2

    def _scatter(self, left: float) -> str:
        return Message(
            "encoder.scatter_instead",
            "(scatter {left:.2f}″ instead of {stated:.2f}″)",
            left=left,
            stated=self.stated,
        )

    def better_explanation(self) -> Slip | None:
        """Tries other numberings, other signs and angles from face to face, and names the one that fits best."""
        signs = (False,) if self.sign_is_known else (False, True)
        mountings = [
            _Mounting(*each) for each in product(range(len(self.table)), (self.order, -self.order), signs)
        ]
        mounting = min(mountings, key=self._left_by_mounting)
        # Each angle may be listed at the face where it ends, or at the one where it starts.
        sums = np.cumsum(self.table - self.table.mean()), np.cumsum(np.append(0, self.table[1:]))
        from_face_1 = [way * each for each in (*sums, np.roll(sums[0], 1)) for way in (1, -1)]
        by_mounting, by_sign = self._left_by_mounting(mounting), self._left_by_table(-self.table)
        by_steps = min(map(self._left_by_table, from_face_1))
        by_beam = self._left_by_mounting(_Mounting(self.faces[0], self.order, True))
        if self._is_much_better(by_steps, len(from_face_1)) and by_steps < min(by_mounting, by_sign):
            return _doubt(
                "polygon_table",
                Message(
                    "encoder.table_face_to_face",
                    "The polygon's table seems to give the angles from face to face, and not from face "
                    "1: summed up, it fits the readings much better {scatter}.",
                    scatter=self._scatter(by_steps),
                ),
            )
        if self._is_much_better(by_sign, 1) and by_sign < 1.5 * by_mounting:
            return self._wrong_sign(
                by_sign, beam_too=by_beam < 1.5 * by_sign + 1e-6 and not self.sign_is_known
            )
        if self._is_much_better(by_mounting, len(mountings)):
            return self._wrong_mounting(mounting, by_mounting)
        return None

    def _wrong_sign(self, left: float, beam_too: bool) -> Slip:
        if beam_too:
            detail = Message(
                "encoder.table_or_beam_reversed",
                "The readings fit much better if either the polygon's table or the autocollimator's "
                "readings have the opposite sign {scatter}. The readings cannot tell which, and "
                "changing the wrong one would reverse every error. {advice}",
                scatter=self._scatter(left),
                advice=_SETTLE_THE_SIGN,
            )
        else:
            detail = Message(
                "encoder.table_reversed",
                "The readings fit much better if the polygon's table has the opposite sign "
                "{scatter}. It may list corrections, and not deviations (actual minus nominal).",
                scatter=self._scatter(left),
            )
        return _doubt("polygon_table", detail)

    def _wrong_mounting(self, mounting: _Mounting, left: float) -> Slip:
        changes = [
            Message("encoder.started_on_face", "the turn started on face {face}", face=mounting.first + 1)
        ]
        if mounting.direction != self.order:
            changes.append(
                Message("encoder.faces_numbered_in_reverse", "the faces are numbered the other way round")
            )
        if mounting.is_reversed:
            changes.append(
                Message("encoder.beam_reversed", "the autocollimator's readings have the opposite sign")
            )
        detail = Message(
            "encoder.other_mounting_fits",
            "The readings fit the polygon's certificate much better if {changes} {scatter}.",
            changes=joined(Message("encoder.and", " and "), changes),
            scatter=self._scatter(left),
        )
        reason = Message("encoder.numbering_in_doubt", "the numbering of the faces is in doubt")
        return _doubt("face_numbering", detail, reason)

    def blank_table(self) -> Slip | None:
        if self.table.any() or self.stated < 3 * self.u_point:
            return None
        detail = Message(
            "encoder.table_blank",
            "The polygon's table has zero for every face, but the readings are rough. It may not "
            "be filled in.",
        )
        return _doubt("polygon_table", detail)

    def odd_face(self) -> Slip | None:
        if (odd := self.rough.odd_point(self.errors, 4 * self.u_point)) is None:
            return None
        detail = Message(
            "encoder.odd_face",
            "The error at face {face} stands out from the curve by {size:.2f}″, so that face is "
            "suspect. Check its value and its sign in the polygon's table, and its reading.",
            face=self.faces[odd.index] + 1,
            size=abs(odd.size),
        )
        return _doubt(
            "odd_face", detail, Message("encoder.face_suspect", "one face of the polygon is suspect")
        )

    @property
    def is_telling(self) -> bool:
        """Whether the table stands out from its own uncertainty, and from that of a reading."""
        return self.rough.of(self.certified) > 1.5 * self.u_point

    def is_off(self, slope: Slope) -> bool:
        # A certificate's own errors are in the table and not in the readings, which lowers the slope.
        least = 1 - min(1, (self.u_table / self.rough.of(self.certified)) ** 2)
        is_low = least - slope.value > max(_SLOPE_WITHIN, student(slope.dof, _FALSE_ALARMS) * slope.u)
        is_high = slope.value - 1 > max(2 * _SLOPE_WITHIN, student(slope.dof, _FALSE_ALARMS / 4) * slope.u)
        return is_high or (is_low and self.is_telling)

    def odds_of_another_polygon(self) -> float:
        """Gives the odds that the table is another polygon's. They are zero if the uncertainties explain the rest."""
        ours, theirs = self.rough.of(self.uncorrected), self.rough.of(self.certified)
        if not self.is_telling or self.stated < 3 * self.u_point or not ours:
            return 0.0
        # Readings that are far rougher than the table show the encoder, and no polygon.
        likeness = math.exp(-((math.log(ours / theirs) / _POLYGONS_DIFFER) ** 2) / 2)
        return likeness * self.rough.odds_against(self.uncorrected, self.certified)

    def wrong_slope(self, slope: Slope) -> Slip:
        found = Message(
            "encoder.slope_found",
            "the readings show {slope:.2f} ± {uncertainty:.2f} times its deviations",
            slope=slope.value,
            uncertainty=2 * slope.u,
        )
        is_related = slope.value > 4 * slope.u
        is_a_unit = any(
            abs(slope.value - factor**way) < 3 * slope.u + 0.15 * factor**way
            for factor in _UNITS.values()
            for way in (1, -1)
        )
        if is_related and is_a_unit:
            return _doubt(
                "polygon_table",
                Message(
                    "encoder.table_in_wrong_unit",
                    "The polygon's table seems to be in the wrong unit: {found}.",
                    found=found,
                ),
            )
        return _doubt(
            "polygon_table",
            Message(
                "encoder.table_does_not_fit",
                "The polygon's table does not fit the readings: {found}. It may be the table of "
                "another polygon, or be in the wrong unit.",
                found=found,
            ),
        )


def check_polygon_table(job: EncoderJob, turn: Turn, known: Known, out: Evaluation) -> None:
    """Lists the checks `face_numbering` and `polygon_table`; or one slip, which names the likeliest cause."""
    if (count := len(turn.points)) < FEWEST_POINTS:
        out.check(
            Check(
                "face_numbering",
                None,
                Message(
                    "encoder.numbering_too_few_points",
                    "The face numbering cannot be checked with only {count} points.",
                    count=count,
                ),
            )
        )
        out.check(
            Check(
                "polygon_table",
                None,
                Message(
                    "encoder.table_too_few_points",
                    "The polygon's table cannot be checked with only {count} points.",
                    count=count,
                ),
            )
        )
        return
    compared = _Comparison(job, turn, known)
    slope = compared.rough.slope(compared.uncorrected, compared.certified)
    slip = (
        compared.blank_table()
        or compared.better_explanation()
        # On few faces, a wrongly numbered polygon can itself pass for a harmonic.
        or _Comparison(job, turn, known, only_low=True).better_explanation()
        or compared.odd_face()
    )
    odds = compared.odds_of_another_polygon()
    if slip is None and slope is not None and (compared.is_off(slope) or odds > _CONDEMNED):
        slip = compared.wrong_slope(slope)
    if slip is not None:
        out.slip(slip)
        return
    out.check(
        Check(
            "face_numbering",
            True,
            Message(
                "encoder.numbering_fits", "No other numbering of the faces fits the readings much better."
            ),
        )
    )
    stands_out = slope is not None and slope.value > max(0.5, student(slope.dof, _FALSE_ALARMS) * slope.u)
    if slope is not None and stands_out and compared.is_telling and odds < _QUESTIONED:
        share = f"{slope.value:.2f} ± {2 * slope.u:.2f}"
        detail = Message(
            "encoder.table_fits",
            "The readings show {share} times the polygon's deviations, as they should.",
            share=share,
        )
        out.check(Check("polygon_table", True, detail))
        return
    detail = Message(
        "encoder.table_unchecked",
        "The polygon's table could not be checked against the readings: its deviations are "
        "too small beside their uncertainty, or beside the roughness of the error curve.",
    )
    out.check(Check("polygon_table", None, detail))
    if odds >= (_QUESTIONED if compared.rough.dof >= _ENOUGH_DOF else _QUESTIONED_WITH_FEW):
        out.caution(
            Message(
                "encoder.table_unconfirmed",
                "The readings neither confirm the polygon's table nor rule it out. Make sure that it "
                "is this polygon's.",
            )
        )
