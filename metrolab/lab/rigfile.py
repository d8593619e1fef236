"""A rig file: which instrument fills which role, and where it is connected."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Annotated, Any

from pydantic import ConfigDict, Field

from metrolab.lab.schema import AnyCase, Model, Versioned
from metrolab.lab.yamlfile import Document, read_yaml


class Slot(Model):
    """One instrument. Any further keys are its driver's options, which the driver checks."""

    model_config = ConfigDict(extra="allow")

    driver: Annotated[str, AnyCase]
    address: str | None = None
    # Its entry in the register, for a job that does not name one.
    standard: str | None = None

    @property
    def options(self) -> dict[str, Any]:
        return dict(self.model_extra or {})

    @property
    def simulated(self) -> bool:
        return "sim" in (self.driver, self.address)


class RigSettings(Versioned):
    name: str | None = None
    instruments: dict[str, Slot]
    simulated: bool = False
    simulation: dict[str, Any] = Field(default_factory=dict)


@dataclass(frozen=True)
class RigFile:
    settings: RigSettings
    document: Document = field(compare=False)

    @property
    def simulated(self) -> bool:
        return self.settings.simulated or any(slot.simulated for slot in self.settings.instruments.values())


def read_rig(path: Path) -> RigFile:
    return read_yaml(path, lambda document: RigFile(document.validate(RigSettings, document.data), document))
