"""Reading the XML and HTML of workbooks: their encodings, and their elements by plain names."""

import codecs
import io
import re
from collections.abc import Iterator
from functools import lru_cache
from xml.etree.ElementTree import Element

_DECLARED = re.compile(rb"<(?:\?xml|meta)\b[^>]*?(?:encoding|charset)\s*=\s*[\"']?([\w-]+)", re.IGNORECASE)
# Programs name the smaller set, and write the larger.
_WIDER = {"gb2312": "gb18030", "gbk": "gb18030", "iso8859-1": "cp1252", "ascii": "cp1252"}


def marked_encoding(raw: bytes) -> str | None:
    """The encoding that the first bytes show."""
    if raw.startswith(codecs.BOM_UTF8):
        return "utf-8-sig"
    if raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    return {b"<\0": "utf-16-le", b"\0<": "utf-16-be"}.get(raw[:2])


def declared_text(raw: bytes) -> str | None:
    """The text in the encoding that the file states, or None if it states none that fits."""
    try:
        if encoding := marked_encoding(raw):
            return raw.decode(encoding)
        if declared := _DECLARED.search(raw[:4096]):
            encoding = codecs.lookup(declared[1].decode()).name
            # Bytes in which the declaration could be read are not UTF-16, whatever it says.
            return None if encoding.startswith("utf-16") else raw.decode(_WIDER.get(encoding, encoding))
    except (LookupError, UnicodeError):
        return None
    return None


@lru_cache(1000)
def _plain(name: str) -> str:
    namespace, _, plain = name.rpartition("}")
    # LibreOffice has attributes of its own with the same names as the standard's.
    return f"calcext-{plain}" if ":calcext:" in namespace else plain


def elements(xml: bytes | str) -> Iterator[Element]:
    """Each element once it is complete, without the namespaces in which the dialects of a format differ."""
    from defusedxml.ElementTree import iterparse

    source = io.BytesIO(xml) if isinstance(xml, bytes) else io.StringIO(xml.lstrip())
    for _, element in iterparse(source):
        element.tag = _plain(element.tag)
        if "}" in "".join(element.attrib):
            element.attrib = {_plain(name): value for name, value in element.attrib.items()}
        yield element


def root_of(xml: bytes | str) -> Element:
    *_, root = elements(xml)
    return root


def is_on(value: str | None) -> bool:
    return value in ("1", "true", "True", "on")  # no message


def is_zero(value: str | None) -> bool:
    return value is not None and re.fullmatch(r"0+\.?0*", value) is not None
