"""Checks on refusals that do not depend on their wording."""

from contextlib import contextmanager

import pytest

from metrolab.errors import InputError
from metrolab.files.places import in_column, line_name
from metrolab.messages import code_of, messages_within


def at(line, column=None):
    """Gives a line of a file, or one of its cells, as a message names it."""
    return line_name(line) if column is None else in_column(line_name(line), column)


@contextmanager
def refused(code, *details, kind=InputError):
    """Expects an error with this code. Each detail is a piece of its text, or the id of a message within it."""
    with pytest.raises(kind) as caught:
        yield caught
    text = str(caught.value)
    assert code_of(text) == code, text
    ids = [message.id for message in messages_within(text)]
    assert [detail for detail in details if detail not in text and detail not in ids] == [], text
