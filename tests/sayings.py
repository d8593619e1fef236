"""Finds what was said by its id and its values, whatever its wording."""

from metrolab.cli import terminal
from metrolab.messages import code_of, messages_within


def said(texts, id, /, **values):
    """Lists the messages with this id and these arguments, anywhere within a text or several.

    An argument that is itself a message is given by its code.
    """
    return [
        message
        for text in ([texts] if isinstance(texts, str) else texts)
        for message in messages_within(text)
        if message.id == id
        and values.items()
        <= {name: code_of(each) or each for name, each in message.arguments.items()}.items()
    ]


def watch_terminal(monkeypatch):
    """Gives a list that collects each text shown to the operator at the terminal."""
    texts, shown = [], terminal.shown
    monkeypatch.setattr(terminal, "shown", lambda text: texts.append(text) or shown(text))
    return texts
