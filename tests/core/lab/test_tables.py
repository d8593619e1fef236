import random
from pathlib import Path

import openpyxl
import pytest

from metrolab.errors import InputError
from metrolab.files.schema import Arcsec, Degrees, Whole
from metrolab.files.tables.reader import read_table
from metrolab.files.tables.rows import Row
from metrolab.files.tables.writing import table_text
from refusals import at, refused


class Reading(Row):
    face: Whole
    angle: Degrees
    tilt: Arcsec
    across: Arcsec | None = None


def read(content, encoding="utf-8"):
    Path("t.csv").write_bytes(content.encode(encoding))
    return [(row.face, row.angle, row.tilt) for row in read_table(Path("t.csv"), Reading)]


@pytest.mark.parametrize(
    ("content", "encoding"),
    [
        ("face,angle (deg),tilt (arcsec)\n1,15.5,-0.25\n", "utf-8"),
        ("face,angle (deg),tilt (arcsec)\r\n1,15.5,-0.25", "utf-8-sig"),
        ("face\tangle [°]\ttilt [″]\r\n1\t15.5\t−0.25\r\n", "utf-16"),
        ("Face;Angle / °;Tilt / arcsec\n1;15,5;-0,25\n", "cp1252"),
        ("测量记录\nface,angle,tilt\n1,15°30′00″,-0.25″\n", "gbk"),
        ("Title, with a comma\n\n TILT (arcsec) ,note,face,angle\n-0.25,x,1,15°30'00\"\n,,,\n", "utf-8"),
        ('face,angle (arcmin),tilt (arcsec)\r1,930,"-0,25"\r', "utf-8"),
    ],
)
def test_the_same_table_saved_in_many_ways(content, encoding):
    assert read(content, encoding) == [(1, 15.5, -0.25)]


def test_other_cells_settle_what_a_comma_means():
    assert read("face;angle (deg);tilt (arcsec)\n1;15,5;1,234\n") == [(1, 15.5, 1.234)]


HEADER = "face,angle (deg),tilt (arcsec)\n"


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (HEADER + "1,15,\n", ["tables.empty_cell", at(2, "tilt")]),
        (HEADER + "1,15,0\n2,30,NaN\n", ["units.not_a_quantity", at(3, "tilt")]),
        (HEADER + "1.5,15,0\n", ["schema.not_whole", at(2, "face")]),
        (HEADER + "1,15,0,6\n", ["tables.too_many_cells", at(2), " 4 "]),
        (HEADER + '1,15,"1,234"\n', ["units.ambiguous_number"]),
        (HEADER, ["tables.no_readings"]),
        ("face,angle (deg),tilt (arcsec),note\n1,15,0,6,\n", ["tables.too_many_cells", at(2), " 5 "]),
        ("face;angle (deg);tilt (arcsec)\n1;15,5;1.234\n", ["units.ambiguous_number"]),
        ("face,angle (deg),tilt\n1,15,0.6\n", ["units.no_unit", "tilt (arcsec)"]),
        ("face,angle (mm),tilt (arcsec)\n1,15,0\n", ["units.wrong_unit", at(1, "angle")]),
        ("face,angle (deg),tilt (arcsec),tilt (deg)\n1,15,0,0\n", ["tables.column_twice"]),
        ("face,angle (deg)\n1,15\n", ["tables.no_column", "'tilt'"]),
        ("", ["tables.header_not_found"]),
        ("PK\x03\x04\0\0", ["workbook.unreadable"]),
    ],
)
def test_refusals_name_the_place_and_the_cause(content, cause):
    with refused(*cause):
        read(content)


def test_what_is_written_reads_back_exactly():
    draw = random.Random(1)
    rows = [
        Reading(
            face=n, angle=draw.uniform(0, 360), tilt=draw.gauss(0, 1e-4), across=draw.choice([None, 1.234])
        )
        for n in range(200)
    ]
    Path("t.csv").write_text(table_text(rows), encoding="utf-8")
    assert [row.plain() for row in read_table(Path("t.csv"), Reading)] == [row.plain() for row in rows]


@pytest.mark.slow
def test_damaged_files_give_only_input_errors():
    draw, refusals = random.Random(2), 0
    for _ in range(500):
        content = bytearray(f'{HEADER}1,"15°30\'00.0""",0.6\n2,30,-1.5\n'.encode())
        for _ in range(3):
            content[draw.randrange(len(content))] = draw.choice([*b'",;\n\r\0(', draw.randrange(256)])
        Path("t.csv").write_bytes(content)
        try:
            read_table(Path("t.csv"), Reading)
        except InputError:
            refusals += 1
    assert refusals > 400


def workbook(*sheets):
    book = openpyxl.Workbook()
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    book.save("t.xlsx")
    return Path("t.xlsx")


SHEET = [
    ["Title"],
    [],
    ["face", "angle (deg)", "tilt (arcsec)", "note"],
    [1, 1.234, "0,5"],
    [],
    [2.0, 30, -1e-7],
]


def test_a_workbook_is_read_from_the_sheet_that_has_the_header():
    rows = read_table(workbook([["Notes"]], SHEET), Reading)
    assert [(row.face, row.angle, row.tilt) for row in rows] == [(1, 1.234, 0.5), (2, 30, -1e-7)]


@pytest.mark.parametrize(
    ("sheets", "cause"),
    [
        ([SHEET, SHEET], ["tables.several_sheets"]),
        ([[*SHEET, [3, "=1+1", 0]]], ["tables.not_calculated", at(7, "angle")]),
        ([[*SHEET, [3, "#DIV/0!", 0]]], ["units.not_a_quantity", at(7, "angle")]),
    ],
)
def test_a_workbook_that_leaves_doubt_is_refused(sheets, cause):
    with refused(*cause):
        read_table(workbook(*sheets), Reading)
