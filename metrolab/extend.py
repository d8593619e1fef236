"""What a lab's own driver or procedure imports. All of it is promised for good; see docs/extending.md."""

from metrolab.analysis.evaluation import Check, Evaluation, Limit
from metrolab.analysis.inputs import Input
from metrolab.analysis.uncertainty import combine
from metrolab.errors import FellShort, InputError, InstrumentError, NoSignal
from metrolab.files.labels import about
from metrolab.files.schema import In, Model
from metrolab.files.tables.rows import Row
from metrolab.instruments.driver import Driver, Opener, Station
from metrolab.instruments.roles import (
    AreaMeter,
    Autocollimator,
    Conditions,
    EncoderReadout,
    Environment,
    Identity,
    Position,
    RotaryTable,
    Stage,
    Tilt,
)
from metrolab.lab.job import Job, Settings
from metrolab.lab.standards import Standard, Standards, Uncertainty
from metrolab.procedure import Plan, Procedure
from metrolab.report.model import Figure, Paragraph, Presentation, Section, Table
from metrolab.runner.block import Block, Capture, Captured, Step
from metrolab.runner.run import Run
from metrolab.runner.sampling import Channel

__all__ = [
    "AreaMeter",
    "Autocollimator",
    "Block",
    "Capture",
    "Captured",
    "Channel",
    "Check",
    "Conditions",
    "Driver",
    "EncoderReadout",
    "Environment",
    "Evaluation",
    "FellShort",
    "Figure",
    "Identity",
    "In",
    "Input",
    "InputError",
    "InstrumentError",
    "Job",
    "Limit",
    "Model",
    "NoSignal",
    "Opener",
    "Paragraph",
    "Plan",
    "Position",
    "Presentation",
    "Procedure",
    "RotaryTable",
    "Row",
    "Run",
    "Section",
    "Settings",
    "Stage",
    "Standard",
    "Standards",
    "Station",
    "Step",
    "Table",
    "Tilt",
    "Uncertainty",
    "about",
    "combine",
]
