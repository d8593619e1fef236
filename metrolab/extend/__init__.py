"""What a lab's own procedure, driver or bench imports. All of it is promised for good; see docs/extending.md.

The names here are those that most plug-ins need. The rest is in modules by subject, such as `extend.pictures`, which
are imported on first use.
"""

from importlib import import_module
from importlib.util import find_spec
from types import ModuleType

from metrolab.analysis.budget import Budget, Estimate
from metrolab.analysis.conditions import RoomLimits
from metrolab.analysis.evaluation import Check, Evaluation, EveryRow, Limit, Slip
from metrolab.analysis.inputs import Input
from metrolab.analysis.uncertainty import combine, propagate
from metrolab.clock import Clock
from metrolab.dialogue.prompts import Prompt
from metrolab.errors import FellShort, InputError, InstrumentError, NoSignal, NotMeasurable, Stopped
from metrolab.files.labels import about
from metrolab.files.schema import In, Model
from metrolab.files.tables.rows import Row
from metrolab.instruments.driver import Driver, Opener, Station
from metrolab.instruments.role import LiveValue, Move, Role
from metrolab.instruments.roles import (
    AreaMeter,
    Autocollimator,
    Camera,
    Conditions,
    EncoderReadout,
    Environment,
    Identity,
    Instrument,
    OpticalCmm,
    Position,
    Profilometer,
    RotaryTable,
    Stage,
    Tilt,
)
from metrolab.lab.job import AnyJob, Item, Job, Settings
from metrolab.lab.standards import Standard, Standards, Uncertainty
from metrolab.messages import Message
from metrolab.procedure import JobError, Plan, Procedure, Tables
from metrolab.record.result import Findings, Result
from metrolab.report.model import Content, Fields, Figure, Paragraph, Presentation, Section, Table
from metrolab.runner.block import Block, Capture, Captured, Impossible, Step
from metrolab.runner.run import Run
from metrolab.runner.sampling import Channel
from metrolab.units.added import Unit

__all__ = [
    "AnyJob",
    "AreaMeter",
    "Autocollimator",
    "Block",
    "Budget",
    "Camera",
    "Capture",
    "Captured",
    "Channel",
    "Check",
    "Clock",
    "Conditions",
    "Content",
    "Driver",
    "EncoderReadout",
    "Environment",
    "Estimate",
    "Evaluation",
    "EveryRow",
    "FellShort",
    "Fields",
    "Figure",
    "Findings",
    "Identity",
    "Impossible",
    "In",
    "Input",
    "InputError",
    "Instrument",
    "InstrumentError",
    "Item",
    "Job",
    "JobError",
    "Limit",
    "LiveValue",
    "Message",
    "Model",
    "Move",
    "NoSignal",
    "NotMeasurable",
    "Opener",
    "OpticalCmm",
    "Paragraph",
    "Plan",
    "Position",
    "Presentation",
    "Procedure",
    "Profilometer",
    "Prompt",
    "Result",
    "Role",
    "RoomLimits",
    "RotaryTable",
    "Row",
    "Run",
    "Section",
    "Settings",
    "Slip",
    "Stage",
    "Standard",
    "Standards",
    "Station",
    "Step",
    "Stopped",
    "Table",
    "Tables",
    "Tilt",
    "Uncertainty",
    "Unit",
    "about",
    "combine",
    "propagate",
]


def __getattr__(name: str) -> ModuleType:
    # So that `extend.vision` works without an import of its own, and only its users wait for OpenCV.
    if name.startswith("_") or find_spec(f"{__name__}.{name}") is None:
        raise AttributeError(f"module '{__name__}' has no attribute '{name}'")
    return import_module(f"{__name__}.{name}")
