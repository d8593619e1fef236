"""This page moves machinery. Every request passes here first."""

import ipaddress
import secrets
import socket
from contextlib import suppress
from dataclasses import dataclass
from urllib.parse import urlsplit

from starlette.datastructures import MutableHeaders
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import RedirectResponse, Response
from starlette.types import ASGIApp, Receive, Scope, Send
from starlette.types import Message as Event

from metrolab.messages import Message
from metrolab.web.replies import refusal

UPLOADS = "/api/uploads/"
LARGEST_UPLOAD, LARGEST_REQUEST = 256 * 2**20, 2**20
_HEADERS = {  # no message
    "Content-Security-Policy": (
        "default-src 'self'; img-src 'self' data:; object-src 'none'; base-uri 'none'; "
        "form-action 'none'; frame-ancestors 'none'"
    ),
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Cache-Control": "no-store",
}


def is_loopback(host: str) -> bool:
    with suppress(ValueError):
        return ipaddress.ip_address(host).is_loopback
    return host == "localhost"


@dataclass
class Guard:
    """Refuses a request that comes from elsewhere, lacks the token, or is too large."""

    app: ASGIApp
    token: str
    # The address that it was told to listen on.
    host: str

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return

        async def send_guarded(event: Event) -> None:
            if event["type"] == "http.response.start":
                MutableHeaders(scope=event).update(_HEADERS)
            await send(event)

        request = Request(scope)
        largest, received = LARGEST_UPLOAD if scope["path"].startswith(UPLOADS) else LARGEST_REQUEST, 0
        too_large = Message(
            "web.too_large", "That is larger than the limit of {mebibytes} MiB.", mebibytes=largest // 2**20
        )

        async def receive_limited() -> Event:
            nonlocal received
            event = await receive()
            if (received := received + len(event.get("body", b""))) > largest:
                raise HTTPException(413, too_large)
            return event

        answer = self._instead(request)
        if answer is None and int(request.headers.get("content-length", 0)) > largest:
            answer = refusal(request, 413, too_large)
        await (answer or self.app)(scope, receive_limited, send_guarded)

    def _is_own_name(self, request: Request) -> bool:
        """A name of someone else's that resolves to this PC would make their pages our own."""
        here = request.scope["server"][0]
        names = {here, self.host.lower()}
        if is_loopback(here):
            names.add("localhost")
        if not is_loopback(self.host):
            names |= {socket.gethostname().lower() + suffix for suffix in ("", ".local")}
        with suppress(ValueError):
            named = urlsplit(f"//{request.headers.get('host', '')}")
            return named.hostname in names and named.username is None and not named.path
        return False

    def _is_token(self, given: str | None) -> bool:
        return secrets.compare_digest((given or "").encode("utf-8", "replace"), self.token.encode())

    def _instead(self, request: Request) -> Response | None:
        """Gives the reply to send in place of the application's, or None if the request may pass."""
        headers, reads = request.headers, request.method in ("GET", "HEAD")
        if not self._is_own_name(request):
            return refusal(request, 403, Message("web.foreign_host", "That host name is not this server's."))
        from_elsewhere = headers.get("sec-fetch-site") in ("cross-site", "same-site")
        if headers.get("origin", own := f"http://{headers['host']}") != own or (
            from_elsewhere and request.scope["path"] != "/"
        ):
            return refusal(
                request, 403, Message("web.foreign_origin", "Requests from other pages are refused.")
            )
        # A cookie knows nothing of ports, and two labs may be served from one PC.
        cookie = f"metrolab-{request.scope['server'][1]}"
        if request.scope["path"] == "/" and reads and self._is_token(request.query_params.get("token")):
            # So that it stays out of the address bar, and out of bookmarks.
            welcome = RedirectResponse("/", 303)
            welcome.set_cookie(cookie, self.token, httponly=True, samesite="lax")
            return welcome
        given = request.cookies.get(cookie), headers.get("authorization", "").removeprefix("Bearer ")
        request.state.has_token = any(map(self._is_token, given))
        if not request.state.has_token and not (reads and is_loopback(self.host)):
            return refusal(
                request,
                401,
                Message(
                    "web.no_token", "This browser has no key. Open the address that `metrolab serve` printed."
                ),
            )
        return None
