"""The commands that measure: demo, run, resume; and preview, which only looks."""

from collections.abc import Callable
from contextlib import closing
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from metrolab.cli.common import (
    STOPPED,
    WRONG_INPUT,
    JsonOption,
    LabOption,
    OperatorOption,
    RigOption,
    RunArgument,
    SeedOption,
    VerboseOption,
    YesOption,
    commands,
    named_run,
    plain_errors,
    print_json,
)
from metrolab.cli.console import print_error, print_line, print_note
from metrolab.errors import Stopped
from metrolab.messages import Message
from metrolab.signals import who_stopped

if TYPE_CHECKING:
    from metrolab.dialogue.prompts import Operator
    from metrolab.record.record import Record
    from metrolab.record.result import Result

app = commands()


def _calibrate(
    work: "Callable[[Operator], Record]", lab: Path | None, as_json: bool, verbose: bool, asks: bool = True
) -> "Result":
    from metrolab.certificates.documents import draft_if_finished
    from metrolab.cli.display import show_result
    from metrolab.cli.terminal import TerminalOperator
    from metrolab.lab.folder import find_lab
    from metrolab.register.entering import enter_in_register
    from metrolab.results.result import result_of

    with closing(TerminalOperator(verbose=verbose, asks=asks)) as operator:
        record = work(operator)
    with plain_errors(as_json, verbose, STOPPED):
        try:
            draft_if_finished(record)
        except KeyboardInterrupt as interrupt:
            raise Stopped(
                Message(
                    "cli.certificate_not_written",
                    "{cause}. The run is kept; `metrolab resume {run}` writes its certificate.",
                    cause=who_stopped(interrupt),
                    run=record.id,
                )
            ) from None
        if record.status != "complete":
            print_note(Message("cli.stopped", "Stopped: {reason}", reason=record.reason or ""))
        result = result_of(record)
        if not as_json:
            show_result(result, verbose=verbose)
        if entry := enter_in_register(record, find_lab(lab)):
            print_note(Message("cli.entered_in_register", "Entered in the register: {entry}", entry=entry))
        return result


def _end(results: "list[Result]", as_json: bool, *, as_list: bool = False) -> None:
    from metrolab.results.result import exit_status

    if as_json:
        print_json(results if as_list else results[0])
    raise typer.Exit(max(exit_status(each["status"], each["verdict"]) for each in results))


@app.command()
def demo(
    procedure: Annotated[
        str | None, typer.Argument(help="A procedure, or 'all'. Default: the first demo.")
    ] = None,
    seed: SeedOption = None,
    operator: OperatorOption = None,
    lab: LabOption = None,
    as_json: JsonOption = False,
    verbose: VerboseOption = False,
) -> None:
    """Run a whole simulated calibration, to its certificate."""
    with plain_errors(as_json, verbose):
        from metrolab.calibrating.examples import demo_jobs, example_lab
        from metrolab.calibrating.run import RunOptions, run_job
        from metrolab.lab.folder import find_lab

        options = RunOptions(operator=operator, seed=seed, source=example_lab())
        results = [
            _calibrate(
                partial(run_job, job, find_lab(lab), options=options), lab, as_json, verbose, asks=False
            )
            for job in demo_jobs(procedure)
        ]
        _end(results, as_json, as_list=procedure == "all")


@app.command()
def run(
    job: Annotated[str, typer.Argument(help="A job file, or a name in jobs/.")],
    rig: RigOption = None,
    operator: OperatorOption = None,
    seed: SeedOption = None,
    yes: YesOption = False,
    lab: LabOption = None,
    as_json: JsonOption = False,
    verbose: VerboseOption = False,
) -> None:
    """Run a job: read its files, measure the rest on the rig."""
    with plain_errors(as_json, verbose):
        from metrolab.calibrating.run import RunOptions, run_job
        from metrolab.lab.folder import find_lab

        path = find_lab(lab).find("job", job, Path())
        work = partial(run_job, path, find_lab(lab), options=RunOptions(rig, operator, seed, yes))
        _end([_calibrate(work, lab, as_json, verbose)], as_json)


@app.command()
def preview(
    job: Annotated[str, typer.Argument(help="A job file, or a name in jobs/.")],
    rig: RigOption = None,
    lab: LabOption = None,
    as_json: JsonOption = False,
    verbose: VerboseOption = False,
) -> None:
    """Show how a job's files are understood. Starts nothing."""
    with plain_errors(as_json, verbose):
        from metrolab.calibrating.preview import preview_job
        from metrolab.cli.sheets import show_preview
        from metrolab.lab.folder import find_lab

        found = preview_job(find_lab(lab).find("job", job, Path()), find_lab(lab), rig)
        (print_json if as_json else show_preview)(found)
        if found["error"] is not None:
            print_error(found["error"])
            raise typer.Exit(WRONG_INPUT)


@app.command()
def resume(
    run: RunArgument,
    rig: Annotated[str | None, typer.Option(help="Another rig file, if an address has changed.")] = None,
    operator: OperatorOption = None,
    yes: YesOption = False,
    lab: LabOption = None,
    as_json: JsonOption = False,
    verbose: VerboseOption = False,
) -> None:
    """Go on with an interrupted run."""
    with plain_errors(as_json, verbose):
        from metrolab.calibrating.resume import resume_run
        from metrolab.calibrating.run import RunOptions
        from metrolab.lab.folder import find_lab

        options = RunOptions(rig, operator, yes=yes)
        work = partial(resume_run, named_run(lab, run), find_lab(lab), options=options)
        _end([_calibrate(work, lab, as_json, verbose)], as_json)


@app.command()
def abort(
    run: RunArgument,
    reason: Annotated[str, typer.Option(help="Why it is given up.")],
    operator: OperatorOption = None,
    lab: LabOption = None,
    as_json: JsonOption = False,
    verbose: VerboseOption = False,
) -> None:
    """Give up an interrupted run for good. Its readings are kept."""
    with plain_errors(as_json, verbose):
        from metrolab.calibrating.resume import abort_run
        from metrolab.results.result import result_of

        record = abort_run(named_run(lab, run), reason, operator)
        if as_json:
            print_json(result_of(record))
        else:
            print_line(Message("cli.run_given_up", "Run {run} is given up.", run=record.id))
