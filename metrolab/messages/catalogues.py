"""The gettext catalogues of the core and of every plug-in."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache
from gettext import c2py
from importlib.resources import files
from importlib.resources.abc import Traversable

from metrolab import plugins
from metrolab.errors import InputError
from metrolab.messages.message import Message


@dataclass(frozen=True)
class Translation:
    """One message in another language. It has several forms if its words depend on a count."""

    english: str
    forms: tuple[str, ...]
    form_for: Callable[[int], int]


def locale_files(language: str, folder: str, suffix: str) -> Iterator[Traversable]:
    """Gives the files in `locale/<language>/<folder>/` of each package. A plug-in's come after the core's."""
    for package in ("metrolab", *plugins.packages()):
        place = files(package) / "locale" / language / folder
        if place.is_dir():
            found = (file for file in place.iterdir() if file.name.endswith(suffix))
            yield from sorted(found, key=lambda file: file.name)


def _read(file: Traversable) -> Iterator[tuple[str, Translation]]:
    from babel.messages.pofile import PoFileError, read_po

    try:
        with file.open("rb") as content:
            catalogue = read_po(content, abort_invalid=True)
    except (PoFileError, ValueError) as error:
        raise InputError(
            Message("catalogue.unreadable", "{file}: is no sound catalogue: {cause}", file=file, cause=error)
        ) from None
    form_for = c2py(catalogue.plural_expr)
    # An obsolete entry is no longer in the source, but stored records may still have it.
    for entry in (*catalogue.obsolete.values(), *catalogue):
        forms = (entry.string or "",) if not isinstance(entry.string, list | tuple) else tuple(entry.string)
        if entry.context and all(forms) and not entry.fuzzy:
            english = entry.id if isinstance(entry.id, str) else entry.id[0]
            yield entry.context, Translation(english, forms, form_for)


@cache
def catalogue(language: str) -> dict[str, Translation]:
    """Gives every translation by the id of its message. A plug-in cannot replace one of the core's."""
    translations: dict[str, Translation] = {}
    for file in locale_files(language, "LC_MESSAGES", ".po"):
        translations = dict(_read(file)) | translations
    return translations
