"""What every route is handed."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Annotated, cast

from fastapi import Depends, HTTPException, Request

from metrolab.messages import Message
from metrolab.messages.translating import Language, Translator, translator
from metrolab.record.journal import FILE_NAME
from metrolab.record.record import Record
from metrolab.record.replay import read_record
from metrolab.web.home import RigCheck
from metrolab.web.tasks import Desk
from metrolab.web.uploads import Uploads


@dataclass
class Server:
    """What the server keeps between requests."""

    desk: Desk
    uploads: Uploads
    # By rig, how it last answered.
    checks: dict[str, RigCheck] = field(default_factory=dict)

    def folder(self, run: str) -> Path:
        """Gives the folder of a run, but only of one that lies in the lab's runs."""
        runs = self.desk.lab.runs
        if (
            Path(run).name != run
            or run.startswith(".")
            or ":" in run
            or not (runs / run / FILE_NAME).is_file()
        ):
            raise HTTPException(404, Message("web.no_such_run", "There is no such run."))
        return runs / run


def _server(request: Request) -> Server:
    return cast(Server, request.app.state.server)


Served = Annotated[Server, Depends(_server)]


def _say(language: Language = "en") -> Translator:
    return translator(language)


def _record(run: str, server: Served) -> Record:
    return read_record(server.folder(run))


Saying = Annotated[Translator, Depends(_say)]
Stored = Annotated[Record, Depends(_record)]
