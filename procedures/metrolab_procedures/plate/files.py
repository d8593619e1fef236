"""Centres and repeats from a table, or from a file that a CMM wrote. The content tells which it is."""

from pathlib import Path

from metrolab.errors import InputError
from metrolab.files.sheets.old import is_workbook
from metrolab.files.tables.headers import Layout
from metrolab.files.tables.reader import Rows, read_table
from metrolab.files.text import read_text_file
from metrolab_procedures.plate.exports import calypso, dmis, qif, qvpak
from metrolab_procedures.plate.exports.circle import Circle
from metrolab_procedures.plate.job import PlateSettings
from metrolab_procedures.plate.numbering import numbered
from metrolab_procedures.plate.rows import Centre, Repeat


def _circles(path: Path, settings: PlateSettings) -> list[Circle] | None:
    """None for an ordinary table."""

    def parse(text: str) -> list[Circle] | None:
        for export in (qif, calypso, dmis, qvpak):
            if export.recognises(text):
                if not (found := export.circles(text, path, settings.unit)):
                    raise InputError(f"{path}: holds no measured circle.")
                return found
        return None

    return None if is_workbook(path) else read_text_file(path, parse)


def _layout(settings: PlateSettings) -> Layout:
    units = dict.fromkeys(("x", "y", "diameter"), settings.unit) if settings.unit else {}
    return Layout(present=("x", "y"), headings=settings.headings.plain(), units=units)


def read_centres(path: Path, settings: PlateSettings) -> Rows[Centre]:
    if (circles := _circles(path, settings)) is None:
        centres = read_table(path, Centre, _layout(settings))
    elif len(parts := {circle.part for circle in circles}) > (settings.passes or 1):
        raise InputError(
            f"{path}: holds the results of {len(parts)} parts. If all are of this plate, set `passes`."
        )
    else:
        centres = Rows([Centre(x=c.x, y=c.y, diameter=c.diameter).standing_at(c.where) for c in circles])
    unnumbered = [centre for centre in centres if centre.row is None]
    if len(unnumbered) == len(centres):
        centres[:] = numbered(centres, settings, path)
        if settings.orientation is None:
            centres.warnings.append(
                f"{path.name} has no rows and columns, so they were taken from the machine's axes. "
                "If the plate lay turned, say how with `orientation`."
            )
    elif unnumbered:
        raise unnumbered[0].error("has no row and column, but other lines have them.")
    if (digit := 1000 * max(centres.last_digits.get(axis, 0) for axis in "xy")) > 0.99:
        centres.warnings.append(
            f"The centres are rounded to {digit:g} µm, which the uncertainties do not allow for."
        )
    return centres


def read_repeats(path: Path, settings: PlateSettings) -> Rows[Repeat]:
    if (circles := _circles(path, settings)) is None:
        return read_table(path, Repeat, _layout(settings))
    return Rows([Repeat(x=circle.x, y=circle.y).standing_at(circle.where) for circle in circles])
