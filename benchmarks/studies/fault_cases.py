"""Every driver that speaks bytes, in every role, each with a small job."""

from typing import Any

from metrolab.instruments.simulation_block import FaultKind
from studies import JOBS
from studies.faults import Case

_DIGIMATIC = {"driver": "line", "request": "1", "reply": "01A([+-][0-9.]{8})", "error": "^9\\d\\d$"}
_ANGLES = {role: {"driver": "sim"} for role in ("table", "autocollimator", "encoder")}
_CAMERA = {"camera": {"driver": "sim"}}


def _case(job: str, others: dict[str, Any], role: str, driver: str, **options: Any) -> Case:
    # It loses its reference with its power, and a driver never homes.
    stops_on: tuple[FaultKind, ...] = ("restart",) if driver == "pi-gcs" else ()
    return Case(JOBS / f"{job}.yaml", others | {role: {"driver": driver, **options}}, role, stops_on)


CASES = {
    "newport-esp table": _case("table", _ANGLES, "table", "newport-esp"),
    "pi-gcs table": _case("table", _ANGLES, "table", "pi-gcs"),
    "elcomat": _case("polygon", _ANGLES, "autocollimator", "elcomat"),
    "elcomat binary": _case("polygon", _ANGLES, "autocollimator", "elcomat", protocol="binary"),
    "heidenhain-nd": _case("polygon", _ANGLES, "encoder", "heidenhain-nd"),
    "fluke-1620a": _case("slow-table", _ANGLES, "environment", "fluke-1620a"),
    "vaisala": _case("slow-table", _ANGLES, "environment", "vaisala"),
    "line": _case("planimeter", {}, "planimeter", **_DIGIMATIC, unit="cm2"),
    "newport-esp stage": _case("plate", _CAMERA, "stage", "newport-esp", axes=[1, 2, 3]),
    "pi-gcs stage": _case("plate", _CAMERA, "stage", "pi-gcs", axes=[1, 2, 3]),
    "tango": _case("plate", _CAMERA, "stage", "tango"),
    "ipp-dme": _case("plate", {}, "cmm", "ipp-dme"),
}
