"""Keeps the gettext catalogues in step with the source.

python tools/catalogues.py            lists every message that lacks a sound translation
python tools/catalogues.py update     adds new messages to the catalogues, and marks reworded ones as fuzzy
"""

import re
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Literal, get_args, get_origin

from babel.messages.catalog import Catalog
from babel.messages.pofile import read_po, write_po

from metrolab import plugins
from metrolab.files.schema import Model, nested_types
from metrolab.instruments.known_roles import OUR_ROLES
from metrolab.messages import named
from metrolab.messages.message import parsed
from source_messages import PACKAGES, ROOT, Found, messages, plain_sentences

LANGUAGE = "zh"
_CHINESE = re.compile("[\u3000-\u9fff\uff00-\uffef]")
_HEADER = 'msgid ""\nmsgstr ""\n"Language: zh\\n"\n"Content-Type: text/plain; charset=UTF-8\\n"\n"Plural-Forms: nplurals=1; plural=0;\\n"\n\n'  # noqa: E501


def _choices(model: type[Model]) -> Iterator[str]:
    for field in model.model_fields.values():
        for kind in nested_types(field.annotation):
            if get_origin(kind) is Literal:
                yield from (word for word in get_args(kind) if isinstance(word, str))
            elif get_origin(kind) is None and isinstance(kind, type) and issubclass(kind, Model):
                yield from _choices(kind)


def names() -> list[Found]:
    """Gives the titles that `named` makes of the keys of roles, parts, columns and choices."""
    core = [("role", role) for role in OUR_ROLES]
    methods = []
    for name in plugins.installed("procedure"):
        procedure = plugins.load("procedure", name)()
        standards = procedure.job_type.model_fields["standards"].annotation
        methods += [("role", role) for role in standards.model_fields]
        methods += [("choice", word) for word in _choices(procedure.job_type)]
        for part, row_type in procedure.row_types().items():
            keys = [("part", part), *(("column", column) for column in row_type.model_fields)]
            keys += [("choice", word) for word in _choices(row_type)]
            (core if part == "environment" else methods).extend(keys)
    return [
        Found(title.id, (str.__str__(title),), package / "names", 1)
        for package, keys in ((PACKAGES[0], core), (PACKAGES[2], methods))
        # Shorter keys are symbols, such as Ra, which are the same in every language.
        for title in (named(kind, key) for kind, key in keys if len(key) > (2 if kind == "column" else 1))
    ]


def catalogue_of(found: Found) -> Path:
    """Each subject of the core and each method has a catalogue of its own."""
    package = next(package for package in PACKAGES if found.path.is_relative_to(package))
    first, *rest = found.path.relative_to(package).parts
    is_divided = package.name in ("metrolab", "metrolab_procedures")
    subject = first if is_divided and (rest or first == "names") else package.name
    subject = "pages" if found.path.suffix == ".js" else subject
    return package / "locale" / LANGUAGE / "LC_MESSAGES" / f"{subject}.po"


def wanted() -> dict[Path, dict[str, Found]]:
    """Gives the messages of each catalogue. One that is used twice belongs where it is first found."""
    first: dict[str, Found] = {}
    for found in (*names(), *messages()):
        first.setdefault(found.id, found)
    catalogues: dict[Path, dict[str, Found]] = {}
    for id, found in sorted(first.items()):
        catalogues.setdefault(catalogue_of(found), {})[id] = found
    return catalogues


def read(path: Path) -> Catalog:
    if not path.exists():
        return Catalog(LANGUAGE)
    with path.open("rb") as file:
        return read_po(file, abort_invalid=True)


def write(path: Path, catalogue: Catalog) -> None:
    """Without dates and line numbers, so that a catalogue changes only when its messages do."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("wb") as file:
        file.write(_HEADER.encode())
        write_po(file, catalogue, width=0, no_location=True, omit_header=True)


def forms(text: str | tuple[str, ...] | list[str] | None) -> tuple[str, ...]:
    return tuple(text) if isinstance(text, tuple | list) else (text or "",)


def update() -> None:
    """A message that has left the source stays as an obsolete entry, since stored records may have it."""
    catalogues = wanted()
    paths = {path for package in PACKAGES for path in package.glob(f"locale/{LANGUAGE}/LC_MESSAGES/*.po")}
    old = {path: read(path) for path in paths}
    held = {
        path: [entry for entry in (*each.obsolete.values(), *each) if entry.context]
        for path, each in old.items()
    }
    known = {entry.context: entry for entries in held.values() for entry in entries}
    in_source = {id for found in catalogues.values() for id in found}
    for path in paths | set(catalogues):
        catalogue = Catalog(LANGUAGE)
        for id, found in catalogues.get(path, {}).items():
            before = known.get(id)
            text = forms(before.string)[0] if before else ""
            is_fuzzy = bool(before and text and (before.fuzzy or forms(before.id) != found.english))
            has_plural = len(found.english) > 1
            entry = catalogue.add(found.english if has_plural else found.english[0], context=id)
            entry.string, entry.flags = (text,) if has_plural else text, {"fuzzy"} if is_fuzzy else set()
        for entry in held.get(path, ()):
            if entry.context not in in_source and forms(entry.string)[0]:
                catalogue.obsolete[entry.context] = entry
        write(path, catalogue)


def gaps(template: str) -> set[str]:
    return {name for _, name, _, _ in parsed(template) if name is not None}


def _numbers(template: str) -> list[str]:
    return sorted(re.findall(r"\d+(?:\.\d+)?", " ".join(before for before, *_ in parsed(template))))


def _faults_in_source(found: Found, first: Found) -> Iterator[str]:
    if not re.fullmatch(r"[a-z_0-9]+(\.\w+)+", found.id):
        yield "its id should be like subject.what_it_says"
    if found.english != first.english:
        yield f"{first.where} has other English under this id"
    is_plural = len(found.english) > 1
    if found.arguments is not None and gaps(found.english[-1]) != found.arguments:
        yield "its arguments are not those of its gaps" + " (a plural must show its count)" * is_plural
    pieces = parsed(found.english[-1])
    if len({(name, spec) for _, name, spec, _ in pieces if name is not None}) > len(gaps(found.english[-1])):
        yield "one argument is printed in two ways"


def _faults_in_translation(found: Found, catalogue: Catalog) -> Iterator[str]:
    entry = catalogue.get(found.english[0], found.id)
    if entry is None or forms(entry.id) != found.english:
        yield "is not in its catalogue; run `python tools/catalogues.py update`"
    elif not (text := forms(entry.string)[0]) or entry.fuzzy:
        yield "has no translation" if not text else "was reworded; check its translation, and remove `fuzzy`"
    elif gaps(text) != gaps(found.english[-1]):
        yield "its translation has other gaps"
    elif _numbers(text) != _numbers(found.english[-1]):
        yield "its translation has other numbers"
    elif not _CHINESE.search(text):
        yield "its translation is not Chinese"


def problems() -> Iterator[str]:
    catalogues = wanted()
    first = {id: found for each in catalogues.values() for id, found in each.items()}
    for found in messages():
        yield from (
            f"{found.where}: {found.id}: {fault}" for fault in _faults_in_source(found, first[found.id])
        )
    for path, each in catalogues.items():
        catalogue, name = read(path), path.relative_to(ROOT).as_posix()
        for found in each.values():
            yield from (f"{name}: {found.id}: {fault}" for fault in _faults_in_translation(found, catalogue))
    yield from plain_sentences()


if __name__ == "__main__":
    if sys.argv[1:] == ["update"]:
        update()
    print(*(listed := list(problems())), sep="\n")
    sys.exit(bool(listed))
