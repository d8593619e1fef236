"""Heights as text: a matrix, a list of x, y, z, or a profile of x, z."""

import re
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from metrolab.analysis.fits import Array
from metrolab.analysis.surface.heights import HeightMap
from metrolab.errors import NotMeasurable
from metrolab.files.maps.limits import Given, require_size
from metrolab.files.schema import Micrometres
from metrolab.files.sheets.delimited import CUT_SHORT, is_cut_short
from metrolab.files.tables.reader import read_table
from metrolab.files.tables.rows import Layout, Row
from metrolab.messages import Message, without_stop
from metrolab.units.numbers import normalise
from metrolab.units.quantities import conversion, parse_quantity

_UNMEASURED = r"nan|bad|n/?a|\*+"
_DATA_LINE = re.compile(rf"(?i)(?:[\s,;\"]|[+-]?[.,]?\d[\d.]*(?:e[+-]?\d+)?|{_UNMEASURED})*+")
_HEADING = re.compile(r"\b([xyz]|height)\b ?(?:[(\[/_] ?([a-zμ]+))?")
_FIELD = re.compile(r"[#\s]*([a-z][a-z _-]*?) ?[:=] ?(.+)")
_HEADER_WITHIN = 200
_MOST_DIGITS = 400
_WORDS = {
    "höhe": "height",
    "高度": "height",
    "einheit": "unit",
    "单位": "unit",
    "纳米": "nm",
    "微米": "um",
    "毫米": "mm",
}
# What some software writes for an unmeasured point.
_MARKERS = (-999, -9999, -99999, -999999, 9999, 99999, -32768, 32767, 65535)


class NoGrid(NotMeasurable):
    """A list of points that is sound, but is no height map."""


class NotOnlyNumbers(NotMeasurable):
    """Its first line of heights is no plain row of numbers."""


class _Point(Row):
    x: Micrometres
    y: Micrometres
    z: Micrometres | None = None


@dataclass
class _Header:
    fields: dict[str, str] = field(default_factory=dict)
    # The columns' names, each with its unit if it has one.
    columns: dict[str, str] = field(default_factory=dict)

    def unit(self, axis: str, given: Given) -> float:
        """Gives the size of an axis's unit in µm. A unit of the heights alone says nothing of x and y."""
        keys = (  # no message
            "unit",
            "units",
            *(("z unit", "z units", "value units", "height unit") if axis == "z" else ()),
        )
        stated = self.columns.get(axis) or next(
            (self.fields[key] for key in keys if key in self.fields), None
        )
        if (unit := stated or given.unit) is None:
            raise NotMeasurable(
                Message(
                    "map_file.no_unit",
                    "it does not say its unit. Give it: with `--unit um`, or `unit: um` in a job's settings",
                )
            )
        if given.insists and given.unit and conversion(unit, given.unit) != 1:
            raise NotMeasurable(
                Message(
                    "map_file.other_unit",
                    "it says that its unit is {unit}, not {given}",
                    unit=unit,
                    given=given.unit,
                )
            )
        return float(conversion(unit, "um"))

    def pitch(self, axis: str, count: int, given: Given) -> float:
        for key in (f"pitch {axis}", f"{axis} pitch", "pitch"):  # no message
            if key in self.fields:
                return parse_quantity(self.fields[key], "um")
        if (size := self.fields.get("width" if axis == "x" else "height")) is not None:
            return parse_quantity(size, "um") / count
        if (pitch := given.pitch_x if axis == "x" else given.pitch_y or given.pitch_x) is None:
            raise NotMeasurable(
                Message(
                    "map_file.no_pitch",
                    "it is a matrix that does not say its pitch. Give it: `--pitch '1.65 um'`",
                )
            )
        return pitch


def _header(lines: list[str]) -> _Header:
    header = _Header()
    for line in map(normalise, lines):
        for word, ours in _WORDS.items():
            line = line.replace(word, ours)
        named = {
            name.replace("height", "z"): unit for name, unit in _HEADING.findall(line.replace("_", " _"))
        }
        if match := _FIELD.fullmatch(line):
            header.fields[re.sub("[_-]", " ", match[1]).strip()] = match[2].strip(" ,;")
        elif set(named) in ({"x", "y", "z"}, {"x", "z"}):
            header.columns = named
    return header


