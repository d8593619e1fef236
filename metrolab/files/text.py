"""Reading a text file in whichever encoding it was saved."""

import codecs
import re
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

from metrolab.errors import InputError, system_cause
from metrolab.messages import Message

T = TypeVar("T")

LARGEST_FILE = 50 * 2**20
_SIGNS = set("°µ±²³´–—‘’“”„×§€®©™…Øøàé\xa0")
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_bytes(path: Path, first: int | None = None, *, largest: int = LARGEST_FILE) -> bytes:
    """Reads the whole file at `path`, or only its `first` bytes.

    It raises an InputError that says why if the file cannot be read, or if the whole of it has more than `largest`
    bytes.
    """
    try:
        if first is None and path.stat().st_size > largest:
            raise InputError(
                Message(
                    "files.too_large",
                    "{path}: is larger than the limit of {largest} MiB.",
                    path=path,
                    largest=largest // 2**20,
                )
            )
        with path.open("rb") as file:
            return file.read(first or path.stat().st_size or largest)
    except FileNotFoundError:
        raise InputError(Message("files.missing", "{path}: there is no such file.", path=path)) from None
    except OSError as error:
        raise InputError(
            Message(
                "files.unreadable", "{path}: cannot be read: {cause}.", path=path, cause=system_cause(error)
            )
        ) from None


def _reads_as_chinese(text: str) -> bool:
    """Western text read as GBK gives rare characters, or ones in the middle of a Latin word."""
    try:
        text.encode("gb2312")
    except UnicodeEncodeError:
        return False
    return not re.search(r"[a-z][^\0-\x7f][a-z]", text)


def _reads_as_western(text: str) -> bool:
    """Chinese read as Windows-1252 gives long runs of accents and signs, outside any Latin word."""
    return all(
        set(run) <= _SIGNS or (len(run) <= 3 and run.isalpha() and (before + after).isalpha())
        for before, run, after in re.findall(r"([A-Za-z]?)([^\0-\x7f]+)(?=([A-Za-z]?))", text)
    )


def _is_damaged_utf_8(raw: bytes) -> bool:
    """Whether it is UTF-8 with a line of another encoding pasted in. All of it would then be read wrongly."""
    text = "" if raw.isascii() else raw.decode("utf-8", "replace")
    broken = text.count("\ufffd")
    # GBK's bytes pass for UTF-8 now and then, but rarely for the letters and signs that people here use.
    return broken > 0 and len(re.findall("[°µ′″À-ÿ一-龥]", text)) >= 3 * broken + 1


def decodings(raw: bytes) -> list[str]:
    encodings = [encoding for mark, encoding in _MARKS if raw.startswith(mark)][:1]
    if not encodings and b"\0" in raw[:2]:
        encodings = ["utf-16-be" if raw[0] == 0 else "utf-16-le"]
    elif not encodings and _is_damaged_utf_8(raw):
        return []
    for group in [encodings] if encodings else [["utf-8"], ["gbk", "cp1252"]]:
        texts = []
        for encoding in group:
            try:
                texts.append(raw.decode(encoding))
            except UnicodeDecodeError:
                continue
        if len(texts) == 2 and (chinese := _reads_as_chinese(texts[0])) != _reads_as_western(texts[1]):
            texts = texts[:1] if chinese else texts[1:]
        if texts:
            return [text.replace("\r\n", "\n").replace("\r", "\n") for text in texts if "\0" not in text]
    return []


def read_text_file(path: Path, parse: Callable[[str], T], largest: int = LARGEST_FILE) -> T:
    """Parses a file. Without a mark, GBK and Windows-1252 look alike, so if both make sense, both are tried."""
    parsed: list[T] = []
    errors: list[InputError] = []
    for text in decodings(read_bytes(path, largest=largest)):
        try:
            parsed.append(parse(text))
        except InputError as error:
            errors.append(error)
    if len(parsed) == 2 and parsed[0] != parsed[1]:
        raise InputError(
            Message(
                "files.ambiguous_encoding",
                "{path}: reads differently as GBK and as Windows-1252. Save it as UTF-8.",
                path=path,
            )
        )
    if parsed:
        return parsed[0]
    raise (
        errors[0]
        if errors
        else InputError(
            Message(
                "files.not_text",
                "{path}: is not a text file, or mixes encodings. Save it as text, in UTF-8.",
                path=path,
            )
        )
    )
