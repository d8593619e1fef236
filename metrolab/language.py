"""Sentences in another language.

The code and the records speak English. A catalogue pairs each English sentence with its translation, and a sentence is
recognised as it stands, with its numbers and names filled in. Those are copied over, so no translation can change one.
A sentence that no catalogue knows stays English.
"""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache, lru_cache
from importlib.resources import files
from typing import Literal

from metrolab import plugins

Language = Literal["en", "zh"]

# {1} is copied as it is, {1#} must be a number, and {1*} is translated in its turn.
_GAP = re.compile(r"\{(\d+)([*#]?)\}")
_NUMBER = r"[-+−±]?\d+(?:\.\d+)*(?:e[-+]?\d+)?"
# Where a text that is not known as a whole is cut, and what joins the pieces again.
_JOINTS = ((r"\n", "\n"), (r"(?<=[.?!]) (?=[A-Z`'\"])", ""), (r"; ", "；"), (r": ", "："), (r", ", "，"))
_LONGEST = 2000

_speaking = ContextVar[Language]("language", default="en")


class Verbatim(str):
    """What a user typed. It is never translated."""


def entries(text: str) -> Iterator[tuple[str, str]]:
    """A catalogue has the English line, its translation, and an empty line. `\\n` is a line break."""
    lines = "\n".join(line for line in text.splitlines() if not line.startswith("# "))
    for entry in filter(str.strip, lines.split("\n\n")):
        english, translation = entry.strip("\n").split("\n")
        yield english.replace("\\n", "\n"), translation.replace("\\n", "\n")


def catalogues(language: Language) -> Iterator[str]:
    """The core's, and the one beside each procedure's module."""
    packages = [point.module.rpartition(".")[0] for point in plugins.installed("procedure").values()]
    for package in ("metrolab", *filter(None, packages)):
        for file in sorted(files(package).iterdir(), key=lambda file: file.name):
            if re.fullmatch(rf"{language}(-\w+)?\.txt", file.name):
                yield file.read_text(encoding="utf-8")


def _pattern(english: str) -> re.Pattern[str]:
    pieces = _GAP.split(english)
    gaps = (
        f"(?P<g{n}>{_NUMBER if mark == '#' else '.+?'})"
        for n, mark in zip(pieces[1::3], pieces[2::3], strict=True)
    )
    return re.compile("".join(re.escape(text) + next(gaps, "") for text in pieces[::3]), re.IGNORECASE)


class _Translator:
    def __init__(self, language: Language) -> None:
        pairs = [pair for text in catalogues(language) for pair in entries(text)]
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


_translator = cache(_Translator)


def translator(language: Language) -> Callable[[str], str]:
    if language == "en":
        return str
    translate = _translator(language).translate
    return lambda text: text if isinstance(text, Verbatim) else translate(text)


def as_a(kind: str, word: str, translate: Callable[[str], str]) -> str:
    """For a word with several meanings. A catalogue may have `[kind] word`."""
    found = translate(f"[{kind}] {word}")
    return translate(word) if found.startswith(f"[{kind}]") else found


@contextmanager
def speaking(language: Language) -> Iterator[None]:
    """For the words within plots, which are drawn where no language is passed."""
    token = _speaking.set(language)
    try:
        yield
    finally:
        _speaking.reset(token)


def spoken() -> Language:
    return _speaking.get()
