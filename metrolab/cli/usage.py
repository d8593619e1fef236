"""A command line that is refused never reaches its command, so its error is told here."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import typer
from typer.core import TyperGroup

from metrolab.cli.common import WRONG_INPUT, print_json_error
from metrolab.cli.console import print_error, print_note
from metrolab.cli.language import begin_command, terminal_language
from metrolab.errors import suggest
from metrolab.messages import Message, joined


def _is_a(error: Exception, name: str) -> bool:
    # The class of a usage error is click's in some versions of typer, and private in others.
    return any(kind.__name__ == name for kind in type(error).__mro__)


def _name_of(parameter: Any) -> str:
    return str(parameter.opts[0] if parameter.param_type_name == "option" else parameter.name.upper())


def _unknown_command(context: Any, words: Sequence[str]) -> str | None:
    """Gives the word that stands where a group of commands expects one of its own, if it is none of them."""
    known = getattr(getattr(context, "command", None), "commands", None)
    if not known:
        return None
    depth = 0 if context.parent is None else 1
    return words[depth] if depth < len(words) and words[depth] not in known else None


def _problem(error: Any, words: Sequence[str]) -> str:
    """Says what is wrong in a message of ours, which can be translated as the parser's own words cannot."""
    parameter = getattr(error, "param", None)
    if _is_a(error, "MissingParameter") and parameter is not None:
        return Message("cli.missing_parameter", "{name} is missing.", name=_name_of(parameter))
    if _is_a(error, "BadParameter") and parameter is not None:
        return Message(
            "cli.bad_value",
            "the value of {name} is not valid ({cause})",
            name=_name_of(parameter),
            cause=error.message,
        )
    if _is_a(error, "NoSuchOption"):
        unknown = Message("cli.unknown_option", "there is no option {name}.", name=error.option_name)
        if not error.possibilities:
            return unknown
        return joined(" ", [unknown, suggest(error.option_name, error.possibilities)])
    if _is_a(error, "BadOptionUsage"):
        return Message("cli.misused_option", "{name} lacks its value, or takes none.", name=error.option_name)
    if command := _unknown_command(error.ctx, words):
        return Message(
            "cli.unknown_command",
            "there is no command '{name}'. {advice}",
            name=command,
            advice=suggest(command, error.ctx.command.commands),
        )
    return Message(
        "cli.wrong_command_line", "the command line is wrong ({cause})", cause=error.format_message()
    )


@contextmanager
def _usage_errors(words: Sequence[str]) -> Iterator[None]:
    try:
        yield
    except Exception as error:
        refusal: Any = error
        if not _is_a(error, "UsageError"):
            raise
        if "--json" in words:
            print_json_error(refusal.format_message(), "usage")
        if _is_a(error, "NoArgsIsHelpError") or terminal_language() == "en":
            raise
        print_error(_problem(refusal, words))
        if refusal.ctx is not None:
            print_note(Message("cli.try_help", "Try `{command} --help`.", command=refusal.ctx.command_path))
        raise typer.Exit(WRONG_INPUT) from None


class TopCommand(TyperGroup):
    """Tells a usage error in the terminal's language, and as JSON if a script awaits that."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        self._words = tuple(args)
        begin_command(self._words)
        with _usage_errors(self._words):
            return super().parse_args(ctx, args)

    def invoke(self, ctx: Any) -> Any:
        with _usage_errors(self._words):
            return super().invoke(ctx)
