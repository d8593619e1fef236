"""YAML as people type it: every value is text until its field converts it, and errors name their line."""

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path
from typing import Any, TypeVar

import yaml
from pydantic import ValidationError

from metrolab.errors import InputError
from metrolab.files.places import in_file
from metrolab.files.schema import Model, complaint, key_name
from metrolab.files.tables.account import Account
from metrolab.files.text import read_text_file
from metrolab.files.yaml_repair import without_slips
from metrolab.messages import Message, combined, joined, plain

T = TypeVar("T")
M = TypeVar("M", bound=Model)
Place = tuple[str | int, ...]

_LARGEST_FILE = 2**20
_DEEPEST = 30
_MOST_VALUES = 200_000  # aliases can make a small file unfold without end
_MOST_COMPLAINTS = 3
# The keys whose text goes on a certificate as it was typed.
_FREE_TEXTS = (
    *("name", "maker", "model", "serial", "condition", "address", "id", "certificate", "issuer", "place"),
    *("specification", "deviations", "overdue_reason"),
)


class KeyErrors(InputError):
    """A refusal that also lists each problem by its place in the file, so that a form can show it at its field."""

    def __init__(self, message: str, path: Path, problems: dict[Place, str]) -> None:
        super().__init__(message)
        self.path, self.problems = path, problems


def _spelt_plainly(place: Place) -> Place:
    return tuple(key_name(key) if isinstance(key, str) else key for key in place)


@dataclass
class Document:
    """A YAML file's content, and where each part of it stands."""

    path: Path
    data: dict[str, Any] = field(default_factory=dict)
    lines: dict[Place, int] = field(default_factory=dict)
    # Every file that went into this one, so that a run can keep copies.
    sources: list[Path] = field(default_factory=list)
    # How each table that it names was understood, and what its reader should know of them or of this file.
    accounts: list[Account] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    # For a copy: the folder of its original, from which its paths start.
    folder: Path | None = None

    def where(self, *place: str | int) -> str:
        """Gives the file, the line and the key, as the start of a message."""
        at = _spelt_plainly(place)
        known = next((at[:n] for n in range(len(at), 0, -1) if at[:n] in self.lines), None)
        file = in_file(self.path, self.lines[known] if known else None)
        return combined("{file}: {key}", file=file, key=".".join(map(str, place))) if place else file

    def _complaint(self, problem: str, place: Place) -> str:
        return combined("{place}: {problem}", place=self.where(*place), problem=problem)

    def error(self, problem: str, *place: str | int) -> InputError:
        """Makes the error for a problem at this place in the file."""
        return KeyErrors(self._complaint(problem, place), self.path, {place: problem})

    def validate(self, model: type[M], data: object, *place: str | int) -> M:
        """Converts `data`, which stands at `place` in this file."""
        try:
            return model.model_validate(data, context=self)
        except ValidationError as invalid:
            problems: dict[Place, str] = {}
            for error in invalid.errors():
                key = [error["ctx"]["key"]] if error["type"] == "unknown_key" else []
                problems.setdefault((*place, *error["loc"], *key), complaint(error))
            text, *others = [self._complaint(problem, at) for at, problem in problems.items()][
                :_MOST_COMPLAINTS
            ]
            if others:
                # The first problem gives the error its code.
                text = combined("{problem}\n{others}", problem=text, others=joined("\n", others))
            raise KeyErrors(text, self.path, problems) from None

    def include(self, other: "Document") -> None:
        """Notes that another file went into this one."""
        self.sources += other.sources
        self.accounts += other.accounts
        self.warnings += other.warnings

    def beside(self, name: str) -> Path:
        """Gives a path that this file names. Backslashes count as separators, so files move between systems."""
        return (self.folder or self.path.parent) / name.replace("\\", "/")


def _pairs(node: yaml.MappingNode) -> Iterator[tuple[yaml.Node, yaml.Node]]:
    """Inside { }, a decimal comma starts a new key: `U: 0,3 mm` arrives as `U: 0` and `3 mm`."""
    pairs = list(node.value)[::-1]
    while pairs:
        key, value = pairs.pop()
        if (
            pairs
            and pairs[-1][0].start_mark.index == value.end_mark.index + 1
            and pairs[-1][1].value == ""
            and isinstance(value, yaml.ScalarNode)
            and re.search(r"\d$", value.value)
            and re.match(r"\d", str(pairs[-1][0].value))
        ):
            whole = f"{value.value},{pairs.pop()[0].value}"
            value = yaml.ScalarNode(value.tag, whole, value.start_mark, value.end_mark)
        yield key, value


