"""A fault at a seeded moment of a run: is every stored value still one that the bench really showed?"""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from functools import cache
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory
from typing import Any

from metrolab.calibrating.examples import example_lab
from metrolab.calibrating.run import RunOptions, run_job
from metrolab.dialogue.prompts import Unattended
from metrolab.files.yamlfile import yaml_text
from metrolab.instruments.rig import Rig
from metrolab.instruments.simulation_block import FaultKind, StagedFault
from metrolab.lab.folder import Lab
from metrolab.record.record import Reading, Record
from metrolab.record.result import Result
from metrolab.results.result import result_of

# An instrument may hand out its last frame.
_FRAME = timedelta(seconds=0.05)
# Half of the last digit that is sent. A stage's sample is a mean of two, between which it may still ring.
_WITHIN = {
    "encoder": 6e-7,
    "table": 6e-7,
    "autocollimator": 6e-3,
    "x_mm": 6e-6,
    "stage_x_mm": 1e-4,
    "area": 1e-3,
    "temperature": 0.051,
}


@dataclass(frozen=True)
class Case:
    job: Path
    # Each role's keys in the rig.
    instruments: dict[str, dict[str, Any]] = field(hash=False)
    # The one that has the fault.
    role: str
    # Faults after which it must stop, since only a person can put them right.
    stops_on: tuple[FaultKind, ...] = ()


class _Shown:
    """Every value that a bench gives out, with its time; and when an axis last set off."""

    def __init__(self, rig: Rig) -> None:
        self.rig, self.values = rig, defaultdict[str, list[tuple[datetime, float]]](list)
        self.moves: list[datetime] = []
        bench, devices = rig.bench, rig.devices
        self._tap(
            bench, "encoder_reading_deg", "encoder", lambda deg: deg - getattr(devices["encoder"], "zero", 0)
        )
        self._tap(bench, "beam", "autocollimator", lambda tilt: tilt.along_arcsec)
        self._tap(bench, "probe", "x_mm", lambda touch: touch[0])
        self._tap(bench.room, "conditions", "temperature", lambda room: room.temperature_c)
        if "planimeter" in devices:
            self._tap(bench, "display", "area", lambda cm2: 100 * cm2)
        for role, name in (("table", "table"), ("stage", "stage_x_mm")):
            if drives := getattr(devices.get(role), "drives", None):
                self._tap(
                    next(iter(drives.values())) if isinstance(drives, dict) else drives[0],
                    "shown",
                    name,
                    float,
                )
        if "table" in devices:
            start_move = bench.axes["table"].start_move

            def noted(target: float, **how: bool) -> None:
                self.moves.append(rig.clock.now())
                start_move(target, **how)

            bench.axes["table"].start_move = noted

    def _tap(self, source: Any, method: str, name: str, number: Callable[[Any], float]) -> None:
        original: Any = getattr(source, method, None)

        def tapped(*arguments: Any) -> Any:
            if (value := original(*arguments)) is not None:
                self.values[name].append((self.rig.clock.now(), number(value)))
            return value

        if original is not None:
            setattr(source, method, tapped)

    def checks(self, record: Record) -> Iterator[tuple[Reading, str, bool]]:
        """For each stored sample: whether it was shown since the last move, and since the reading before."""
        before = record.started
        for reading in record.readings:
            since = max([before - _FRAME, *(moved for moved in self.moves if moved < reading.time)])
            typed = {
                key: [float(reading.row[key].split()[0])]
                for key in ("area", "temperature")
                if key in reading.row
            }
            for name, samples in (dict(reading.samples) | typed).items():
                if name in self.values:
                    shown = [value for time, value in self.values[name] if since <= time <= reading.time]
                    for sample in samples:
                        yield reading, name, any(abs(sample - value) <= _WITHIN[name] for value in shown)
            before = reading.time


@dataclass(frozen=True)
class Outcome:
    result: Result
    began: bool
    samples: int
    wrong: list[str]
    # Of the result from the truth, in units of U.
    worst_miss: float


def _run(case: Case, seed: int, fault: Callable[[Any], StagedFault] | None) -> tuple[Record, _Shown, int]:
    taps, opening = list[_Shown](), list[int]()

    def prepare(rig: Rig) -> None:
        taps.append(_Shown(rig))
        opening.append(rig.devices[case.role].commands)
        if fault is not None:
            rig.devices[case.role].stage(fault(rig.devices[case.role]))

    with TemporaryDirectory() as folder:
        path = Path(folder, "rig.yaml")
        slots = {role: {"address": "sim"} | slot for role, slot in case.instruments.items()}
        path.write_text(yaml_text({"instruments": slots}), encoding="utf-8")
        options = RunOptions(str(path), seed=seed, yes=True, source=example_lab(), on_open=prepare)
        return run_job(case.job, Lab(Path(folder)), Unattended(), options), taps[0], opening[0]


@dataclass(frozen=True)
class Calm:
    """A run of a case without a fault."""

    kinds: tuple[FaultKind, ...]
    commands: range
    seconds: float


@cache
def calm(case: Case) -> Calm:
    record, shown, opening = _run(case, 0, None)
    device = shown.rig.devices[case.role]
    return Calm(
        device.fault_kinds, range(opening, device.commands), (record.ended - record.started).total_seconds()
    )


def with_a_fault(case: Case, kind: FaultKind, seed: int) -> Outcome:
    random, usual = Random(f"{kind} {seed}"), calm(case)

    def fault(device: Any) -> StagedFault:
        timeout = random.choice([2, 5, 8, 11])
        lasts = (
            None
            if kind == "short_move"
            else timeout + random.random()
            if kind in ("late", "stall")
            else random.uniform(0.3, 12)
        )
        if usual.commands:
            return StagedFault(
                role=case.role,
                kind=kind,
                after=random.choice(usual.commands[: -len(usual.commands) // 20]),
                lasts=lasts,
            )
        return StagedFault(
            role=case.role, kind=kind, at=random.uniform(0.1, 0.9) * usual.seconds, lasts=lasts
        )

    record, shown, _ = _run(case, seed, fault)
    result, checks = result_of(record), list(shown.checks(record))
    misses = (
        [abs(off) / U for off, U in shown.rig.bench.against_truth(result)]
        if record.status == "complete"
        else []
    )
    wrong = [f"{name} of {reading.part} {reading.key}" for reading, name, right in checks if not right]
    return Outcome(
        result, kind in shown.rig.devices[case.role].faults_begun, len(checks), wrong, max(misses, default=0)
    )
