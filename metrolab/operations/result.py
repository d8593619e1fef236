"""A run's result, as `--json` prints it."""

from collections import Counter
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from metrolab.operations.findings import findings
from metrolab.record.replay import Record

DRAFT_NAME = "certificate-draft.pdf"


def _shown(path: Path, record: Record) -> str:
    """From the lab folder, runs/<id>; from anywhere else, the full path."""
    here = Path.cwd().resolve()
    return path.relative_to(here).as_posix() if record.folder.parent.parent == here else str(path)


def result_of(record: Record) -> dict[str, Any]:
    """A finished run gives what was stored. An unfinished one gives its finished parts, and no verdict."""
    found = record.findings or findings(record) | {"verdict": None, "conformity": []}
    superseded = Counter((r.part, r.block, r.superseded) for r in record.readings if r.superseded)
    draft = record.folder / DRAFT_NAME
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
        "certificate": _shown(draft, record) if draft.exists() else None,
        **found,
        "incidents": record.incidents,
        "reading_count": sum(reading.part != "environment" for reading in record.readings),
        "superseded": [
            {"part": part, "block": block, "readings": count, "reason": reason}
            for (part, block, reason), count in superseded.items()
        ],
    }


def summary_of(record: Record) -> dict[str, Any]:
    return {key: value for key, value in result_of(record).items() if key not in ("results", "tables")}


def readings_of(record: Record) -> list[dict[str, Any]]:
    """Every reading in the order taken, superseded ones too."""
    return [
        {
            "time": reading.time.isoformat(),
            "part": reading.part,
            "block": reading.block,
            "step": reading.key,
            "values": reading.row,
            "samples": reading.samples,
            "files": reading.files,
            "superseded": reading.superseded,
        }
        for reading in record.readings
    ]


def exit_status(result: Mapping[str, Any]) -> int:
    if result["status"] == "complete":
        return int(result["verdict"] == "fail")
    return 2 if result["status"] == "not_started" else 3
