"""Workbooks of every kind give the same sheets, or a refusal that names the cause."""

import io
import random
import struct
import time
import zipfile
from pathlib import Path

import pytest

from metrolab.errors import InputError
from metrolab.files.sheets.cell_text import number_text
from metrolab.files.sheets.sheet import Merge, Place
from metrolab.files.sheets.workbook import is_workbook, read_workbook
from metrolab.units.quantities import parse_quantity
from refusals import refused

# XlsxWriter wrote one workbook, and LibreOffice saved it again in three formats.
SAMPLES = Path(__file__).parents[2] / "samples" / "workbooks"
HOURS = (30 + 12 / 60 + 23.1 / 3600) / 24


def saved(content):
    Path("t.xls").write_bytes(content.encode() if isinstance(content, str) else content)
    return Path("t.xls")


def sheets_of(content):
    assert is_workbook(saved(content))
    return read_workbook(Path("t.xls"))


def zipped(parts):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return packed.getvalue()


def xlsx(rows, settings='<calcPr calcId="191029"/>', before=""):
    link = '<Relationships><Relationship Id="a" Type="x/{}" Target="{}"/></Relationships>'
    book = f'<workbook xmlns:r="r"><sheets><sheet name="S" r:id="a"/></sheets>{settings}</workbook>'
    return zipped(
        {
            "_rels/.rels": link.format("officeDocument", "xl/workbook.xml"),
            "xl/workbook.xml": book,
            "xl/_rels/workbook.xml.rels": link.format("worksheet", "/xl/Sheet.xml"),
            "xl/sheet.xml": f"<worksheet>{before}<sheetData>{rows}</sheetData></worksheet>",
        }
    )


def fods(rows):
    return (
        '<document mimetype="application/vnd.oasis.opendocument.spreadsheet"><body><spreadsheet>'
        f'<table name="S">{rows}</table></spreadsheet></body></document>'
    )


@pytest.mark.parametrize(
    ("value", "code", "text"),
    [
        (12.0, "0.00", "12"),
        (1.234, "General", "1.234e0"),
        (1.5e-6, "0.00E+00", "1.5e-06"),
        (0.45, "0%", "4.5e+1 %"),
        (45.5, r"0.0\%", "45.5e0 %"),
        (1234.5, r'_(* #,##0.00_);_(* \(#,##0.00\);_(* "-"??_);_(@_)', "1234.5e0"),
        (1234.5, r"#\ ##0.0", "1234.5e0"),
        (-1.5, "0.000_ ;[Red]\\-0.000\\ ", "-1.5e0"),
        (1.25, '# ?/16" in"', "1.25e0 in"),
        (1.5, '"Ø"0.0" mm"', "1.5e0 mm"),
        (1.5, '0.0" mm2"', "1.5e0 mm2"),
        (1.5, "0.0 mm", "1.5e0 mm"),
        (1.5, '0.0" pieces"', "1.5e0"),
        (3, '"No."0', "3"),
        (301223.1, '0"°"00"′"00.0"″"', "30°12'23.1\""),
        (301223.14, '0"度"00"分"00"秒"', "30°12'23.14\""),
        (-523, r"00\°00\'00\"", "-0°05'23\""),
        (3000000, r"00\°00\'00\"", "300°00'00\""),
        (301223, r"00\ 00\ 00", "30°12'23\""),
        (3012.5, '0"°"00.0"′"', "30°12.5'"),
        (30.12, '0"°".00"′"00"″"', "30°12'00\""),
        (523, '[<100]0"″";[<10000]0"′"00"″";0"°"00"′"00"″"', "5'23\""),
        (HOURS, '[h]"°"mm"′"ss"″"', "30°12'23.1\""),
        (HOURS, "[h]:mm:ss", "30:12:23.100000"),
        (HOURS, "mm:ss.0", "30:12:23.100000"),
        (-HOURS, "[h]:mm:ss", "-30:12:23.100000"),
        (0.5, 'h"时"mm"分"ss"秒"', "12:00:00"),
        (12.5, "d-mmm", "1900-01-12T12:00:00"),
        (46095.375, "d/m/yy h:mm", "2026-03-14T09:00:00"),
    ],
)
def test_a_number_means_what_its_format_shows(value, code, text):
    assert number_text(float(value), code) == text