def _numbers(lines: list[str], first: int, ends_cleanly: bool) -> Array:
    """Semicolons or tabs part the cells, and a comma is then a decimal one; else commas do, or else spaces."""
    sample = "\n".join(lines[:20])
    if any(re.search(rf"(?<!\d)\d{{{_MOST_DIGITS}}}", line) for line in lines[:20]):
        raise NotMeasurable(
            Message(
                "map_file.too_many_digits",
                "it has a number of {most_digits} digits or more, which is no measurement",
                most_digits=_MOST_DIGITS,
            )
        )
    delimiter = next((mark for mark in ";\t" if mark in sample), None)
    if delimiter is None and "," in sample and not re.search(r"\d +[+-]?\d", sample):
        delimiter = ","
    dotted = re.findall(r"\d+\.\d+", sample)
    if (
        dotted
        and delimiter != ","
        and all(re.fullmatch(r"[1-9]\d{0,2}\.\d{3}", each) for each in dotted)
        and re.search(r"(?<![\d.])\d{3}(?![\d.])", sample)
    ):
        raise NotMeasurable(
            Message(
                "map_file.thousands_mark",
                "'{text}' may have a thousands mark, since smaller numbers have no point; save it without",
                text=dotted[0],
            )
        )
    rows, last_cells = [], []
    for number, line in enumerate(lines, first + 1):
        if not line.strip():
            continue
        cells = (line if delimiter == "," else line.replace(",", ".")).replace('"', "").split(delimiter)
        last_cells.append(cells[-1].strip())
        try:
            rows.append(np.array(cells, float))
        except ValueError:
            try:
                rows.append(
                    np.array(
                        ["nan" if re.fullmatch(rf"(?i)\s*({_UNMEASURED})?\s*", c) else c for c in cells],
                        float,
                    )
                )
            except ValueError as error:
                raise NotMeasurable(
                    Message("map_file.bad_number", "line {line}: {cause}", line=number, cause=str(error)[:80])
                ) from None
        if len(cells) != len(rows[0]):
            raise NotMeasurable(
                Message(
                    "map_file.ragged_line",
                    "line {line} has {count} values, but the first has {expected}; it may be cut off",
                    line=number,
                    count=len(cells),
                    expected=len(rows[0]),
                )
            )
        require_size(len(cells), len(rows))
    if not ends_cleanly and is_cut_short(last_cells):
        raise NotMeasurable(without_stop(CUT_SHORT))
    # A delimiter at the end of every line is no column.
    return np.array(rows)[:, : None if any(last_cells) else -1]


def _regular(places: Array) -> tuple[Array, float] | None:
    """Each place's index and the pitch, if they lie on a regular grid. The first in the file is at the start."""
    distinct = np.unique(places)
    if len(distinct) == 1:
        return np.zeros(len(places)), 0.0
    gaps = np.diff(distinct)
    steps = np.rint(gaps / np.median(gaps))
    if not np.isfinite(distinct).all() or steps.min() < 1:
        return None
    pitch = float(np.ptp(distinct) / steps.sum())
    exact = (places - distinct[0]) / pitch
    return (np.rint(exact), pitch) if np.abs(exact - np.rint(exact)).max() < 0.1 else None


def _gridded(x: Array, y: Array, z: Array) -> HeightMap:
    along, down = _regular(x), _regular(y)
    if along is None or down is None or len(z) < 0.05 * (along[0].max() + 1) * (down[0].max() + 1):
        raise NoGrid(
            Message(
                "map_file.irregular_grid",
                "its x and y do not lie on a regular grid, so it is a cloud of points and no height map",
            )
        )
    columns, rows = along[0].astype(int), down[0].astype(int)
    require_size(int(columns.max()) + 1, int(rows.max()) + 1)
    if len(np.unique(rows * (columns.max() + 1) + columns)) < len(z):
        raise NoGrid(Message("map_file.place_twice", "it gives two heights for one place"))
    heights = np.full((rows.max() + 1, columns.max() + 1), np.nan)
    heights[rows, columns] = z
    return HeightMap(heights, along[1] or down[1], down[1] or along[1])


def _is_evenly_rising(values: Array) -> bool:
    steps = np.diff(values)
    return len(steps) > 3 and bool(steps[0] > 0 and np.all(np.abs(steps / steps.mean() - 1) < 0.02))


