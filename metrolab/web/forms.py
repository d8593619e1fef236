"""A form for any procedure, made from its job's own fields; and the job that a filled form stands for."""

import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date, datetime
from enum import Enum
from typing import Literal, Self, TypedDict, cast, get_args, get_origin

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
from metrolab.messages import Message, combined, joined, named, verbatim
from metrolab.procedure import load_procedure
from metrolab.register.store import Register
from metrolab.units.numbers import NUMBER, normalise

# The form itself sees to these.
_OWN_KEYS = ("format", "procedure", "rig", "parts", "data")
# Only a job file can give these.
_NOT_IN_FORMS = ("log_span",)
_MOST_CALIBRATIONS = 50
# Not a comma, which may be a decimal mark.
_BETWEEN = "; "
YES, NO = Message("web.yes", "Yes"), Message("web.no", "No")


class FormErrors(InputError):
    """The problems of a form, by the key of their field. What belongs to no field is under ''."""

    def __init__(self, problems: Mapping[str, str]) -> None:
        lines = [
            combined("{key}: {problem}", key=key, problem=text) if key else text
            for key, text in problems.items()
        ]
        super().__init__(joined("\n", lines))
        self.problems = dict(problems)


EntryKind = Literal["text", "number", "list", "choice", "choices", "date", "moment", "group"]


class SavedJob(TypedDict):
    """One of the lab's jobs, as values to begin a form with."""

    name: str
    values: dict[str, str | list[str]]
    # The keys of what a form cannot hold.
    left_out: list[str]


@dataclass
class Entry:
    """One field of a form, or a group of fields."""

    key: str
    title: str
    help: str | None = None
    kind: EntryKind = "text"
    unit: str | None = None
    default: str | None = None
    required: bool = False
    usual: bool = False
    # Each value, with its title. For a text they are only suggestions.
    choices: dict[str, str] = field(default_factory=dict)
    # It may also be given as a list.
    splits: bool = False
    entries: list[Self] = field(default_factory=list)


def _text(value: object) -> str:
    """Gives a value as it would be typed into a field."""
    if isinstance(value, list | tuple):
        return _BETWEEN.join(map(_text, value))
    if isinstance(value, Enum):
        return _text(value.value)
    if isinstance(value, float):
        return f"{value:g}"
    return str(value).lower() if isinstance(value, bool) else str(value)


def _standards(lab: Lab, kind: type[Standard]) -> dict[str, str]:
    """Gives the titles, by id, of the standards in the register that can serve as this kind."""
    return {
        each.id: verbatim(" · ".join(filter(None, [each.id, each.name])))
        for each in Register(lab).fitting(kind)
        if each.id
    }


def rig_titles(lab: Lab) -> dict[str, str]:
    """Gives each rig's title by the name of its file. That name also tells two rigs of one title apart."""
    titles = {}
    for path in lab.files_of("rig"):
        titles[path.stem] = path.stem
        with suppress(InputError):
            titles[path.stem] = read_rig(path).settings.name or path.stem
    given = list(titles.values())
    return {stem: title if given.count(title) == 1 else f"{title} ({stem})" for stem, title in titles.items()}


def _calibrations(lab: Lab, procedure: str) -> dict[str, str]:
    where = (  # no message
        "rests_on IS NULL AND json_extract(summary, '$.procedure') = ? "
        "AND json_extract(summary, '$.status') = ?"
    )
    names = [name for (name,) in select(lab.runs, "name", where, [procedure, "complete"])]
    return {name: verbatim(name) for name in names[::-1][:_MOST_CALIBRATIONS]}


def _entry(
    model: type[Model], name: str, declared: FieldInfo, prefix: str, lab: Lab, procedure: str
) -> Entry:
    types = list(nested_types(declared.annotation))
    classes = [each for each in types if isinstance(each, type) and get_origin(each) is None]
    is_list, extra = any(get_origin(each) in (list, tuple) for each in types), declared.json_schema_extra
    default = None if declared.is_required() else declared.get_default(call_default_factory=True)
    entry = Entry(
        prefix + (declared.alias or name),
        declared.title or named("column", name),
        declared.description,
        required=declared.is_required(),
        usual=isinstance(extra, dict) and bool(extra.get("usual")),
        default=None if default is None or isinstance(default, Model) else _text(default) or None,
    )
    words = [word for each in types if get_origin(each) is Literal for word in get_args(each)]
    words += [member for each in classes if issubclass(each, Enum) for member in each]
    entry.choices = {_text(word): named("choice", _text(word)) for word in words}
    if kind := next((each for each in classes if issubclass(each, Standard)), None):
        entry.kind, entry.choices = "choices" if is_list else "choice", _standards(lab, kind)
    elif any(issubclass(each, Calibration) for each in classes):
        entry.kind, entry.choices = "choice", _calibrations(lab, procedure)
    elif inner := next((each for each in classes if issubclass(each, Model)), None):
        entry.kind, entry.entries = "group", _entries(inner, f"{entry.key}.", lab, procedure)
    elif entry.key == "settings.headings" and str in classes:
        entry.kind, entry.entries = "group", _headings(f"{entry.key}.", procedure)
    elif bool in classes:
        entry.kind, entry.choices = "choice", {"true": YES, "false": NO}
    elif words:
        entry.kind, entry.splits = "text" if is_list else "choice", is_list
    else:
        entry.unit = unit_of(model, name)
        kinds: dict[type, EntryKind] = {datetime: "moment", date: "date", float: "number", int: "number"}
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
    """Gives a field for each column that labs have their own names for."""
    parts = load_procedure(procedure).parts.values()
    names = dict.fromkeys(
        name for row_type in parts for name in row_type.model_fields if is_headed(row_type, name)
    )
    return [
        Entry(prefix + name, Message("web.heading_of", "Heading of {column}", column=name)) for name in names
    ]