@pytest.mark.parametrize(
    "code",
    [
        "0.0,",
        '0.0,," mm"',
        r"0\.000",
        '"20."000',
        '0"00"',
        "0%%",
        "-0.0",
        '0.0"E-3"',
        'h"°"mm"′"',
        '[h]"′"mm"″"',
    ],
)
def test_a_format_that_shows_another_number_gives_no_number(code):
    for unit in ("mm", "deg", "%"):
        with pytest.raises(ValueError):
            parse_quantity(number_text(12345.0, code), unit, implied=unit)


def test_angles_survive_both_ways_of_holding_them():
    chance = random.Random(1)
    for _ in range(300):
        degrees, minutes, tenths = chance.randrange(360), chance.randrange(60), chance.randrange(600)
        angle = degrees + minutes / 60 + tenths / 36000
        digits = degrees * 10000 + minutes * 100 + tenths / 10
        for text in (number_text(digits, "0°00′00.0″"), number_text(angle / 24, "[h]°mm′ss.0″")):
            assert parse_quantity(text, "deg") == pytest.approx(angle, abs=1e-10)


@pytest.mark.parametrize(
    "name", ["xlsxwriter.xlsx", "libreoffice.xlsx", "libreoffice.xls", "libreoffice.ods"]
)
def test_every_format_gives_the_same_sheet(name):
    sheet, old = sheets_of((SAMPLES / name).read_bytes())
    assert [(each.name, each.hidden) for each in (sheet, old)] == [("Data", False), ("Old", True)]
    assert [row[0].partition(" but ")[0] for row in sheet.rows.values()] == [
        *("1.234e0", "4.55e+1 %", "45.5e0 %", "30°12'23.1\"", "-0°05'23\"", "30°12'23.1\""),
        *("30:12:23.100000", "30:12:23.100000", "06:12:23.100000", "2026-03-14T09:30:00", "12345", "12345"),
        *("12.5e0 mm", "-1.5e0 ″", "3", "30°12'23\"", "1234.5e0", "1.5e-06", "1.25e0", "12.5e0 µm", "-1.5e0"),
        *("5", "2026-03-14T00:00:00", "345:30:00.000000"),
    ]
    assert [number for number, row in sheet.rows.items() if "shown otherwise" in row[0]] == [11, 12, 22]
    assert [sheet.rows[number][1] for number in (1, 2, 3, 5, 6)] == ["7", "1.5 1.6", "10³", "毫米", "both"]
    assert sheet.rows[4][3] == "#DIV/0!"
    assert sheet.merges == [Merge(Place(6, 1), Place(7, 2))]
    assert (sheet.hidden_rows, sheet.hidden_columns) == ({8, 9}, {2})
    assert sheet.struck == {Place(1, 1), Place(2, 1)}
    assert sheet.formulas[Place(3, 3)] == "SUM($A$1,B13:B14)"
    assert sheet.uncalculated == ({Place(5, 3), Place(6, 3)} if name == "xlsxwriter.xlsx" else set())


@pytest.mark.parametrize("name", ["strict.xlsx", "fill.xlsx"])
def test_dialects_of_xlsx(name):
    (sheet,) = read_workbook(SAMPLES / name)
    assert (len(sheet.rows), sheet.rows[3]) == (11, ["1", "ccw", "49.1e0"])


@pytest.mark.parametrize(("name", "held"), [("placeholder-saved-again.xlsx", "2"), ("xlwt.xls", "2.5e0")])
def test_a_placeholder_without_a_mark_is_no_value(name, held):
    (sheet,) = read_workbook(SAMPLES / name)
    assert (sheet.rows, sheet.uncalculated) == ({1: [held, ""]}, {Place(1, 1)})


