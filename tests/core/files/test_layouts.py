"""The table reader, on layouts that labs use and on those that would give a wrong number."""

import random
from pathlib import Path

import openpyxl
import pytest
from openpyxl.styles import Font

from metrolab.errors import InputError
from metrolab.files.tables.reader import read_table
from metrolab.files.tables.rows import Layout
from metrolab.messages import code_of
from metrolab_procedures.confocal.rows import Roughness
from metrolab_procedures.encoder.headings import TITLES
from metrolab_procedures.encoder.rows import DirectionPoint, Point, TurnPoint
from metrolab_procedures.fibre.rows import Reading
from metrolab_procedures.planimeter.rows import Trace
from refusals import at, refused

REPEATS, TABLE = Layout(main="diameter", repeats=True), Layout(filled=("table",), samples=True)
DIAMETERS = [124.98, 125.02, 124.97, 125.04, 125.01, 124.95]
TRACES = [
    (1, "cw", 4900),
    (1, "ccw", 4910),
    (2, "cw", 4920),
    (2, "ccw", 4890),
    (3, "cw", 4930),
    (3, "ccw", 4880),
]


def read(text, row_type, layout=None):
    """A slash and a space end a line."""
    Path("t.csv").write_text(text.replace(" / ", "\n") + "\n", encoding="utf-8")
    return read_table(Path("t.csv"), row_type, layout)


def numbered(values=DIAMETERS):
    return " / ".join(f"{number};{value}" for number, value in enumerate(values, 1))


@pytest.mark.parametrize(
    "text",
    [
        "测回;顺时针/cm²;逆时针/cm²;平均值 / 第1次;49.0;49.1;49.05 / 第2次;49.2;48.9;49.05 / 第3次;49.3;48.8;49.05",
        "Nr.;Fläche [cm²]; / ;im Uhrzeigersinn;gegen Uhrzeigersinn / 1.;49,0;49,1 / 2.;49,2;48,9 / 3.;49,3;48,8",
        "单位：cm² / 次数;1;2;3;平均 / 顺时针;49.0;49.2;49.3;49.17 / 逆时针;49.1;48.9;48.8;48.93 / 校准员：;;;",
        "Fläche in cm² / Umfahrung;1;2;3 / im Uhrzeigersinn;49.0;49.2;49.3 / gegen Uhrzeigersinn;49.1;48.9;48.8",
        "测回;面积（cm²）;;测回平均值 / ;顺时针;逆时针 / 第一测回;49.0;49.1;49.05 / "
        "第二测回;49.2;48.9; / 第三测回;49.3;48.8;",
        "Pass;direction;area (cm2) / #1;cw;49.0 / ;ccw;49.1 / #2;cw;49.2 / ;ccw;48.9 / #3;cw;49.3 / ;ccw;48.8",
        ";cw (cm2);ccw (cm2) / Loop 1;49.0;49.1 / Loop 2;49.2;48.9 / Loop 3;49.3;48.8",
        "loop;cw (cm2);ccw (cm2) / 1;49.0;49.1 / 2;49.2;48.9 / #3;50.0;50.1 / 3;49.3;48.8",
        "direction;1 (cm2);2 (cm2);3 (cm2) / cw;49.0;49.2;49.3 / ccw;49.1;48.9;48.8",
        "loop;direction;reading (cm2) / 1;cw;49.0 / ;ccw;49.1 / 2;cw;49.2 / ;ccw;48.9 / 3;cw;49.3 / ;ccw;48.8",
        "No.;area;unit / Clockwise / 1;49.0;cm2 / 2;49.2;cm2 / 3;4930;mm2 / "
        "Anticlockwise / 1;49.1;cm2 / 2;48.9;cm2 / 3;48.8;cm2",
        "cw / loop;area (cm2) / 1;49.0 / 2;49.2 / 3;49.3 /  / ccw / loop;area (cm2) / 1;49.1 / 2;48.9 / 3;48.8",
        "Loop  Clockwise (cm2)  Counter-clockwise (cm2) / 1  49.0  49.1 / 2  49.2  48.9 / 3  49.3  48.8 / "
        "Mean  49.2  48.9",
        "loop cw (cm2) ccw (cm2) / 1 49.0 49.1 / 2 49.2 48.9 / 3 49.3 48.8",
        'loop,"clockwise\n(cm2)","counter-clockwise\n(cm2)" / 1,49.0,49.1 / 2,49.2,48.9 / 3,49.3,48.8 / '
        "4,, / Date:,18.03.2026,",
    ],
)
def test_one_planimeter_sheet_in_many_layouts(text):
    rows = read(text, Trace, Layout(repeats=True))
    assert sorted((row.loop, row.direction, round(row.area)) for row in rows) == sorted(TRACES)


