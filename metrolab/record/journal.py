"""The journal: one SQLite file that is only appended to, each entry chained to the last by a hash."""

import hashlib
import json
import math
import re
import sqlite3
from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path
from typing import Any
from urllib.parse import quote

from metrolab.clock import Clock
from metrolab.errors import StorageError, cannot_be_read, cannot_be_written, newer_format
from metrolab.messages import Message, key_with_title
from metrolab.messages.stored import messages_in, restore_messages

# Format 2 keeps the ids of messages, and the revision of the formulas that gave a result.
FORMAT = 2
FILE_NAME = "record.sqlite"
# Each entry is forced to the disk, so that a power cut cannot take it.
SYNCHRONOUS = "FULL"

_as_json = json.JSONEncoder(ensure_ascii=False, allow_nan=False, separators=(",", ":")).encode
_SCHEMA = f"""
BEGIN;
CREATE TABLE entries (
    number INTEGER PRIMARY KEY, time TEXT NOT NULL, kind TEXT NOT NULL, body TEXT NOT NULL, hash TEXT NOT NULL
);
CREATE TRIGGER no_update BEFORE UPDATE ON entries BEGIN SELECT RAISE(ABORT, 'append only'); END;
CREATE TRIGGER no_delete BEFORE DELETE ON entries BEGIN SELECT RAISE(ABORT, 'append only'); END;
PRAGMA user_version = {FORMAT};
COMMIT;
"""


@dataclass(frozen=True)
class Line:
    """One entry as it is stored, before its kind is looked at."""

    number: int
    time: datetime
    kind: str
    body: dict[str, Any]
    hash: str = ""


def _chain(previous: str, number: int, time: str, kind: str, body: str) -> str:
    return hashlib.sha256(f"{previous}\n{number}\n{time}\n{kind}\n{body}".encode()).hexdigest()


class Journal:
    """The writing end of a journal. When `append` returns, the entry is on disk."""

    def __init__(self, folder: Path, clock: Clock, *, new: bool = True, durable: bool = True) -> None:
        self._path = folder / FILE_NAME
        self._clock = clock
        self._last: tuple[int, str] | None = None
        try:
            self._db = sqlite3.connect(self._path, isolation_level=None, timeout=30)
            self._db.execute("PRAGMA journal_mode = WAL")
            self._db.execute(f"PRAGMA synchronous = {SYNCHRONOUS if durable else 'OFF'}")
            if new:
                self._db.executescript(_SCHEMA)
        except sqlite3.Error as error:
            raise cannot_be_written(self._path, str(error)) from error

    def append(self, kind: str, body: Mapping[str, object]) -> None:
        time = self._clock.now().astimezone(UTC).isoformat(timespec="microseconds")
        text = _as_json({**body, "messages": listed} if (listed := messages_in(body)) else body)
        try:
            number, previous = self._last or self._take_up()
            digest = _chain(previous, number + 1, time, kind, text)
            # After Ctrl-C or an error in the next line, only the file knows whether the entry is in it.
            self._last = None
            self._db.execute("INSERT INTO entries VALUES (?,?,?,?,?)", (number + 1, time, kind, text, digest))
            self._last = number + 1, digest
        except sqlite3.Error as error:
            raise cannot_be_written(self._path, str(error)) from error

    @contextmanager
    def together(self) -> Iterator[None]:
        """The entries made inside are all stored, or none is."""
        try:
            try:
                self._db.execute("BEGIN")
                yield
                self._db.execute("COMMIT")
            finally:
                self._last = None
                if self._db.in_transaction:
                    self._db.execute("ROLLBACK")
        except sqlite3.Error as error:
            raise cannot_be_written(self._path, str(error)) from error

    def _take_up(self) -> tuple[int, str]:
        """Gives the number and the hash of the last entry, and makes the journal one of the present format."""
        # An older release must refuse the whole journal, and not pass over what it does not know.
        if self._db.execute("PRAGMA user_version").fetchone()[0] < FORMAT:
            self._db.execute(f"PRAGMA user_version = {FORMAT}")
        last = self._db.execute("SELECT number, hash FROM entries ORDER BY number DESC LIMIT 1").fetchone()
        return (last[0], last[1]) if last else (0, "")

    def close(self) -> None:
        self._db.close()


def _reading_uri(path: Path) -> str:
    # With no write-ahead log there is no writer, and "immutable" also opens a read-only archive.
    mode = "mode=ro" if path.with_name(f"{path.name}-wal").exists() else "immutable=1"
    location = path.resolve().as_posix()
    return f"file://{'' if location.startswith('/') else '/'}{quote(location, safe='/:')}?{mode}"


def _where(sound: list[Line], number: int, kind: str, body: str) -> str:
    if number != len(sound) + 1:
        return Message("journal.missing_entry", "entry {number}, which is missing", number=len(sound) + 1)
    part = next((line.body["part"] for line in reversed(sound) if line.kind == "block_started"), "")
    whats = {
        "reading": Message("journal.a_reading", "the {part} reading", part=key_with_title("part", part)),
        "imported": Message("journal.a_table", "the table"),
        "logged": Message("journal.a_logged_reading", "a reading of the"),
    }
    name = re.search(r'"(?:key|part|name)": ?"(.*?)"', str(body))
    what = whats.get(kind, kind) + (f" {name[1]}" if name else "")
    return Message("journal.entry", "entry {number} ({what})", number=number, what=what)


def read_journal(folder: Path, after: Line | None = None) -> list[Line]:
    """Gives every entry, or those after one, with the chain checked. It never blocks a writer."""
    path = folder / FILE_NAME
    try:
        with closing(sqlite3.connect(_reading_uri(path), uri=True)) as db:
            (version,) = db.execute("PRAGMA user_version").fetchone()
            if version > FORMAT:
                raise newer_format(path, version)
            if not db.execute("SELECT name FROM sqlite_master").fetchone():
                return []
            rows = db.execute(
                "SELECT number, time, kind, body, hash FROM entries WHERE number > ? ORDER BY number",
                [after.number if after else -math.inf],
            ).fetchall()
    except sqlite3.Error as error:
        raise cannot_be_read(path, str(error)) from error
    entries, previous = list[Line](), after.hash if after else ""
    for number, time, kind, body, digest in rows:
        if digest != _chain(previous, number, time, kind, body):
            raise StorageError(
                Message(
                    "journal.changed",
                    "{path}: was changed or damaged at {entry}; restore it from a backup.",
                    path=path,
                    entry=_where(entries, number, kind, body),
                )
            )
        content = json.loads(body)
        restore_messages(content, content.pop("messages", []))
        entries.append(Line(number, datetime.fromisoformat(time), kind, content, digest))
        previous = digest
    return entries
