"""Reserves certificate numbers, so that each is given once. What was issued is in the runs' journals."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TypedDict

from filelock import FileLock

from metrolab.errors import StorageError
from metrolab.files.writing import write_file
from metrolab.index.runs import numbers_by_run
from metrolab.lab.folder import Lab
from metrolab.lab.settings import LabSettings
from metrolab.messages import Message
from metrolab.record.record import Record

FILE_NAME = "certificates.json"
_FORMAT = 1


class Reserved(TypedDict):
    """A number, for a run with so many amendments. It is `done` once that run's journal holds it."""

    number: str
    run: str
    revision: int
    done: bool


def issued_by(lab: Lab) -> list[Reserved]:
    """Gives the numbers that the lab has set aside."""
    path = lab.folder / FILE_NAME
    try:
        content = json.loads(path.read_bytes())
        if content["format"] > _FORMAT:
            raise StorageError(
                Message(
                    "numbers.newer_format", "{path}: is from a newer metrolab; upgrade to read it.", path=path
                )
            )
        return [
            entry | {key: entry[key] for key in ("number", "run", "revision", "done")}
            for entry in content["issued"]
        ]
    except FileNotFoundError:
        return []
    except (ValueError, KeyError, TypeError):
        raise StorageError(
            Message("numbers.damaged", "{path}: is damaged; restore it from a backup.", path=path)
        ) from None


@contextmanager
def number_for(record: Record, lab: Lab, settings: LabSettings, year: int) -> Iterator[str]:
    """The number is set aside before it is used. After a crash in between, the same run gets it again."""

    def save() -> None:
        text = json.dumps({"format": _FORMAT, "issued": issued}, indent=1, ensure_ascii=False)
        write_file(lab.folder / FILE_NAME, text.encode("utf-8"))

    with FileLock(lab.folder / f".{FILE_NAME}.lock"):
        issued, revision = issued_by(lab), len(record.certificate.amendments)
        open_ones = (each for each in issued if not each["done"])
        mine = next(
            (each for each in open_ones if (each["run"], each["revision"]) == (record.id, revision)), None
        )
        if mine is None:
            # The runs too, in case the list was lost, or they came from another PC.
            in_runs = [number for numbers in numbers_by_run(lab.runs).values() for number in numbers]
            taken = [*(each["number"] for each in issued), *record.certificate.numbers, *in_runs]
            mine = Reserved(
                number=settings.next_number(year, taken), run=record.id, revision=revision, done=False
            )
            issued.append(mine)
            save()
        yield mine["number"]
        mine["done"] = True
        save()