@pytest.mark.parametrize(
    "text",
    [
        "编码器示值;;;转台示值;; / 度;分;秒;度;分;秒 / 30;12;23.1;29;59;58.8",
        "Drehgeber;;;Rundtisch;; / Grad;Min;Sek;Grad;Min;Sek / 30;12;23,1;30;0;-1,2",
        "encoder;;;table;; / °;';\";°;';\" / 30;12;23.1;29;59;58.8",
        "encoder (° ′ ″);;;table (° ′ ″);; / 30;12;23.1;29;59;58.8",
        "encoder_deg;encoder_min;encoder_sec;table (dms) / 30;12;23.1;29.59588",
        "encoder   table / 30 12 23.1   29 59 58.8",
        "Encoder;;Reference;Error (″) / 1;2;; / 30°12'23.0\";30°12'23.2\";29°59'58.8\";744.3",
    ],
)
def test_one_angle_in_many_layouts(text):
    (row,) = read(text, Point, TABLE)
    assert (3600 * row.encoder, 3600 * row.table) == pytest.approx((108743.1, 107998.8), abs=1e-6)


def test_turns_and_directions_side_by_side():
    text = "table (deg);{};{} / ;encoder;encoder / 0;0°00'01\";0°00'02\" / 90;90°00'03\";90°00'04\""
    turns = read(text.format("第1测回", "第2测回"), TurnPoint, TABLE)
    assert [(row.turn, row.table, round(3600 * row.encoder) % 60) for row in turns] == [
        (1, 0, 1),
        (2, 0, 2),
        (1, 90, 3),
        (2, 90, 4),
    ]
    ways = read(text.format("rückwärts", "vorwärts"), DirectionPoint, TABLE)
    assert [row.direction for row in ways] == ["reverse", "forward"] * 2


def test_standards_as_headings():
    layout = Layout(main="Ra", repeats=True, values={"standard": ["R1", "R2"]})
    rows = read(";Ra in µm; / Lage;R1;R2 / 0°;0,41;1,62 / 90°;0,43;1,58", Roughness, layout)
    assert [(row.standard, row.position, row.Ra) for row in rows] == [
        ("R1", 0, 0.41),
        ("R2", 0, 1.62),
        ("R1", 90, 0.43),
        ("R2", 90, 1.58),
    ]


@pytest.mark.parametrize(
    "foot",
    [
        "Mean;124.995",
        "平均值;124.995 / 标准差;0.034",
        "Summe;749.97",
        "s;0.034",
        "Max.;125.04 / Min.;124.95",
        "Sollwert;125",
        ";124.995",
        "7;125.31;void",
        "7;125.31;Staub, ungültig",
        "Raumtemperatur:;20.1",
        "Operator;Checker /  / Budget;u / Resolution;0.003",
        "END",
        "7; / 8;",
    ],
)
def test_what_stands_below_the_readings_is_none(foot):
    rows = read(f"No.;diameter (um);note / {numbered()} / {foot}", Reading, REPEATS)
    assert [row.diameter for row in rows] == DIAMETERS
    assert rows.accounts[0].left_out[0].rows.startswith("8")


def test_a_mean_and_a_spread_without_labels():
    rows = read(" / ".join(map(str, ["diameter (um)", *DIAMETERS, 124.995, 0.034])), Reading, REPEATS)
    assert [row.diameter for row in rows] == DIAMETERS
    assert (code_of(rows.warnings[0]), rows.warnings[0].arguments["lines"]) == (
        "tables.lines_left_out",
        "8-9",
    )


