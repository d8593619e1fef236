"""Reads a feature's fault that is only an English sentence.

Records of format 1, the CSV files exported from them, and drivers that do not state `not_found` give nothing else.
This module is frozen, so that their results never change. A new fault is a `Message` and needs nothing here.
"""

# no message: these are sentences to recognise.

import re

from metrolab.extend import Message
from metrolab.extend.messages import from_format_1, plain

_SENTENCES = re.compile(
    r"not in the readings"
    r"|missing or damaged(, as the operator found|: no sound corner is in view)?"
    r"|missing: no ((dot|square|corner) is near its place|whole (dot|square) is in view|edge was found)"
    r"|damaged: (too little of its outline is sound|over half of one edge is spoiled"
    r"|only \d+ of \d+ edge points (were found|are sound)|its edges do not make a (dot|square|corner)"
    r"|it measures [\d.]+ mm across, and the origin [\d.]+ mm)",
    re.IGNORECASE,
)


def says_not_found(sentence: str) -> bool:
    """Tells whether the sentence says that the feature may not be there at all."""
    return plain(sentence).startswith("missing")


def translatable(fault: str) -> str:
    """Gives the same English, as a message if it is a sentence of ours. What a person typed stays as it is."""
    if isinstance(fault, Message) and fault.id != from_format_1(fault).id:
        return fault
    text = plain(fault)
    if not _SENTENCES.fullmatch(text):
        return text
    # The frozen list has these sentences after the mark "[fault]", which the English must not show.
    return from_format_1(text, "fault")
