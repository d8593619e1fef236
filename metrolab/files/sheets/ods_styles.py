"""The styles of an OpenDocument spreadsheet, with its number formats in the notation of Excel."""

import re
from xml.etree.ElementTree import Element

_PARTS_OF_TIME = {"year": "yyyy", "month": "mm", "day": "dd", "hours": "hh", "minutes": "mm", "seconds": "ss"}
_MOST_DIGITS = 30


def _quoted(text: str) -> str:
    return "".join(f"\\{character}" for character in text)


def _digits(number: Element) -> str:
    whole = min(int(number.get("min-integer-digits", 1)), _MOST_DIGITS)
    decimals = min(int(number.get("decimal-places", 0)), _MOST_DIGITS)
    # A text's position counts the digits between it and the decimal point. Among the decimals it is negative.
    texts = {int(text.get("position", 0)): text.text or "" for text in number.iterfind("embedded-text")}
    whole = min(max(whole, max(texts, default=0) + 1, 1), _MOST_DIGITS)
    code = "".join("0" + _quoted(texts.get(position, "")) for position in reversed(range(whole)))
    if decimals:
        code += "." + "0".join(_quoted(texts.get(-1 - position, "")) for position in range(decimals + 1))
    return code if float(number.get("display-factor", 1)) == 1 else f"{code},"


def _section(style: Element) -> str:
    code = ""
    is_elapsed = style.get("truncate-on-overflow") == "false"
    for part in style:
        if part.tag == "number":
            code += _digits(part)
        elif part.tag in ("scientific-number", "fraction"):
            code += "0"
        elif part.tag in _PARTS_OF_TIME:
            code += f"[{_PARTS_OF_TIME[part.tag]}]" if is_elapsed else _PARTS_OF_TIME[part.tag]
            is_elapsed = False
        elif part.tag in ("text", "currency-symbol"):
            text = _quoted(part.text or "")
            code += text.replace("\\%", "%") if style.tag == "percentage-style" else text
    return code


class Styles:
    """Styles by their names. Each may leave a property to its parent."""

    def __init__(self) -> None:
        self._styles: dict[tuple[str, str], Element] = {}
        self._formats: dict[str, Element] = {}
        self._codes: dict[str, str] = {}

    def note(self, element: Element) -> None:
        """Keeps the element if it is a style."""
        if element.tag == "style":
            self._styles[element.get("family", ""), element.get("name", "")] = element
        elif element.tag.endswith("-style") and element.get("name"):
            self._formats[element.attrib["name"]] = element

    def _property(self, family: str, name: str, path: str, attribute: str) -> str | None:
        seen = set()
        while name not in seen and (style := self._styles.get((family, name))) is not None:
            seen.add(name)
            holder = style.find(path)
            if holder is not None and attribute in holder.attrib:
                return holder.attrib[attribute]
            name = style.get("parent-style-name", "")
        return None

    def is_struck(self, family: str, name: str) -> bool | None:
        # LibreOffice may give only the one or the other.
        lines = {
            self._property(family, name, "text-properties", f"text-line-through-{aspect}")
            for aspect in ("style", "type")
        }
        return None if lines == {None} else "none" not in lines

    def is_raised(self, name: str) -> bool:
        position = self._property("text", name, "text-properties", "text-position") or ""
        return re.match(r"super|[1-9]", position) is not None

    def hides_table(self, name: str) -> bool:
        return self._property("table", name, "table-properties", "display") == "false"

    def has_no_size(self, line: str, name: str) -> bool:
        """Whether a row has no height, or a column no width."""
        size = "row-height" if line == "table-row" else "column-width"
        return (
            re.fullmatch(r"[0.]+[a-z]*", self._property(line, name, f"{line}-properties", size) or "")
            is not None
        )

    def code(self, name: str) -> str:
        """The number format of a cell's style."""
        if name not in self._codes:
            style = self._formats.get(self._property("table-cell", name, ".", "data-style-name") or "")
            self._codes[name] = "" if style is None else self._code(style)
        return self._codes[name]

    def _code(self, style: Element) -> str:
        sections = []
        for choice in style.iterfind("map"):
            condition = choice.get("condition", "").replace("value()", "").replace("!=", "<>")
            if (chosen := self._formats.get(choice.get("apply-style-name", ""))) is not None:
                sections.append(f"[{condition}]{_section(chosen)}")
        return ";".join([*sections, _section(style)])
