"""Reading a text file in whichever encoding it was saved."""

import codecs
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

from metrolab.errors import InputError

T = TypeVar("T")

LARGEST_FILE = 50 * 2**20
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def _read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            raw = file.read(LARGEST_FILE + 1)
    except FileNotFoundError:
        raise InputError(f"{path}: there is no such file.") from None
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}.") from None
    if len(raw) > LARGEST_FILE:
        raise InputError(f"{path}: is larger than the limit of {LARGEST_FILE // 2**20} MiB.")
    return raw


def _decodings(raw: bytes) -> list[str]:
    encodings = [encoding for mark, encoding in _MARKS if raw.startswith(mark)][:1]
    if not encodings and b"\0" in raw[:2]:
        encodings = ["utf-16-be" if raw[0] == 0 else "utf-16-le"]
    for group in [encodings] if encodings else [["utf-8"], ["gbk", "cp1252"]]:
        texts = []
        for encoding in group:
            try:
                texts.append(raw.decode(encoding))
            except UnicodeDecodeError:
                continue
        if texts:
            return [text for text in texts if "\0" not in text]
    return []


def read_text_file(path: Path, parse: Callable[[str], T]) -> T:
    """Parses a file. Without a mark, GBK and Windows-1252 look alike, so both are tried in full."""
    parsed: list[T] = []
    errors: list[InputError] = []
    for text in _decodings(_read_bytes(path)):
        try:
            parsed.append(parse(text))
        except InputError as error:
            errors.append(error)
    if len(parsed) == 2 and parsed[0] != parsed[1]:
        raise InputError(f"{path}: reads differently as GBK and as Windows-1252. Save it as UTF-8.")
    if parsed:
        return parsed[0]
    raise errors[0] if errors else InputError(f"{path}: is not a text file. Save it as text, in UTF-8.")