def test_remarks_and_side_notes_cost_no_reading():
    notes = ["max", "", ";Mean;124.995", ";SD;0.034", "checked", "min"]
    lines = [f"{n};{value};{note}" for n, (value, note) in enumerate(zip(DIAMETERS, notes, strict=True), 1)]
    rows = read(" / ".join(["No.;diameter (um);note", *lines]), Reading, REPEATS)
    assert [row.diameter for row in rows] == DIAMETERS


@pytest.mark.parametrize(
    ("heading", "keep", "drop"), [("是否有效", "是", "否"), ("Use?", "Y", "N"), ("Void", "", "x")]
)
def test_a_column_that_says_whether_a_reading_counts(heading, keep, drop):
    lines = [f"{value};{drop if value == 124.97 else keep}" for value in DIAMETERS]
    rows = read(" / ".join([f"diameter (um);{heading}", *lines]), Reading, REPEATS)
    assert [row.diameter for row in rows] == [value for value in DIAMETERS if value != 124.97]
    (warning,) = rows.warnings
    assert (code_of(warning), warning.arguments["line"]) == ("tables.row_left_out", at(4))
    assert code_of(warning.arguments["reason"]) == "tables.marked_void"


@pytest.mark.parametrize(
    ("remark", "is_quoted"), [("should be 125.04", True), ("Bad cleave", True), ("i.O.", False)]
)
def test_any_remark_that_sets_a_reading_apart_is_quoted(remark, is_quoted):
    rows = read(
        f"No.;diameter (um);Status / {numbered()};{remark} / Not valid without 2 signatures", Reading, REPEATS
    )
    quoted = [(code_of(each), each.arguments["remarks"], each.arguments["rows"]) for each in rows.warnings]
    assert (len(rows), quoted) == (6, [("tables.remarks_read", f"'{remark}'", "7")] if is_quoted else [])


def test_the_even_angles_of_17_faces_are_no_second_encoder():
    lines = [f"{360 * i / 17:.4f};{360 * i / 17 + 0.002 * (i % 3):.4f};{360 * i / 17:.5f}" for i in range(17)]
    rows = read(" / ".join(["Winkel;encoder (deg);table (deg)", *lines]), Point, TABLE)
    assert (len(rows), rows.accounts[0].columns[0].field) == (17, None)


