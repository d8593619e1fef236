"""Each method's worked example, saved as people save it, gives the result of the clean files."""

import csv
import io
import re
import time
from datetime import date, datetime, timedelta
from pathlib import Path
from typing import Annotated

import openpyxl
import pytest

from helpers import EXAMPLES, calibrate, edit, example
from metrolab.files.maps.reader import read_map
from metrolab.files.room import RoomReading
from metrolab.files.schema import Degrees, In, Micrometres, Percent
from metrolab.files.tables.reader import read_table
from metrolab.files.tables.rows import Row
from metrolab.units.dates import parse_day, parse_logged_time, parse_moment
from refusals import at, refused

METHODS = ["encoder-polygon", "plate", "planimeter", "fibre", "confocal"]
NUMBER = r"-?\d+\.?\d*"
FULL_WIDTH = {code: code + 0xFEE0 for code in range(0x21, 0x7F)}


def cells(rows, change):
    return [rows[0], *([change(cell) for cell in row] for row in rows[1:])]


def headings(rows, pattern, new):
    return [[re.sub(pattern, new, cell) for cell in rows[0]], *rows[1:]]


def units_of(rows):
    names, _, units = zip(*(cell.rstrip(")").partition(" (") for cell in rows[0]), strict=True)
    return list(names), list(units)


def text(rows, delimiter=",", end="\r\n"):
    out = io.StringIO()
    csv.writer(out, delimiter=delimiter, lineterminator=end).writerows(rows)
    return out.getvalue()


def german(rows):
    # With a further zero, no number of three decimals could be one of thousands.
    rows = cells(headings(rows, r"\(um\)", "(µm)"), lambda cell: re.sub(r"\.(\d+)", r",\g<1>0000", cell))
    rows = [[*row, "Prüfer" if row is rows[0] else "Größe"] for row in headings(rows, r"\((.*)\)", r"/ \1")]
    return text([["Meßprotokoll"], [], *rows, [""] * len(rows[0])], ";").encode("cp1252")


def chinese(rows):
    rows = cells(headings(rows, r"\(um\)", "(μm)"), lambda cell: cell.translate(FULL_WIDTH))
    return text([["测量记录"], *headings(rows, r" \((.*)\)", r"（\1）")], "，").encode("gbk")


def unicode_text(rows):
    rows = cells(headings(rows, r"\((.*)\)", r"[\1]"), lambda cell: cell.replace("-", "−"))
    rows = cells(rows, lambda cell: cell.replace("'", "′").replace('"', "″"))
    return text([row[::-1] for row in rows], "\t").encode("utf-16")


def untidy(rows):
    rows = cells([[f" {cell.upper()} " for cell in rows[0]], *rows[1:]], lambda cell: f" {cell} ")
    rows = cells(rows, lambda cell: re.sub("[°'\"]", " ", cell))
    return text([rows[0], rows[1], [], *rows[2:]], end="\r").encode("utf-8-sig")


def units_in_cells(rows):
    names, units = units_of(rows)
    body = [[f"{cell} {unit}" for cell, unit in zip(row, units, strict=True)] for row in rows[1:]]
    return text(cells([names, *body], lambda cell: re.sub("[°']", ":", cell).replace('"', ""))).encode()


def a_row_of_units(rows):
    return text([*units_of(rows), *rows[1:]]).encode()


def other_units(rows):
    small = [cell.endswith("(um)") for cell in rows[0]]
    body = [[f"{cell}e3" if s else cell for cell, s in zip(row, small, strict=True)] for row in rows[1:]]
    return text(headings([rows[0], *body], r"\(um\)", "in nm")).encode()


def workbook(rows):
    book, out = openpyxl.Workbook(), io.BytesIO()
    for row in [["Readings"], *cells(rows, lambda cell: float(cell) if re.fullmatch(NUMBER, cell) else cell)]:
        book.active.append(row)
    book.save(out)
    return out.getvalue()


def outcome(job):
    result = calibrate(job)[1]
    return {key: result[key] for key in ("item", "results", "tables", "verdict")}


@pytest.mark.parametrize("method", METHODS)
def test_tables(method):
    job = example(method)
    clean = outcome(job)
    tables = {
        path: list(csv.reader(path.read_text("utf-8").splitlines())) for path in job.parent.glob("*.csv")
    }
    for saved in (
        german,
        chinese,
        unicode_text,
        untidy,
        units_in_cells,
        a_row_of_units,
        other_units,
        workbook,
    ):
        for path, rows in tables.items():
            path.write_bytes(saved(rows))
        assert outcome(job) == clean, saved.__name__


TYPED = {
    "decimal commas": lambda job: re.sub(r"(\d\.\d+) ", lambda m: m[1].replace(".", ",") + "000 ", job),
    "capitals": lambda job: re.sub(r"\b([a-z]\w+):", lambda m: m[1].title().replace("_", " ") + " :", job),
    "full-width": lambda job: job.replace(": ", "：").replace(", ", "，").replace("  ", "\u3000"),
    "tabs": lambda job: job.replace("\n    ", "\n\t\t").replace("\n  ", "\n\t"),
    "word processor": lambda job: (
        re.sub("'(.*?)'", r"“\1”", job).replace(": ", ":\xa0").replace(" um", " µm")
    ),
    "no space": lambda job: re.sub(r"(?m)^( *\w+): ", r"\1:", job).replace("'", ""),
}


