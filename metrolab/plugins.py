"""Finds procedures, drivers, benches and devices through entry points: ours and a lab's own alike."""

from functools import cache
from importlib.metadata import EntryPoint, entry_points
from typing import Any, Literal

from metrolab.errors import InputError, suggest

Kind = Literal["procedure", "driver", "bench", "device", "visa_file"]


@cache
def installed(kind: Kind) -> dict[str, EntryPoint]:
    group = "metrolab.benches" if kind == "bench" else f"metrolab.{kind}s"
    return {point.name: point for point in sorted(entry_points(group=group), key=lambda point: point.name)}


def load(kind: Kind, name: str) -> Any:
    points = installed(kind)
    if name not in points:
        raise InputError(f"no {kind} named '{name}' is installed. {suggest(name, points)}")
    return points[name].load()
