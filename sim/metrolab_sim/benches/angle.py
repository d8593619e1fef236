"""An angle bench: a table carrying an encoder and a polygon, an autocollimator, and a pair of hands."""

import math
from collections.abc import Mapping
from functools import partial
from typing import Any, ClassVar

from metrolab.extend import Findings, Identity, Instrument, Message, NoSignal, Prompt, Tilt
from metrolab.extend.benches import Axis, Bench, Mechanics, Simulation
from metrolab.extend.geometry import wrap_deg
from metrolab.extend.quantities import conversion, dms
from metrolab_sim.benches.angle_simulation import AngleSimulation
from metrolab_sim.benches.angle_truth import TrueEncoder, scale_error, true_polygon
from metrolab_sim.benches.axis import Drive

_SAMPLE_S = 0.04
_BEAM_DRIFT_ARCSEC_PER_K = 0.2
_AIM_ARCSEC = 4.0  # how well a hand centres a face


class AngleBench(Bench[None]):
    simulation_type: ClassVar[type[Simulation]] = AngleSimulation
    simulation: AngleSimulation

    def set_up(self) -> None:
        job, simulation = self.job, self.simulation
        random = self.random
        self._resolution: float = job.settings.resolution
        standards, table = job.standards, simulation.table

        self.encoder = TrueEncoder(job, simulation.encoder, random)
        self.polygon = true_polygon(standards.polygon, random)
        self._table_error = scale_error(standards.table, 360 / random.randint(5, 61), random)
        self._beam_error = scale_error(standards.autocollimator, random.uniform(3, 12), random)
        mechanics = Mechanics(
            table.speed,
            table.stop_scatter / 3600,
            table.backlash / 3600,
            table.ringing / 3600,
            ringing_s=0.15,
        )
        self.axes = {
            "table": Axis(table.start, mechanics, random, self.clock),
            "second_axis": Axis(0.0, mechanics, random, self.clock),
        }

        self._sense = -1 if simulation.encoder.backward else 1
        self._zero = table.start - self._sense * simulation.encoder.start
        self._first_face = (simulation.polygon.first_face or job.settings.first_face) - 1
        self._face_order = (
            -1 if (simulation.polygon.face_order or job.settings.face_order) == "falling" else 1
        )
        self._stop = (0, 0.0)
        self._slips, self._last_seen = 0, table.start
        self._turn_start = self._facing = table.start
        self._align(self._table_at(0.0) if job.settings.absolute_zero else table.start)

    def state(self) -> dict[str, object]:
        places = [axis.position() for axis in self.axes.values()]
        return {"axes": places, "start": self._turn_start, "facing": self._facing, "slips": self._slips}

    def restore(self, state: Mapping[str, Any], elapsed_s: float) -> None:
        super().restore(state, elapsed_s)
        if state:
            for axis, position in zip(self.axes.values(), state["axes"], strict=True):
                axis.put(position)
            self._turn_start, self._facing, self._slips = state["start"], state["facing"], state["slips"]
            self._last_seen = state["axes"][0]

    def true_error_arcsec(self, angle_deg: float) -> float:
        """Gives the encoder's real error, this far from the start of the turn."""
        # When the encoder and the faces both count down, the angle rises as the table turns back.
        way = max(self._sense, self._face_order)
        start = self._turn_start - self._zero
        return way * (self.encoder.error_arcsec(start + way * angle_deg) - self.encoder.error_arcsec(start))

    def against_truth(self, result: Findings) -> list[tuple[float, float]]:
        """Gives how far each stated error is from the true one, with its U. Point 1 is right by definition."""
        return [
            (row["error_arcsec"] - self.true_error_arcsec(row["angle_deg"]), row["U_arcsec"])
            for row in result["tables"]["division"][1:]
        ]

    def table_reading_deg(self, role: str) -> float:
        position = self.axes[role].position()
        return position + self._table_error(position) / 3600

    def drives(self, role: str) -> list[Drive]:
        return [Drive(self.axes[role], partial(self.table_reading_deg, role), "deg")]

    def display(self, role: str, unit: str) -> float:
        if role == "environment":
            return super().display(role, unit)
        if role == "encoder":
            return self.encoder_reading_deg() * float(conversion("deg", unit))
        return _Autocollimator(self).tilt().along_arcsec * float(conversion("arcsec", unit))

    def encoder_reading_deg(self) -> float:
        table, simulation = self.axes["table"], self.simulation.encoder
        position = table.position()
        if self._stop[0] != table.moves:
            self._stop = table.moves, self.random.gauss(0, self.encoder.noise)
        half_way = self._turn_start + 180
        passed = (position - half_way) // 360 > (self._last_seen - half_way) // 360
        if passed and self._slips < simulation.slips:
            self._slips += 1
        self._last_seen = position

        angle = position - self._zero
        lag = table.direction * self.encoder.hysteresis / 2 + self._slips * simulation.slip
        arcsec = 3600 * angle + self.encoder.error_arcsec(angle) + self._stop[1] - lag
        shown = self._sense * round(arcsec / self._resolution) * self._resolution / 3600
        return {"at 360": shown % 360, "at 180": wrap_deg(shown), "never": shown}[simulation.wraps]

    def beam(self) -> Tilt | None:
        """Gives what the autocollimator sees, or None when no face is within its range."""
        if not self.polygon:
            return None
        simulation, faces = self.simulation.autocollimator, len(self.polygon)
        turned = self.axes["table"].position() + self.axes["second_axis"].position() - self._facing
        steps = round(turned * faces / 360)
        face = (self._first_face + self._face_order * steps) % faces
        deviation = self._face_order * (self.polygon[face] - self.polygon[self._first_face % faces])
        tilt = 3600 * (turned - 360 * steps / faces) - deviation
        if abs(tilt) > simulation.range:
            return None
        tilt += self._beam_error(tilt) + _BEAM_DRIFT_ARCSEC_PER_K * self.room.warming_k()
        across = self.simulation.polygon.pyramid / 2 * math.cos(math.radians(turned))
        along, across = (value + self.random.gauss(0, simulation.noise) for value in (tilt, across))
        return Tilt(-along if simulation.reversed else along, across)

    def instruments(self) -> dict[str, Instrument]:
        return {
            **super().instruments(),
            **{role: _Table(self, role) for role in self.axes},
            "encoder": _Readout(self),
            "autocollimator": _Autocollimator(self),
        }

    def answer(self, prompt: Prompt) -> str:
        if prompt.topic != "read":
            return super().answer(prompt)
        self.clock.sleep(5)
        role, quantity = prompt.about["role"], prompt.about["quantity"]
        if role == "environment":
            return super().answer(prompt)
        if role == "autocollimator":
            tilt = _Autocollimator(self).tilt()
            return f"{tilt.along_arcsec if quantity == 'along' else tilt.across_arcsec:.2f}"
        return dms(self.encoder_reading_deg() if role == "encoder" else self.table_reading_deg(role) % 360, 2)

    def act(self, prompt: Prompt) -> None:
        table = self.axes["table"]
        match prompt.topic:
            case "turn":
                axis = self.axes[prompt.about["role"]]
                axis.move(axis.target + prompt.about["by_deg"])
                self.clock.sleep(2)
            case "turn_to_reading":
                table.move(self._table_at(prompt.about["encoder_deg"]))
                self.clock.sleep(2)
            case "align":
                self._align(table.position())
            case "remount":
                self._facing += self._aim() - 360 / len(self.polygon)

    def _table_at(self, encoder_deg: float) -> float:
        here = self.axes["table"].position()
        return here + wrap_deg(self._zero + self._sense * encoder_deg - here)

    def _align(self, position: float) -> None:
        self._turn_start = position
        self._facing = position + self.axes["second_axis"].position() + self._aim()

    def _aim(self) -> float:
        return self.random.uniform(-_AIM_ARCSEC, _AIM_ARCSEC) / 3600