@pytest.mark.parametrize(
    ("settings", "stored", "row"),
    [
        ('calcId="191029"', ["0", "0"], ["0", "0"]),
        ('calcId="191029"', ["", "2"], ["", "2"]),
        ('calcId="191029" fullCalcOnLoad="1"', ["0", "2"], ["0", "2"]),
        ('calcId="191029" fullCalcOnLoad="1"', ["0", "0"], ["", ""]),
        ('calcId="124519" fullCalcOnLoad="1"', ["0", "2"], ["", "2"]),
        ('calcMode="manual"', ["1", "2"], ["1", "2"]),
        ('calcMode="manual" calcOnSave="0"', ["1", "2"], ["", ""]),
    ],
)
def test_when_a_stored_value_is_believed(settings, stored, row):
    cells = "".join(f"<c><f>Other!A1</f><v>{value}</v></c>" for value in stored)
    (sheet,) = sheets_of(xlsx(f"<row>{cells}</row>", f"<calcPr {settings}/>"))
    assert sheet.rows == {1: row}
    assert sheet.uncalculated == {Place(1, column) for column, text in enumerate(row) if not text}


@pytest.mark.parametrize(
    ("formula", "text"),
    [("A1-B1", "0"), ("STDEV(A1:B1)", "0"), ("SUM(5:6)", "0"), ("AVERAGE(A1:B1)", ""), ("-$A$1/2", "")],
)
def test_a_zero_is_believed_unless_it_cannot_be_the_result(formula, text):
    (sheet,) = sheets_of(
        xlsx(f"<row><c><v>1.5</v></c><c><v>1.5</v></c><c><f>{formula}</f><v>0</v></c></row>")
    )
    assert sheet.rows == {1: ["1.5e0", "1.5e0", text]}


def test_shared_formulas_array_formulas_and_empty_results():
    (sheet,) = sheets_of(
        xlsx(
            '<row><c><f t="shared" si="0" ref="A1:A2">E1*$E$1</f><v>1</v></c><c t="str"><f>""</f><v></v></c>'
            '<c><f t="array" ref="C1:C2">E1:E2</f><v/></c></row>'
            '<row><c><f t="shared" si="0"/><v>2</v></c></row>'
        )
    )
    assert sheet.formulas[Place(2, 0)] == "E2*$E$1"
    assert sheet.uncalculated == {Place(1, 2), Place(2, 2)}


def test_iso_dates_and_sizes_of_zero():
    dates = ["2026-03-14T09:30:00Z", "09:30:00", "1900-01-01T06:00:01.5", "PT30H0M1.5S"]
    cells = "".join(f'<c t="d"><v>{date}</v></c>' for date in dates)
    before = '<dimension ref="A1"/><cols><col min="2" max="16384" width="0"/></cols>'
    (sheet,) = sheets_of(xlsx(f'<row r="7" ht="0">{cells}</row>', before=before))
    assert sheet.rows == {7: ["2026-03-14T09:30:00", "09:30:00", "30:00:01.500000", "30:00:01.500000"]}
    assert (sheet.hidden_rows, sheet.hidden_columns) == ({7}, {1, 2, 3})


def test_formatting_down_to_the_last_row_costs_no_time():
    empty = '<table-row visibility="collapse" number-rows-repeated="1048570">'
    books = [
        xlsx("<row><c><v>1</v></c></row>" + '<row hidden="1"><c s="1"/></row>' * 1_000_000),
        fods(
            '<table-row><table-cell value-type="float" value="1"/></table-row>'
            f'{empty}<table-cell number-columns-repeated="16384"/></table-row>'
        ),
    ]
    start = time.process_time()
    for book in books:
        (sheet,) = sheets_of(book)
        assert (sheet.rows, sheet.hidden_rows) == ({1: ["1"]}, set())
    assert time.process_time() - start < 2


