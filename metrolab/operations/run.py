"""Runs a job, from its files to its stored result."""

import getpass
import signal
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import metrolab
from metrolab.clock import SystemClock
from metrolab.dialogue.dialogue import Dialogue
from metrolab.dialogue.prompts import Operator
from metrolab.errors import MetrolabError, StorageError
from metrolab.instruments.rig import Rig, open_rig
from metrolab.lab.folder import Lab, LabSettings
from metrolab.operations.findings import findings
from metrolab.operations.prepare import Prepared, prepare
from metrolab.record.recorder import Recorder, new_run
from metrolab.record.replay import Record, read_record
from metrolab.runner.run import Run


@dataclass(frozen=True)
class RunOptions:
    rig: str | None = None
    operator: str | None = None
    seed: int | None = None
    yes: bool = False
    # Where the job's rig and standards are looked up, if not in the lab that keeps the run.
    source: Lab | None = None


def _login() -> str:
    try:
        return getpass.getuser()
    except (OSError, KeyError, ImportError):
        return "unknown"


@contextmanager
def _undisturbed() -> Iterator[None]:
    """A second Ctrl-C must not come between the first one and the stop command."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    before = {number: signal.signal(number, signal.SIG_IGN) for number in (signal.SIGINT, signal.SIGTERM)}
    try:
        yield
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)


def _opening_facts(prepared: Prepared, lab: LabSettings, rig: Rig, options: RunOptions) -> dict[str, Any]:
    return {
        "software": metrolab.__version__,
        "lab": lab.plain(),
        "job": prepared.job.plain(),
        "measured": prepared.to_measure,
        "rig": prepared.rig.settings.plain() if prepared.rig and prepared.to_measure else None,
        "instruments": {role: asdict(instrument.identity) for role, instrument in rig.instruments.items()},
        "operator": options.operator,
        "login": _login(),
        "stated_beforehand": options.yes,
        "seed": rig.seed,
        "warnings": prepared.warnings,
    }


def _keep_inputs(prepared: Prepared, recorder: Recorder) -> None:
    copies = {"job.yaml": prepared.document.path}
    if prepared.rig is not None:
        copies["rig.yaml"] = prepared.rig.document.path
    for path in dict.fromkeys(prepared.document.sources[1:]):
        taken = path.name.lower() in {name.lower() for name in copies}
        copies[f"{len(copies)}-{path.name}" if taken else path.name] = path
    for name, path in ({f"inputs/{name}": path for name, path in copies.items()} | prepared.files).items():
        try:
            content = path.read_bytes()
        except OSError as error:
            raise StorageError(f"{path}: cannot be copied into the run: {error.strerror}.") from error
        recorder.file(name, content)
    for part, rows in prepared.imported.items():
        recorder.imported(part, rows)


def _carry_out(prepared: Prepared, run: Run[Any], recorder: Recorder) -> str | None:
    """Takes a run to its end. Returns why it stopped, if it stopped early."""
    try:
        _keep_inputs(prepared, recorder)
        for instrument in run.instruments.values():
            for text in instrument.identity.deviations:
                run.deviation(text)
        if prepared.to_measure:
            prepared.procedure.acquire(run)
            run.finish()
        # From the disk, not from memory: what is certified is what was stored.
        recorder.complete(findings(read_record(recorder.folder)))
    except BaseException as error:
        expected = isinstance(error, MetrolabError | KeyboardInterrupt)
        reason = "stopped by the operator" if isinstance(error, KeyboardInterrupt) else str(error)
        with _undisturbed():
            run.stop_axes()
            # If this cannot be written either, the lack of an ending says the same.
            with suppress(StorageError):
                recorder.interrupted(reason if expected else f"a fault in metrolab: {error!r}")
        if not expected:
            raise
        return reason
    return None


def run_job(path: Path, lab: Lab, operator: Operator, options: RunOptions | None = None) -> Record:
    """Raises MetrolabError if nothing was started. A run that stops early is returned as interrupted."""
    options = options or RunOptions()
    source = options.source or lab
    settings = lab.settings() or source.settings() or LabSettings()
    prepared = prepare(path, source, options.rig, SystemClock().now().astimezone().date())
    job, procedure = prepared.job, prepared.procedure
    rig = Rig({}, SystemClock(), Dialogue(operator, options.operator or _login(), options.yes))
    steps = 0
    with ExitStack() as stack:
        if prepared.to_measure:
            assert prepared.rig is not None
            with prepared.locating_errors():
                plan = procedure.plan(job, prepared.to_measure, prepared.rig.settings.instruments)
                rig = stack.enter_context(open_rig(prepared.rig, plan.roles, job, rig.dialogue, options.seed))
                procedure.review_rig(job, prepared.to_measure, rig.instruments)
            steps = plan.steps
            if any(instrument.identity.simulated for instrument in rig.instruments.values()):
                job = prepared.job = job.model_copy(update={"simulated": True})
            for deviation in prepared.deviations:
                operator.tell(f"Deviation: {deviation}", warning=True)
        recorder = stack.enter_context(new_run(lab.runs, job.procedure, job.item.serial, rig.clock))
        recorder.start(_opening_facts(prepared, settings, rig, options))
        rig.dialogue.on_answer = recorder.answer
        run = Run(job, prepared.to_measure, steps, prepared.imported, rig, recorder)
        reason = _carry_out(prepared, run, recorder)
    record = read_record(recorder.folder)
    if record.status == "interrupted":
        record.reason = reason
    return record
