"""Which language the terminal speaks: METROLAB_LANGUAGE, else the lab's `terminal_language`, else English."""

import os
import re
import sys
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path

from metrolab.errors import InputError
from metrolab.messages import Message
from metrolab.messages.translating import Language

_LANGUAGES: dict[str, Language] = {"en": "en", "zh": "zh"}

# Both belong to the command that is running. The language is looked up when the first line is printed.
_lab: Path | None = None
_chosen: Language | None = None


def begin_command(words: Sequence[str]) -> None:
    """Notes the lab that a command line names. It reads the words, since a wrong line is never parsed."""
    global _lab, _chosen
    _lab = _chosen = None
    for word, following in zip(words, [*words[1:], None], strict=False):
        if word == "--lab" and following is not None:
            _lab = Path(following)
        elif word.startswith("--lab="):
            _lab = Path(word.removeprefix("--lab="))


def language_in_environment() -> Language | None:
    """Gives the language that METROLAB_LANGUAGE names, as `zh`, `zh_CN` or `zh-CN`. Refuses an unknown one."""
    name = os.environ.get("METROLAB_LANGUAGE", "").strip()
    if not name:
        return None
    language = _LANGUAGES.get(re.split(r"[-_.]", name.lower())[0])
    if language is None:
        raise InputError(
            Message(
                "cli.unknown_language",
                "METROLAB_LANGUAGE: '{name}' is no language that metrolab speaks. Write en or zh.",
                name=name,
            )
        )
    return language


def _possible_labs() -> Iterator[Path]:
    yield from (Path(folder) for folder in (_lab, os.environ.get("METROLAB_LAB")) if folder)
    here = Path.cwd().resolve()
    yield from (here, *here.parents)


def _mentions_the_terminal(folder: Path) -> bool:
    path = folder / "lab.yaml"
    # UTF-16 has a zero beside each letter.
    return path.is_file() and b"terminal" in path.read_bytes().replace(b"\0", b"").lower()


def _language_of_lab() -> Language | None:
    """Gives the lab's setting. It reads that key alone, so a mistake in another is told in the language."""
    # The reader of YAML is slow to import, and most labs have no such setting.
    if not any(map(_mentions_the_terminal, _possible_labs())):
        return None
    from metrolab.files.yamlfile import read_yaml
    from metrolab.lab.folder import find_lab

    name = read_yaml(
        find_lab(_lab).folder / "lab.yaml", lambda document: document.data.get("terminal_language")
    )
    return _LANGUAGES.get(str(name).strip().lower())


def _console_has_chinese() -> bool:
    try:
        for stream in (sys.stdout, sys.stderr):
            "错误".encode(getattr(stream, "encoding", None) or "utf-8")
    except (UnicodeError, LookupError):
        return False
    return True


def terminal_language() -> Language:
    """Gives the language of this command. It never fails, since it also serves to print errors."""
    global _chosen
    if _chosen is None:
        wanted = None
        with suppress(InputError, OSError):
            wanted = language_in_environment() or _language_of_lab()
        _chosen = "zh" if wanted == "zh" and _console_has_chinese() else "en"
    return _chosen
