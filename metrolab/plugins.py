"""Finds what is installed through entry points: our own procedures and drivers, and a lab's alike."""

from functools import cache
from importlib.metadata import EntryPoint, EntryPoints, entry_points
from traceback import walk_tb
from typing import Any, Literal, get_args

from metrolab.errors import InputError, suggest
from metrolab.messages.message import Message

Kind = Literal["procedure", "driver", "bench", "device", "visa_file", "role", "unit", "measure"]


@cache
def _all_points() -> EntryPoints:
    """One search serves every kind, since each search reads the metadata of every installed package."""
    found = entry_points()
    groups = [group for group in found.groups if group.startswith("metrolab.")]
    return EntryPoints(point for group in groups for point in found.select(group=group))


@cache
def installed(kind: Kind) -> dict[str, EntryPoint]:
    """Gives the entry points of one kind, by name. Nothing is imported."""
    group = "metrolab.benches" if kind == "bench" else f"metrolab.{kind}s"
    points = sorted(_all_points().select(group=group), key=lambda point: point.name)
    return {point.name: point for point in points}


def packages() -> list[str]:
    """Gives the top-level packages that have an entry point, ours first."""
    modules = {point.module for kind in get_args(Kind) for point in installed(kind).values()}
    names = {module.partition(".")[0] for module in modules if "." in module} - {"metrolab"}
    return sorted(names, key=lambda name: (not name.startswith("metrolab_"), name))


def place_in_a_plug_in(error: BaseException) -> str | None:
    """Gives the last file and line of a lab's own plug-in that an error has come through, if it has."""
    own = {name for name in packages() if not name.startswith("metrolab_")}
    places = [
        f"{frame.f_code.co_filename}:{line}"
        for frame, line in walk_tb(error.__traceback__)
        if frame.f_globals.get("__name__", "").partition(".")[0] in own
    ]
    return places[-1] if places else None


def load(kind: Kind, name: str) -> Any:
    """Imports what an entry point names. It comes from another package, so nothing is known of its type."""
    points = installed(kind)
    if name not in points:
        raise InputError(
            Message(
                "plugins.not_installed",
                "no {kind} named '{name}' is installed. {advice}",
                kind=Message("plugins.procedure", "procedure") if kind == "procedure" else kind,
                name=name,
                advice=suggest(name, points),
            )
        )
    return points[name].load()