def test_repeats_covered_cells_and_comments_of_open_document():
    (sheet,) = sheets_of(
        fods(
            '<table-row number-rows-repeated="2" visibility="filter"><table-cell number-columns-repeated="2"/>'
            '<table-cell value-type="percentage" value="0.5" number-columns-repeated="2"/></table-row>'
            '<table-row-group><table-row><table-cell number-columns-spanned="2" value-type="string">'
            "<annotation><p>note</p></annotation><p>a<s/>b</p></table-cell>"
            '<covered-table-cell value-type="float" value="9"/><table-cell formula="of:=SUM([.C1:.C2];[$T.A1])"/>'
            "</table-row></table-row-group>"
        )
    )
    assert sheet.rows == {
        1: ["", "", "5e+1 %", "5e+1 %"],
        2: ["", "", "5e+1 %", "5e+1 %"],
        3: ["a b", "", ""],
    }
    assert (sheet.hidden_rows, sheet.uncalculated) == ({1, 2}, {Place(3, 2)})
    assert sheet.formulas == {Place(3, 2): "SUM(C1:C2,T!A1)"}


PAGE = """<html><head><meta http-equiv=Content-Type content="text/html; charset=gb2312">
<style><!-- .gone {text-decoration: line-through} --></style></head><body><table>
<tr><th rowspan=2>点<th colspan=2>直径&nbsp;(mm<sup>2</sup>)
<tr><td style="display:none"></td><td x:num="1.2345">1.23<td class=gone>2<td style="display: none">5
<tr style="DISPLAY:none"><td>1<br>2</td><td><del>3</del> 4</td><td><span hidden>9</span>6</td></tr>
</table><table><tr><td>7</td></tr></table></body></html>"""


def test_a_web_page():
    first, second = sheets_of(PAGE.encode("gbk"))
    assert first.rows == {1: ["点", "直径 (mm²)"], 2: ["", "1.2345e0", "2", "5"], 3: ["1 2", "3 4", "6"]}
    assert first.merges == [Merge(Place(1, 0), Place(2, 0)), Merge(Place(1, 1), Place(1, 2))]
    assert (first.hidden_rows, first.hidden_columns, first.struck) == ({3}, {3}, {Place(2, 2), Place(3, 1)})
    assert (second.name, second.rows) == ("Table 2", {1: ["7"]})


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_bare_table_in_any_encoding(encoding):
    (sheet,) = sheets_of("\n<TABLE><TR><TD>20 °C</TD></TR></TABLE>".encode(encoding))
    assert (sheet.name, sheet.rows) == (None, {1: ["20 °C"]})


XML_2003 = """<?xml version="1.0" encoding="GB2312"?><?mso-application progid="Excel.Sheet"?>
<Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet" xmlns:ss="urn:schemas-microsoft-com:office:spreadsheet">
<Styles><Style ss:ID="a"><Font ss:StrikeThrough="1"/></Style>
<Style ss:ID="b" ss:Parent="a"><NumberFormat ss:Format="Percent"/></Style></Styles>
<Worksheet ss:Name="数据"><Table><Column ss:Index="3" ss:Hidden="1"/>
<Row><Cell ss:MergeAcross="1"><Data ss:Type="String">角度&deg;</Data><Comment><Data>note</Data></Comment></Cell>
<Cell ss:StyleID="b"><Data ss:Type="Number">0.45</Data></Cell></Row>
<Row ss:Index="4" ss:Hidden="1"><Cell><Data ss:Type="DateTime">1900-01-01T06:00:01.500</Data></Cell>
<Cell ss:Index="3" ss:Formula="=SUM(R[-3]C:R[-1]C,R1C1)"/></Row></Table></Worksheet></Workbook>"""


def test_the_xml_of_excel_2003():
    (sheet,) = sheets_of(XML_2003.encode("gbk"))
    assert (sheet.name, sheet.rows) == (
        "数据",
        {1: ["角度°", "", "4.5e+1 %"], 4: ["30:00:01.500000", "", ""]},
    )
    assert sheet.merges == [Merge(Place(1, 0), Place(1, 1))]
    assert (sheet.hidden_rows, sheet.hidden_columns, sheet.struck) == ({4}, {2}, {Place(1, 2)})
    assert (sheet.formulas, sheet.uncalculated) == ({Place(4, 2): "SUM(C1:C3,$A$1)"}, {Place(4, 2)})


