"""The commands for unattended work."""

from contextlib import closing
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from metrolab.cli.common import (
    STOPPED,
    JsonOption,
    LabOption,
    OperatorOption,
    RigOption,
    SeedOption,
    VerboseOption,
    YesOption,
    commands,
    plain_errors,
    print_json,
)
from metrolab.cli.console import print_line, print_note
from metrolab.cli.language import terminal_language
from metrolab.cli.words import (
    QUEUE_IS_EMPTY,
)
from metrolab.errors import InputError
from metrolab.messages import Message

if TYPE_CHECKING:
    from metrolab.queue.store import Entry

app = commands(help="Unattended work.")


def _show(entries: "list[Entry]", only: "list[Entry]", as_json: bool) -> None:
    from metrolab.cli.display import QueuedJob, show_queue
    from metrolab.queue.schedule import expected_ends

    wanted = {entry.number for entry in only}
    listed: list[QueuedJob] = [
        {
            "number": entry.number,
            "job": entry.job,
            "procedure": entry.procedure,
            "item": entry.item,
            "start": entry.plain().get("start"),
            "finish_by": entry.plain().get("finish_by"),
            "estimate_s": entry.estimate_s,
            "run": entry.run,
            "title": entry.title,
            "state": entry.state,
            "expected_end": end.isoformat(timespec="seconds"),
            "late": not entry.done and entry.finish_by is not None and end > entry.finish_by,
        }
        for entry, end in zip(entries, expected_ends(entries), strict=True)
        if entry.number in wanted
    ]
    (print_json if as_json else show_queue)(listed)


@app.command()
def add(
    jobs: Annotated[list[str], typer.Argument(metavar="JOB...", help="Job files, or names in jobs/.")],
    start: Annotated[str | None, typer.Option(metavar="TIME", help="Not before, such as 22:00.")] = None,
    finish_by: Annotated[str | None, typer.Option(metavar="TIME", help="Stop then, such as 07:30.")] = None,
    repeat: Annotated[int, typer.Option(min=1, max=1000, help="How many times to run each.")] = 1,
    every: Annotated[
        str | None, typer.Option(help="From one repeat's start to the next, such as '2 h'.")
    ] = None,
    rig: RigOption = None,
    operator: OperatorOption = None,
    seed: SeedOption = None,
    yes: YesOption = False,
    lab: LabOption = None,
    as_json: JsonOption = False,
    verbose: VerboseOption = False,
) -> None:
    """Check jobs, ask their set-up questions, and queue them."""
    with plain_errors(as_json, verbose):
        from metrolab.calibrating.run import RunOptions
        from metrolab.cli.terminal import TerminalOperator
        from metrolab.lab.folder import find_lab
        from metrolab.queue.adding import check_job, entries_for, warnings_about
        from metrolab.queue.schedule import schedule_from
        from metrolab.queue.set_ups import require_room_for
        from metrolab.queue.store import Queue

        place, options = find_lab(lab), RunOptions(rig, operator, seed, yes)
        queue, schedule = Queue(place), schedule_from(start, finish_by, repeat, every)
        queue.entries()
        # Every job is checked before the first question.
        checked = [check_job(place.find("job", job, Path()), place, options, schedule) for job in jobs]
        require_room_for([each.prepared for each in checked], queue.entries(), place)
        with closing(TerminalOperator(verbose=verbose)) as face:
            added = queue.add(
                [entry for each in checked for entry in entries_for(each, place, face, options, schedule)]
            )
            for warning in warnings_about(checked, place):
                face.tell(warning, warning=True)
        _show(queue.entries(), added, as_json)
        print_note(Message("cli.queue_not_started", "Nothing runs until you start `metrolab queue run`."))


@app.command("list")
def list_(lab: LabOption = None, as_json: JsonOption = False, verbose: VerboseOption = False) -> None:
    """List the queued jobs, with the time that each should take."""
    with plain_errors(as_json, verbose):
        from metrolab.lab.folder import find_lab
        from metrolab.queue.store import Queue

        entries = Queue(find_lab(lab).existing()).entries()
        _show(entries, entries, as_json)


@app.command()
def remove(
    numbers: Annotated[
        list[int] | None, typer.Argument(metavar="NUMBER...", help="As `queue list` shows them.")
    ] = None,
    everything: Annotated[bool, typer.Option("--all", help="Empty the queue.")] = False,
    lab: LabOption = None,
    as_json: JsonOption = False,
    verbose: VerboseOption = False,
) -> None:
    """Take jobs out of the queue. One that is running is refused; one that has begun stays in the report."""
    with plain_errors(as_json, verbose):
        from metrolab.lab.folder import find_lab
        from metrolab.queue.removing import remove_jobs
        from metrolab.queue.store import Queue

        if bool(numbers) == everything:
            raise InputError(
                Message(
                    "cli.which_jobs_to_remove",
                    "give the jobs' numbers, as `metrolab queue list` shows them, or else --all.",
                )
            )
        queue = Queue(place := find_lab(lab).existing())
        for note in remove_jobs(numbers or [entry.number for entry in queue.entries()], place):
            print_note(note)
        _show(queue.entries(), queue.entries(), as_json)


@app.command()
def run(lab: LabOption = None, as_json: JsonOption = False, verbose: VerboseOption = False) -> None:
    """Work off the queue, and write the morning report. After a crash, start it again."""
    with plain_errors(as_json, verbose):
        from metrolab.cli.terminal import NightOperator
        from metrolab.lab.folder import find_lab
        from metrolab.queue.morning import run_queue
        from metrolab.results.result import exit_status

        with closing(NightOperator(verbose=verbose, asks=False)) as face:
            morning = run_queue(find_lab(lab).existing(), face, language=terminal_language())
        if as_json:
            print_json([outcome.plain() for outcome in morning.outcomes])
        else:
            print_line(morning.content.text() if morning.content and morning.outcomes else QUEUE_IS_EMPTY)
        if morning.report is not None:
            (print_note if as_json else print_line)(
                Message("cli.morning_report", "Morning report: {path}", path=morning.report)
            )
        statuses = [exit_status(each.result["status"], each.result["verdict"]) for each in morning.outcomes]
        raise typer.Exit(STOPPED if morning.was_stopped else max(statuses, default=0))
