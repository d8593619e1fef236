"""What the pytest plug-in hands to a test."""

from collections.abc import Mapping
from contextlib import ExitStack
from functools import cached_property
from pathlib import Path
from tempfile import mkdtemp
from typing import cast

from metrolab.calibrating.examples import example_lab
from metrolab.calibrating.run import RunOptions, run_job
from metrolab.clock import VirtualClock
from metrolab.dialogue.prompts import Unattended
from metrolab.files.yamlfile import yaml_text
from metrolab.instruments.driver import AnyBench, FaultyDevice
from metrolab.instruments.rig import Rig
from metrolab.instruments.simulation_block import FaultKind, StagedFault
from metrolab.instruments.supervised import Supervised
from metrolab.lab.folder import Lab, find_lab
from metrolab.record.result import Result
from metrolab.results.result import result_of
from metrolab.rigs.check import rig_alone
from metrolab.simulation.bench import Bench


class SimulatedRig:
    """A rig on a simulated bench, for tests. The pytest fixture `simulated_rig` makes it.

    `instruments` has, for each role, the name of a driver or the role's keys as in a rig file. `job` is the path of
    a job or the name of an example job, and decides which bench is built. `simulation` is the rig's block of that
    name. Files are written into `folder`. `clock` is the simulated time, and `stack` closes the rig.
    """

    def __init__(
        self,
        instruments: Mapping[str, str | Mapping[str, object]],
        job: Path | str | None,
        simulation: Mapping[str, object],
        folder: Path,
        clock: VirtualClock,
        stack: ExitStack,
    ) -> None:
        self.clock, self._stack = clock, stack
        self._lab = Lab(Path(mkdtemp(prefix="rig-", dir=folder)))
        # A name is that of an example job. A path is a job of the test's own.
        self._source = example_lab() if isinstance(job, str) and not Path(job).exists() else find_lab()
        self._job = None if job is None else self._source.find("job", str(job), Path())
        slots = {
            role: {"address": "sim"} | ({"driver": slot} if isinstance(slot, str) else dict(slot))
            for role, slot in instruments.items()
        }
        self.path = self._lab.folder / "rig.yaml"
        self.path.write_text(
            yaml_text({"instruments": slots, "simulation": dict(simulation)}), encoding="utf-8"
        )
        self._for_the_run: list[StagedFault] = []
        self._last: Rig | None = None

    @cached_property
    def _open(self) -> Rig:
        self._last = self._stack.enter_context(rig_alone(str(self.path), self._source, self._job, self.clock))
        return self._last

    def __getitem__(self, role: str) -> Supervised:
        """Gives the instrument in `role`, as a procedure gets it."""
        return self._open.instruments[role]

    @property
    def bench(self) -> AnyBench | None:
        """The simulated world, with its hidden truth: that of the last run, if there was one."""
        return (self._last or self._open).bench

    def inject(
        self, role: str, kind: FaultKind, *, lasts_s: float | None = None, after: int | None = None
    ) -> None:
        """Gives the device in `role` a fault of this `kind`: at once, or `after` so many commands of the next `run`.

        The fault lasts `lasts_s` seconds, or else the usual time for its kind.
        """
        if kind not in (kinds := self._fault_kinds(role)):
            known = ", ".join(kinds) or "none"
            raise ValueError(f"the {role} cannot have the fault {kind!r}, only: {known}")  # no message
        if after is None:
            cast(FaultyDevice, self._open.devices[role]).inject(kind, lasts_s)
        else:
            self._for_the_run.append(StagedFault(role=role, kind=kind, after=after, lasts=lasts_s))

    def _fault_kinds(self, role: str) -> tuple[FaultKind, ...]:
        with ExitStack() as stack:
            # Left open, it would be in use when the run begins.
            rig = vars(self).get("_open") or stack.enter_context(
                rig_alone(str(self.path), self._source, self._job, VirtualClock())
            )
            return getattr(rig.devices.get(role), "fault_kinds", ())

    def run(self) -> Result:
        """Runs the job on a fresh bench, as with --yes, and gives its result."""
        if self._job is None:
            raise ValueError("this rig was made without a job")  # no message

        def stage(rig: Rig) -> None:
            self._last = rig
            while self._for_the_run:
                fault = self._for_the_run.pop()
                cast(FaultyDevice, rig.devices[fault.role]).stage(fault)

        options = RunOptions(str(self.path), yes=True, source=self._source, on_open=stage, clock=self.clock)
        return result_of(run_job(self._job, self._lab, Unattended(), options))

    def against_truth(self, result: Result) -> list[tuple[float, float]]:
        """Gives, for each main value of `result`, how far it is from the bench's hidden truth, and its U."""
        return list(cast(Bench[object], self.bench).against_truth(result))
