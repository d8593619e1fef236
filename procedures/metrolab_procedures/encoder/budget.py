"""The uncertainty budgets (JJF 1115 Annex D).

`published` has each line once. `complete` counts whatever is read twice, since an error is the
difference of two readings.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

from metrolab.extend import Input, Message
from metrolab.extend.uncertainty import sampling_scatter
from metrolab_procedures.encoder.job import EncoderJob
from metrolab_procedures.encoder.permutation import Separation
from metrolab_procedures.encoder.returns import Repeatability

_RESOLUTION_DOF = 50
_GIVEN_REPEATABILITY_DOF = 31


def _second_face(source: str) -> str:
    return Message("encoder.second_face", "{source}, second face", source=source)


def _second_reading(source: str) -> str:
    return Message("encoder.second_reading", "{source}, second reading", source=source)


@dataclass(frozen=True)
class Budgets:
    job: EncoderJob
    measured: Repeatability | None
    separation: Separation | None

    def division(self, *, faces: int = 1, subdivided: int = 0) -> list[Input]:
        """Gives the budget of an error that spans so many faces, with so many readings from the subdivision."""
        if self.separation is not None:
            own = [
                self.separation.scatter(
                    Message("encoder.permutation_scatter", "Permutation, residual"),
                    2 / len(self.separation.errors),
                )
            ]
            if subdivided and self._complete:
                # These were read once, and not averaged over all the series.
                own.append(
                    self.separation.scatter(
                        Message("encoder.subdivision_scatter", "Subdivision, single readings"), subdivided
                    )
                )
            return self._between_readings(own)
        own = self.repeatability_line()
        if self.job.settings.uses_polygon:
            assert self.job.polygon.uncertainty is not None
            polygon = self.job.polygon.uncertainty.as_input(Message("encoder.polygon", "Polygon"))
            own += self._twice(polygon, _second_face) if faces == 2 else [polygon]
        return self._between_readings(own)

    def same_point(self) -> list[Input]:
        """Gives the budget of a difference between two visits to one point, in which the polygon cancels."""
        return self._between_readings(self.repeatability_line())

    def repeatability(self) -> list[Input]:
        assert self.measured is not None
        return self._between_readings([sampling_scatter(self.measured.value, self.measured.dof)])

    def repeatability_line(self) -> list[Input]:
        """Gives the line for the encoder's repeatability, or no line if nothing is known of it."""
        source, given = (
            Message("encoder.encoder_repeatability", "Encoder repeatability"),
            self.job.settings.repeatability,
        )
        if self.measured is not None:
            return [Input(source, self.measured.value / 3, self.measured.dof)]
        if given is not None:
            return [Input(source, given / 3, _GIVEN_REPEATABILITY_DOF)]
        return [self.separation.scatter(source, 2)] if self.separation is not None else []

    @property
    def _complete(self) -> bool:
        return self.job.settings.budget == "complete"

    def _twice(self, line: Input, second: Callable[[str], str]) -> list[Input]:
        """Gives a line twice in the complete budget, and else once. `second` names the repeated line."""
        return [line, replace(line, source=second(line.source))] if self._complete else [line]

    def _between_readings(self, own: list[Input]) -> list[Input]:
        settings, standards = self.job.settings, self.job.standards
        name, scale = (
            (Message("encoder.autocollimator", "Autocollimator"), standards.autocollimator)
            if settings.uses_polygon
            else (Message("encoder.table", "Table"), standards.table)
        )
        assert scale is not None and scale.uncertainty is not None
        resolution = Input.within(
            Message("encoder.encoder_resolution", "Encoder resolution"),
            settings.resolution / 2,
            _RESOLUTION_DOF,
        )
        return [
            *self._twice(resolution, _second_reading),
            *own,
            *self._twice(scale.uncertainty.as_input(name), _second_reading),
        ]
