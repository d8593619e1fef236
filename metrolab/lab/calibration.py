"""An earlier calibration, as a job that rests on it keeps it. So that job's run is complete in itself."""

from typing import Any

from pydantic import Field

from metrolab.files.schema import Day, Model, Number


class Found(Model):
    value: Number
    u: Number


class Calibration(Model):
    run: str
    date: Day
    valid_until: Day | None = None
    # Its job, as the run stored it.
    job: dict[str, Any]
    results: dict[str, Found]
    # The parts that were measured in pictures or maps, and not typed.
    pictured: list[str] = Field(default_factory=list)
    # Of the readings that state a `picture_size`.
    picture_sizes: list[str] = Field(default_factory=list)

    @property
    def simulated(self) -> bool:
        return str(self.job.get("simulated")).lower() == "true"