def test_a_table_in_two_halves_and_on_two_pages():
    halves = "No.;直径/μm;No.;直径/μm / 1;124.98;4;125.04 / 2;125.02;5;125.01 / 3;124.97;6;124.95"
    pages = f"No.;diameter (um) / {numbered()}".replace("4;", "Page 2 / No.;diameter (um) / 4;")
    for text in (halves, pages):
        assert [row.diameter for row in read(text, Reading, REPEATS)] == DIAMETERS


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (
            f"No.;diameter (um) / {numbered()} / Fibre B;125.6",
            ["tables.unnumbered_row", at(8), "'Fibre B'"],
        ),
        (
            f"No.;diameter (um) / {numbered()} / ;125.6",
            ["tables.unnumbered_row", at(8), "tables.no_number"],
        ),
        (f"No.;diameter (um) / {numbered()} / 7;12S.02", ["units.wrong_unit", at(8, "diameter")]),
        (
            f"No.;diameter (um) / {numbered()} / 7;overflow",
            ["units.not_a_quantity", at(8, "diameter")],
        ),
        ("diameter (um) / 124.98 / 125.02 / NaN", ["units.not_a_quantity", at(4, "diameter")]),
        (
            "diameter (um) / 124.98 / 125.02 / after cleaning / 125.31",
            ["tables.text_between", at(4), "'after cleaning'"],
        ),
        (
            f"No.;diameter (um) / {numbered()} /  / No.;diameter (um) / {numbered()}",
            ["tables.several_tables", " 2 ", at(1), at(9)],
        ),
        (
            "diameter (um);again / 124.98;125.11 / 125.02;125.13",
            ["tables.may_be_readings", "B ('again')"],
        ),
        ("diameter (um);note / 124.98;the first try was void / 125.02;", ["tables.remark_about_void"]),
        ("diameter (um);diameter (um) / 124.98;0.02 / 125.02;0.03", ["tables.column_twice"]),
        (
            "Fibre;diameter (um) / A;124.98 / A;124.99 / A;124.97 / B;125.41 / B;125.42 / B;125.40",
            ["tables.different_things"],
        ),
        (f"No.;diameter (um) / {numbered()} / Note: reading 3 is void", ["tables.note_about_void"]),
        ("Date;diameter (um) / 15.12.2025;124.9 / 22.12.2026;125.0", ["tables.repeats_of_several_days"]),
        (
            "调整前;;调整后; / 序号;直径/μm;序号;直径/μm / 1;125.06;1;124.71 / 2;125.14;2;124.74",
            ["tables.column_twice"],
        ),
        ("diameter (0.1 um) / 1249.8 / 1250.2", ["units.wrong_unit"]),
        ("nominal diameter (um) / 125 / 125", ["tables.no_header"]),
        ("diameter (um)  x (um)  y (um) / 124.98 3 1 / 125.0 4 1 / 125.01 5", ["tables.ragged_row"]),
    ],
)
def test_what_could_change_the_result_is_refused(text, cause):
    with refused(*cause):
        read(text, Reading, REPEATS)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("encoder (deg);;table (deg) / 30;12;30 / 60;12;60", ["tables.may_be_minutes"]),
        ("encoder (deg);min;sec;table (deg) / 30;72;1;30", ["tables.not_an_angle"]),
        ("encoder (deg);min;sec;table (deg) / 30;;1;30", ["tables.empty_part_of_angle"]),
        ("encoder;table;+/-;autocollimator (″) / 0°;0°;+;1.2 / 30°;30°;-;0.8", ["tables.signs_apart"]),
        ("encoder;table;转台修正值(″) / 0°;0°;0.4 / 30°;30°;-0.8", ["tables.has_corrections", "'table'"]),
        (
            "encoder (deg);Nominal (deg) / 30.001;30",
            ["tables.no_column", "tables.nominal_not_taken", "'Nominal"],
        ),
    ],
)
def test_an_angle_in_doubt_is_refused(text, cause):
    with refused(*cause):
        read(text, Point, TABLE)


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return book


def test_struck_and_hidden_readings():
    rows = [["No.", "diameter 1 (um)", "diameter 2 (um)", "diameter 3 (um)"]]
    book = workbook(A=rows + [[n, 125 + n / 100, 124.9 + n / 100, 130] for n in range(1, 5)])
    book["A"].column_dimensions["D"].hidden = book["A"].row_dimensions[5].hidden = True
    for cell in ("B2", "C2", "C3"):
        book["A"][cell].font = Font(strike=True)
    book.save("t.xlsx")
    found = read_table(Path("t.xlsx"), Reading, REPEATS)
    assert [row.diameter for row in found] == pytest.approx([125.02, 125.03, 124.93])
    assert {(each.rows, code_of(each.reason)) for each in found.accounts[0].left_out} == {
        ("B2, C2, C3", "tables.struck_through"),
        ("5", "tables.hidden"),
    }


def test_a_formula_shows_a_summary_row():
    book = workbook(A=[["diameter (um)"], *([each] for each in DIAMETERS), ["=AVERAGE(A2:A7)"]])
    book.save("t.xlsx")
    assert [row.diameter for row in read_table(Path("t.xlsx"), Reading, REPEATS)] == DIAMETERS


def test_the_sheet_is_chosen_by_the_job_or_by_its_name():
    header = ["encoder (deg)", "table (deg)"]
    book = workbook(
        **{name: [header, [n, n], [90, 90]] for n, name in enumerate(["分度误差", "重复性", "March"])}
    )
    book.save("t.xlsx")

    def first(**layout):
        return read_table(Path("t.xlsx"), Point, Layout(titles=TITLES, **layout))[0].encoder

    assert (first(part="division"), first(part="repeatability"), first(part="division", sheet="march")) == (
        0,
        1,
        2,
    )
    with refused("tables.no_such_sheet", "errors.did_you_mean", "'March'"):
        first(sheet="Marsh")
    book = workbook(Cover=[["Record"]], Old=[header, [5, 5], [90, 90]])
    book["Old"].sheet_state = "hidden"
    book.save("t.xlsx")
    assert first(sheet="Old") == 5
    with refused("tables.header_not_found", "tables.hidden_sheets", "'Old'"):
        first()


