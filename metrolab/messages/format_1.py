"""Translates the sentences in records of format 1, which kept finished English and no ids.

A list pairs each English sentence with its translation, and a sentence is recognised as it stands, with its numbers
and names filled in. An entry that begins with a [kind] holds only for a text of that kind. The lists include the
questions and the titles of steps, since the reason for which a run stopped may quote them.

This module and its lists are frozen: a new sentence is a `Message`.
"""

import re
from collections.abc import Iterable, Iterator
from functools import cache, lru_cache
from importlib.resources import files

from metrolab import plugins
from metrolab.messages.catalogues import locale_files

# {1} is copied as it is, {1#} must be a number, and {1*} is translated in its turn.
_GAP = re.compile(r"\{(\d+)([*#]?)\}")
_NUMBER = r"[-+−±]?\d+(?:\.\d+)*(?:e[-+]?\d+)?"
# Where a text that is not known as a whole is cut, and what joins the pieces again.
_JOINTS = ((r"\n", "\n"), (r"(?<=[.?!]) (?=[A-Z`'\"])", ""), (r"; ", "；"), (r": ", "："), (r", ", "，"))
_LONGEST = 2000
# A character of private use, which stands in for typed text while the sentence around it is recognised.
_TYPED = "\U000f0000"


def entries(text: str) -> Iterator[tuple[str, str]]:
    """Reads a list. An entry is the English line, its translation, and an empty line. `\\n` is a line break."""
    lines = "\n".join(line for line in text.splitlines() if not line.startswith("# "))
    for entry in filter(str.strip, lines.split("\n\n")):
        english, translation = entry.strip("\n").split("\n")
        yield english.replace("\\n", "\n"), translation.replace("\\n", "\n")


def _pattern(english: str) -> re.Pattern[str]:
    pieces = _GAP.split(english)
    gaps = (
        f"(?P<g{n}>{_NUMBER if mark == '#' else '.+?'})"
        for n, mark in zip(pieces[1::3], pieces[2::3], strict=True)
    )
    return re.compile("".join(re.escape(text) + next(gaps, "") for text in pieces[::3]), re.IGNORECASE)


class Matcher:
    """Recognises the sentences of some lists. One that they lack stays English."""

    def __init__(self, lists: Iterable[str]) -> None:
        pairs = [pair for text in lists for pair in entries(text)]
        self._plain = {english.lower(): other for english, other in pairs if not _GAP.search(english)}
        # The one with the most words of its own is the one that is meant.
        gapped = sorted(
            (pair for pair in pairs if _GAP.search(pair[0])), key=lambda pair: -len(_GAP.sub("", pair[0]))
        )
        self._gapped = [
            (max(_GAP.split(english)[::3], key=len).lower(), english, other) for english, other in gapped
        ]
        self.translate = lru_cache(maxsize=20_000)(self._translate)

    def _whole(self, text: str) -> str | None:
        lower = text.lower()
        if lower in self._plain:
            return self._plain[lower]
        for hint, english, other in self._gapped:
            if hint in lower and (match := _pattern(english).fullmatch(text)):
                # A gap that has swallowed the end of a sentence belongs to a longer text.
                if any(re.search(r"\w{2}[.?] [A-Z][a-z]+ ", value) for value in match.groups()):
                    continue
                values = {
                    n: self.translate(match[f"g{n}"]) if mark == "*" else match[f"g{n}"]
                    for n, mark in _GAP.findall(english)
                }
                return _GAP.sub(lambda gap: values[gap[1]], other)  # noqa: B023
        return None

    def _translate(self, text: str) -> str:
        if len(text) > _LONGEST and "\n" in text:
            return "\n".join(map(self.translate, text.split("\n")))
        if len(text) > _LONGEST or not re.search(r"[A-Za-z]{2}", text):
            return text
        if (whole := self._whole(text)) is not None:
            return whole
        if text.endswith(".") and (whole := self._whole(text[:-1])) is not None:
            return whole + "。"
        for cut, joint in _JOINTS:
            if (
                len(pieces := re.split(cut, text)) > 1
                and (done := list(map(self.translate, pieces))) != pieces
            ):
                return joint.join(done)
        return text


def _lists_of_plug_ins(language: str) -> Iterator[str]:
    """A plug-in may have such a list beside its procedure's module, for its plain strings."""
    packages = [point.module.rpartition(".")[0] for point in plugins.installed("procedure").values()]
    for package in filter(None, packages):
        for file in sorted(files(package).iterdir(), key=lambda file: file.name):
            if re.fullmatch(rf"{language}(-\w+)?\.txt", file.name):
                yield file.read_text(encoding="utf-8")


@cache
def matcher(language: str) -> Matcher:
    """Gives the matcher for what a record of format 1 holds."""
    frozen = [file.read_text(encoding="utf-8") for file in locale_files(language, "format-1", ".txt")]
    return Matcher([*frozen, *_lists_of_plug_ins(language)])


@cache
def plug_ins_matcher(language: str) -> Matcher:
    """Gives the matcher for plain strings. It knows only what plug-ins have listed, which is mostly nothing."""
    return Matcher(_lists_of_plug_ins(language))


def translate_stored(text: str, language: str, kind: str = "", typed_end: str = "") -> str:
    """Translates a stored sentence. One of a `kind` must be listed as such, and a `typed_end` stays as it is."""
    translate = matcher(language).translate
    if kind:
        found = translate(f"[{kind}] {text}")
        return text if f"[{kind}]" in found else found
    if typed_end:
        return translate(text.removesuffix(typed_end) + _TYPED).replace(_TYPED, typed_end)
    return translate(text)
