"""What all commands share: their options, their JSON and their way of failing."""

import json
import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer
from typer.core import TyperGroup

from metrolab.cli.console import harmless
from metrolab.errors import MetrolabError, code_for
from metrolab.signals import who_stopped

if TYPE_CHECKING:
    from metrolab.record.replay import Record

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


def commands(**settings: Any) -> typer.Typer:
    return typer.Typer(
        add_completion=False,
        no_args_is_help=True,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
        **settings,
    )


def print_json(document: Any) -> None:
    # ASCII only, so that it is the same in every console encoding.
    print(json.dumps(document, indent=2, allow_nan=False), flush=True)


def _print_error(message: str, code: str) -> None:
    print_json({"error": message, "code": code, "verdict": None})


@contextmanager
def plain_errors(as_json: bool, verbose: bool, status: int = WRONG_INPUT) -> Iterator[None]:
    try:
        yield
    except (typer.Exit, BrokenPipeError):
        raise
    except (Exception, KeyboardInterrupt) as error:
        if isinstance(error, MetrolabError):
            message = str(error)
        elif isinstance(error, OSError):
            message = f"{error.filename}: {error.strerror}." if error.filename else str(error)
        elif isinstance(error, KeyboardInterrupt):
            message = f"{who_stopped(error)}."
        else:
            # Not Python's own status 1, which here would say that the item failed.
            message, status = f"a fault in metrolab: {error!r}. Please report it, with --verbose.", STOPPED
        if verbose and not isinstance(error, MetrolabError):
            traceback.print_exc()
        print(f"Error: {harmless(message)}", file=sys.stderr)
        if as_json:
            _print_error(message, code_for(error))
        raise typer.Exit(status) from None


@contextmanager
def _usage_errors(words: list[str]) -> Iterator[None]:
    as_json = "--json" in words
    try:
        yield
    except Exception as error:
        # The class of a usage error is click's in some versions of typer, and private in others.
        if as_json and hasattr(error, "format_message"):
            _print_error(error.format_message(), "usage")
        raise


class JsonUsageErrors(TyperGroup):
    """A command line that is refused never reaches its command, yet a script still awaits its JSON."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        with _usage_errors(args):
            return super().parse_args(ctx, args)

    def invoke(self, ctx: Any) -> Any:
        with _usage_errors(ctx.args):
            return super().invoke(ctx)


def named_run(lab: Path | None, name: str) -> "Record":
    from metrolab.index.runs import find_run
    from metrolab.lab.folder import find_lab

    return find_run(find_lab(lab).runs, name)
