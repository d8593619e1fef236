"""A planimeter, a square, and the hand that traces it."""

from typing import Annotated, ClassVar

from pydantic import Field

from metrolab.extend import Identity, In, Instrument, Message, Model, Prompt
from metrolab.extend.benches import Bench, Simulation
from metrolab.extend.fields import Percent, UmOrZero, Whole
from metrolab.extend.quantities import conversion

_TRACE_S = 25.0
# A hand wanders off the line and back about once in this length.
_WANDER_MM = 10.0
_SLIP = 0.88


class PlanimeterSimulation(Model):
    error: Percent | None = None
    # Clockwise minus counter-clockwise, as a roller that stands askew gives.
    direction_difference: Percent = 0.03
    # Whether a counter-clockwise trace shows as negative.
    signed: bool = True


class HandSimulation(Model):
    # Its standard deviation from the line.
    wander: UmOrZero = 80.0
    # The traces, counted from 1, in which the roller slips.
    slips: list[Annotated[Whole, Field(ge=1)]] = Field(default_factory=list)
    pause: Annotated[float, Field(ge=0), In("s")] = _TRACE_S


class TracingSimulation(Simulation):
    planimeter: PlanimeterSimulation = PlanimeterSimulation()
    hand: HandSimulation = HandSimulation()


class PlanimeterBench(Bench[None]):
    simulation_type: ClassVar[type[Simulation]] = TracingSimulation
    simulation: TracingSimulation

    def set_up(self) -> None:
        job, simulation = self.job, self.simulation
        random = self.random
        self._resolution: float = job.settings.resolution
        square = job.standards.square
        # One instrument measured both sides, so they are off by the same amount.
        off = self.drawn_error(square.uncertainty.as_input("", square.side_a))
        self._sides = square.side_a + off, square.side_b + off
        stated = simulation.planimeter.error
        self.true_error_percent = random.gauss(0, 0.1) if stated is None else stated
        self.truth["relative_error"] = self.true_error_percent
        self.traces, self._traces_by_itself = 0, False
        # When the present trace ends, and what the display then shows.
        self.traced_at, self._shown = 0.0, 0.0

    def serve(self) -> list[str]:
        self._traces_by_itself = True
        return [Message("sim.traces_by_itself", "The planimeter has a new trace ready for each request.")]

    def display(self, role: str, unit: str) -> float:
        if role == "environment":
            return super().display(role, unit)
        if self._traces_by_itself:
            self.act(Prompt("trace", "", about={"direction": "ccw" if self.traces % 2 else "cw"}))
        return self._shown * float(conversion("mm2", unit))

    def instruments(self) -> dict[str, Instrument]:
        return super().instruments() | {"planimeter": _Planimeter(self)}

    def answer(self, prompt: Prompt) -> str:
        if prompt.topic == "doubt":
            return "no" if self.traces in self.simulation.hand.slips else "yes"
        if prompt.topic != "read" or prompt.about["role"] == "environment":
            return super().answer(prompt)
        self.clock.sleep(self.traced_at - self.clock.monotonic())
        return f"{self.display('planimeter', prompt.unit or 'mm2'):.10g}"

    def act(self, prompt: Prompt) -> None:
        if prompt.topic != "trace":
            return
        meter, hand = self.simulation.planimeter, self.simulation.hand
        self.traces += 1
        way = 1 if prompt.about["direction"] == "cw" else -1
        perimeter = 2 * sum(self._sides)
        traced = self._sides[0] * self._sides[1] + self.random.gauss(
            0, hand.wander / 1000 * (perimeter * _WANDER_MM) ** 0.5
        )
        area = traced * (1 + (self.true_error_percent + way * meter.direction_difference / 2) / 100)
        area *= _SLIP if self.traces in hand.slips else 1
        self._shown = round(area / self._resolution) * self._resolution * (way if meter.signed else 1)
        self.traced_at = self.clock.monotonic() + hand.pause


class _Planimeter:
    identity = Identity("simulated planimeter", simulated=True)  # no message
    sends_itself = False

    def __init__(self, bench: PlanimeterBench) -> None:
        self._bench = bench

    def area_mm2(self) -> float:
        self._bench.clock.sleep(self._bench.traced_at - self._bench.clock.monotonic())
        return self._bench.display("planimeter", "mm2")
