"""Marks our own sentences in a record of format 1, which kept no ids, so that they can still be translated.

What a person typed is left plain. This module is frozen, since it reads the wording of that release.
"""

import re
from collections.abc import Collection
from typing import Any

from metrolab.messages import Message
from metrolab.messages.translating import FORMAT_1

# Deviations of ours that end in what somebody typed.
_ENDS_TYPED = re.compile(
    r"((?:Overdue standard: |Reading \d+, |The laboratory has settled ).*?\. Reason given: "
    r'|The inspection ".*?" was answered no: (?!not described\.$))(.*)',
    re.DOTALL,
)
# By the kind of entry, where its sentences are. A star stands for every item of a list or a mapping.
_IN_FINDINGS = (
    *("results.*.label", "results.*.budget.*.source", "checks.*.detail"),
    *("conformity.*.label", "conformity.*.source", "conformity.*.reason"),
    *("omissions.*", "warnings.*", "notes.*"),
)
_SENTENCES = {
    "start": ("warnings.*", "notes.*"),
    "incident": ("text",),
    "resumed": ("text",),
    **dict.fromkeys(
        ("waiting", "interrupted", "set_aside", "block_superseded", "reading_superseded"), ("reason",)
    ),
    "complete": _IN_FINDINGS,
    "amended": tuple(f"findings.{place}" for place in _IN_FINDINGS),
}
_DEVIATIONS = {
    "start": "job.deviations.*",
    "deviation": "text",
    "complete": "deviations.*",
    "amended": "findings.deviations.*",
}


def _ours(text: str, kind: str = "") -> str:
    return Message.restored(text, FORMAT_1, {"kind": kind} if kind else {})


def _deviation(text: str, typed: Collection[str]) -> str:
    if found := _ENDS_TYPED.fullmatch(text):
        # The frozen lists know these as whole sentences, so the typed end is put in after translating.
        return Message.restored(text, FORMAT_1, {"typed_end": found[2]})
    return text if text in typed else _ours(text)


def _places(data: Any, place: str) -> list[tuple[Any, str | int]]:
    """Gives each holder and key at this place whose value is a plain string."""
    first, _, rest = place.partition(".")
    if not isinstance(data, dict | list):
        return []
    keys = range(len(data)) if isinstance(data, list) else [key for key in data if first in ("*", key)]
    if rest:
        return [found for key in keys for found in _places(data[key], rest)]
    return [(data, key) for key in keys if type(data[key]) is str]


def mark_sentences(kind: str, body: dict[str, Any], typed_deviations: Collection[str]) -> None:
    """Changes the body of one entry. `typed_deviations` are those of the job as it was given."""
    for place in _SENTENCES.get(kind, ()):
        for holder, key in _places(body, place):
            holder[key] = _ours(holder[key])
    if kind in _DEVIATIONS:
        for holder, key in _places(body, _DEVIATIONS[kind]):
            holder[key] = _deviation(holder[key], typed_deviations)
    if kind == "detail" and body.get("key") == "condition":
        # The record does not say whether this was typed. It is ours only if a list has it as a condition.
        for holder, key in _places(body, "value"):
            holder[key] = _ours(holder[key], "condition")