class _Table:
    identity = Identity("simulated table", simulated=True)  # no message
    endless = False
    has_scale = True

    def __init__(self, bench: AngleBench, role: str) -> None:
        self._bench, self._role = bench, role

    def move_to(self, position_deg: float) -> None:
        self._bench.axes[self._role].move(position_deg)

    def position_deg(self) -> float:
        return self._bench.table_reading_deg(self._role)

    def stop(self) -> None:
        self._bench.axes[self._role].stop()


class _Autocollimator:
    identity = Identity("simulated autocollimator", simulated=True)  # no message

    def __init__(self, bench: AngleBench) -> None:
        self._bench = bench
        self.range_arcsec = bench.simulation.autocollimator.range

    def tilt(self) -> Tilt:
        self._bench.clock.sleep(_SAMPLE_S)
        tilt = self._bench.beam()
        if tilt is None:
            raise NoSignal(
                Message(
                    "sim.no_signal",
                    "autocollimator (sim): no signal. Check that a face is in the beam, and in range.",
                )
            )
        return tilt


class _Readout:
    identity = Identity("simulated readout", simulated=True)  # no message
    step_arcsec = None

    def __init__(self, bench: AngleBench) -> None:
        self._bench = bench

    def angle_deg(self) -> float:
        self._bench.clock.sleep(_SAMPLE_S)
        return self._bench.encoder_reading_deg()
