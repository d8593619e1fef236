"""YAML as people type it: every value is text until its field converts it, and errors name their line."""

from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeVar

import yaml
from pydantic import ValidationError

from metrolab.errors import InputError
from metrolab.lab.schema import Model, complaint
from metrolab.lab.text import read_text_file

T = TypeVar("T")
M = TypeVar("M", bound=Model)
Place = tuple[str | int, ...]

_DEEPEST = 30
_MOST_VALUES = 200_000  # aliases can make a small file unfold without end
_MOST_COMPLAINTS = 3


class KeyErrors(InputError):
    """With each problem by its place in the file, for a form."""

    def __init__(self, message: str, path: Path, problems: dict[Place, str]) -> None:
        super().__init__(message)
        self.path, self.problems = path, problems


@dataclass
class Document:
    """A YAML file's content, and where each part of it stands."""

    path: Path
    data: dict[str, Any] = field(default_factory=dict)
    lines: dict[Place, int] = field(default_factory=dict)
    # Every file that went into this one, so that a run can keep copies.
    sources: list[Path] = field(default_factory=list)
    # For a copy: the folder of its original, from which its paths start.
    folder: Path | None = None

    def where(self, *place: str | int) -> str:
        """File, line and key, as the start of a message."""
        known = next((place[:n] for n in range(len(place), 0, -1) if place[:n] in self.lines), None)
        line = f", line {self.lines[known]}" if known else ""
        return f"{self.path}{line}" + (f": {'.'.join(map(str, place))}" if place else "")

    def error(self, problem: str, *place: str | int) -> InputError:
        return KeyErrors(f"{self.where(*place)}: {problem}", self.path, {place: problem})

    def validate(self, model: type[M], data: Any, *place: str | int) -> M:
        """Converts `data`, which stands at `place` in this file."""
        try:
            return model.model_validate(data, context=self)
        except ValidationError as invalid:
            problems: dict[Place, str] = {}
            for error in invalid.errors():
                key = [error["ctx"]["key"]] if error["type"] == "unknown_key" else []
                problems.setdefault((*place, *error["loc"], *key), complaint(error))
            lines = [f"{self.where(*at)}: {problem}" for at, problem in problems.items()]
            raise KeyErrors("\n".join(lines[:_MOST_COMPLAINTS]), self.path, problems) from None

    def beside(self, name: str) -> Path:
        """A path named in this file. Backslashes count as separators, so files move between systems."""
        return (self.folder or self.path.parent) / name.replace("\\", "/")


def _unfold(node: yaml.Node, place: Place, document: Document) -> Any:
    if len(place) > _DEEPEST or len(document.lines) > _MOST_VALUES:
        raise InputError(f"{document.path}: is nested too deeply, or holds too many values.")
    document.lines.setdefault(place, node.start_mark.line + 1)
    if isinstance(node, yaml.ScalarNode):
        empty = not node.value.strip() or (node.style is None and node.value.lower() in ("~", "null"))
        return None if empty else node.value
    if isinstance(node, yaml.SequenceNode):
        return [_unfold(item, (*place, index), document) for index, item in enumerate(node.value)]
    mapping: dict[str, Any] = {}
    for key_node, value_node in node.value:
        line = key_node.start_mark.line + 1
        if not isinstance(key_node, yaml.ScalarNode):
            raise InputError(f"{document.path}, line {line}: a key must be a single word.")
        key = key_node.value
        if key in mapping:
            raise InputError(f"{document.path}, line {line}: '{key}' is given twice; keep one.")
        document.lines[(*place, key)] = line
        mapping[key] = _unfold(value_node, (*place, key), document)
    return mapping


def _parse(text: str, path: Path) -> Document:
    document = Document(path, sources=[path])
    try:
        root = yaml.compose(text, Loader=yaml.BaseLoader)
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line if error.problem_mark else 0
        written = "".join(text.splitlines()[max(line - 1, 0) : line + 1])
        advice = "Check the indentation, and put text that holds ': ' or starts with a sign in quotes."
        if "\t" in written:
            advice = "Indent with spaces, not tabs."
        elif "：" in written:
            advice = "Write ': ' in place of the full-width colon."
        raise InputError(f"{path}, line {line + 1}: not valid YAML ({error.problem}). {advice}") from None
    except (yaml.YAMLError, RecursionError):
        raise InputError(
            f"{path}: not valid YAML: it holds control characters or nests too deeply."
        ) from None
    if root is not None:
        if not isinstance(root, yaml.MappingNode):
            raise InputError(f"{path}: should hold lines of the form 'key: value'.")
        document.data = _unfold(root, (), document)
    return document


def read_yaml(path: Path, build: Callable[[Document], T]) -> T:
    """Reads a file and lets `build` make something of it."""
    return read_text_file(path, lambda text: build(_parse(text, path)))


def yaml_text(data: dict[str, Any]) -> str:
    return yaml.safe_dump(data, allow_unicode=True, sort_keys=False, default_flow_style=None, width=100)