def _starts_with_labels(lines: Array) -> bool:
    return len(lines) > 2 and _is_evenly_rising(lines[0, 1:]) and not _is_evenly_rising(lines[1, 1:])


def _require_only_heights(matrix: Array) -> None:
    if _starts_with_labels(matrix):
        raise NotMeasurable(
            Message(
                "map_file.row_of_labels",
                "its first row counts up evenly, so it holds labels and not heights; remove it",
            )
        )
    if _starts_with_labels(matrix.T):
        raise NotMeasurable(
            Message(
                "map_file.column_of_labels",
                "its first column counts up evenly, so it holds labels and not heights; remove it",
            )
        )


def _require_no_marker(z: Array) -> None:
    for marker in _MARKERS:
        others = z[np.isfinite(z) & (z != marker)]
        if (z == marker).any() and len(others) and np.abs(others - marker).min() > np.ptp(others):
            raise NotMeasurable(
                Message(
                    "map_file.unmeasured_marker",
                    "it has heights of exactly {marker}, far from all others; if they are unmeasured, "
                    "write NaN",
                    marker=marker,
                )
            )


def read_text(text: str, given: Given) -> HeightMap:
    lines = text.replace("−", "-").splitlines()
    data = (
        n
        for n, line in enumerate(lines[:_HEADER_WITHIN])
        if line.strip(' \t,;"') and _DATA_LINE.fullmatch(line)
    )
    if (first := next(data, None)) is None:
        raise NotOnlyNumbers(
            Message(
                "map_file.no_heights",
                "it holds no heights: neither a matrix of numbers nor columns named x, y and z",
            )
        )
    header, table = _header(lines[:first]), _numbers(lines[first:], first, text.endswith(("\n", "\r")))
    width = table.shape[1]
    above = re.split(r"[\s;,]+", normalise(lines[first - 1])) if first else []
    if not _FIELD.fullmatch(" ".join(above)) and sum(
        re.fullmatch(r"[+-]?[\d.]+(e[+-]?\d+)?", cell) is not None for cell in above
    ) > max(width / 2, 1.5):
        raise NotOnlyNumbers(
            Message(
                "map_file.line_not_numbers",
                "line {line} looks like heights, but has a value that is no number",
                line=first,
            )
        )
    try:
        if header.columns and width != len(header.columns):
            raise NotMeasurable(
                Message(
                    "map_file.header_mismatch",
                    "its header names {count} columns, but its lines have {width}",
                    count=len(header.columns),
                    width=width,
                )
            )
        # Two or three columns are a list, never a narrow map, unless a pitch says otherwise.
        if header.columns or (
            width in (2, 3)
            and len(table) > 3
            and not any("pitch" in key or key == "width" for key in header.fields)
        ):
            table = table[~np.isnan(table).all(axis=1)]  # a spreadsheet's empty rows
            names = list(header.columns) or list("xz" if width == 2 else "xyz")
            values = {
                name: column * header.unit(name, given) for name, column in zip(names, table.T, strict=True)
            }
            _require_no_marker(table[:, names.index("z")])
            return _gridded(values["x"], values.get("y", 0 * values["x"]), values["z"])
        table = table.T if width == 1 else table
        _require_only_heights(table)
        _require_no_marker(table)
        heights, pitch_x = table * header.unit("z", given), header.pitch("x", table.shape[1], given)
        return HeightMap(
            heights, pitch_x, pitch_x if len(table) == 1 else header.pitch("y", len(table), given)
        )
    except ValueError as error:
        raise NotMeasurable(str(error)) from None


def read_list(path: Path, given: Given) -> HeightMap:
    """A list of x, y, z with all that a table of readings may have. It is far slower than `read_text`."""
    units = dict.fromkeys("xyz", given.unit) if given.unit else {}
    rows = read_table(path, _Point, Layout(present=("z",), units=units))
    stated = _Header(columns=rows.units)
    x, y, z = np.array([(row.x, row.y, row.z) for row in rows], float).T
    for axis in rows.units:
        stated.unit(axis, given)  # refuses a unit that was typed against the file's own
    _require_no_marker(np.round(z / (stated.unit("z", given) if "z" in rows.units else 1), 6))
    return _gridded(x, y, z)
