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


class Fault(InstrumentError):
    """One that may pass, so that it is worth asking again."""


class NoSignal(Fault):
    """The instrument answers, but has no valid value, as when the beam is lost."""


class FellShort(Fault):
    """A move was reported done, away from its target."""


class LinkFault(Fault):
    """A reply was late, partial or garbled. The next one may belong to this request."""


class LinkLost(LinkFault):
    """The connection is gone, or could not be made."""


class Break(MetrolabError):
    """An instrument is back, but its zero may have changed. The run goes on as if it had been resumed."""

    def __init__(self, reason: str, roles: Iterable[str]) -> None:
        super().__init__(reason)
        self.roles = frozenset(roles)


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
