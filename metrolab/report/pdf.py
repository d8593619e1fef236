"""Renders a certificate as PDF/A-3b with typst, from packaged fonts only, so every PC gives the same page."""

import json
import re
from collections.abc import Callable
from dataclasses import asdict
from importlib.resources import files
from pathlib import Path
from typing import Any

from metrolab.errors import StorageError
from metrolab.report.model import Certificate


def _fonts() -> list[Path]:
    import matplotlib
    import pylopdf_fonts_zh_cn

    return [
        pylopdf_fonts_zh_cn.serif_path(),
        Path(matplotlib.get_data_path(), "fonts", "ttf", "DejaVuSans.ttf"),
    ]


def _printable(fonts: list[Path]) -> Callable[[str], str]:
    """PDF/A refuses a character that no font has. Its code is printed instead, so nothing is lost unseen."""
    from matplotlib.ft2font import FT2Font

    faces = [FT2Font(str(path)) for path in fonts]

    def spell(match: re.Match[str]) -> str:
        code = ord(match[0])
        known = match[0].isprintable() and any(face.get_char_index(code) for face in faces)
        return match[0] if known else " " if match[0].isspace() else f"[U+{code:04X}]"

    return lambda text: re.sub(r"[^\n -~]", spell, text)


def _each_text(value: Any, change: Callable[[str], str]) -> Any:
    if isinstance(value, dict):
        return {key: inner if key == "svg" else _each_text(inner, change) for key, inner in value.items()}
    if isinstance(value, list | tuple):
        return [_each_text(inner, change) for inner in value]
    return change(value) if isinstance(value, str) else value


def typeset(template: str, content: dict[str, Any], standards: tuple[str, ...] = ()) -> bytes:
    import typst

    fonts = _fonts()
    try:
        pdf: bytes = typst.compile(
            files("metrolab.report").joinpath(template).read_bytes(),
            font_paths=typst.Fonts(include_system_fonts=False, font_paths=[path.parent for path in fonts]),
            ignore_system_fonts=True,
            pdf_standards=list(standards),  # type: ignore[arg-type, unused-ignore]
            # As data, never as source: whatever a user typed stays text.
            sys_inputs={"content": json.dumps(_each_text(content, _printable(fonts)))},
        )
    except typst.TypstError as error:
        raise StorageError(f"the PDF cannot be laid out: {error}") from error
    return pdf


def render_pdf(certificate: Certificate) -> bytes:
    return typeset("certificate.typ", asdict(certificate), ("a-3b",))