@pytest.mark.parametrize("method", METHODS)
def test_jobs(method):
    job = example(method)
    clean, written = outcome(job), (EXAMPLES / method / "job.yaml").read_text("utf-8")
    for (name, typed), encoding in zip(
        TYPED.items(), ("cp1252", "utf-8-sig", "gbk", "utf-16", "cp1252", "utf-8"), strict=True
    ):
        job.write_bytes(typed(written).replace("\n", "\r\n").encode(encoding))
        assert outcome(job) == clean, name


def test_what_only_looks_like_a_slip_stays():
    job = example("planimeter")
    edit(job, "procedure:", "customer: {address: 长春，Tel：0431}\nprocedure:")
    assert calibrate(job)[0].job["customer"] == {"address": "长春，Tel：0431"}


@pytest.mark.parametrize(
    "spelt",
    [
        "2026-03-14",
        "2026/3/14",
        "2026.03.14",
        "20260314",
        "2026年3月14日",
        "14.03.2026",
        "14. März 2026",
        "14 Mar 2026",
        "14-MAR-2026",
        "March 14th, 2026",
        "14/03/2026",
        "3/14/2026",
        "２０２６－０３－１４",
        "2026-03-14T00:00:00",
    ],
)
def test_dates(spelt):
    assert parse_day(spelt) == date(2026, 3, 14)


@pytest.mark.parametrize(
    ("spelt", "cause"),
    [
        ("03/04/2026", ["units.ambiguous_date", "2026-03-04", "2026-04-03"]),
        ("03-04-2026", ["units.ambiguous_date"]),
        ("14.03.26", ["units.ambiguous_date"]),
        ("46095", ["units.ambiguous_date"]),
        ("30.02.2026", ["units.no_such_day"]),
        ("14 Smarch 2026", ["units.no_such_day"]),
    ],
)
def test_dates_in_doubt(spelt, cause):
    with refused(*cause, kind=ValueError):
        parse_day(spelt)


def test_times_of_day():
    assert parse_moment("3/14/2026 12:05 AM UTC").isoformat() == "2026-03-14T00:05:00+00:00"
    assert parse_moment("14.03.2026 2:05:07 pm +01:00").isoformat() == "2026-03-14T14:05:07+01:00"
    for text in ("2026-03-14 13:00 pm", "2026-03-14 25:00", "46095.5", "09:30"):
        with refused("units.not_a_moment", kind=ValueError):
            parse_logged_time(text)


@pytest.mark.skipif(not hasattr(time, "tzset"), reason="the time zone cannot be set here")
def test_a_logged_time_in_the_hour_that_comes_twice():
    try:
        with pytest.MonkeyPatch.context() as patch:
            patch.setenv("TZ", "CET-1CEST,M3.5.0,M10.5.0/3")
            time.tzset()
            assert parse_logged_time("25.10.2026 01:30").isoformat() == "2026-10-25T01:30:00+02:00"
            with refused("units.clocks_changed", kind=ValueError):
                parse_logged_time("25.10.2026 02:30")
    finally:
        time.tzset()


class Angle(Row):
    angle: Degrees


class Diameter(Row):
    diameter: Micrometres


def sheet_with(header, row, formats):
    book = openpyxl.Workbook()
    book.active.append(header)
    book.active.append(row)
    for cell, shown in zip(book.active[2], formats, strict=True):
        cell.number_format = shown
    book.save("t.xlsx")
    return Path("t.xlsx")


@pytest.mark.parametrize(("held", "shown"), [(0.455, "0.0%"), (45.5, '0.0" %"'), (45.5, r"0.0\%")])
def test_a_workbooks_cell_means_what_it_shows(held, shown):
    moment = datetime.fromisoformat("2026-03-14 09:30")
    header = ["time", "temperature (°C)", "humidity (%)"]
    (row,) = read_table(sheet_with(header, [moment, 20, held], ["d/m/yy h:mm", "0", shown]), RoomReading)
    assert (row.time, row.humidity) == (moment.astimezone(), 45.5)


@pytest.mark.parametrize(("degrees", "shown"), [(15, "h:mm:ss.0"), (345, "[h]:mm:ss.0"), (345, "mm:ss.0")])
def test_an_angle_that_a_spreadsheet_took_for_a_time(degrees, shown):
    held = timedelta(hours=degrees, minutes=39, seconds=7.8)
    (row,) = read_table(sheet_with(["angle"], [held], [shown]), Angle)
    assert row.angle == pytest.approx(degrees + 39 / 60 + 7.8 / 3600, abs=1e-9)


@pytest.mark.parametrize("error", ["#DIV/0!", "#N/A", "#WERT!", "#NV"])
def test_a_spreadsheets_error_is_no_comment(error):
    Path("t.csv").write_text(f"# diameter (um)\n124.9\n# cleaned\n{error}\n125.0\n", encoding="utf-8")
    with refused("units.not_a_quantity", at(4, "diameter")):
        read_table(Path("t.csv"), Diameter)


