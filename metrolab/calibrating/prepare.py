"""Reads a job with everything that it names, and refuses it before anything starts if it is wrong."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path
from typing import Any

from metrolab.errors import InputError, suggest
from metrolab.files import room
from metrolab.files.room_log import read_room_log
from metrolab.files.schema import key_name, nested_types
from metrolab.files.tables.rows import Rows
from metrolab.files.yamlfile import Document, read_yaml
from metrolab.instruments.wire import is_wire_log, logged_rig
from metrolab.lab.calibration import Calibration
from metrolab.lab.folder import Lab
from metrolab.lab.job import AnyJob
from metrolab.lab.rigfile import RigFile, read_rig, rig_from
from metrolab.lab.standards import Standard
from metrolab.messages import Message, arguments_named, combined
from metrolab.procedure import AnyProcedure, JobError, Procedure, file_settings, load_procedure
from metrolab.record.result import OpenData
from metrolab.register.calibrations import find_calibration
from metrolab.register.store import Register
from metrolab.register.validity import require_valid
from metrolab.units.numbers import normalise


@dataclass
class Prepared:
    job: AnyJob
    procedure: AnyProcedure = field(compare=False)
    document: Document = field(compare=False)
    rig: RigFile | None
    to_measure: list[str] = field(default_factory=list)
    imported: dict[str, Rows[Any]] = field(default_factory=dict)
    # Known before the run, and shown then.
    deviations: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    # For the certificate.
    notes: list[str] = field(default_factory=list)
    # How each table was understood, with the part that it is of.
    sheets: list[OpenData] = field(default_factory=list, compare=False)
    # Pictures and maps that the tables name, by their places in the run.
    files: dict[str, Path] = field(default_factory=dict)

    @contextmanager
    def locating_errors(self) -> Iterator[None]:
        try:
            yield
        except JobError as error:
            raise self.document.error(str(error), *error.place) from None


def _procedure(document: Document) -> AnyProcedure:
    name = document.data.get("procedure")
    if not isinstance(name, str):
        raise document.error(
            Message(
                "prepare.no_procedure", "is missing; a job starts with a line such as 'procedure: encoder'."
            ),
            "procedure",
        )
    try:
        return load_procedure(normalise(name))
    except InputError as error:
        raise document.error(str(error), "procedure") from None


def find_rig(lab: Lab, name: str, relative_to: Path) -> RigFile:
    """Reads a rig file, or a wire log that is to be replayed."""
    return _read_rig(lab.find("rig", name, relative_to))


def _read_rig(path: Path) -> RigFile:
    return rig_from(logged_rig(path), path, replay=path) if is_wire_log(path) else read_rig(path)


def _rig(document: Document, lab: Lab, override: str | None) -> RigFile | None:
    named = document.data.get("rig")
    if override is not None:
        return find_rig(lab, override, Path())
    if not isinstance(named, str):
        return None
    try:
        path = lab.find("rig", named, document.beside(""))
    except InputError as error:
        raise document.error(str(error), "rig") from None
    return _read_rig(path)


def _looked_up(entry: object, register: Register, kind: type[Standard], job: Document) -> object:
    if isinstance(entry, list):
        return [_looked_up(each, register, kind, job) for each in entry]
    return register.standard(entry.strip(), kind, job) if isinstance(entry, str) else entry


def _standards(document: Document, procedure: AnyProcedure, lab: Lab, rig: RigFile | None) -> object:
    """Gives the job's standards with every id looked up. A rig may name the entries of its own instruments."""
    given = document.data.get("standards") or {}
    if not isinstance(given, dict):
        return given
    given = {key_name(name): entry for name, entry in given.items()}
    slots = rig.settings.instruments if rig else {}
    for name, declared in procedure.job_type.model_fields["standards"].annotation.model_fields.items():
        named_in: tuple[Document, tuple[str, ...]] = document, ("standards", name)
        if rig and given.get(name) is None and name in slots:
            given[name], named_in = slots[name].standard, (rig.document, ("instruments", name, "standard"))
        kind = next(
            each
            for each in nested_types(declared.annotation)
            if isinstance(each, type) and issubclass(each, Standard)
        )
        try:
            given[name] = _looked_up(given.get(name), Register(lab), kind, document)
        except InputError as error:
            raise named_in[0].error(str(error), *named_in[1]) from None
    return given


