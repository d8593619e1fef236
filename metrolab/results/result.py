"""A run's result, as `--json` prints it."""

from collections import Counter
from collections.abc import Mapping
from pathlib import Path
from typing import Any, cast

from metrolab.messages.translating import Language
from metrolab.record.replay import Record
from metrolab.results.evaluation import findings


def document_name(record: Record, suffix: str = ".pdf", language: str | None = None) -> str:
    """In the run's folder. Only characters that every file system takes as they are."""
    label = record.issue["file"] if record.issue else "draft"
    return (
        f"certificate-{label}{f'-{language}' if language not in (None, language_of(record)) else ''}{suffix}"
    )


def language_of(record: Record) -> Language:
    return cast(Language, (record.issue or record.start)["lab"].get("language", "en"))


def _shown(path: Path, record: Record) -> str:
    """From the lab folder, runs/<id>; from anywhere else, the full path."""
    here = Path.cwd().resolve()
    return path.relative_to(here).as_posix() if record.folder.parent.parent == here else str(path)


def result_of(record: Record) -> dict[str, Any]:
    """A finished run gives what was stored. An unfinished one gives its finished parts, and no verdict."""
    found = record.findings or findings(record) | {"verdict": None, "conformity": []}
    superseded = Counter((r.part, r.block, r.superseded) for r in record.readings if r.superseded)
    document = record.folder / document_name(record)
    return {
        "run": record.id,
        "folder": _shown(record.folder, record),
        "procedure": record.job["procedure"],
        "item": record.job["item"],
        "status": record.status,
        "reason": record.reason,
        "simulated": record.job["simulated"],
        "seed": record.start["seed"],
        "operator": record.start["operator"],
        "started": record.started.isoformat(timespec="seconds"),
        "ended": None if record.is_under_way else record.ended.isoformat(timespec="seconds"),
        "certificate": _shown(document, record) if document.exists() else None,
        "number": record.issue and record.issue["number"],
        "replaces": record.replaced and record.replaced["number"],
        "signatures": {
            role: {key: each[key] for key in ("by", "time")} for role, each in record.signatures.items()
        },
        "amendments": record.amendments,
        **found,
        "sheets": record.start.get("sheets", []),
        "incidents": record.incidents,
        "reading_count": sum(reading.part != "environment" for reading in record.readings),
        "superseded": [
            {"part": part, "block": block, "readings": count, "reason": reason}
            for (part, block, reason), count in superseded.items()
        ],
    }


def readings_of(record: Record) -> list[dict[str, Any]]:
    """Every reading in the order taken, superseded ones too."""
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


def exit_status(result: Mapping[str, Any]) -> int:
    if result["status"] == "complete":
        return int(result["verdict"] == "fail")
    return 2 if result["status"] == "not_started" else 3
