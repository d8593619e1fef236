"""One run: watching and guiding it, and then its result."""

import asyncio
import json
import re
import time
from collections.abc import AsyncIterator
from typing import cast

from fastapi import APIRouter, HTTPException
from fastapi.concurrency import run_in_threadpool
from fastapi.responses import FileResponse, Response, StreamingResponse
from pydantic import BaseModel

from metrolab.calibrating.resume import abort_run
from metrolab.certificates.documents import SUFFIXES, Format, certificate_content, certificate_of
from metrolab.certificates.signing import sign_run
from metrolab.instruments.roles import Pixels
from metrolab.lab.settings import SigningRole
from metrolab.messages import Message
from metrolab.messages.translating import Language
from metrolab.procedure import load_procedure
from metrolab.report.pdf import render_pages
from metrolab.results.result import document_name
from metrolab.web import pictures, results
from metrolab.web.context import Saying, Served, Server, Stored
from metrolab.web.home import rig_path
from metrolab.web.live import LiveView, reading_shown
from metrolab.web.operator import TooLate
from metrolab.web.replies import Json
from metrolab.web.tasks import Task, required_reason

router = APIRouter(prefix="/api")

_LOOK_EVERY_S = 0.02
# A page that hears nothing for a few of these takes the server to be lost.
_HEARTBEAT_S = 1.0
_READINGS_A_PAGE = 200


def _going(server: Server, key: str) -> Task:
    if (task := server.desk.task(key)) is None or task.ended.is_set():
        raise TooLate(Message("web.not_guided_here", "This run is not being guided from the browser."))
    return task


@router.get("/runs/{key}/events")
def events(key: str, server: Served, say: Saying) -> StreamingResponse:
    """Each event is the whole state, so a page that comes late or comes back lacks nothing."""
    task = server.desk.task(key)
    if task is None or (task.ended.is_set() and task.run == key):
        # It may have been resumed since, by another process.
        view = LiveView(server.desk.lab.runs, server.folder(key).name, None, say)
    else:
        view = LiveView(server.desk.lab.runs, None, task, say)

    async def stream() -> AsyncIterator[str]:
        sent, sent_at = "", 0.0
        while not server.desk.closing:
            state = await run_in_threadpool(view.state)
            if (text := json.dumps(state)) != sent or time.monotonic() - sent_at > _HEARTBEAT_S:
                sent, sent_at = text, time.monotonic()
                yield f"retry: 1000\ndata: {text}\n\n"  # no message
            if not state["going"]:
                return
            await asyncio.sleep(_LOOK_EVERY_S)

    return StreamingResponse(stream(), media_type="text/event-stream")


class Stop(BaseModel):
    key: str | None = None


@router.post("/stop")
async def stop(which: Stop, server: Served) -> Json:
    # Not by way of the pool of threads, which may be busy.
    server.desk.stop_own(which.key)
    await asyncio.to_thread(server.desk.stop_others, which.key)
    return {}


class Answer(BaseModel):
    question: str
    text: str = ""
    # For a question that asks for a file: the batch in which `text` was uploaded.
    batch: str | None = None


@router.post("/runs/{key}/answer")
def answer(key: str, given: Answer, server: Served) -> Json:
    operator, text = _going(server, key).operator, given.text
    if (asked := operator.question) is not None and asked.prompt.topic == "file" and text != "back":
        text = str(server.uploads.path(given.batch or "", text))
    operator.answer(given.question, text)
    return {}


class Pause(BaseModel):
    pausing: bool


@router.post("/runs/{key}/pause")
def pause(key: str, wanted: Pause, server: Served) -> Json:
    _going(server, key).controls.pausing = wanted.pausing
    return {}


class Retaking(BaseModel):
    reason: str
    whole: bool


@router.post("/runs/{key}/retake")
def retake(key: str, wanted: Retaking, server: Served) -> Json:
    _going(server, key).retake(wanted.reason, whole=wanted.whole)
    return {}


@router.get("/runs/{run}/curve")
def curve(run: str, server: Served, language: Language = "en") -> Json | None:
    return pictures.curve_of(server.folder(run), language)


@router.get("/runs/{run}/camera")
def camera(run: str, server: Served, language: Language = "en") -> Json | None:
    relay = _going(server, run).relay
    pixels, progress = relay.seen().get("camera", (0, None))[1], relay.shown()["progress"]
    # A resumed run has no progress until it has checked its set-up.
    part = progress["part"] if progress else ""
    return (
        None
        if pixels is None
        else pictures.camera_view(server.folder(run), part, cast(Pixels, pixels), language)
    )


class Resuming(BaseModel):
    operator: str = ""
    rig: str = ""


@router.post("/runs/{run}/resume")
def resume(record: Stored, wanted: Resuming, server: Served) -> Json:
    rig = str(rig_path(server.desk.lab, wanted.rig)) if wanted.rig else None
    server.desk.resume(record, wanted.operator.strip() or None, rig)
    return {}


class GivingUp(BaseModel):
    reason: str
    operator: str = ""


@router.post("/runs/{run}/abort")
def abort(record: Stored, wanted: GivingUp) -> Json:
    abort_run(record, required_reason(wanted.reason), wanted.operator.strip() or None)
    return {}


class Signing(BaseModel):
    role: SigningRole
    by: str


@router.post("/runs/{run}/sign")
def sign(record: Stored, wanted: Signing, server: Served) -> Json:
    sign_run(record, server.desk.lab, wanted.role, wanted.by)
    return {}


@router.get("/runs/{run}")
def result(record: Stored, server: Served, language: Language = "en") -> Json:
    task = server.desk.task(record.folder.name)
    return results.result_page(record, server.desk.lab, language, task.problem if task else None)


@router.get("/runs/{run}/readings")
def readings(record: Stored, say: Saying, after: int = 0) -> Json:
    page = list(enumerate(record.readings, 1))[max(after, 0) :][:_READINGS_A_PAGE]
    row_types = load_procedure(record.job["procedure"]).row_types()
    return {
        "count": len(record.readings),
        "readings": [reading_shown(*each, row_types, say) for each in page],
    }


@router.get("/runs/{run}/history")
def history(record: Stored, server: Served, language: Language = "en") -> Json:
    return results.history_page(record, server.desk.lab, language)


@router.get("/runs/{run}/pages")
def pages(record: Stored, language: Language = "en") -> list[str]:
    return [pictures.data_url(page, "png") for page in render_pages(certificate_of(record, language))]


@router.get("/runs/{run}/certificate")
def certificate(record: Stored, format: Format = "pdf", language: Language | None = None) -> Response:
    name = document_name(record, SUFFIXES[format], language).replace("draft", f"draft-{record.folder.name}")
    name = re.sub(r"[^A-Za-z0-9.-]", "-", name)
    return Response(
        certificate_content(record, format, language),
        media_type="application/pdf" if format == "pdf" else "application/xml",
        headers={"Content-Disposition": f'attachment; filename="{name}"'},  # no message
    )


@router.get("/runs/{run}/files/{name:path}")
def file(record: Stored, name: str) -> FileResponse:
    """Serves one of a run's files: only one that its journal names, and only as a download."""
    folder = record.folder.resolve()
    if (
        name not in record.files
        or not (path := (folder / name).resolve()).is_relative_to(folder)
        or not path.is_file()
    ):
        raise HTTPException(404, Message("web.no_such_file", "The run has no such file."))
    return FileResponse(path, media_type="application/octet-stream", filename=path.name)
