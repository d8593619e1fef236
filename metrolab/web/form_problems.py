"""Turns what is wrong with a job into what is wrong with the form that it was made from.

The technician has seen neither the job's file nor the folder in which the uploads are kept, so neither is named.
"""

import os
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from metrolab.errors import InputError
from metrolab.files.yamlfile import KeyErrors
from metrolab.messages import Message, arguments_named, code_of, combined, messages_within, plain
from metrolab.web.forms import FormErrors

# The template of a message that only puts a place before the rest.
_AFTER_A_PLACE = re.compile(r"\{(?P<place>\w+)\}: (?P<rest>.+)", re.DOTALL)


def _is_place_in(job: Path, text: str) -> bool:
    """Tells whether a text only names the job's file, or one of its lines."""
    if isinstance(text, Message):
        return (
            not text.has_words
            and text.arguments.get("path") == str(job)
            and set(text.arguments) <= {"path", "line"}
        )
    return text == str(job)


def _without_folders(text: str, job: Path) -> str:
    """Leaves the job's file out of a text, and gives each uploaded file the name under which it was dropped in."""
    if _is_place_in(job, text):
        # It is a part of a sentence here, and so cannot be left out.
        return Message("web.this_job", "this job")
    if not isinstance(text, Message):
        return text.replace(f"{job.parent / 'files'}{os.sep}", "")
    placed = _AFTER_A_PLACE.fullmatch(text.id)
    if placed and _is_place_in(job, text.arguments[placed["place"]]):
        return _without_folders(combined(placed["rest"], **text.arguments), job)
    english, arguments = plain(text), {}
    for name, argument in text.arguments.items():
        arguments[name] = _without_folders(argument, job)
        english = english.replace(plain(argument), plain(arguments[name]))
    return Message.restored(english, text.id, arguments)


def _by_field(problem: str, job: Path, data: Mapping[str, str]) -> dict[str, str]:
    """Finds the field for a problem that names no key of the job. It is "" if there is none."""
    code = code_of(problem)
    if code == "prepare.nothing_to_do":
        return {"rig": Message("web.nothing_to_do", "choose a rig, or drop in files")}
    if code == "queue.needs_a_person":
        steps = next(message.arguments["steps"] for message in messages_within(problem) if message.id == code)
        return {
            "": Message(
                "web.needs_a_person",
                "would need a person in the night, for the step: {steps}. Start it now instead.",
                steps=steps,
            )
        }
    paths = [Path(path) for path in arguments_named("path", problem)]
    parts = [part for path in paths for part, name in data.items() if path == job.parent / "files" / name]
    return {f"data.{parts[0]}" if parts else "": _without_folders(problem, job)}


@contextmanager
def beside_the_fields(job: Path, data: Mapping[str, str]) -> Iterator[None]:
    """Raises each error about this job as `FormErrors`. `data` names the uploaded file of each part."""
    try:
        yield
    except FormErrors:
        raise
    except KeyErrors as error:
        if error.path != job:
            raise FormErrors(
                {"rig": problem} if (problem := error.problems.get(("instruments",))) else {"": str(error)}
            ) from None
        raise FormErrors(
            {".".join(map(str, place)): _without_folders(text, job) for place, text in error.problems.items()}
        ) from None
    except InputError as error:
        raise FormErrors(_by_field(str(error), job, data)) from None
