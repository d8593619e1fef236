"""The lab's list of issued certificates. It gives each number once."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from filelock import FileLock

from metrolab.errors import StorageError
from metrolab.files.writing import write_file
from metrolab.index.runs import select
from metrolab.lab.folder import Lab
from metrolab.lab.settings import LabSettings
from metrolab.messages import Message
from metrolab.record.record import Record

FILE_NAME = "certificates.json"
_FORMAT = 1


def issued_by(lab: Lab) -> list[dict[str, Any]]:
    """Each with `number`, `run`, `revision` (its count of amendments), and `done` once its run holds it."""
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
        issued, own = (
            issued_by(lab),
            {"run": record.id, "revision": len(record.certificate.amendments), "done": False},
        )
        mine = next((entry for entry in issued if own.items() <= entry.items()), None)
        if mine is None:
            # The runs too, in case the list was lost, or they came from another PC.
            in_runs = [
                number
                for (numbers,) in select(lab.runs, "numbers", "numbers IS NOT NULL")
                for number in json.loads(numbers)
            ]
            taken = [*(each["number"] for each in (*issued, *record.certificate.issues)), *in_runs]
            issued.append(mine := {"number": settings.next_number(year, taken)} | own)
            save()
        yield str(mine["number"])
        mine["done"] = True
        save()
