"""A rig file: which instrument fills which role, and where it is connected."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Annotated, Any

from pydantic import ConfigDict, Field

from metrolab.files.schema import AnyCase, In, Model, Versioned, from_text, key_name
from metrolab.files.yamlfile import Document, read_yaml

# The addresses of instruments that exist only in this process.
IN_MEMORY = ("sim", "pyvisa-sim")


def is_pyvisa_sim(visa_library: str) -> bool:
    return visa_library.strip().lower().endswith("@sim")


class Slot(Model):
    """One instrument. Any further keys are its driver's options, which the driver checks."""

    model_config = ConfigDict(extra="allow")

    driver: Annotated[str, AnyCase]
    address: str | None = None
    # Its entry in the register, for a job that does not name one.
    standard: str | None = None
    # What it must give as its serial number, if that is not the register's.
    serial: str | None = None
    # Soft limits, whose form depends on the role.
    travel: Any = None

    @property
    def options(self) -> dict[str, Any]:
        return dict(self.model_extra or {})

    @property
    def on_bench(self) -> bool:
        return "sim" in (self.driver, self.address)

    @property
    def in_memory(self) -> bool:
        """Tells whether it exists only in this process, as on a bench or in pyvisa-sim."""
        library = {key_name(key): value for key, value in self.options.items()}.get("visa_library")
        return self.on_bench or self.address in IN_MEMORY or is_pyvisa_sim(str(library or ""))


class RigSettings(Versioned):
    name: str | None = None
    instruments: dict[Annotated[str, from_text(key_name)], Slot]
    # How long a fault may last before the run stops.
    patience: Annotated[float, Field(ge=0, le=86400), In("s")] = 30.0
    simulated: bool = False
    simulation: dict[str, Any] = Field(default_factory=dict)


@dataclass(frozen=True)
class RigFile:
    settings: RigSettings
    document: Document = field(compare=False)
    # The wire log that stands in for the instruments.
    replay: Path | None = None

    @property
    def simulated(self) -> bool:
        slots = self.settings.instruments.values()
        return self.settings.simulated or self.replay is not None or any(slot.in_memory for slot in slots)


def rig_from(data: dict[str, Any], path: Path, replay: Path | None = None) -> RigFile:
    """Makes a rig file from settings that were stored. Their relative paths start from `path`."""
    document = Document(path, data, sources=[path])
    return RigFile(document.validate(RigSettings, data), document, replay)


def read_rig(path: Path) -> RigFile:
    return read_yaml(path, lambda document: RigFile(document.validate(RigSettings, document.data), document))
