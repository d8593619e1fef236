"""Checks on refusals that do not depend on their wording."""

from contextlib import contextmanager

import pytest

from metrolab.errors import InputError
from metrolab.files.places import in_column, line_name
from metrolab.messages import Message, code_of


def at(line, column=None):
    """Gives a line of a file, or one of its cells, as a message names it."""
    return line_name(line) if column is None else in_column(line_name(line), column)


def messages_within(text):
    """Gives a message and all those that are among its arguments."""
    if isinstance(text, Message):
        yield text
        for argument in text.arguments.values():
            yield from messages_within(argument)


@contextmanager
def refused(code, *details, kind=InputError):
    """Expects an error with this code. Each detail is a piece of its text, or the id of a message within it."""
    with pytest.raises(kind) as caught:
        yield caught
    text = str(caught.value)
    assert code_of(text) == code, text
    ids = [message.id for message in messages_within(text)]
    assert [detail for detail in details if detail not in text and detail not in ids] == [], text
