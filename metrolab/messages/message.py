"""A message, and the ways of putting messages together without losing their ids."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import lru_cache
from string import Formatter
from typing import Literal, Self

NameKind = Literal["part", "role", "column", "choice"]
# The id of the first line of another message, which can be cut off only after translating.
FIRST_LINE = "first_line"
_PUNCTUATION = " \n.,:;"


@lru_cache(maxsize=4096)
def parsed(template: str) -> tuple[tuple[str, str | None, str | None, str | None], ...]:
    """Gives the pieces of a template: the text before each gap, and the gap's name, format and conversion."""
    return tuple(Formatter().parse(template))


class Message(str):
    """A text for people, which can be shown in another language.

    `Message("scale.too_few", "Only {count} marks were found.", count=3)` is the string "Only 3 marks were found.".
    It also keeps its `id`, by which a catalogue translates it, and its `arguments`. A gap may have a format, such
    as `{length:.3f}`. An argument that is a message is translated too. Every other argument is copied as it was
    printed, so no translation can change a number or a name.

    An f-string or `str.join` gives a plain string, which stays English. Use `+`, `joined` or `combined` instead.
    """

    id: str
    arguments: Mapping[str, str]

    def __new__(cls, id: str, english: str, /, **arguments: object) -> Self:
        printed: dict[str, str] = {}
        text = ""
        for before, name, number_format, conversion in parsed(english):
            text += before
            if name is not None:
                value = repr(arguments[name]) if conversion == "r" else arguments[name]
                printed[name] = format(value, number_format) if number_format else str(value)
                text += plain(printed[name])
        return cls.restored(text, id, printed)

    @classmethod
    def restored(cls, text: str, id: str, arguments: Mapping[str, str]) -> Self:
        """Makes a message from its finished English text, as a record keeps it."""
        message = str.__new__(cls, plain(text))
        message.id, message.arguments = id, arguments
        return message

    @property
    def has_words(self) -> bool:
        """Whether it has words of its own. If it only puts other texts together, its id is its template."""
        return "{" not in self.id

    def __str__(self) -> str:
        # So that str(error) still gives the message, and not only its English.
        return self

    def __add__(self, other: str) -> str:
        return _one_after_the_other(self, other) if isinstance(other, str) else NotImplemented

    def __radd__(self, other: str) -> str:
        return _one_after_the_other(other, self) if isinstance(other, str) else NotImplemented

    def __reduce__(self) -> tuple[Callable[..., Self], tuple[object, ...]]:
        return type(self).restored, (plain(self), self.id, self.arguments)


def plain(text: str) -> str:
    """Gives the English of `text` as an ordinary string, which is never translated. Use it for what is stored."""
    return str.__str__(text)


def plural(id: str, one: str, many: str, /, *, count: int, **arguments: object) -> Message:
    """Makes a message whose words depend on a count: `plural("scale.marks", "one mark", "{count} marks", count=3)`.

    `one` is the English if `count` is 1, and `many` for any other count. The `id` and further `arguments` are as for
    a `Message`.
    """
    message = Message(id, one if count == 1 else many, count=count, **arguments)
    message.arguments = {**message.arguments, "count": str(count)}
    return message


def combined(template: str, /, **pieces: object) -> Message:
    """Puts texts together with nothing but punctuation: `combined("{path}: {problem}.", path=…, problem=…)`.

    Each gap of the `template` is filled by the piece of that name, which can still be translated.
    As an error, it has the code of the piece named `problem`, or else that of its first message.
    """
    return Message(template, template, **pieces)


def joined(separator: str, pieces: Iterable[object]) -> str:
    """Does what `separator.join(pieces)` does, but the pieces can still be translated."""
    texts = [str(piece) for piece in pieces]
    if not any(isinstance(text, Message) for text in (separator, *texts)) or not texts:
        return separator.join(texts)
    if len(texts) == 1:
        return texts[0]
    by_name = {f"_{number}": text for number, text in enumerate(texts)}
    if isinstance(separator, Message):
        return combined("{separator}".join(f"{{{name}}}" for name in by_name), separator=separator, **by_name)
    return combined(separator.join(f"{{{name}}}" for name in by_name), **by_name)


def _one_after_the_other(first: str, second: str) -> str:
    if not (first and second):
        return first or second
    # Punctuation goes into the template, where it is given the form of the language.
    if isinstance(first, Message) and not second.strip(_PUNCTUATION):
        return combined("{first}" + plain(second), first=first)
    return combined("{first}{second}", first=first, second=second)


def verbatim(text: str) -> Message:
    """Marks what a person typed, so that not even a plug-in's list of sentences translates it."""
    return combined("{typed}", typed=plain(text))


def _titled(kind: NameKind, key: str, english: str) -> Message:
    # The standards of a list have the roles "blocks 1", "blocks 2" and so on, which share one title.
    name, _, number = key.rpartition(" ")
    if kind == "role" and name and number.isdecimal():
        title = _titled(kind, name, english.rpartition(" ")[0])
        return combined("{title} {number}", title=title, number=number)
    return Message.restored(english, f"{kind}.{key}", {})


def named(kind: NameKind, key: str) -> Message:
    """Gives the title for a `key`, such as "Closing error" for `named("column", "closing_error")`.

    `kind` is "part", "role", "column" or "choice". A catalogue translates the title under the id `kind.key`.
    """
    # The case of a symbol has a meaning: u is not U.
    title = key if len(key) < 3 else key.replace("non_", "non-").replace("_", " ").capitalize()
    return _titled(kind, key, title)


def key_with_title(kind: NameKind, key: str) -> str:
    """Gives the key of a part, a role, a column or a choice. English shows the key, other languages its title."""
    return key if isinstance(key, Message) else _titled(kind, key, key)


def _with_english(text: str, english: str) -> str:
    return Message.restored(english, text.id, text.arguments) if isinstance(text, Message) else english


def lower_first(text: str) -> str:
    """Gives `text` with a small first letter, to stand within a sentence. It can still be translated."""
    return _with_english(text, text[:1].lower() + text[1:])


def upper_first(text: str) -> str:
    """Gives `text` with a capital first letter, to begin a sentence. It can still be translated."""
    return _with_english(text, text[:1].upper() + text[1:])


def without_stop(text: str) -> str:
    """Gives `text` without its full stop, to stand within another sentence. It can still be translated."""
    return _with_english(text, text.rstrip("."))


def first_line(text: str) -> str:
    """Gives the first line of a text."""
    line = text.partition("\n")[0]
    return Message.restored(line, FIRST_LINE, {"text": text}) if isinstance(text, Message) else line


def code_of(text: str | None) -> str | None:
    """Gives the id of what a text mainly says, or None for a plain string."""
    if not isinstance(text, Message):
        return None
    if text.has_words:
        return text.id
    if "problem" in text.arguments:
        return code_of(text.arguments["problem"])
    return next(filter(None, map(code_of, text.arguments.values())), None)


def messages_within(text: str) -> Iterator[Message]:
    """Gives a message and all the messages within it, in the order in which they are read."""
    if isinstance(text, Message):
        yield text
        for argument in text.arguments.values():
            yield from messages_within(argument)


def mentions(text: str, id: str) -> bool:
    """Tells whether a text has the message with this id anywhere in it."""
    return any(message.id == id for message in messages_within(text))


def arguments_named(name: str, text: str) -> list[str]:
    """Gives every argument of this name in a text, and in the messages within it."""
    return [message.arguments[name] for message in messages_within(text) if name in message.arguments]
