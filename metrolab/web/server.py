"""The server: its routes behind the guard, on a socket that is already bound."""

import os
import re
import secrets
import socket
from importlib.resources import files
from types import FrameType

import uvicorn
from fastapi import FastAPI, HTTPException, Request
from fastapi.encoders import jsonable_encoder
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse, Response
from starlette.exceptions import HTTPException as Refused

from metrolab.errors import InputError, MetrolabError, code_for, system_cause
from metrolab.lab.folder import Lab
from metrolab.messages import Message
from metrolab.web import lab_routes, run_routes
from metrolab.web.context import Server
from metrolab.web.forms import FormErrors
from metrolab.web.guards import Guard
from metrolab.web.operator import TooLate
from metrolab.web.replies import refusal, translator_for
from metrolab.web.tasks import Desk
from metrolab.web.uploads import Uploads

# The least time that a simulated step is given.
PACE_S = 0.12
_SHORTEST_TOKEN = 16
# Not by the system's own list, which on Windows may call a script plain text.
_TYPES = {"html": "text/html", "js": "text/javascript", "css": "text/css", "svg": "image/svg+xml"}


def _page(name: str = "index.html") -> Response:
    known = {file.name: file for file in (files("metrolab.web") / "static").iterdir()}
    if name not in known:
        raise HTTPException(404, Message("web.no_such_page", "There is no such page."))
    return Response(known[name].read_bytes(), media_type=_TYPES[name.rpartition(".")[2]])


def _complaint(request: Request, error: Exception) -> JSONResponse:
    if isinstance(error, Refused):
        return refusal(request, error.status_code, error.detail)
    say = translator_for(request)
    found: dict[str, object] = {"error": say(str(error)), "code": code_for(error)}
    if isinstance(error, FormErrors):
        found["problems"] = {key: say(text) for key, text in error.problems.items()}
    return JSONResponse(found, 409 if isinstance(error, TooLate) else 400)


def _malformed(request: Request, error: Exception) -> JSONResponse:
    """Answers a request that does not fit its route, which only a program can send."""
    assert isinstance(error, RequestValidationError)
    return JSONResponse({"detail": jsonable_encoder(error.errors()), "code": InputError.general_code}, 422)


def create_app(server: Server) -> FastAPI:
    # FastAPI's own pages would load from the internet.
    app = FastAPI(openapi_url=None)
    app.state.server = server
    app.include_router(lab_routes.router)
    app.include_router(run_routes.router)
    app.get("/")(lambda: _page())
    app.get("/static/{name}")(_page)
    for kind in (MetrolabError, OSError, Refused):
        app.add_exception_handler(kind, _complaint)
    app.add_exception_handler(RequestValidationError, _malformed)
    return app


class Serving(uvicorn.Server):
    def __init__(self, lab: Lab, host: str, port: int, pace_s: float = PACE_S) -> None:
        self.token = os.environ.get("METROLAB_TOKEN") or secrets.token_urlsafe(18)
        if len(self.token) < _SHORTEST_TOKEN or not re.fullmatch(r"[\w-]+", self.token, re.ASCII):
            raise InputError(
                Message(
                    "web.weak_token",
                    "METROLAB_TOKEN must have at least {shortest} letters and digits, and no other sign.",
                    shortest=_SHORTEST_TOKEN,
                )
            )
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        try:
            self._socket = socket.create_server((host, port), family=family)
        except OSError as error:
            raise InputError(
                Message(
                    "web.cannot_listen",
                    "cannot listen on {host}, port {port}: {cause}. Try another --port.",
                    host=host,
                    port=port,
                    cause=system_cause(error),
                )
            ) from None
        self._socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        name = socket.gethostname() if host in ("0.0.0.0", "::") else f"[{host}]" if ":" in host else host
        self.address = f"http://{name}:{self._socket.getsockname()[1]}"
        self.url = f"{self.address}/?token={self.token}"
        self.server = Server(Desk(lab, pace_s), Uploads())
        super().__init__(
            uvicorn.Config(
                Guard(create_app(self.server), self.token, host),
                log_level="error",
                lifespan="off",
                ws="none",
                proxy_headers=False,
                timeout_graceful_shutdown=2,
            )
        )

    def handle_exit(self, sig: int, frame: FrameType | None) -> None:
        # The axes first, and the connections afterwards.
        self.server.desk.begin_closing()
        super().handle_exit(sig, frame)

    def serve_until_stopped(self) -> None:
        try:
            self.run([self._socket])
        finally:
            self.server.desk.close()
            self.server.uploads.close()
            self._socket.close()
