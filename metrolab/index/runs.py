"""Finding runs. The folders are the truth; the index is a cache of them, which may be deleted at any time."""

import json
import os
import sqlite3
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

import metrolab
from metrolab.errors import InputError, StorageError
from metrolab.messages import Message, combined
from metrolab.messages.stored import from_json, to_json
from metrolab.record.journal import FILE_NAME

if TYPE_CHECKING:
    from metrolab.record.record import Record

_NAME = ".index.sqlite"
_FORMAT = 2
_COLUMNS = (
    "name",
    "stamp",
    "problem",
    "filed",
    "serial",
    "rests_on",
    "numbers",
    "line",
    "document",
    "summary",
    "results",
)


def _stamps(runs: Path) -> dict[str, str]:
    """A folder's own time changes when a certificate is added, or a writer's log."""
    stamps = {}
    with suppress(FileNotFoundError), os.scandir(runs) as folders:
        for folder in folders:
            with suppress(OSError):
                journal = os.stat(f"{folder.path}{os.sep}{FILE_NAME}")  # noqa: PTH116 (pathlib would double the time)
                stamps[folder.name] = (
                    f"{journal.st_mtime_ns} {journal.st_size} {folder.stat().st_mtime_ns} {metrolab.__version__}"
                )
    return stamps


def _row(folder: Path, stamp: str) -> dict[str, object] | None:
    from metrolab.record.replay import NeverBegan, read_record
    from metrolab.results.result import result_of

    # While a log lies beside the journal, the journal's own time says nothing.
    row: dict[str, object] = dict.fromkeys(_COLUMNS) | {
        "name": folder.name,
        "stamp": "" if (folder / f"{FILE_NAME}-wal").exists() else stamp,
    }
    try:
        record = read_record(folder)
        result = result_of(record)
    except NeverBegan:
        return None
    except StorageError as error:
        return row | {"problem": to_json([str(error)]), "stamp": ""}
    except InputError as error:
        return row | {
            "problem": to_json([combined("{path}: {problem}", path=folder, problem=error)]),
            "stamp": "",
        }
    item, document = result["item"], result["certificate"]
    estimates = {
        name: {"label": each["label"], "value": each["value"], "unit": each["unit"], "U": each["U"]}
        for name, each in result["results"].items()
        if each["budget"]
    }
    line = [
        item.get("name"),
        item.get("serial"),
        result["status"],
        result["simulated"],
        result["verdict"],
        result["number"],
    ]
    return row | {
        "filed": record.filed,
        "serial": (item.get("serial") or "").casefold(),
        "rests_on": record.job.get("calibration", {}).get("run"),
        "numbers": json.dumps(numbers) if (numbers := record.certificate.numbers) else None,
        "line": json.dumps(line),
        "document": document and Path(document).name,
        "summary": json.dumps(
            {
                key: value
                for key, value in result.items()
                if key not in ("results", "tables", "folder", "certificate")
            }
        ),
        "results": to_json({"date": str(record.day_of_readings), "results": estimates}),
    }


def _bring_up_to_date(db: sqlite3.Connection, runs: Path) -> None:
    db.execute(f"CREATE TABLE IF NOT EXISTS runs{_FORMAT} (name PRIMARY KEY, {', '.join(_COLUMNS[1:])})")
    # So that comparing the stamps does not read the summaries.
    db.execute(f"CREATE INDEX IF NOT EXISTS stamps{_FORMAT} ON runs{_FORMAT} (name, stamp)")
    db.execute(f"CREATE INDEX IF NOT EXISTS serials{_FORMAT} ON runs{_FORMAT} (serial)")
    # So that listing the summaries does not have to sort them.
    db.execute(f"CREATE INDEX IF NOT EXISTS filed{_FORMAT} ON runs{_FORMAT} (filed, name)")
    known, stamps = dict(db.execute(f"SELECT name, stamp FROM runs{_FORMAT}")), _stamps(runs)
    rows = {name: _row(runs / name, stamp) for name, stamp in stamps.items() if known.get(name) != stamp}
    with db:
        gone = [(name,) for name in known if name not in stamps or name in rows]
        if gone:
            db.executemany(f"DELETE FROM runs{_FORMAT} WHERE name = ?", gone)
        for row in filter(None, rows.values()):
            db.execute(
                f"INSERT OR REPLACE INTO runs{_FORMAT} VALUES ({', '.join('?' * len(_COLUMNS))})",
                list(row.values()),
            )


