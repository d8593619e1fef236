"""The copy of an earlier calibration that a job keeps if it rests on one, so that its run is complete in itself."""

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

    @property
    def simulated(self) -> bool:
        return str(self.job.get("simulated")).lower() == "true"