def _calibration(document: Document, named: str, lab: Lab) -> tuple[Calibration, str | None]:
    try:
        beside = document.beside(named)
        found, failure = find_calibration(lab.runs, str(beside) if beside.is_dir() else named)
    except InputError as error:
        raise document.error(str(error), "calibration") from None
    if found.job["procedure"] != normalise(document.data["procedure"]):
        raise document.error(
            Message(
                "calibration.of_other_procedure",
                "run {run} is of another procedure, {procedure}.",
                run=found.run,
                procedure=found.job["procedure"],
            ),
            "calibration",
        )
    return found, failure


def _build(document: Document, lab: Lab, rig_name: str | None, folder: Path | None) -> Prepared:
    document.folder = folder
    procedure = _procedure(document)
    rig = _rig(document, lab, rig_name)
    data = document.data | {"standards": _standards(document, procedure, lab, rig)}
    data["settings"] = data.get("settings") or {}
    failure = None
    if isinstance(named := data.get("calibration"), str) and "calibration" in procedure.job_type.model_fields:
        data["calibration"], failure = _calibration(document, named, lab)
    prepared = Prepared(document.validate(procedure.job_type, data), procedure, document, rig)
    if failure is not None:
        with prepared.locating_errors():
            if procedure.check_part not in choose_parts(prepared):
                raise JobError(failure, "calibration")
    return prepared


def choose_parts(prepared: Prepared) -> list[str]:
    """Gives the parts that the job asks for, in the order of measuring."""
    job, procedure = prepared.job, prepared.procedure
    for name in job.data:
        if name not in procedure.row_types():
            raise JobError(
                Message(
                    "prepare.unknown_part", "unknown part. {advice}", advice=suggest(name, procedure.parts)
                ),
                "data",
                name,
            )
    for name in job.parts or ():
        if name not in procedure.parts:
            raise JobError(
                Message(
                    "prepare.unknown_part_named",
                    "unknown part '{name}'. {advice}",
                    name=name,
                    advice=suggest(name, procedure.parts),
                ),
                "parts",
            )
        if name not in job.data and prepared.rig is None:
            raise JobError(
                Message(
                    "prepare.part_without_source",
                    "'{name}' has no file under `data`, and there is no rig to measure it on.",
                    name=name,
                ),
                "parts",
            )
    wanted = job.parts or [*job.data, *(procedure.whole(job) if prepared.rig else ())]
    parts = [name for name in procedure.parts if name in wanted]
    if not parts:
        raise InputError(
            Message(
                "prepare.nothing_to_do",
                "{path}: nothing to do; name a `rig`, or files under `data`.",
                path=prepared.document.path,
            )
        )
    return parts


def import_table(prepared: Prepared, part: str) -> None:
    """Reads the file that the job names for a part, or for the room."""
    job, procedure = prepared.job, prepared.procedure
    path = prepared.document.beside(job.data[part])
    if not path.is_file():
        raise JobError(Message("prepare.no_such_file", "there is no file {path}.", path=path), "data", part)
    rows: Rows[Any]
    if part == room.ROOM:
        rows = read_room_log(path, procedure.table_layout(job, part), job.date, job.log_span)
    else:
        rows = procedure.read_part(job, part, path)
    prepared.imported[part] = rows
    prepared.warnings += rows.warnings
    prepared.notes += rows.notes
    prepared.sheets += [{"part": part} | account.plain() for account in rows.accounts]
    prepared.files |= rows.files
    prepared.document.sources.append(path)


def _import_tables(prepared: Prepared, parts: list[str]) -> None:
    for name in prepared.job.data:
        is_a_part = name in prepared.procedure.parts
        if not is_a_part and prepared.to_measure:
            raise JobError(
                Message(
                    "prepare.logged_by_run",
                    "is logged by the run itself when parts are measured; leave it out.",
                ),
                "data",
                name,
            )
        if name in parts or not is_a_part:
            import_table(prepared, name)


def _require_known_names(prepared: Prepared) -> None:
    """A slip in `headings` or `sheet` would leave the choice to chance."""
    (headings, sheet), tables = file_settings(prepared.job), prepared.procedure.row_types()
    columns = {part: [*row_type.model_fields] for part, row_type in tables.items()}
    columns[room.ROOM].append("date")
    for key, given in headings.items():
        if isinstance(given, dict) and key not in tables:
            raise JobError(
                Message("prepare.unknown_part", "unknown part. {advice}", advice=suggest(key, tables)),
                "settings",
                "headings",
                key,
            )
        known = (
            columns[key] if isinstance(given, dict) else [name for each in columns.values() for name in each]
        )
        for name in given if isinstance(given, dict) else [key]:
            if name not in map(key_name, known):
                raise JobError(
                    Message(
                        "prepare.unknown_column",
                        "unknown column '{name}'. {advice}",
                        name=name,
                        advice=suggest(name, known),
                    ),
                    "settings",
                    "headings",
                    key,
                )
    for part in sheet if isinstance(sheet, dict) else ():
        if part not in tables:
            raise JobError(
                Message("prepare.unknown_part", "unknown part. {advice}", advice=suggest(part, tables)),
                "settings",
                "sheet",
                part,
            )
    if prepared.job.log_span is not None and room.ROOM not in prepared.job.data:
        raise JobError(
            Message(
                "prepare.span_without_log",
                "is for a log of the room, and `data` names none as `{part}`.",
                part=room.ROOM,
            ),
            "log_span",
        )


