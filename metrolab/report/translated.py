"""A certificate in another language."""

from collections.abc import Callable, Iterable
from dataclasses import fields, is_dataclass, replace
from typing import Any

from metrolab.language import Language, Verbatim, translator
from metrolab.report.model import Certificate

# Fields that hold no words.
DATA = (
    "svg",
    "logo",
    "kind",
    "language",
    "units",
    "unit",
    "name_in_result",
    "verdict",
    "country",
    "software",
    "data",
)

_PRIVATE_USE = 0xF0000


class _Quoting(str):
    pieces: tuple[str, ...]


class _OursOrTyped(str):
    field: str


def quoting(*pieces: str) -> str:
    """The pieces as one text. The `Verbatim` ones are hidden from the translator, which might cut them up."""
    text = _Quoting("".join(pieces))
    text.pieces = tuple(
        inner for piece in pieces for inner in (piece.pieces if isinstance(piece, _Quoting) else (piece,))
    )
    return text


def joined(joint: str, pieces: Iterable[str | None]) -> str:
    """As `str.join`, but without the empty pieces, and what was typed stays so."""
    return quoting(*[each for piece in pieces if piece for each in (joint, piece)][1:])


def ours_or_typed(field: str, text: str) -> str:
    """For a text whose author the record does not tell. It is ours only if a catalogue has `[field] text`."""
    marked = _OursOrTyped(text)
    marked.field = field
    return marked


def _translate(text: str, translate: Callable[[str], str]) -> str:
    if isinstance(text, _OursOrTyped):
        found = translate(f"[{text.field}] {text}")
        return text if f"[{text.field}]" in found else found
    if isinstance(text, _Quoting):
        places = list(enumerate(text.pieces, _PRIVATE_USE))
        typed = {code: piece for code, piece in places if isinstance(piece, Verbatim)}
        masked = "".join(chr(code) if code in typed else piece for code, piece in places)
        return translate(masked).translate(typed)
    return translate(text)


def each_text(value: Any, change: Callable[[str], str]) -> Any:
    if is_dataclass(value) and not isinstance(value, type):
        words = [field.name for field in fields(value) if field.name not in DATA]
        return replace(value, **{name: each_text(getattr(value, name), change) for name in words})
    if isinstance(value, dict):
        return {key: inner if key in DATA else each_text(inner, change) for key, inner in value.items()}
    if isinstance(value, list | tuple):
        return type(value)(each_text(inner, change) for inner in value)
    return change(value) if isinstance(value, str) else value


def translated(certificate: Certificate, language: Language) -> Certificate:
    if language == "en":
        return certificate
    translate = translator(language)
    other: Certificate = each_text(certificate, lambda text: _translate(text, translate))
    return replace(other, language=language)
