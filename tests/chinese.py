"""Finds what is left in English on a Chinese certificate."""

import re
from dataclasses import fields, is_dataclass

from matplotlib.text import Text

from metrolab.messages import arguments_named
from metrolab.report.model import Figure
from metrolab.report.translated import DATA

# Symbols, units, authors and titles, which a Chinese certificate has in Latin letters too.
LATIN = re.compile(
    r"\{pages?\}|metrolab \S+|\d{4}-\d\d-\d\d-[\w-]+|doi:[\w./]+|Mínguez.*Materials|\b[cu]_\w+|\bR\d\b"
    r"|(?<![A-Za-z])(mm|min|px|sin|Ra|Sx|Sy|CB|NCB|CMC|JJF|JCGM|IEC|ISO|ILAC|ISCIA|Yang)(?![a-z])"
)
_NAMES = ("name", "maker", "model", "serial", "id", "certificate", "issuer", "address", "firmware")


def only_the_words(figure, out, **_):
    """Stands in for `Figure.savefig`, since laying out the plots would take most of the time."""
    out.write("\n".join(text.get_text() for text in figure.findobj(Text)).encode())


def numbers(text):
    return sorted(re.findall(r"\d+(?:\.\d+)?", text))


def texts(value):
    """Lists every text of a certificate, and those within its plots."""
    if isinstance(value, Figure):
        return [value.caption, *value.svg.splitlines()]
    if is_dataclass(value):
        value = {field.name: getattr(value, field.name) for field in fields(value)}
    if isinstance(value, dict):
        value = [inner for key, inner in value.items() if key not in DATA]
    if isinstance(value, list | tuple):
        return [text for inner in value for text in texts(inner)]
    return [value] if isinstance(value, str) else []


def names_in(data):
    """Lists the names, serial numbers and the like in a stored job, and in what else a run began with."""
    for key, value in data.items():
        if isinstance(value, dict):
            yield from names_in(value)
        elif key in _NAMES and isinstance(value, str):
            yield value


def english_in(record, english, chinese, typed=()):
    """Lists the texts of a Chinese certificate that still have words of ours."""
    marked = [each for text in texts(english) for each in arguments_named("typed", text)]
    known = {*typed, *marked, *names_in(vars(record.start))} - {""}
    pattern = re.compile("|".join([*map(re.escape, sorted(known, key=len, reverse=True)), LATIN.pattern]))
    return [text for text in texts(chinese) if re.search("[A-Za-z]{2}", pattern.sub("", text))]
