"""A form for any procedure, made from its job's own fields; and the job that a filled form stands for."""

import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date, datetime
from enum import Enum
from typing import Any, Literal, get_args, get_origin

from pydantic.fields import FieldInfo

from metrolab.errors import InputError
from metrolab.files.schema import Model, nested_types, unit_of
from metrolab.files.tables.wanted import is_headed
from metrolab.files.yamlfile import read_yaml
from metrolab.index.runs import select
from metrolab.lab.calibration import Calibration
from metrolab.lab.folder import Lab
from metrolab.lab.rigfile import read_rig
from metrolab.lab.standards import Standard
from metrolab.procedure import load_procedure
from metrolab.report.wording import spoken_name
from metrolab.units.numbers import NUMBER, normalise

# The form itself sees to these.
_OWN_KEYS = ("format", "procedure", "rig", "parts", "data")
# Only a job file can give these.
_NOT_IN_FORMS = ("log_span",)
_MOST_CALIBRATIONS = 50
# Not a comma, which may be a decimal mark.
_BETWEEN = "; "


class FormErrors(InputError):
    """By the key of its field. What belongs to none is under ''."""

    def __init__(self, problems: Mapping[str, str]) -> None:
        super().__init__("\n".join(f"{key}: {text}" if key else text for key, text in problems.items()))
        self.problems = dict(problems)


@dataclass
class Entry:
    key: str
    title: str
    help: str | None = None
    kind: Literal["text", "number", "list", "choice", "choices", "date", "moment", "group"] = "text"
    unit: str | None = None
    default: str | None = None
    required: bool = False
    usual: bool = False
    # Each value, with its title. For a text they are only suggestions.
    choices: dict[str, str] = field(default_factory=dict)
    # It may also be given as a list.
    splits: bool = False
    entries: list["Entry"] = field(default_factory=list)


def _text(value: Any) -> str:
    if isinstance(value, list | tuple):
        return _BETWEEN.join(map(_text, value))
    if isinstance(value, Enum):
        return _text(value.value)
    return (
        f"{value:g}"
        if isinstance(value, float)
        else str(value).lower()
        if isinstance(value, bool)
        else str(value)
    )


def _standards(lab: Lab, kind: type[Standard]) -> dict[str, str]:
    """Those of the register that have what this place needs."""
    found = {}
    for path in lab.files_of("standard"):
        with suppress(InputError):
            standard = read_yaml(
                path, lambda entry: entry.validate(kind, {"id": entry.path.stem} | entry.data)
            )
            name = standard.id or path.stem
            found[name] = " · ".join(filter(None, [name, standard.name]))
    return found


def rig_titles(lab: Lab) -> dict[str, str]:
    """By the name of its file, which also tells two of one title apart."""
    titles = {}
    for path in lab.files_of("rig"):
        titles[path.stem] = path.stem
        with suppress(InputError):
            titles[path.stem] = read_rig(path).settings.name or path.stem
    given = list(titles.values())
    return {stem: title if given.count(title) == 1 else f"{title} ({stem})" for stem, title in titles.items()}


def _calibrations(lab: Lab, procedure: str) -> dict[str, str]:
    where = "rests_on IS NULL AND json_extract(summary, '$.procedure') = ? AND json_extract(summary, '$.status') = ?"
    names = [name for (name,) in select(lab.runs, "name", where, [procedure, "complete"])]
    return {name: name for name in names[::-1][:_MOST_CALIBRATIONS]}


def _entry(
    model: type[Model], name: str, declared: FieldInfo, prefix: str, lab: Lab, procedure: str
) -> Entry:
    types = list(nested_types(declared.annotation))
    classes = [each for each in types if isinstance(each, type) and get_origin(each) is None]
    is_list, extra = any(get_origin(each) in (list, tuple) for each in types), declared.json_schema_extra
    default = None if declared.is_required() else declared.get_default(call_default_factory=True)
    entry = Entry(
        prefix + (declared.alias or name),
        declared.title or spoken_name(name),
        declared.description,
        required=declared.is_required(),
        usual=isinstance(extra, dict) and bool(extra.get("usual")),
        default=None if default is None or isinstance(default, Model) else _text(default) or None,
    )
    words = [word for each in types if get_origin(each) is Literal for word in get_args(each)]
    words += [member for each in classes if issubclass(each, Enum) for member in each]
    entry.choices = {_text(word): spoken_name(_text(word)) for word in words}
    if kind := next((each for each in classes if issubclass(each, Standard)), None):
        entry.kind, entry.choices = "choices" if is_list else "choice", _standards(lab, kind)
    elif Calibration in classes:
        entry.kind, entry.choices = "choice", _calibrations(lab, procedure)
    elif inner := next((each for each in classes if issubclass(each, Model)), None):
        entry.kind, entry.entries = "group", _entries(inner, f"{entry.key}.", lab, procedure)
    elif entry.key == "settings.headings" and str in classes:
        entry.kind, entry.entries = "group", _headings(f"{entry.key}.", procedure)
    elif bool in classes:
        entry.kind, entry.choices = "choice", {"true": "Yes", "false": "No"}
    elif words:
        entry.kind, entry.splits = "text" if is_list else "choice", is_list
    else:
        entry.unit = unit_of(model, name)
        kinds: dict[Any, Any] = {datetime: "moment", date: "date", float: "number", int: "number"}
        entry.kind = "list" if is_list else next((kinds[each] for each in classes if each in kinds), "text")
    return entry


