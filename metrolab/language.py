"""TEMPORARY: the old names, until report/, web/ and the procedures no longer use them."""

from metrolab.messages import verbatim
from metrolab.messages.format_1 import _entries as entries
from metrolab.messages.translating import Language, speaking, spoken, translator

__all__ = ["Language", "Verbatim", "as_a", "entries", "speaking", "spoken", "translator", "verbatim"]


class Verbatim(str):
    pass


def as_a(kind, word, translate):  # type: ignore[no-untyped-def]
    return translate(word)