@pytest.mark.slow
def test_every_line_of_a_cluttered_sheet_is_accounted_for():
    draw = random.Random(4)
    above = ["Record 17", "Date:;18.03.2026;Room:;20.1 °C", "Nominal diameter;125", "", "# checked"]
    below = ["Mean;125.003", "s;0.021", "", "Operator:;;Checker:;", "最大值;125.2", "Page 1 of 1"]
    extras = {"note": "ok", "Nominal (um)": "125", "Abweichung (um)": "0.02", "temperature (°C)": "20.1"}
    for _ in range(150):
        values = [round(draw.gauss(125, 0.03), 3) for _ in range(draw.randint(4, 12))]
        columns = draw.sample(sorted(extras), draw.randint(0, 3))
        at = draw.randint(0, len(columns))
        header = [*columns[:at], draw.choice(["diameter (um)", "直径/μm", "Messwert [µm]"]), *columns[at:]]
        cells = [extras[name] for name in columns]
        rows = [";".join([str(n), *cells[:at], str(value), *cells[at:]]) for n, value in enumerate(values, 1)]
        lines = [*draw.sample(above, draw.randint(0, 4)), ";".join(["No.", *header]), *rows]
        lines += [line.replace(";", ";" * (at + 1), 1) for line in draw.sample(below, draw.randint(0, 5))]
        found = read(" / ".join(lines), Reading, REPEATS)
        assert [row.diameter for row in found] == values, lines
        (account,) = found.accounts
        spans = ", ".join(
            [account.header, account.rows_used, *(each.rows for each in account.left_out)]
        ).split(", ")
        listed = [n for span in spans for n in range(int(span.split("-")[0]), int(span.split("-")[-1]) + 1)]
        assert sorted(listed) == [number for number, line in enumerate(lines, 1) if line], lines
        assert len(account.columns) == len(header) + 1


@pytest.mark.slow
def test_shuffled_cells_give_only_input_errors():
    draw = random.Random(5)
    words = [
        "",
        "",
        "1",
        "2",
        "49.1",
        "30°",
        "encoder",
        "table",
        "cw",
        "turn 1",
        "Mean",
        "(deg)",
        "min",
        "″",
        "x",
    ]
    words += [
        "area (cm2)",
        "diameter",
        "No.",
        "#",
        "void",
        "直径/μm",
        "第2测回",
        "nominal",
        "-",
        '"',
        "0.5 mm",
        "0°00'01\"",
    ]
    kinds, read_ones = [(Trace, Layout(repeats=True)), (TurnPoint, TABLE), (Reading, REPEATS)], 0
    for _ in range(900):
        mark = draw.choice([";", ",", "  "])
        lines = [mark.join(draw.choices(words, k=draw.randint(1, 5))) for _ in range(draw.randint(1, 3))]
        lines += [mark.join(draw.choices(words[:6], k=draw.randint(1, 5))) for _ in range(draw.randint(0, 5))]
        try:
            read_ones += bool(read(" / ".join(lines), *draw.choice(kinds)))
        except InputError:
            continue
    assert 0 < read_ones < 200


def test_a_count_of_zero_does_not_void_a_reading():
    rows = read("diameter (um);count / 124.98;0 / 125.02;1 / 124.97;2", Reading, REPEATS)
    assert [row.diameter for row in rows] == DIAMETERS[:3]


@pytest.mark.parametrize(("between", "warnings"), [("with the other arm", 1), ("Loop 2", 0)])
def test_text_between_readings_is_quoted_unless_it_is_their_caption(between, warnings):
    text = f"loop;direction;area (cm2) / 1;cw;49.0 / 1;ccw;49.1 / {between} / 2;cw;49.2 / 2;ccw;48.9"
    rows = read(text, Trace)
    assert [row.area for row in rows] == [4900, 4910, 4920, 4890]
    assert [f"{at(4)} ('{between}')" in warning for warning in rows.warnings] == [True] * warnings