def _entries(model: type[Model], prefix: str, lab: Lab, procedure: str) -> list[Entry]:
    if not model.__pydantic_complete__:
        model.model_rebuild()
    return [
        _entry(model, name, declared, prefix, lab, procedure)
        for name, declared in model.model_fields.items()
        if (prefix or name not in (*_OWN_KEYS, *_NOT_IN_FORMS))
        and get_origin(declared.annotation) is not dict
    ]


def _headings(prefix: str, procedure: str) -> list[Entry]:
    """A field for each column that labs have their own names for."""
    parts = load_procedure(procedure).parts.values()
    names = dict.fromkeys(
        name for row_type in parts for name in row_type.model_fields if is_headed(row_type, name)
    )
    return [Entry(prefix + name, f"Heading of {name}") for name in names]


def form_of(name: str, lab: Lab) -> list[Entry]:
    procedure = load_procedure(name)
    parts = {part: spoken_name(part) for part in procedure.parts}
    return [
        Entry("rig", "Rig", kind="choice", choices=rig_titles(lab)),
        Entry("parts", "Parts", kind="choices", choices=parts),
        *_entries(procedure.job_type, "", lab, name),
    ]


def _leaves(entries: list[Entry]) -> Iterator[Entry]:
    for entry in entries:
        yield from _leaves(entry.entries) if entry.kind == "group" else [entry]


def _value(entry: Entry, given: str | list[str]) -> Any:
    def with_unit(text: str) -> str:
        # The form shows this unit beside the field.
        is_bare = re.fullmatch(NUMBER, normalise(text), re.ASCII)
        return f"{text} {entry.unit}" if entry.unit and is_bare else text

    if isinstance(given, list) != (entry.kind == "choices"):
        raise ValueError("has the wrong form")
    if entry.kind in ("choice", "choices"):
        # So that a form can name no file but those that came with it.
        if unknown := [
            each for each in ([given] if isinstance(given, str) else given) if each not in entry.choices
        ]:
            raise ValueError(f"'{unknown[0]}' is not one of the choices")
        return given
    assert isinstance(given, str)
    pieces = [piece.strip() for piece in re.split("[;；]", given) if piece.strip()]
    if entry.kind == "list" or (entry.splits and pieces[1:]):
        return [with_unit(piece) for piece in pieces]
    return with_unit(given.strip())


def job_from(name: str, form: list[Entry], values: Mapping[str, str | list[str]]) -> dict[str, Any]:
    """As its file would have it. A field that was left empty is left out."""
    job: dict[str, Any] = {"format": 1, "procedure": name}
    entries, problems = {entry.key: entry for entry in _leaves(form)}, {}
    for key, given in values.items():
        if key not in entries:
            problems[key] = "is no field of this form"
        elif given.strip() if isinstance(given, str) else given:
            *sections, last = key.split(".")
            place = job
            for section in sections:
                place = place.setdefault(section, {})
            try:
                place[last] = _value(entries[key], given)
            except ValueError as error:
                problems[key] = str(error)
    if problems:
        raise FormErrors(problems)
    return job


def _flat(
    data: Mapping[str, Any], entries: Mapping[str, Entry], prefix: str = ""
) -> Iterator[tuple[str, Any]]:
    for name, value in data.items():
        if isinstance(value, dict) and prefix + name not in entries:
            yield from _flat(value, entries, f"{prefix}{name}.")
        elif value is not None and prefix + name not in ("format", "procedure"):
            yield prefix + name, value


def _filled(entry: Entry | None, value: Any) -> str | list[str] | None:
    """None for what a form cannot hold, such as a standard that is written in place."""
    texts = value if isinstance(value, list) else [value]
    if entry is None or not all(isinstance(text, str) for text in texts):
        return None
    if entry.kind not in ("choice", "choices"):
        if entry.kind == "list" and any(";" in text for text in texts):
            return None
        # The form shows this unit beside the field.
        with_unit = rf"({NUMBER}) {re.escape(entry.unit or '')}"
        return _text([text.split()[0] if re.fullmatch(with_unit, text) else text for text in texts])
    known = {normalise(choice): choice for choice in entry.choices}
    chosen = [known[normalise(text)] for text in texts if normalise(text) in known]
    if len(chosen) < len(texts):
        return None
    return chosen if entry.kind == "choices" else "".join(chosen[:1])


def saved_jobs(name: str, form: list[Entry], lab: Lab) -> list[dict[str, Any]]:
    """The lab's jobs of this procedure, as values to begin a form with."""
    entries, jobs = {entry.key: entry for entry in _leaves(form)}, []
    for path in lab.files_of("job"):
        with suppress(InputError):
            data = read_yaml(path, lambda document: document.data)
            if normalise(str(data.get("procedure"))) == name:
                values = {key: _filled(entries.get(key), value) for key, value in _flat(data, entries)}
                jobs.append(
                    {
                        "name": path.stem,
                        "values": {key: value for key, value in values.items() if value is not None},
                        "left_out": [key for key, value in values.items() if value is None],
                    }
                )
    return sorted(jobs, key=lambda job: job["name"])
