"""The fonts and number formats of an .xlsx workbook, as far as they bear on what a cell means."""

import re
from typing import NamedTuple
from xml.etree.ElementTree import Element

from metrolab.files.sheets.cell_text import Run
from metrolab.files.sheets.markup import is_on
from metrolab.files.sheets.number_format import BUILT_IN


class Style(NamedTuple):
    code: str = ""
    struck: bool = False


def _is_struck(font: Element) -> bool:
    strike = font.find("strike")
    return strike is not None and is_on(strike.get("val", "1"))


def _listed(root: Element, group: str, tag: str) -> list[Element]:
    """Some programs write an entry twice, for newer and older readers. It counts once."""
    entries = (next(child.iter(tag), None) for child in root.iterfind(f"{group}/*"))
    return [entry for entry in entries if entry is not None]


def cell_styles(root: Element) -> list[Style]:
    codes = BUILT_IN | {
        int(entry.get("numFmtId", -1)): entry.get("formatCode", "")
        for entry in _listed(root, "numFmts", "numFmt")
    }
    struck = {index for index, font in enumerate(_listed(root, "fonts", "font")) if _is_struck(font)}
    return [
        Style(codes.get(int(style.get("numFmtId") or 0), ""), int(style.get("fontId") or 0) in struck)
        for style in _listed(root, "cellXfs", "xf")
    ]


def unescaped(text: str) -> str:
    """Characters that XML cannot hold are written like _x000D_."""
    return re.sub(r"_x(00[0-9A-Fa-f]{2})_", lambda match: chr(int(match[1], 16)), text)


def runs_of(string: Element) -> list[Run]:
    """The pieces of a string. Its phonetic guide is no part of it."""
    runs = []
    for child in string:
        if child.tag == "t":
            runs.append(Run(unescaped(child.text or "")))
        elif child.tag == "r":
            text, font = unescaped(child.findtext("t", "")), child.find("rPr")
            if font is None:
                runs.append(Run(text))
            else:
                raised = font.find("vertAlign[@val='superscript']") is not None
                runs.append(Run(text, _is_struck(font), raised))
    return runs
