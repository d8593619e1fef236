"""The errors that a user can meet. Each message names the cause and, where it can, the cure."""

from collections.abc import Iterable
from difflib import get_close_matches


class MetrolabError(Exception):
    """An expected error: shown as plain lines, never as a traceback."""


class InputError(MetrolabError):
    """A file, an option or a typed value is wrong."""


class NotMeasurable(InputError):
    """A picture, a map or a set of points does not show what was to be measured in it."""


class InstrumentError(MetrolabError):
    """An instrument did not give an answer that can be believed."""


class NoSignal(InstrumentError):
    """The instrument answers but has nothing to measure, as when the beam is lost."""


class StorageError(MetrolabError):
    """Something could not be written, or a record could not be read."""


class Stopped(MetrolabError):
    """The run cannot go on."""


def suggest(word: str, known: Iterable[str]) -> str:
    """The sentence that follows "unknown …": the nearest known word, or else all of them."""
    choices = {choice.lower(): choice for choice in known}
    nearest = get_close_matches(word.lower(), choices, n=1)
    if nearest:
        return f"Did you mean '{choices[nearest[0]]}'?"
    return f"Known: {', '.join(choices.values()) or 'none'}."