def test_a_row_of_units_may_not_contradict_the_header():
    Path("t.csv").write_text("diameter (um)\nmm\n0.125\n", encoding="utf-8")
    with refused("tables.two_units", at(2, "diameter")):
        read_table(Path("t.csv"), Diameter)


@pytest.mark.parametrize(
    ("name", "piece", "times", "limit"),
    [
        ("readings.csv", "1\n", 1_000_001, ["tables.too_many_lines", " 1000000 "]),
        ("readings.csv", ",", 5000, ["tables.too_many_columns", " 1000 "]),
        ("readings.csv", " " * 2**20, 51, ["files.too_large", " 50 "]),
        ("job.yaml", "# comment\n", 110_000, ["files.too_large", " 1 "]),
        ("job.yaml", "{a: ", 100_000, ["yaml.unreadable"]),
    ],
    ids=lambda value: str(value)[:12],
)
def test_limits(name, piece, times, limit):
    job = example("planimeter")
    job.with_name(name).write_text(piece * times, encoding="utf-8")
    with refused(*limit):
        calibrate(job)


def test_a_file_that_mixes_encodings_is_refused():
    job = example("planimeter")
    job.write_bytes(job.read_bytes() + "place: Büro für Maße, Köln\n".encode() + "# 20 °C\n".encode("cp1252"))
    with refused("files.not_text"):
        calibrate(job)


@pytest.mark.parametrize(
    ("header", "line"),
    [
        ("x (um),y (um),z (um)", "{},{},{}\n,,"),
        ("x (um);y (um);z (um);note", "{};{};{};good"),
        ("x;y;z", "{} µm;{} µm;{} µm"),
    ],
)
def test_a_list_of_heights(header, line):
    lines = [line.format(2 * x, 3 * y, x - y) for y in range(4) for x in range(5)]
    Path("m.csv").write_text("\n".join([header, *lines, ""]), encoding="utf-8")
    heights = read_map(Path("m.csv"))
    assert (heights.pitch_x, heights.pitch_y, heights.z.shape, heights.z[1, 4]) == (2, 3, (4, 5), 3)


@pytest.mark.parametrize(
    ("table", "areas"),
    [
        ("area (cm2),note\n49,4\n49,3", None),
        ("area (cm2),\n49,4\n49,3", None),
        ("area (cm2),note\n49.1,\n49,2\n49.1,wiped", None),
        ("area (cm2),bias (%)\n49,4\n49,3", None),
        ("area (cm2),operator\n49.1,7\n49,7", [49.1, 49]),
        ("area (cm2),room (°C)\n49,20\n48,21", [49, 48]),
        ("area (cm2);note\n49;4\n48;3", [49, 48]),
    ],
)
def test_decimals_do_not_vanish_into_a_spare_column(table, areas):
    class Trace(Row):
        area: Annotated[float, In("cm2")]
        bias: Percent | None = None

    Path("t.csv").write_text(table + "\n", encoding="utf-8")
    if areas is None:
        with refused("tables.split_number", "files.line", "'area'", "'49,"):
            read_table(Path("t.csv"), Trace)
    else:
        assert [row.area for row in read_table(Path("t.csv"), Trace)] == areas


def test_a_packed_angle_is_not_taken_for_decimal_degrees():
    Path("t.csv").write_text("angle (° ′ ″)\n30.00030\n", encoding="utf-8")
    with refused("tables.decimal_or_packed"):
        read_table(Path("t.csv"), Angle)
    Path("t.csv").write_text("angle (dms)\n30.00030\n-0.5959\n", encoding="utf-8")
    assert [3600 * row.angle for row in read_table(Path("t.csv"), Angle)] == pytest.approx([108003, -3599])


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"standards": {"square": {"uncertainty": {"k": 95}}}}, ["schema.too_large", "k: ", " 14,"]),
        ({"date": "0226-03-31"}, ["units.no_such_day"]),
        ({"date": "2026-10-01", "data": {"environment": "room.csv"}}, ["room_log.other_day", "2025-03-31"]),
        ({"settings": {"limit": "±0.3 %"}}, ["units.two_signs"]),
    ],
)
def test_what_is_impossible_in_a_job(changes, cause):
    job = example("planimeter", **changes)
    job.with_name("room.csv").write_text("time;temperature (°C)\n31.03.2025 09:00;20,1\n", encoding="utf-8")
    with refused(*cause):
        calibrate(job)


def test_repeats_in_the_wrong_unit_pass_no_limit():
    job = example("plate")
    edit(job.with_name("repeats.csv"), "x (mm),y (mm)", "x (um),y (um)")
    with refused("plate.repeats_too_steady"):
        calibrate(job)


def test_formatting_down_to_a_workbooks_last_row_is_no_reading():
    book = openpyxl.load_workbook(sheet_with(["angle (deg)"], [15], ["0"]))
    book.active["A1048576"].number_format = "0.0"
    book.save("t.xlsx")
    assert [row.angle for row in read_table(Path("t.xlsx"), Angle)] == [15]
