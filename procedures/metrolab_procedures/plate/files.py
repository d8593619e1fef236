"""Centres and repeats from a table, or from a file that a CMM wrote. The content tells which it is."""

from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TypeVar

from metrolab.extend import InputError, Message, Row
from metrolab.extend.messages import combined
from metrolab.extend.tables import Layout, NoTable, Rows, read_export, read_table, row_from
from metrolab_procedures.plate.exports import calypso, dmis, pcdmis, qif, qvpak
from metrolab_procedures.plate.exports.characteristics import read_characteristics
from metrolab_procedures.plate.exports.circle import Circle
from metrolab_procedures.plate.job import PlateSettings
from metrolab_procedures.plate.numbering import numbered
from metrolab_procedures.plate.rows import Centre, Repeat

R = TypeVar("R", bound=Row)

_EXPORTS = {"QIF": qif, "CALYPSO": calypso, "DMIS": dmis, "QVPAK": qvpak, "PC-DMIS": pcdmis}


def _values(circle: Circle, row_type: type[R]) -> dict[str, float | None]:
    values = {"x": circle.x, "y": circle.y, "diameter": circle.diameter}
    return {name: value for name, value in values.items() if name in row_type.model_fields}


def _export(path: Path, row_type: type[R], settings: PlateSettings) -> Rows[R] | None:
    """Reads the circles of a machine's export. Gives None for an ordinary table."""

    def parse(name: str, text: str) -> list[tuple[str, dict[str, float | None]]] | None:
        if not _EXPORTS[name].recognises(text):
            return None
        if not (circles := _EXPORTS[name].circles(text, path, settings.unit)):
            raise InputError(Message("plate.no_circle", "{path}: holds no measured circle.", path=path))
        if row_type is Centre and len(parts := {circle.part for circle in circles}) > (settings.passes or 1):
            raise InputError(
                Message(
                    "plate.several_parts",
                    "{path}: holds the results of {count} parts. If all are of this plate, set `passes`.",
                    path=path,
                    count=len(parts),
                )
            )
        return [(circle.where, _values(circle, row_type)) for circle in circles]

    remark = Message(
        "plate.only_circles_read",
        "Only the measured circles were read. Nominal values and other features were passed over.",
    )
    return read_export(path, row_type, {name: partial(parse, name) for name in _EXPORTS}, [remark])


def _table(path: Path, row_type: type[R], settings: PlateSettings, layout: Layout) -> Rows[R]:
    units = dict.fromkeys(("x", "y", "diameter"), settings.unit) if settings.unit else {}
    with suppress(NoTable):
        circles, lines = read_characteristics(path, layout, settings.unit)
        if circles:
            rows = Rows([row_from(row_type, _values(circle, row_type), circle.where) for circle in circles])
            rows.accounts, rows.warnings = lines.accounts, lines.warnings
            return rows
    try:
        return read_table(path, row_type, replace(layout, present=("x", "y"), units=units, passes=True))
    except NoTable as error:
        raise NoTable(
            combined(
                "{problem} {advice}",
                problem=error,
                advice=Message(
                    "plate.exports_read",
                    "Besides tables, these exports are read: {exports}.",
                    exports=", ".join(_EXPORTS),
                ),
            )
        ) from None


def read_centres(path: Path, settings: PlateSettings, layout: Layout) -> Rows[Centre]:
    if (centres := _export(path, Centre, settings)) is None:
        centres = _table(path, Centre, settings, layout)
    unnumbered = [centre for centre in centres if centre.row is None]
    if len(unnumbered) == len(centres):
        centres[:] = numbered(centres, settings, path)
        if settings.orientation is None:
            centres.warnings.append(
                Message(
                    "plate.numbered_from_axes",
                    "{file} has no rows and columns, so they were taken from the machine's axes. If the "
                    "plate lay turned, say how with `orientation`.",
                    file=path.name,
                )
            )
    elif unnumbered:
        raise unnumbered[0].error(
            Message("plate.line_unnumbered", "has no row and column, but other lines have them.")
        )
    if (digit := 1000 * max(centres.last_digits.get(axis, 0) for axis in "xy")) > 0.99:
        centres.warnings.append(
            Message(
                "plate.centres_rounded",
                "The centres are rounded to {digit:g} µm, which the uncertainties do not allow for.",
                digit=digit,
            )
        )
    return centres


def read_repeats(path: Path, settings: PlateSettings, layout: Layout) -> Rows[Repeat]:
    if (exported := _export(path, Repeat, settings)) is not None:
        return exported
    repeats = _table(path, Repeat, settings, layout)
    # Whether that is believable depends on the digits, which 10.0 as a number no longer shows.
    if len({(each.x, each.y) for each in repeats}) == 1 and (digit := repeats.last_digits.get("x")):
        repeats[:] = [
            each.model_copy(update={"last_digit": each.last_digit or 1000 * digit}) for each in repeats
        ]
    return repeats