def _unfold(node: yaml.Node, place: Place, document: Document) -> Any:
    if len(place) > _DEEPEST or len(document.lines) > _MOST_VALUES:
        raise InputError(
            Message(
                "yaml.too_deep",
                "{path}: is nested too deeply, or holds too many values; the limits are {deepest} "
                "levels and {most_values} values.",
                path=document.path,
                deepest=_DEEPEST,
                most_values=_MOST_VALUES,
            )
        )
    document.lines.setdefault(place, node.start_mark.line + 1)
    if isinstance(node, yaml.ScalarNode):
        empty = not node.value.strip() or (node.style is None and node.value.lower() in ("~", "null"))
        return None if empty else re.sub(r"^[“„]([^“”„]*)[”“]$", r"\1", node.value)
    if isinstance(node, yaml.SequenceNode):
        return [_unfold(item, (*place, index), document) for index, item in enumerate(node.value)]
    assert isinstance(node, yaml.MappingNode)
    mapping: dict[str, Any] = {}
    for key_node, value_node in _pairs(node):
        line = key_node.start_mark.line + 1
        if not isinstance(key_node, yaml.ScalarNode):
            raise InputError(
                Message(
                    "yaml.key_not_a_word",
                    "{path}, line {line}: a key must be a single word.",
                    path=document.path,
                    line=line,
                )
            )
        key, inner = key_node.value, (*place, key_name(key_node.value))
        if inner in document.lines:
            raise InputError(
                Message(
                    "yaml.key_twice",
                    "{path}, line {line}: '{key}' is given twice; keep one.",
                    path=document.path,
                    line=line,
                    key=key,
                )
            )
        document.lines[inner] = line
        # Further in, a key may be a person's name; there the models see to the spelling.
        mapping[key if place else key_name(key)] = _unfold(value_node, inner, document)
    return mapping


def _scalars(node: yaml.Node, key: yaml.Node | None = None) -> Iterator[tuple[yaml.Node | None, yaml.Node]]:
    """Gives each single value, with the key that it stands under."""
    if isinstance(node, yaml.MappingNode):
        for inner_key, value in node.value:
            yield from _scalars(value, inner_key)
    elif isinstance(node, yaml.SequenceNode):
        for item in node.value:
            yield from _scalars(item, key)
    else:
        yield key, node


def _cut_by_comments(root: yaml.Node, lines: list[str], path: Path) -> Iterator[str]:
    """In `serial: SN #0113` the number is a comment. One that is meant as such seldom looks like this."""
    for key, value in _scalars(root):
        if key is None or getattr(value, "style", None) is not None:
            continue
        end = value.end_mark if value.value else key.end_mark
        rest = "".join(lines[end.line : end.line + 1])[end.column :].removeprefix(":")
        is_free_text = key_name(str(key.value)) in _FREE_TEXTS
        if re.match(r" +#[^\s#]| # \S*\d" if is_free_text else r" #\d", rest):
            yield (
                Message(
                    "yaml.cut_by_comment",
                    "In {file}, line {line}, `{key}` was read as '{value}', since '{comment}' is a "
                    "comment. If that belongs to it, put the whole text in quotes.",
                    file=path.name,
                    line=end.line + 1,
                    key=key.value,
                    value=value.value,
                    comment=rest.strip(),
                )
            )


@lru_cache(200)
def _composed(text: str) -> yaml.Node | None:
    """Each look-up in the register reads all of it. Not with the C loader, which deep nesting would crash."""
    root: yaml.Node | None = yaml.compose(text, Loader=yaml.BaseLoader)
    return root


def _parse(text: str, path: Path) -> Document:
    document = Document(path, sources=[path])
    try:
        root = _composed(text)
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line if error.problem_mark else 0
        written = "".join(text.splitlines()[max(line - 1, 0) : line + 1])
        advice = Message(
            "yaml.check_indentation",
            "Check the indentation, and put text that holds ': ' or starts with a sign in quotes.",
        )
        if "\t" in written:
            advice = Message("yaml.no_tabs", "Indent with spaces, not tabs.")
        elif "：" in written:
            advice = Message("yaml.full_width_colon", "Write ': ' in place of the full-width colon.")
        raise InputError(
            Message(
                "yaml.invalid",
                "{path}, line {line}: not valid YAML ({cause}). {advice}",
                path=path,
                line=line + 1,
                cause=error.problem,
                advice=advice,
            )
        ) from None
    except (yaml.YAMLError, RecursionError):
        raise InputError(
            Message(
                "yaml.unreadable",
                "{path}: not valid YAML: it holds control characters or nests too deeply.",
                path=path,
            )
        ) from None
    if root is not None:
        if not isinstance(root, yaml.MappingNode):
            raise InputError(
                Message(
                    "yaml.not_a_mapping", "{path}: should hold lines of the form 'key: value'.", path=path
                )
            )
        document.data = _unfold(root, (), document)
        document.warnings = list(_cut_by_comments(root, text.split("\n"), path))
    return document


def read_yaml(path: Path, build: Callable[[Document], T]) -> T:
    """Reads a file and lets `build` make something of it."""

    def read(text: str) -> T:
        # As written first: what looks like a slip may be part of a name or an address.
        mended = without_slips(text)
        try:
            document = _parse(text, path)
        except InputError:
            return build(_parse(mended, path))
        try:
            return build(document)
        except InputError:
            if mended != text:
                with suppress(InputError):
                    return build(_parse(mended, path))
            raise

    return read_text_file(path, read, _LARGEST_FILE)


class _Dumper(yaml.SafeDumper):
    """Writes a message as its English text."""


_Dumper.add_representer(Message, lambda dumper, message: dumper.represent_str(plain(message)))


def yaml_text(data: dict[str, object]) -> str:
    return yaml.dump(
        data, Dumper=_Dumper, allow_unicode=True, sort_keys=False, default_flow_style=None, width=100
    )
