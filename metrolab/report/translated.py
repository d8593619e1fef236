"""A certificate in another language."""

from collections.abc import Callable
from dataclasses import fields, is_dataclass, replace
from typing import TypeVar, cast

from metrolab.messages.translating import Language, translator
from metrolab.report.model import Certificate

T = TypeVar("T")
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


def each_text(value: T, change: Callable[[str], str]) -> T:
    """Gives a copy of a certificate, or of plain data, in which every text has been changed."""
    return cast(T, _changed(value, change))


def _changed(value: object, change: Callable[[str], str]) -> object:
    if is_dataclass(value) and not isinstance(value, type):
        words = [field.name for field in fields(value) if field.name not in DATA]
        return replace(value, **{name: each_text(getattr(value, name), change) for name in words})
    if isinstance(value, dict):
        return {key: inner if key in DATA else each_text(inner, change) for key, inner in value.items()}
    if isinstance(value, list | tuple):
        return type(value)(each_text(inner, change) for inner in value)
    return change(value) if isinstance(value, str) else value


def translated(certificate: Certificate, language: Language) -> Certificate:
    """Translates each message. Numbers, and whatever a person typed, stay as they are."""
    if language == "en":
        return certificate
    return replace(each_text(certificate, translator(language)), language=language)
