"""A run's result, as `--json` prints it."""

from collections import Counter
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TypedDict

from metrolab.errors import Stopped
from metrolab.files import room
from metrolab.messages import code_of
from metrolab.messages.translating import FORMAT_1, Language
from metrolab.record.record import Record
from metrolab.record.result import OpenData, Result
from metrolab.results.evaluation import findings


class StatedReading(TypedDict):
    number: int
    time: str
    part: str
    block: str | None
    step: str | None
    values: OpenData
    samples: Mapping[str, Sequence[float]]
    files: list[str]
    superseded: str | None


def document_name(record: Record, suffix: str = ".pdf", language: str | None = None) -> str:
    """Gives the name of a certificate in the run's folder. Every file system takes its characters as they are."""
    label = record.certificate.issue.file if record.certificate.issue else "draft"
    other_language = "" if language in (None, language_of(record)) else f"-{language}"
    return f"certificate-{label}{other_language}{suffix}"


def language_of(record: Record) -> Language:
    """Gives the language in which the run's certificate is written, unless another is asked for."""
    return record.letterhead.get("language", "en")


def _shown(path: Path, record: Record) -> str:
    """Gives runs/<id> if the lab folder is the current one, and otherwise the full path."""
    here = Path.cwd().resolve()
    return path.relative_to(here).as_posix() if record.folder.parent.parent == here else str(path)


def result_of(record: Record) -> Result:
    """A finished run gives what was stored. An unfinished one gives its finished parts, and no verdict."""
    found, certificate = record.findings, record.certificate
    if found is None:
        found = findings(record, provisional=True)
        found["verdict"], found["conformity"] = None, []
    superseded = Counter((r.part, r.block, r.superseded) for r in record.readings if r.superseded)
    document = record.folder / document_name(record)
    result: Result = {
        "run": record.id,
        "folder": _shown(record.folder, record),
        "procedure": record.job["procedure"],
        "item": record.job["item"],
        "customer": record.job["customer"],
        "standards": record.job["standards"],
        "status": record.status,
        "reason": record.reason,
        "simulated": record.job["simulated"],
        "seed": record.start.seed,
        "operator": record.start.operator,
        "started": record.started.isoformat(timespec="seconds"),
        "ended": None if record.is_under_way else record.ended.isoformat(timespec="seconds"),
        "certificate": _shown(document, record) if document.exists() else None,
        "number": certificate.issue.number if certificate.issue else None,
        "replaces": certificate.replaced.number if certificate.replaced else None,
        "signatures": {
            role: {"by": each.by, "time": each.time} for role, each in certificate.signatures.items()
        },
        "amendments": certificate.amendments,
        **found,  # type: ignore[typeddict-item]  # mypy looks here for the optional `code`
        "sheets": record.start.sheets,
        "incidents": record.incidents,
        "reading_count": sum(reading.part != room.ROOM for reading in record.readings),
        "superseded": [
            {"part": part, "block": block, "readings": count, "reason": reason}
            for (part, block, reason), count in superseded.items()
        ],
    }
    if record.status == "interrupted":
        result["code"] = stop_code(record.reason)
    return result


def stop_code(reason: str | None) -> str:
    """Gives the code of the reason for which a run stopped. A plain string, or one of format 1, has a general one."""
    code = code_of(reason)
    return Stopped.general_code if code in (None, FORMAT_1) else str(code)


def readings_of(record: Record) -> list[StatedReading]:
    """Gives every reading in the order taken, superseded ones too."""
    return [
        {
            "number": number,
            "time": reading.time.isoformat(),
            "part": reading.part,
            "block": reading.block,
            "step": reading.key,
            "values": reading.row,
            "samples": reading.samples,
            "files": reading.files,
            "superseded": reading.superseded,
        }
        for number, reading in enumerate(record.readings, 1)
    ]


def exit_status(status: str, verdict: str | None) -> int:
    """Gives the status with which a command ends after a run."""
    if status == "complete":
        return int(verdict == "fail")
    return 2 if status == "not_started" else 3
