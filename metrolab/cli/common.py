"""What all commands share: their options, their JSON and their way of failing."""

import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer
from typer.core import TyperGroup

from metrolab.cli.console import print_error
from metrolab.cli.language import language_in_environment
from metrolab.errors import MetrolabError, Stopped, code_for, described
from metrolab.messages import Message, code_of
from metrolab.signals import who_stopped

if TYPE_CHECKING:
    from metrolab.record.record import Record

FAILED, WRONG_INPUT, STOPPED = 1, 2, 3

LabOption = Annotated[Path | None, typer.Option("--lab", metavar="DIR", help="The lab folder.")]
JsonOption = Annotated[bool, typer.Option("--json", help="Print one JSON document and nothing else.")]
VerboseOption = Annotated[bool, typer.Option("--verbose", help="Show more.")]
SeedOption = Annotated[int | None, typer.Option(min=0, help="The seed of a simulated bench.")]
OperatorOption = Annotated[str | None, typer.Option(metavar="NAME", help="Who does the calibration.")]
RunArgument = Annotated[str, typer.Argument(help="An id, a unique prefix of one, 'last', or a run folder.")]
RigOption = Annotated[
    str | None, typer.Option(help="A rig file, a name in rigs/, or a wire log; overrides the job.")
]
RigArgument = Annotated[str, typer.Argument(help="A rig file, or a name in rigs/.")]
YesOption = Annotated[
    bool, typer.Option("--yes", help="State that set-up, inspection, soak and warm-up are done.")
]


def commands(help: str | None = None, cls: type[TyperGroup] | None = None) -> typer.Typer:
    return typer.Typer(
        add_completion=False,
        no_args_is_help=True,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
        help=help,
        cls=cls,
    )


def print_json(document: object) -> None:
    import json  # here, so that `--help` does not wait for it

    # ASCII only, so that it is the same in every console encoding.
    print(json.dumps(document, indent=2, allow_nan=False), flush=True)


def print_json_error(message: str, code: str) -> None:
    print_json({"error": message, "code": code, "verdict": None})


def _with_advice(error: BaseException) -> str:
    """Says of a fault in the program where to turn. It may lie in a lab's own plug-in."""
    from metrolab.plugins import place_in_a_plug_in

    if (place := place_in_a_plug_in(error)) is not None:
        return Message(
            "cli.fault_in_plug_in",
            "a fault in a plug-in, at {place}: {error!r}. --verbose shows more.",
            place=place,
            error=error,
        )
    return Message(
        "cli.report_the_fault", "{problem}. Please report it, with --verbose.", problem=described(error)
    )


@contextmanager
def plain_errors(as_json: bool, verbose: bool, status: int = WRONG_INPUT) -> Iterator[None]:
    """Turns any error into one plain line, its JSON if that was asked for, and an exit status."""
    try:
        language_in_environment()
        yield
    except (typer.Exit, BrokenPipeError):
        raise
    except (Exception, KeyboardInterrupt) as error:
        message, code = described(error), code_for(error)
        if isinstance(error, KeyboardInterrupt):
            message = who_stopped(error) + "."
            code = code_of(message) or Stopped.general_code
        elif not isinstance(error, MetrolabError | OSError):
            message = _with_advice(error)
            # Not Python's own status 1, which here would say that the item failed.
            status = STOPPED
        if verbose and not isinstance(error, MetrolabError):
            traceback.print_exc()
        print_error(message)
        if as_json:
            print_json_error(message, code)
        raise typer.Exit(status) from None


def named_run(lab: Path | None, name: str) -> "Record":
    from metrolab.index.runs import find_run
    from metrolab.lab.folder import find_lab

    return find_run(find_lab(lab).runs, name)