@pytest.mark.parametrize(
    "text",
    [
        "",
        "a,b\n1,2\n",
        "<0.1;2\n",
        "PK,x\n",
        '<?xml version="1.0"?><QIFDocument><Table><td/></Table></QIFDocument>',
    ],
)
def test_other_text_is_no_workbook(text):
    assert not is_workbook(saved(text))
    assert not is_workbook(saved(f"\t{text}".encode("utf-16-le")))


def compound_with(name):
    entry = "Workbook".encode("utf-16-le").ljust(64, b"\0") + struct.pack("<H", 18)
    renamed = name.encode("utf-16-le").ljust(64, b"\0") + struct.pack("<H", 2 * len(name) + 2)
    return (SAMPLES / "xlwt.xls").read_bytes().replace(entry, renamed)


def protected_xls():
    # The record that announces a password takes the place of the one that follows the first.
    return (SAMPLES / "xlwt.xls").read_bytes().replace(b"\xe1\0\x02\0", b"\x2f\0\x02\0", 1)


REFUSED = {
    ("workbook.unreadable",): b"PK\x03\x04\0\0",
    ("workbook.unreadable_kind", "workbook.xlsb", "workbook.save_as"): zipped({"xl/workbook.bin": ""}),
    ("workbook.unreadable_kind", "workbook.apple"): zipped({"Index/Document.iwa": ""}),
    ("workbook.unreadable_kind", "workbook.word"): zipped({"word/document.xml": ""}),
    ("workbook.other_document", "workbook.word"): compound_with("WordDocument"),
    ("workbook.zip_archive",): zipped({"readings.csv": ""}),
    ("workbook.not_a_spreadsheet",): zipped({"mimetype": "application/vnd.oasis.opendocument.text"}),
    ("workbook.protected",): compound_with("EncryptedPackage"),
    ("workbook.protected", "t.xls"): protected_xls(),
    ("workbook.page_without_table",): "<html><body>Log in</body></html>",
    ("workbook.page_cut_off",): "<table><tr><td>12.5</td></tr><tr><td>12",
    ("workbook.sheet_too_large", " 1000 "): xlsx("<row>" + "<c><v>1</v></c>" * 1001 + "</row>"),
    ("workbook.too_many_repeats",): fods(
        '<table-row number-rows-repeated="999999999"><table-cell><p>1</p></table-cell></table-row>'
    ),
}


@pytest.mark.parametrize("cause", REFUSED, ids=" ".join)
def test_a_refusal_names_the_file_and_the_cause(cause):
    with refused(*cause, "t.xls: "):
        sheets_of(REFUSED[cause])


def test_a_workbook_may_not_unpack_beyond_the_limit():
    content = bytearray(xlsx(""))
    struct.pack_into("<I", content, content.rindex(b"PK\x01\x02") + 24, 201 * 2**20)
    with refused("workbook.unreadable", "workbook.unpacks_too_large", " 200 "):
        sheets_of(bytes(content))


def damaged(content, chance):
    if chance.random() < 0.2:
        return content[: chance.randrange(len(content))]
    changed = bytearray(content)
    for _ in range(chance.randint(1, 4)):
        changed[chance.randrange(len(changed))] = chance.randrange(256)
    return bytes(changed)


@pytest.mark.parametrize("name", ["libreoffice.xlsx", "libreoffice.ods"])
def test_a_damaged_archive_is_refused_or_gives_the_same_cells(name):
    chance, rows = random.Random(2), [sheet.rows for sheet in read_workbook(SAMPLES / name)]
    for _ in range(80):
        try:
            sheets = read_workbook(saved(damaged((SAMPLES / name).read_bytes(), chance)))
        except InputError:
            continue
        assert [sheet.rows for sheet in sheets] == rows


def test_damage_gives_no_other_error(capsys):
    chance, refused = random.Random(3), 0
    for content in [
        (SAMPLES / "libreoffice.xls").read_bytes(),
        PAGE.encode("gbk"),
        XML_2003.encode("gbk"),
    ] * 80:
        try:
            read_workbook(saved(damaged(content, chance)))
        except InputError:
            refused += 1
    assert 0 < refused < 240
    assert capsys.readouterr().out == ""
