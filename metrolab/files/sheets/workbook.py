"""Telling which kind of workbook a file is, by its content, and reading its sheets."""

import io
import re
import zipfile
from collections.abc import Callable
from pathlib import Path

from metrolab.errors import InputError
from metrolab.files.sheets.html_tables import read_html
from metrolab.files.sheets.markup import declared_text, marked_encoding
from metrolab.files.sheets.ods import read_ods
from metrolab.files.sheets.sheet import Sheet
from metrolab.files.sheets.sheet_builder import Refusal
from metrolab.files.sheets.xls import read_xls, stream_names
from metrolab.files.sheets.xlsx import read_xlsx
from metrolab.files.sheets.xml_2003 import read_xml_2003
from metrolab.files.text import LARGEST_FILE, read_bytes, read_text_file
from metrolab.messages import Message, combined

_LARGEST_UNPACKED = 4 * LARGEST_FILE
_ENOUGH_TO_TELL = 2**16
_LONGEST_CAUSE = 200
_ZIP = (b"PK\x03\x04", b"PK\x05\x06")
_COMPOUND = b"\xd0\xcf\x11\xe0"
# The oldest kinds of .xls have no container, and simple programs still write them.
_BARE_XLS = re.compile(rb"\x09[\x00\x02\x04\x08][\x04\x06\x08\x10]\x00")
_FIRST_TAG = re.compile(r"(?:\s|<\?[^>]*>|<!--.*?-->|<!doctype[^>]*>)*+<(?:[\w.-]+:)?([\w.-]+)", re.I | re.S)
_STARTS_OF_PAGES = (  # no message
    "head meta title style link script body table div span p h1 h2 h3 h4 b br font center form"
)

_SAVE = Message("workbook.save_as", "Save the table as .xlsx or as CSV.")
_PROTECTED = Message("workbook.protected", "is protected by a password. Save a copy without the password.")
_OTHER_ARCHIVES = {
    "xl/workbook.bin": Message("workbook.xlsb", "a binary Excel workbook (.xlsb)"),
    "word/document.xml": Message("workbook.word", "a Word document"),
    "ppt/presentation.xml": Message("workbook.powerpoint", "a PowerPoint presentation"),
    "index/document.iwa": Message("workbook.apple", "a document of Apple's Numbers, Pages or Keynote"),
    "index.zip": Message("workbook.apple", "a document of Apple's Numbers, Pages or Keynote"),
}
_OTHER_COMPOUNDS = {
    "worddocument": Message("workbook.word", "a Word document"),
    "powerpoint document": Message("workbook.powerpoint", "a PowerPoint presentation"),  # no message
}


def _read_archive(raw: bytes) -> list[Sheet]:
    archive = zipfile.ZipFile(io.BytesIO(raw))
    if sum(member.file_size for member in archive.infolist()) > _LARGEST_UNPACKED:
        raise ValueError(
            Message(
                "workbook.unpacks_too_large",
                "it unpacks to more than {largest} MiB",
                largest=_LARGEST_UNPACKED // 2**20,
            )
        )
    # Excel minds neither the case of a name nor the kind of its slashes.
    members = {
        member.filename.replace("\\", "/").lstrip("/").lower(): member for member in archive.infolist()
    }

    def read(name: str) -> bytes:
        if name.lower() not in members:
            raise KeyError(Message("workbook.part_missing", "its part {name} is missing", name=name))
        return archive.read(members[name.lower()])

    if any(member.flag_bits & 1 for member in members.values()):
        raise Refusal(_PROTECTED)
    for name, kind in _OTHER_ARCHIVES.items():
        if name in members:
            raise Refusal(
                Message(
                    "workbook.unreadable_kind",
                    "is {kind}, which cannot be read. {advice}",
                    kind=kind,
                    advice=_SAVE,
                )
            )
    if "_rels/.rels" in members or "xl/workbook.xml" in members:
        return read_xlsx(read)
    if "meta-inf/manifest.xml" in members and b"encryption-data" in read("meta-inf/manifest.xml"):
        raise Refusal(_PROTECTED)
    if "content.xml" not in members and "mimetype" not in members:
        raise Refusal(
            Message(
                "workbook.zip_archive",
                "is a zip archive, and cannot be read as a workbook. Unpack it first. {advice}",
                advice=_SAVE,
            )
        )
    if "mimetype" in members and b"spreadsheet" not in read("mimetype"):
        raise Refusal(
            Message(
                "workbook.not_a_spreadsheet",
                "is a text, a drawing or another document that is not a spreadsheet. {advice}",
                advice=_SAVE,
            )
        )
    return read_ods(
        [*(read(name) for name in ("meta.xml", "styles.xml") if name in members), read("content.xml")]
    )


