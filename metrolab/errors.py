"""The errors that a user can meet. Each message names the cause and, where it can, the cure."""

import errno
from collections.abc import Iterable
from difflib import get_close_matches
from functools import cached_property
from typing import ClassVar

from metrolab.messages.message import Message, code_of, combined, joined


class MetrolabError(Exception):
    """An expected error, which is shown as plain lines and never as a traceback.

    It is raised with a `Message` or with a plain string.
    """

    general_code: ClassVar[str] = "error"

    # Not a plain property, since the error of a driver may set a `code` of its own.
    @cached_property
    def code(self) -> str:
        """What went wrong, for a program: the id of its message, or else a general code for its kind."""
        return code_of(str(self)) or self.general_code


class InputError(MetrolabError):
    """A file, an option or a typed value is wrong. Raise it with a sentence that names the cause and the cure."""

    general_code = "input"


class NotMeasurable(InputError):
    """A picture, a map or a set of points does not show what was to be measured in it."""


class InstrumentError(MetrolabError):
    """An instrument did not give an answer that can be believed. The run stops, and can be resumed."""

    general_code = "instrument"


class Fault(InstrumentError):
    """A fault that may go away, so that it is worth asking the instrument again."""


class NoSignal(Fault):
    """The instrument answers, but has no valid value, as when the beam is lost. It is asked again."""


class FellShort(Fault):
    """A move was reported as done, but ended away from its target. It is tried again, three times at most."""


class LinkFault(Fault):
    """A reply was late, partial or garbled. The next one may belong to this request.

    A driver raises it with a text that names the instrument. The run then builds the driver again, and calls again.
    """


class LinkLost(LinkFault):
    """The connection is gone, or could not be made.

    A driver raises it with a text that names the instrument. The run then connects again. If the role can lose its
    zero, the block that was cut short is measured again.
    """


class Break(MetrolabError):
    """An instrument is back, but its zero may have changed. The run goes on as if it had been resumed."""

    def __init__(self, reason: str, roles: Iterable[str]) -> None:
        super().__init__(reason)
        self.roles = frozenset(roles)


class StorageError(MetrolabError):
    """Something could not be written, or a record could not be read."""

    general_code = "storage"


class Stopped(MetrolabError):
    """The run cannot go on. Raised in `acquire`, it stops the axes and leaves a run that can be resumed."""

    general_code = "stopped"


def suggest(word: str, known: Iterable[str]) -> str:
    """Gives the sentence that follows "unknown …": it names the nearest known word, or else all of them."""
    choices = {choice.lower(): choice for choice in known}
    nearest = get_close_matches(word.lower(), choices, n=1)
    if nearest:
        return Message("errors.did_you_mean", "Did you mean '{word}'?", word=choices[nearest[0]])
    if not choices:
        return Message("errors.none_known", "Known: none.")
    return Message("errors.known", "Known: {words}.", words=joined(", ", choices.values()))


def system_cause(error: OSError) -> str:
    """Gives the reason for which the operating system refused, in words that can be translated."""
    causes: dict[int | None, str] = {
        errno.ENOENT: Message("errors.no_such_file", "No such file or directory"),
        errno.EACCES: Message("errors.permission_denied", "Permission denied"),
        errno.ENOSPC: Message("errors.disk_full", "No space left on device"),
        errno.EISDIR: Message("errors.is_a_folder", "Is a directory"),
        errno.ENOTDIR: Message("errors.is_no_folder", "Not a directory"),
        errno.EEXIST: Message("errors.exists", "File exists"),
        errno.EROFS: Message("errors.read_only", "Read-only file system"),
    }
    # Windows gives a more exact reason than its errno, in the language of the PC.
    if getattr(error, "winerror", None) is None and error.errno in causes:
        return causes[error.errno]
    return error.strerror or str(error)


def cannot_be_written(path: object, cause: str) -> StorageError:
    """Gives the error for a file or folder that the system would not write."""
    return StorageError(
        Message("storage.cannot_be_written", "{path}: cannot be written: {cause}.", path=path, cause=cause)
    )


def cannot_be_read(path: object, cause: str) -> StorageError:
    """Gives the error for a stored file that the system would not read."""
    return StorageError(
        Message("storage.cannot_be_read", "{path}: cannot be read: {cause}.", path=path, cause=cause)
    )


def newer_format(path: object, format: int) -> StorageError:
    """Gives the error for a stored file that only a later release can read."""
    return StorageError(
        Message(
            "storage.newer_format",
            "{path}: has format {format}, from a newer metrolab; upgrade to read it.",
            path=path,
            format=format,
        )
    )


def described(error: BaseException) -> str:
    """Gives the message for any error: ours, the operating system's, or a fault in the program."""
    if isinstance(error, MetrolabError):
        return str(error)
    if isinstance(error, OSError) and error.filename:
        return combined("{path}: {problem}.", path=error.filename, problem=system_cause(error))
    if isinstance(error, OSError):
        return Message("errors.system", "the system refused: {cause}.", cause=system_cause(error))
    return Message("errors.bug", "a fault in metrolab: {error!r}", error=error)


def code_for(error: BaseException) -> str:
    """Gives the code of any error, for the JSON."""
    general = error.general_code if isinstance(error, MetrolabError) else "errors.system"
    return code_of(described(error)) or general
