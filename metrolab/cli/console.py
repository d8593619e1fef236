"""Prints text in the terminal's language, on any console: nothing is markup, and nothing fails to encode."""

import codecs
import io
import re
import sys
import unicodedata
from contextlib import suppress
from typing import TYPE_CHECKING, TextIO

from metrolab.cli.language import terminal_language
from metrolab.messages import Message
from metrolab.messages.translating import translate

if TYPE_CHECKING:
    from rich.console import Console

_PLAIN = {
    "″": '"',
    "′": "'",
    "°": " deg",
    "µ": "u",
    "μ": "u",
    "±": "+/-",
    "≤": "<=",
    "−": "-",
    "·": "-",
    "…": "...",
}
_CONTROL_CHARACTERS = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]")


def _plain_twin(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    character = error.object[error.start]
    twin = (
        _PLAIN.get(character) or unicodedata.normalize("NFKD", character).encode("ascii", "ignore").decode()
    )
    return twin or "?", error.start + 1


class _Terminal:
    """Once its window is closed, every write fails. The record and the morning report must still be written."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream

    def write(self, text: str) -> int:
        with suppress(OSError):
            self._stream.write(text)
        return len(text)

    def flush(self) -> None:
        with suppress(OSError):
            self._stream.flush()

    def __getattr__(self, name: str) -> object:
        return getattr(self._stream, name)


def prepare_streams() -> None:
    codecs.register_error("metrolab", _plain_twin)
    for stream, errors in ((sys.stdout, "metrolab"), (sys.stderr, "metrolab"), (sys.stdin, "replace")):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=errors)
    for name in ("stdout", "stderr"):
        if (stream := getattr(sys, name)) is not None and stream.isatty():
            setattr(sys, name, _Terminal(stream))


def shown(text: str) -> str:
    """Gives a text as the terminal shows it. All that is printed for people passes through here.

    It is translated, and loses the control characters with which a name or a reply could steer a terminal.
    """
    return _CONTROL_CHARACTERS.sub(" ", translate(text, terminal_language()))


def console(*, stderr: bool = False) -> "Console":
    from rich.console import Console

    # A log file or a pipe has no width to wrap at.
    terminal = (sys.stderr if stderr else sys.stdout).isatty()
    return Console(stderr=stderr, markup=False, highlight=False, emoji=False, width=None if terminal else 200)


def say(text: str, style: str | None = None) -> None:
    """Prints one line in a style. It is left to the terminal to wrap."""
    console().print(shown(text), style=style, soft_wrap=True)


def print_line(text: str) -> None:
    """Prints a plain line to standard output."""
    print(shown(text), flush=True)


def print_note(text: str) -> None:
    """Prints a plain line to standard error, where it does not disturb the JSON."""
    print(shown(text), file=sys.stderr)


def print_error(problem: str) -> None:
    print_note(Message("cli.error", "Error: {problem}", problem=problem))
