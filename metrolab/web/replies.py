"""What the server's replies have in common. `types/replies.d.ts` describes each of them for the pages."""

from collections.abc import Mapping

from starlette.requests import Request
from starlette.responses import JSONResponse

from metrolab.errors import MetrolabError
from metrolab.messages import code_of
from metrolab.messages.translating import Translator, translator

# Data that is only handed to the browser.
Json = Mapping[str, object]


def translator_for(request: Request) -> Translator:
    """Gives the translator that a request asks for. A language that is not known counts as English."""
    return translator("zh" if request.query_params.get("language") == "zh" else "en")


def refusal(request: Request, status: int, text: str) -> JSONResponse:
    """Makes the reply that refuses a request, with the reason in words and as a code."""
    code = code_of(text) or MetrolabError.general_code
    return JSONResponse({"error": translator_for(request)(text), "code": code}, status)
