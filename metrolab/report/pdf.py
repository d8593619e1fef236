"""Renders a certificate as PDF/A-3b with typst, from packaged fonts only, so every PC gives the same page."""

import base64
import json
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict, replace
from importlib.resources import files
from pathlib import Path
from typing import Any

from metrolab.errors import StorageError
from metrolab.messages import Message
from metrolab.report.fonts import text_fonts
from metrolab.report.model import Attachment, Certificate
from metrolab.report.translated import each_text

_STANDARDS = ("a-3b",)


def _printable(fonts: list[Path]) -> Callable[[str], str]:
    """PDF/A refuses a character that no font has. Its code is printed instead, so nothing is lost unseen."""
    from matplotlib.ft2font import FT2Font

    faces = [FT2Font(str(path)) for path in fonts]

    def spell(match: re.Match[str]) -> str:
        code = ord(match[0])
        known = (match[0].isprintable() or match[0] in "\u200c\u200d\u3000") and any(
            face.get_char_index(code) for face in faces
        )
        return match[0] if known else " " if match[0].isspace() else f"[U+{code:04X}]"

    return lambda text: re.sub(r"[^\n -~]", spell, text)


def _compiled(template: str, content: Mapping[str, object], **options: Any) -> Any:
    import typst

    fonts = list(text_fonts().values())
    families = ["Libertinus Serif", *text_fonts()]  # no message
    content = each_text(dict(content), _printable(fonts)) | {"fonts": families}
    try:
        return typst.compile(
            files("metrolab.report").joinpath(template).read_bytes(),
            font_paths=typst.Fonts(include_system_fonts=False, font_paths=[path.parent for path in fonts]),
            ignore_system_fonts=True,
            # As data, never as source: whatever a user typed stays text.
            sys_inputs={"content": json.dumps(content)},
            **options,
        )
    except typst.TypstError as error:
        raise StorageError(
            Message("report.cannot_lay_out", "the PDF cannot be laid out: {cause}", cause=error)
        ) from error


def typeset(template: str, content: Mapping[str, object], standards: tuple[str, ...] = ()) -> bytes:
    return bytes(_compiled(template, content, pdf_standards=list(standards)))


def _content(certificate: Certificate, attachments: Sequence[Attachment]) -> dict[str, object]:
    return asdict(replace(certificate, facts=None)) | {
        "attachments": [asdict(each) for each in attachments],
        # JSON has no bytes, and typst no Base64.
        "logo": certificate.logo and list(base64.b64decode(certificate.logo)),
    }


def render_pdf(certificate: Certificate, attachments: Sequence[Attachment] = ()) -> bytes:
    return typeset("certificate.typ", _content(certificate, attachments), _STANDARDS)


def why_unprintable(logo: bytes) -> str | None:
    """Only the typesetter knows all that PDF/A forbids, such as a print shop's CMYK colours."""
    try:
        typeset("logo.typ", {"logo": list(logo)}, _STANDARDS)
    except StorageError as error:
        return str(error.__cause__)
    return None


def render_pages(certificate: Certificate) -> list[bytes]:
    """As PNG, since a tablet shows no PDF within a page."""
    pages = _compiled("certificate.typ", _content(certificate, ()), format="png", ppi=120)
    return [pages] if isinstance(pages, bytes) else list(pages)
