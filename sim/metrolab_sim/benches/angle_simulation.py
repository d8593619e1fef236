"""The `simulation` block of an angle bench. What is left out is drawn from the seed, to suit the job."""

from typing import Annotated, Literal

from pydantic import Field

from metrolab.extend import In, Model
from metrolab.extend.benches import Simulation
from metrolab.extend.fields import AnyCase, Arcsec, ArcsecOrZero, Degrees, PositiveArcsec, Whole


class Wave(Model):
    """amplitude · sin(order · angle + phase), with the angle from the encoder's zero."""

    order: Annotated[Whole, Field(ge=1)]
    amplitude: Arcsec
    phase: Degrees = 0.0


class EncoderSimulation(Model):
    harmonics: list[Wave] | None = None
    # The amplitude of the error within one signal period, if the job has a `subdivision_period`.
    interpolation: Arcsec | None = None
    # The standard deviation from one stop to the next.
    noise: ArcsecOrZero | None = None
    hysteresis: Arcsec | None = None
    start: Degrees = 0.0
    backward: bool = False
    wraps: Annotated[Literal["at 360", "at 180", "never"], AnyCase] = "at 360"
    # The coupling slips by `slip`, half way round, in this many turns.
    slips: Annotated[Whole, Field(ge=0)] = 0
    slip: Arcsec = 3.0


class TableSimulation(Model):
    start: Degrees = 0.0
    speed: Annotated[float, Field(gt=0), In("deg/s")] = 20.0
    stop_scatter: ArcsecOrZero = 0.5
    backlash: ArcsecOrZero = 1.5
    ringing: ArcsecOrZero = 5.0


class AutocollimatorSimulation(Model):
    reversed: bool = False
    noise: ArcsecOrZero = 0.02
    range: PositiveArcsec = 1000.0


class PolygonSimulation(Model):
    pyramid: ArcsecOrZero = 8.0
    # How it was really mounted, if not as the job says.
    first_face: Annotated[Whole, Field(ge=1)] | None = None
    face_order: Annotated[Literal["rising", "falling"], AnyCase] | None = None


class AngleSimulation(Simulation):
    encoder: EncoderSimulation = EncoderSimulation()
    table: TableSimulation = TableSimulation()
    autocollimator: AutocollimatorSimulation = AutocollimatorSimulation()
    polygon: PolygonSimulation = PolygonSimulation()