def form_of(name: str, lab: Lab) -> list[Entry]:
    procedure = load_procedure(name)
    parts: dict[str, str] = {part: named("part", part) for part in procedure.parts}
    rigs: dict[str, str] = {stem: verbatim(title) for stem, title in rig_titles(lab).items()}
    return [
        Entry("rig", Message("web.rig", "Rig"), kind="choice", choices=rigs),
        Entry("parts", Message("web.parts", "Parts"), kind="choices", choices=parts),
        *_entries(procedure.job_type, "", lab, name),
    ]


def _leaves(entries: list[Entry]) -> Iterator[Entry]:
    for entry in entries:
        yield from _leaves(entry.entries) if entry.kind == "group" else [entry]


def _value(entry: Entry, given: str | list[str]) -> str | list[str]:
    def with_unit(text: str) -> str:
        # The form shows this unit beside the field.
        is_bare = re.fullmatch(NUMBER, normalise(text), re.ASCII)
        return f"{text} {entry.unit}" if entry.unit and is_bare else text

    if isinstance(given, list) != (entry.kind == "choices"):
        raise ValueError(Message("web.wrong_form", "has the wrong form"))
    if entry.kind in ("choice", "choices"):
        # So that a form can name no file but those that came with it.
        if unknown := [
            each for each in ([given] if isinstance(given, str) else given) if each not in entry.choices
        ]:
            raise ValueError(
                Message("web.not_a_choice", "'{given}' is not one of the choices", given=unknown[0])
            )
        return given
    assert isinstance(given, str)
    pieces = [piece.strip() for piece in re.split("[;；]", given) if piece.strip()]
    if entry.kind == "list" or (entry.splits and pieces[1:]):
        return [with_unit(piece) for piece in pieces]
    return with_unit(given.strip())


def job_from(name: str, form: list[Entry], values: Mapping[str, str | list[str]]) -> dict[str, object]:
    """Gives the job as its file would have it. A field that was left empty is left out."""
    job: dict[str, object] = {"format": 1, "procedure": name}
    entries = {entry.key: entry for entry in _leaves(form)}
    problems: dict[str, str] = {}
    for key, given in values.items():
        if key not in entries:
            problems[key] = Message("web.no_such_field", "is no field of this form")
        elif given.strip() if isinstance(given, str) else given:
            *sections, last = key.split(".")
            place = job
            for section in sections:
                place = cast(dict[str, object], place.setdefault(section, {}))
            try:
                place[last] = _value(entries[key], given)
            except ValueError as error:
                problems[key] = str(error)
    if problems:
        raise FormErrors(problems)
    return job


def _flat(
    data: Mapping[str, object], entries: Mapping[str, Entry], prefix: str = ""
) -> Iterator[tuple[str, object]]:
    for name, value in data.items():
        if isinstance(value, dict) and prefix + name not in entries:
            yield from _flat(value, entries, f"{prefix}{name}.")
        elif value is not None and prefix + name not in ("format", "procedure"):
            yield prefix + name, value


def _filled(entry: Entry | None, value: object) -> str | list[str] | None:
    """Gives a job's value as its field holds it, or None if it cannot, as for a standard written in place."""
    given = value if isinstance(value, list) else [value]
    texts = [text for text in given if isinstance(text, str)]
    if entry is None or len(texts) < len(given):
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


def saved_jobs(name: str, form: list[Entry], lab: Lab) -> list[SavedJob]:
    """Gives the lab's jobs of this procedure, as values to begin a form with."""
    entries = {entry.key: entry for entry in _leaves(form)}
    jobs: list[SavedJob] = []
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
