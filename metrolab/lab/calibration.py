"""The copy of an earlier calibration that a job keeps if it rests on one, so that its run is complete in itself."""

from typing import Any

from pydantic import Field

from metrolab.files.schema import Day, Model, Number


class Found(Model):
    """One result of an earlier calibration: its `value` and its standard uncertainty `u`, in that result's unit."""

    value: Number
    u: Number


class Calibration(Model):
    """An earlier run that a job rests on, such as the calibration of a camera's scale.

    It has the name of the `run`, the `date` of its readings, the day that it is `valid_until`, its `job` as it was
    stored, and its `results` by name. The later job keeps this copy, so that its own run is complete in itself.
    """

    run: str
    date: Day
    valid_until: Day | None = None
    # Its job, as the run stored it.
    job: dict[str, Any]
    results: dict[str, Found]
    # The parts that were measured in pictures or maps, and not typed.
    pictured: list[str] = Field(default_factory=list)

    @property
    def simulated(self) -> bool:
        return str(self.job.get("simulated")).lower() == "true"
