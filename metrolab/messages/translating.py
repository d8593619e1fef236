"""Shows a message in a language. What cannot be translated stays English."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import partial
from typing import Literal

from metrolab.messages.message import FIRST_LINE, Message, parsed, plain

Language = Literal["en", "zh"]
Translator = Callable[[str], str]
# The id of a sentence from a record of format 1, which kept only the English.
FORMAT_1 = "format_1"
_CHINESE_MARKS = {":": "：", ";": "；", ",": "，", ".": "。"}
_speaking = ContextVar[Language]("language", default="en")


def _chinese_punctuation(template: str) -> str:
    return re.sub(r"([:;,.])(?: +|$|(?=\n))", lambda found: _CHINESE_MARKS[found[1]], template)


def _template(message: Message, language: Language) -> str | None:
    from metrolab.messages.catalogues import catalogue

    translation = catalogue(language).get(message.id)
    if translation is None:
        return None
    count = message.arguments.get("count", "")
    has_forms = len(translation.forms) > 1 and count.isdecimal()
    template = translation.forms[translation.form_for(int(count)) if has_forms else 0]
    # A stored message may have other arguments than today's. No number may be dropped, so it then stays English.
    try:
        gaps = {name for _, name, _, _ in parsed(template) if name is not None}
    except ValueError:
        return None
    return template if gaps == message.arguments.keys() else None


def _filled(template: str, arguments: dict[str, str]) -> str:
    text = ""
    for before, name, _, _ in parsed(template):
        # A sentence that ends an argument has its own full stop, and Chinese has no space after one.
        if text.endswith("。") and before.startswith(tuple(_CHINESE_MARKS.values())):
            text = text[:-1]
        if before == " " and text.endswith(("。", "？", "！")):
            before = ""
        text += before + ("" if name is None else arguments[name])
    return text


def _translated(message: Message, language: Language) -> str:
    if message.id == FORMAT_1:
        from metrolab.messages.format_1 import translate_stored

        return translate_stored(plain(message), language, **message.arguments)
    arguments = {
        name: _translated(value, language) if isinstance(value, Message) else value
        for name, value in message.arguments.items()
    }
    if message.id == FIRST_LINE:
        return arguments["text"].partition("\n")[0]
    if message.has_words:
        template = _template(message, language)
    else:
        template = None if arguments == message.arguments else _chinese_punctuation(message.id)
    return plain(message) if template is None else _filled(template, arguments)


def translate(text: str, language: Language) -> str:
    """Gives a text in this language, as an ordinary string."""
    if language == "en":
        return plain(text)
    if isinstance(text, Message):
        return _translated(text, language)
    from metrolab.messages.format_1 import plug_ins_matcher

    return plug_ins_matcher(language).translate(text)


def translator(language: Language) -> Translator:
    """Gives a function that translates into this language."""
    return partial(translate, language=language)


@contextmanager
def speaking(language: Language) -> Iterator[None]:
    """Sets the language of the words within plots, which are drawn where no language is passed."""
    token = _speaking.set(language)
    try:
        yield
    finally:
        _speaking.reset(token)


def spoken() -> Language:
    """Gives the language that `speaking` has set."""
    return _speaking.get()


def from_format_1(text: str, kind: str = "") -> Message:
    """Marks a sentence that the first release stored without an id, so that the frozen lists translate it.

    With a `kind`, the sentence is translated only if a list has it as `[kind] sentence`.
    """
    return Message.restored(text, FORMAT_1, {"kind": kind} if kind else {})
