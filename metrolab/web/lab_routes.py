"""The lab: its home page, its forms and its queue."""

from dataclasses import asdict
from typing import Literal

from fastapi import APIRouter, Request
from pydantic import BaseModel

from metrolab.calibrating.examples import create_lab
from metrolab.calibrating.run import RunOptions
from metrolab.errors import InputError
from metrolab.lab.folder import Lab
from metrolab.lab.settings import LabSettings
from metrolab.messages import Message, code_of
from metrolab.messages.catalogues import catalogue
from metrolab.messages.translating import Language, Translator
from metrolab.queue.adding import check_job
from metrolab.queue.removing import remove_jobs
from metrolab.queue.schedule import ScheduleError, schedule_from
from metrolab.units.quantities import symbol
from metrolab.web import home
from metrolab.web.context import Saying, Served
from metrolab.web.form_problems import beside_the_fields
from metrolab.web.forms import Entry, FormErrors, form_of, saved_jobs
from metrolab.web.replies import Json
from metrolab.web.uploads import kept_for_the_queue

router = APIRouter(prefix="/api")

_EXAMPLE_FOLDER = "example-lab"


@router.get("/words")
def words(language: Language) -> dict[str, str]:
    """Gives the translations of the pages' own words: by id, as the pages ask for them, and by their English."""
    pages = {id: found for id, found in catalogue(language).items() if id.startswith("page.")}
    return {key: found.forms[0] for id, found in pages.items() for key in (found.english, id)}


@router.get("/pulse")
def pulse(request: Request, server: Served, say: Saying) -> Json:
    return {"has_token": request.state.has_token, "under_way": home.under_way(server.desk, say)}


@router.get("/lab")
def lab(server: Served, say: Saying) -> Json:
    settings = server.desk.lab.settings()
    return {
        "folder": str(server.desk.lab.folder),
        "is_lab": settings is not None,
        "name": settings and settings.name,
        "language": (settings or LabSettings()).language,
        "people": [person.name for person in (settings or LabSettings()).people],
        "methods": home.methods(say),
    }


@router.post("/example")
def open_example(server: Served) -> Json:
    desk = server.desk
    if desk.lab.settings() is not None or desk.going():
        raise InputError(
            Message(
                "web.example_lab_refused",
                "The example lab is only for a folder that has no lab, and nothing running.",
            )
        )
    example = Lab(desk.lab.folder / _EXAMPLE_FOLDER)
    if example.settings() is None:
        create_lab(example.folder)
    desk.lab = example
    return {}


@router.get("/home")
def at_a_glance(server: Served, say: Saying, find: str = "") -> Json:
    lab = server.desk.lab
    return {
        "rigs": home.rigs_of(lab, server.checks, say),
        "queue": home.queue_of(server.desk, say),
        "runs": home.recent_runs(lab, find, say),
        "standards": home.standards_due(lab, say),
    }


@router.post("/rigs/{name}/check")
def check(name: str, server: Served) -> Json:
    server.checks[name] = home.rig_checked(server.desk, name)
    return {}


def _unit_shown(unit: str) -> str:
    """Spells out the units whose symbols are too small to stand alone beside a field."""
    spelt_out = {"arcsec": Message("web.arcsec", "arcsec"), "deg": Message("web.degrees", "deg")}
    return spelt_out.get(unit) or symbol(unit).strip().replace("um/", "µm/")


def _translated(entry: Entry, say: Translator) -> Json:
    return asdict(entry) | {
        "title": say(entry.title),
        "help": entry.help and say(entry.help),
        "unit": entry.unit and say(_unit_shown(entry.unit)),
        "choices": [[value, say(title)] for value, title in entry.choices.items()],
        "entries": [_translated(each, say) for each in entry.entries],
    }


@router.get("/forms/{procedure}")
def form(procedure: str, server: Served, say: Saying) -> Json:
    fields = form_of(procedure, server.desk.lab)
    return {
        "entries": [_translated(entry, say) for entry in fields],
        "jobs": saved_jobs(procedure, fields, server.desk.lab),
    }


@router.put("/uploads/{batch}/{name:path}")
async def upload(batch: str, name: str, request: Request, server: Served) -> Json:
    path = server.uploads.path(batch, name)
    path.parent.mkdir(parents=True, exist_ok=True)
    try:
        with path.open("wb") as file:
            async for piece in request.stream():
                server.uploads.count(len(piece))
                file.write(piece)
    except BaseException:
        # Half a table would pass for a whole one.
        path.unlink(missing_ok=True)
        raise
    return {}


class Filled(BaseModel):
    """A form, as the page sends it."""

    values: dict[str, str | list[str]]
    batch: str
    # For each part that comes from a file, the name under which it was uploaded.
    data: dict[str, str] = {}
    operator: str = ""
    when: Literal["now", "queue"] = "now"
    start: str = ""
    finish_by: str = ""


@router.post("/forms/{procedure}")
def submit(procedure: str, filled: Filled, server: Served) -> Json:
    desk, name = server.desk, filled.operator.strip() or None
    job = server.uploads.job(desk.lab, procedure, filled.values, filled.batch, filled.data)
    title = (
        " ".join(str(filled.values.get(f"item.{key}", "")) for key in ("name", "serial")).strip() or procedure
    )
    if filled.when == "now":
        with beside_the_fields(job, filled.data):
            task = desk.start(job, title, name)
        return {"key": task.run or task.key}
    try:
        schedule = schedule_from(filled.start, filled.finish_by, 1, None)
    except ScheduleError as error:
        problem = error.problem
        if code_of(problem) == "schedule.no_time":
            problem = Message("web.no_time", "write it like 22:00, or like 2030-01-31 22:00")
        raise FormErrors({error.option: problem}) from None
    with beside_the_fields(job, filled.data):
        check_job(job, desk.lab, RunOptions(), schedule)
    checked = check_job(
        kept_for_the_queue(job, desk.lab, bool(filled.data)), desk.lab, RunOptions(), schedule
    )
    return {"key": desk.add_to_queue(checked, schedule, title, name).key}


@router.post("/queue/run")
def run_the_queue(server: Served) -> Json:
    server.desk.start_queue()
    return {}


@router.delete("/queue/{number}")
def take_out(number: int, server: Served, say: Saying) -> Json:
    return {"notes": [say(note) for note in remove_jobs([number], server.desk.lab)]}