def _read_binary(raw: bytes) -> list[Sheet]:
    if raw.startswith(_ZIP):
        return _read_archive(raw)
    if raw.startswith(_COMPOUND):
        names = stream_names(raw)
        if "encryptedpackage" in names:
            raise Refusal(_PROTECTED)
        if not names & {"workbook", "book"}:
            kinds = (kind for name, kind in _OTHER_COMPOUNDS.items() if name in names)
            raise Refusal(
                Message(
                    "workbook.other_document",
                    "is {kind}, and not a workbook. {advice}",
                    kind=next(kinds, Message("workbook.ole", "an OLE compound file")),
                    advice=_SAVE,
                )
            )
    try:
        return read_xls(raw)
    except Exception as error:
        if "encrypted" in str(error):  # xlrd has no other way of saying so
            raise Refusal(_PROTECTED) from None
        raise


def _is_binary(start: bytes) -> bool:
    return start.startswith((*_ZIP, _COMPOUND)) or _BARE_XLS.match(start) is not None


def _refuse_web_archive(_: str) -> list[Sheet]:
    raise Refusal(
        Message(
            "workbook.web_archive", "is a web archive (.mht), which cannot be read. {advice}", advice=_SAVE
        )
    )


def _text_reader(start: bytes) -> Callable[[str], list[Sheet]] | None:
    """The reader for a workbook that is one text, or None if this is the start of another kind of text."""
    text = start.decode(marked_encoding(start) or "latin-1", "replace")
    if text.startswith("MIME-Version:") and "multipart/related" in text:
        return _refuse_web_archive
    if (first := _FIRST_TAG.match(text)) is None:
        return None
    tag = first[1].lower()
    if tag == "workbook" and "urn:schemas-microsoft-com:office:spreadsheet" in text:
        return read_xml_2003
    if tag == "document" and "opendocument.spreadsheet" in text:
        return lambda whole: read_ods([whole])
    if tag == "html" or (tag in _STARTS_OF_PAGES.split() and re.search(r"<t[dh]\b", text, re.IGNORECASE)):
        return read_html
    return None


def _read(path: Path) -> list[Sheet]:
    raw = read_bytes(path)
    if _is_binary(raw):
        return _read_binary(raw)
    if (reader := _text_reader(raw[:_ENOUGH_TO_TELL])) is None:
        raise Refusal(Message("workbook.not_a_workbook", "is not a workbook. {advice}", advice=_SAVE))
    text = declared_text(raw)
    return read_text_file(path, reader) if text is None else reader(text)


def is_workbook(path: Path) -> bool:
    """Whether the file is for `read_workbook`, which also names and refuses other office documents."""
    start = read_bytes(path, _ENOUGH_TO_TELL)
    return _is_binary(start) or _text_reader(start) is not None


def _cause(error: Exception) -> str:
    """Says briefly why a reader failed."""
    cause = str(error.args[0] if isinstance(error, KeyError) else error)
    if len(cause) > _LONGEST_CAUSE:
        return cause[:_LONGEST_CAUSE]
    return cause or Message("workbook.damaged", "it is damaged")


def read_workbook(path: Path) -> list[Sheet]:
    """Reads every worksheet, in order."""
    try:
        if sheets := _read(path):
            return sheets
        raise Refusal(Message("workbook.no_worksheet", "has no worksheet. {advice}", advice=_SAVE))
    except InputError:
        raise
    except Refusal as refusal:
        raise InputError(combined("{path}: {problem}", path=path, problem=refusal)) from None
    except Exception as error:  # the readers of zip, XML and .xls each fail in many ways over a damaged file
        raise InputError(
            Message(
                "workbook.unreadable",
                "{path}: cannot be read as a workbook ({cause}). If a spreadsheet opens it, save it "
                "again as .xlsx.",
                path=path,
                cause=_cause(error),
            )
        ) from None