@contextmanager
def _index(runs: Path) -> Iterator[sqlite3.Connection]:
    """In memory, for a folder that cannot be written to."""
    for place in (runs / _NAME, ":memory:"):
        try:
            db = sqlite3.connect(place, timeout=2)
        except sqlite3.Error:
            continue
        with closing(db):
            try:
                _bring_up_to_date(db, runs)
            except sqlite3.Error as error:
                if place == ":memory:":
                    raise
                damaged = not isinstance(error, sqlite3.OperationalError)
            else:
                yield db
                return
        if damaged:
            with suppress(OSError):
                (runs / _NAME).unlink()


def select(
    runs: Path, columns: str, where: str = "problem IS NULL", values: Sequence[object] = ()
) -> list[Any]:
    """Gives these columns of the runs that meet an SQL condition, oldest first."""
    with _index(runs) as db:
        return db.execute(
            f"SELECT {columns} FROM runs{_FORMAT} WHERE {where} ORDER BY filed, name", values
        ).fetchall()


def listed(runs: Path, columns: str) -> tuple[list[Any], list[str]]:
    """Gives these columns of every run, and what is wrong with each run that cannot be read."""
    rows = select(runs, f"problem, {columns}", "1")
    return [row[1:] for row in rows if row[0] is None], [
        from_json(row[0])[0] for row in rows if row[0] is not None
    ]


def summaries_as_json(runs: Path) -> tuple[str, list[str]]:
    """Gives every run's summary. They are joined as text, since parsing them would take most of the time."""
    rows, problems = listed(runs, "name, document, summary")
    start = "runs/" if runs.parent == Path.cwd().resolve() else f"{runs}{os.sep}"
    slash = start[-1]
    entries = []
    for name, document, summary in rows:
        folder, certificate = (
            json.dumps(start + name),
            json.dumps(document and start + name + slash + document),
        )
        entries.append(f'{{"folder": {folder}, "certificate": {certificate}, {summary[1:]}')
    return "[" + ",\n".join(entries) + "]", problems


def numbers_by_run(runs: Path) -> dict[str, list[str]]:
    """Gives the numbers of the certificates that each run was ever issued under."""
    return {
        name: json.loads(numbers) for name, numbers in select(runs, "name, numbers", "numbers IS NOT NULL")
    }


def find_folder(runs: Path, name: str) -> Path:
    """Finds a run by its id, a unique start or the end of that, its certificate's number, `last`, or its folder."""
    if name == "last":
        rows, problems = listed(runs, "name")
        if problems and len(rows) + len(problems) > 1:
            raise InputError(
                Message(
                    "runs.last_unknown",
                    "cannot tell which run is the last; name one. {cause}",
                    cause=problems[0],
                )
            )
        if not rows and not problems:
            raise InputError(Message("runs.none", "there are no runs in {folder}.", folder=runs))
        return runs / str((rows or select(runs, "name", "1"))[-1][0])
    for folder in (runs / name, Path(name), runs.parent / name):
        if (folder / FILE_NAME).is_file():
            return folder.resolve()
    found = [each for each in sorted(_stamps(runs)) if each.startswith(name) or each.endswith(f"-{name}")]
    if len(found) != 1:
        found = [each for each, numbers in numbers_by_run(runs).items() if name in numbers] or found
    if not found:
        raise InputError(
            Message(
                "runs.no_such_run",
                "no run '{name}' in {folder}; `metrolab runs` lists them.",
                name=name,
                folder=runs,
            )
        )
    if len(found) > 1:
        raise InputError(
            Message(
                "runs.ambiguous",
                "'{name}' fits {count} runs ({runs}{more}); give more of it.",
                name=name,
                count=len(found),
                runs=", ".join(found[:3]),
                more=", …" if found[3:] else "",
            )
        )
    return runs / found[0]


def find_run(runs: Path, name: str) -> "Record":
    from metrolab.record.replay import read_record

    return read_record(find_folder(runs, name))
