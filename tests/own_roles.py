"""A plug-in with three roles of its own: a lift with one axis, a cradle with two, and a gauge that only reads."""

from typing import Annotated, Protocol

from metrolab import extend as m
from metrolab.extend.benches import Axis, Bench, Mechanics
from metrolab.extend.drivers import LinkLost

ENTRY_POINTS = """
[metrolab.roles]
lift = own_roles:LIFT
cradle = own_roles:CRADLE
gauge = own_roles:GAUGE
[metrolab.drivers]
acme = own_roles:DRIVER
[metrolab.devices]
acme = own_roles:attach
[metrolab.procedures]
height = own_roles:Height
[metrolab.benches]
height = own_roles:HeightBench
"""
Mm = Annotated[float, m.In("mm")]


class Lift(m.Instrument, Protocol):
    def raise_to(self, height_mm: float) -> None: ...
    def park(self, *, at_mm: float = 60.0) -> None: ...
    def height_mm(self) -> float: ...
    def lamp(self, *, on: bool) -> bool: ...
    def stop(self) -> None: ...


class Cradle(m.Instrument, Protocol):
    def swing_to(self, tilt_deg: float, z_mm: float) -> None: ...
    def circle(self, tilt_deg: float, z_mm: float, radius: float) -> None: ...
    def place(self) -> tuple[float, float]: ...
    def stop(self) -> None: ...


class Gauge(m.Instrument, Protocol):
    def length_mm(self) -> float: ...


LIFT = m.Role(
    Lift,
    read="height_mm",
    display=lambda mm: f"{mm:.1f} mm",
    axes={"height": "mm"},
    moves={"raise_to": m.Move(lambda mm: [mm]), "park": m.Move(lambda mm: [mm])},
    still=["lamp"],
    position=lambda mm: [mm],
)
CRADLE = m.Role(
    Cradle,
    read="place",
    axes={"tilt": "deg", "z": "mm"},
    moves={
        "swing_to": m.Move(lambda tilt, z: [tilt, z]),
        "circle": m.Move(lambda tilt, z, radius: [tilt, z], lambda tilt, z, radius: radius),
    },
)
GAUGE = m.Role(Gauge, read="length_mm", display=lambda mm: f"{mm:.2f} mm", can_lose_zero=False)


class Everything:
    """One instrument that fills all three roles."""

    identity = m.Identity("Acme")

    def __init__(self, bench, role):
        self._bench, self._role = bench, role

    def _connected(self):
        if self._role in self._bench.unplugged:
            self._bench.unplugged.remove(self._role)
            raise LinkLost(f"{self._role}: the cable is out.")
        return self._bench

    def raise_to(self, mm):
        self._connected().lift.move(mm)

    def park(self, *, at_mm=60.0):
        self.raise_to(at_mm)

    def jog(self, by_mm):
        self.raise_to(self.height_mm() + by_mm)

    def lamp(self, *, on):
        return on

    def height_mm(self):
        return self._connected().lift.position()

    def swing_to(self, tilt_deg, z_mm):
        self._connected().swung = tilt_deg, z_mm

    def circle(self, tilt_deg, z_mm, radius):
        self.swing_to(tilt_deg, z_mm)

    def place(self):
        return self._connected().swung

    def length_mm(self):
        return self.height_mm() + self._bench.truth["error"] + self._bench.random.gauss(0, 1e-4)

    def stop(self):
        self._bench.stopped.add(self._role)


class HeightBench(Bench):
    def set_up(self):
        self.lift = Axis(10.0, Mechanics(10.0, 0.0, 0.0, 0.0, 0.1), self.random, self.clock)
        self.swung, self.unplugged, self.stopped = (0.0, 0.0), set(), set()
        self.truth["error"] = self.random.uniform(0.01, 0.02)

    def instruments(self):
        return super().instruments() | {role: Everything(self, role) for role in ("lift", "cradle", "gauge")}


def attach(bench, role, options):
    return bench.instrument(role)


DRIVER = m.Driver(
    dict.fromkeys((Lift, Cradle, Gauge), m.Opener(m.Model, lambda _, station: station.simulated))
)


class Reading(m.Row):
    height: Mm
    shown: Mm


class Height(m.Procedure):
    title = "Height gauge"
    job_type = m.Job[m.Settings, m.Standards]
    parts = {"heights": Reading}  # noqa: RUF012

    def review(self, job, parts, imported):
        return []

    def plan(self, job, parts, roles):
        return m.Plan(["lift", "cradle", "gauge"], steps=3)

    def set_up(self, run):
        run.instruments["cradle"].swing_to(1.0, 2.0)

    def acquire(self, run):
        lift, gauge = run.instruments["lift"], run.instruments["gauge"]
        channel = m.Channel("shown", gauge, lambda: {"shown": gauge.length_mm()}, 0.01, "mm")

        def step(mm):
            return m.Step(
                str(mm),
                "a height",
                lambda: lift.raise_to(mm),
                [channel],
                lambda means: Reading(height=mm, **means),
            )

        with run.part("heights"):
            run.measure(m.Block("up", "Heights", [step(mm) for mm in (20.0, 30.0, 40.0)], lambda rows: None))

    def evaluate(self, job, tables):
        errors, out = [row.shown - row.height for row in tables["heights"]], m.Evaluation()
        out.report("error", "Error", m.combine(sum(errors) / len(errors), "mm", [m.Input("Lift", 1e-3)]))
        return out

    def present(self, job, result, folder):
        return m.Presentation([], [], budgets=["error"])