def _require_free_id(prepared: Prepared, lab: Lab) -> None:
    if (wanted := prepared.job.register_as) is None:
        return
    if type(prepared.procedure).standard_from is Procedure.standard_from:
        raise JobError(
            Message("register.makes_no_standard", "this procedure makes no standard."), "register_as"
        )
    try:
        Register(lab).require_free(wanted)
    except InputError as error:
        raise JobError(str(error), "register_as") from None


def _reviewed(prepared: Prepared, parts: list[str]) -> list[str]:
    """A reading that is refused may lack what stood in a column that was passed over, so those are named."""
    try:
        return prepared.procedure.review(prepared.job, parts, prepared.imported)
    except JobError:
        raise
    except InputError as error:
        passed_over = [
            f"'{column['heading']}'"
            for sheet in prepared.sheets
            if any(
                Path(path).name == Path(sheet["file"]).name for path in arguments_named("path", str(error))
            )
            for column in sheet["columns"]
            if column["reason"] and column["heading"]
        ]
        if not passed_over:
            raise
        raise InputError(
            combined(
                "{problem}\n{advice}",
                problem=error,
                advice=Message(
                    "prepare.columns_passed_over",
                    "These columns were passed over: {columns}. To read one, name it under `headings`.",
                    columns=", ".join(passed_over),
                ),
            )
        ) from None


def _require_sound_dates(job: AnyJob, parts: list[str], today: date) -> list[str]:
    if job.date is not None and (job.date > today or not set(parts) & set(job.data)):
        raise JobError(
            Message("prepare.misplaced_date", "is for readings in files, and cannot lie in the future."),
            "date",
        )
    for name in ("received", "switched_on"):
        if (moment := getattr(job.item, name)) is not None and moment.astimezone().date() > today:
            raise JobError(Message("prepare.in_the_future", "lies in the future."), "item", name)
    return require_valid(job, parts, today)


def prepare(
    path: Path, lab: Lab, rig: str | None, today: date | None, folder: Path | None = None
) -> Prepared:
    """Reads and checks a job.

    `today` is None for a job that only gives a simulated bench its shape, whose dates do not matter."""
    return checked(read_job(path, lab, rig, folder), lab, today)


def read_job(path: Path, lab: Lab, rig: str | None, folder: Path | None = None) -> Prepared:
    """Reads the job with its rig and its standards, but without its readings."""
    prepared = read_yaml(path, lambda document: _build(document, lab, rig, folder))
    prepared.warnings += prepared.document.warnings + (prepared.rig.document.warnings if prepared.rig else [])
    prepared.sheets += [{"part": "standards"} | account.plain() for account in prepared.document.accounts]
    return prepared


def checked(prepared: Prepared, lab: Lab, today: date | None) -> Prepared:
    """Reads the job's tables into it, and refuses it if it cannot give a result."""
    job = prepared.job
    with prepared.locating_errors():
        parts = choose_parts(prepared)
        prepared.to_measure = [name for name in parts if name not in job.data]
        late = _require_sound_dates(job, parts, today) if today else []
        _require_free_id(prepared, lab)
        _require_known_names(prepared)
        _import_tables(prepared, parts)
        prepared.deviations = _reviewed(prepared, parts)

    standards = job.standards.given().values()
    prepared.warnings += [
        Message(
            "prepare.standard_not_issued",
            "The standard {id} comes from run {run}, whose certificate is not issued.",
            id=each.id,
            run=each.certificate,
        )
        for each in standards
        if not each.simulated and Register(lab).run_behind(each)
    ]
    grounds = (job, *standards, *prepared.imported.values(), getattr(job, "calibration", None))
    simulated = any(each.simulated for each in grounds if each)
    prepared.job = job.model_copy(
        update={
            "parts": parts,
            "deviations": list(dict.fromkeys([*job.deviations, *late])),
            "simulated": simulated or (prepared.rig is not None and prepared.rig.simulated),
        }
    )
    prepared.deviations += prepared.job.deviations
    return prepared
