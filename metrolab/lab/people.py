"""Who is at work: the people that lab.yaml lists, and the user of this PC."""

import getpass

from metrolab.errors import InputError, suggest
from metrolab.lab.settings import LabSettings, Person
from metrolab.messages import Message
from metrolab.units.numbers import normalise


def login() -> str:
    """Gives the name under which this PC's user is logged in."""
    try:
        return getpass.getuser()
    except (OSError, KeyError, ImportError):
        return "unknown"


def person_named(name: str, settings: LabSettings | None) -> Person:
    if settings is None or not settings.people:
        raise InputError(
            Message(
                "lab.no_people",
                "nobody can sign or amend yet: list the lab's `people` in lab.yaml, as `metrolab "
                "init` shows.",
            )
        )
    for person in settings.people:
        if normalise(person.name) == normalise(name):
            return person
    raise InputError(
        Message(
            "lab.unknown_person",
            "'{name}' is not among the `people` in lab.yaml. {advice}",
            name=name,
            advice=suggest(name, (each.name for each in settings.people)),
        )
    )
