"""Centres from tables and from the files of CMMs."""

import cmath
import math
import random
from contextlib import suppress
from pathlib import Path

import openpyxl
import pytest

from helpers import assert_export_gives_the_same, calibrate, edit, example, merged, write_yaml
from metrolab.errors import InputError
from metrolab.record.replay import read_record
from metrolab.results.result import result_of
from plates import plate_job
from refusals import refused
from sayings import said


def centres(angle=0.0, mirrored=False, rows=3, columns=4, absent=()):
    """In shuffled order. Row 1, column 3 is off by (5, −3) µm."""
    found = []
    for row in range(1, rows + 1):
        for column in range(1, columns + 1):
            place = 2 * complex(column - 1, rows - row) + ((row, column) == (1, 3)) * (0.005 - 0.003j)
            place = (
                101.5
                - 37.25j
                + cmath.rect(1, math.radians(angle)) * (place.conjugate() if mirrored else place)
            )
            found += [(place.real, place.imag)] * ((row, column) not in absent)
    random.Random(1).shuffle(found)
    return found


def table(points):
    return "Name;X [mm];Y [mm]\n" + "".join(
        f"C{i};{x:.7f};{y:.7f}\n".replace(".", ",") for i, (x, y) in enumerate(points)
    )


def qvpak(points):
    def value(label, number):
        return f"{label:>13} ={number:17.6f}{99:16.6f}".ljust(112) + "\r\n"

    blocks = [
        f"Circle: Via[{i},1](ID:{i}, From 164 Pts.) \r\n"
        f"{value('Coord. X', x)}{value('Coord. Y', y)}{value('Diameter', 0.4)}\r\n"
        for i, (x, y) in enumerate(points)
    ]
    other = f"Point: P(ID:900) \r\n{value('Coord. X', 7)}{value('Coord. Y', 8)}\r\n"
    return "\r\n  Element   Actual   Nominal\r\n      (TP Dev)\r\n" + other + "".join(blocks)


def calypso(points):
    lines = [
        f"plan\t1\tD{i}_{symbol}\tT\t{symbol}\t{value:.7f}\t99\tD{i}\t77\tmm"
        for i, (x, y) in enumerate(points)
        for symbol, value in (("xValue", x), ("roundness", 0.001), ("yValue", y), ("diameter", 0.4))
    ]
    return (
        "planid\tpartnb\tid\ttype\tidsymbol\tactual\tnominal\tfeatureid\tfeaturePosX\tunit\t\n"
        + "\n".join(lines)
        + "\nEND\n"
    )


def dmis(points):
    def circle(i, x, y):
        x, y = x / 25.4, y / 25.4
        numbers = (
            f"POL, $\n {math.hypot(x, y):.9f}, {math.degrees(math.atan2(y, x)):.9f}"
            if i % 2
            else f"cart,{x:.9f},$\n{y:.9f}"
        )
        return f"F(D{i})=FEAT/CIRCLE,INNER,CART,1,2,0,0,0,1,1\n$$ a comment $\n" + (
            f"FA(D{i}) = FEAT/CIRCLE, OUTER, {numbers},0,0,0,1,0.02\n"
        )

    return (
        "FILNAM/'plate'\nUNITS/INCH, ANGDEC\n"
        + "".join(circle(i, *xy) for i, xy in enumerate(points))
        + "ENDFIL\n"
    )


def qif(points, parts=1):
    circles = "".join(
        f'<CircleFeatureMeasurement id="{i}"><FeatureItemId>1{i}</FeatureItemId><Location>{x / 10:.8f} {y / 10:.8f} 0'
        "</Location></CircleFeatureMeasurement>"
        for i, (x, y) in enumerate(points)
    )
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n<QIFDocument xmlns="http://qifstandards.org/xsd/qif3"><FileUnits>'
        "<PrimaryUnits><LinearUnit><UnitName>cm</UnitName><UnitConversion><Factor>0.01</Factor></UnitConversion>"
        "</LinearUnit></PrimaryUnits></FileUnits>"
        "<CircleFeatureNominal><Location>1 2 3</Location></CircleFeatureNominal>"
        "<Results><MeasurementResultsSet>"
        f"{f'<MeasurementResults>{circles}</MeasurementResults>' * parts}"
        "</MeasurementResultsSet></Results></QIFDocument>"
    )


def result(text, **settings):
    if text is not None:
        Path("c.txt").write_bytes(text.encode())
    job = plate_job(**{"repeatability": "0.05 um"} | settings) | {"data": {"centres": "c.txt"}}
    return calibrate(write_yaml("job.yaml", job))[1]


def off(found):
    """The features that are out of place, with their errors in µm."""
    rows = found["tables"]["positions"]
    return [
        (r["row"], r["column"], round(r["dx_um"], 2), round(r["dy_um"], 2))
        for r in rows
        if math.hypot(r["dx_um"], r["dy_um"]) > 0.01
    ]


THE_ONE = [(1, 3, 5.0, -3.0)]


@pytest.mark.parametrize("write", [table, qvpak, calypso, dmis, qif])
def test_every_format_gives_the_same(write):
    found = result(write(centres(23)), unit="mm" if write is qvpak else None)
    assert (off(found), found["verdict"], len(found["tables"]["positions"])) == (THE_ONE, "pass", 12)


def test_a_workbook_with_the_machines_own_headings():
    book = openpyxl.Workbook()
    for row in [("Report",), ("X nominal", "X actual", "Y actual"), *((0, x, y) for x, y in centres(-10))]:
        book.active.append(row)
    book.save("c.txt")
    assert off(result(None, unit="mm", headings={"x": "X actual", "y": "Y actual"})) == THE_ONE


@pytest.mark.parametrize(
    ("angle", "mirrored", "orientation"),
    [
        *((angle, False, None) for angle in (0, 1, 39, -39)),
        (44, False, "45 deg"),
        (90, False, "+Y"),
        (180, False, "-x"),
        (2, True, {"columns": "+x", "row_1": "-y"}),
    ],
)
def test_the_same_feature_is_reported_however_the_plate_lies(angle, mirrored, orientation):
    assert off(result(table(centres(angle, mirrored)), orientation=orientation)) == THE_ONE


@pytest.mark.parametrize("seed", range(8))
def test_missing_features_shift_no_number_and_allow_no_pass(seed):
    draw = random.Random(seed)
    others = [
        (row, column)
        for row in range(1, 13)
        for column in range(1, 16)
        if (row, column) not in ((12, 1), (1, 3))
    ]
    absent = sorted(draw.sample(others, 50))
    found = result(
        table(centres(draw.uniform(-39, 39), rows=12, columns=15, absent=absent)), rows=12, columns=15
    )
    assert (off(found), found["verdict"]) == (THE_ONE, None)
    assert [(row["row"], row["column"]) for row in found["tables"]["missing"]] == absent


def test_a_stated_subset_can_pass():
    absent = [
        (row, column) for row in range(1, 6) for column in range(1, 7) if row % 2 == 0 or column in (2, 4)
    ]
    found = result(
        table(centres(5, rows=5, columns=6, absent=absent)), rows=5, columns=6, subset={"every": 2}
    )
    assert (off(found), found["verdict"]) == (THE_ONE, "pass")
    assert said(found["notes"], "plate.subset_note", count="12", total="30")


def lines_named(error):
    """Gives the numbers of the lines that an error points to, in a table or in a machine's file."""
    in_tables = [each.arguments["line"] for each in said(str(error), "files.line")]
    in_others = [each.arguments["number"] for each in said(str(error), "plate.file_line", path="c.txt")]
    return [int(number) for number in in_tables + in_others]


@pytest.mark.parametrize(
    ("text", "settings", "code", "line", "values"),
    [
        (table(centres(42)), {}, "lies_diagonally", None, {"one": "42"}),
        (
            table(centres(90)),
            {},
            "wrong_span",
            None,
            {"rows": "4", "columns": "3", "advice": "plate.advice_if_turned"},
        ),
        (
            table(centres(absent=[(1, c) for c in range(1, 5)])),
            {},
            "wrong_span",
            None,
            {"rows": "2", "columns": "4", "advice": "plate.advice_if_edge_absent"},
        ),
        (table([*centres(), (102.5, -36.3)]), {}, "off_the_grid", 14, {"distance": "1.38"}),
        (table([*centres(), centres()[0]]), {}, "unequal_passes", 14, {"count": "2"}),
        (table(centres() * 2), {}, "copied_pass", 15, {}),
        (table(centres()), {"pitch": "3 mm"}, "wrong_pitch", None, {"distance": "2", "pitch": "3"}),
        (table(centres()), {"origin": "centre"}, "no_middle_feature", None, {}),
        (qvpak(centres()), {}, "no_unit", 9, {}),
        (
            qvpak(centres()).replace("Circle: Via[3,1](ID:3, From 164 Pts.) \r\n", ""),
            {"unit": "mm"},
            "title_missing",
            23,
            {"line": "Coord. X"},
        ),
        (
            qvpak(centres()).replace("101.500000", " " * 10),
            {"unit": "mm"},
            "no_measured_value",
            19,
            {"line": "Coord. X"},
        ),
        (
            calypso(centres()).replace("yValue", "zValue", 2),
            {},
            "coordinate_absent",
            2,
            {"axis": "Y"},
        ),
        (dmis(centres())[:-40], {}, "circle_incomplete", 49, {}),
        (qif(centres(), parts=2), {}, "several_parts", None, {"count": "2"}),
        (qif(centres())[:-30], {}, "not_qif", None, {"path": "c.txt"}),
        (
            '<!DOCTYPE a [<!ENTITY b "c">]><QIFDocument>&b;</QIFDocument>',
            {},
            "not_qif",
            None,
            {"path": "c.txt"},
        ),
    ],
    ids=range(16),
)
def test_what_leaves_doubt_is_refused(text, settings, code, line, values):
    with refused(f"plate.{code}") as caught:
        result(text, **settings)
    assert said(str(caught.value), f"plate.{code}", **values)
    assert line is None or lines_named(caught.value) == [line]


def test_an_origin_without_a_centre_is_named():
    with refused("plate.origin_has_no_centre") as caught:
        result(table(centres(absent=[(3, 1)])))
    assert said(str(caught.value), "plate.cell", row="3", column="1")


def test_a_feature_without_a_coordinate_is_named():
    with refused("plate.coordinate_absent", "(D0)"):
        result(calypso(centres()).replace("yValue", "zValue", 2))


@pytest.mark.parametrize("write", [qvpak, calypso, dmis, qif])
@pytest.mark.slow
def test_a_mangled_file_raises_nothing_but_an_input_error(write):
    draw, whole, refused = random.Random(5), write(centres()), 0
    for _ in range(30):
        start = draw.randrange(len(whole))
        refused += 1
        with suppress(InputError):
            result(
                whole[:start]
                + draw.choice(["", "\n", "e9", "\t", "="])
                + whole[start + draw.choice([1, 30, 9999]) :],
                unit="mm",
            )
            refused -= 1
    assert refused > 5


def test_a_slip_in_the_origins_row_is_blamed_on_its_own_line():
    job = example("plate")
    edit("plate/centres.csv", "57.64655", "75.64655")
    with refused("plate.far_from_place") as caught:
        calibrate(job)
    assert lines_named(caught.value) == [17]
    assert said(
        said(str(caught.value), "plate.far_from_place", distance="18"), "plate.cell", row="4", column="4"
    )


@pytest.mark.parametrize(("origin", "cell"), [("centre", (2, 3)), ([1, 2], (1, 2))])
def test_another_origin(origin, cell):
    rows = result(table(centres(rows=3, columns=5)), columns=5, origin=origin)["tables"]["positions"]
    assert [(r["row"], r["column"]) for r in rows if (r["x_mm"], r["y_mm"]) == (0, 0)] == [cell]
    assert (rows[0]["nominal_x_mm"], rows[0]["nominal_y_mm"]) == (2 * (1 - cell[1]), 2 * (cell[0] - 1))


def test_scale_errors_and_squareness():
    # The column leans toward −X, so the angle from the row to it is over 90°.
    points = [
        (2 * c * (1 + 30e-6) - 2 * r * math.radians(10 / 3600), 2 * r * (1 - 20e-6))
        for r in range(3)
        for c in range(4)
    ]
    results = result(table(points))["results"]
    found = [results[name]["value"] for name in ("scale_error_x", "scale_error_y", "squareness")]
    assert found == pytest.approx([30, -20, 10], abs=0.05)


def test_the_complete_budget_line_by_line():
    thermometer = {"environment": {"uncertainty": {"U": "0.2 K", "k": 2}}}
    plain = calibrate(example("plate", settings={"budget": "complete"}))[1]
    warm = calibrate(
        example("plate", settings={"budget": "complete", "temperature": "21.5 °C"}, standards=thermometer)
    )[1]
    # Row 1, column 4, at X = Y = 12 mm.
    s, length = 0.0632456, math.hypot(12, 12)
    common = [s, s, s * 12 / math.sqrt(80), (0.15 + length / 900) / 2]
    thermal = {False: [2 * 5 / math.sqrt(3), 2 * 10 / math.sqrt(3)], True: [10 * 0.1, 1.5 * 5 / math.sqrt(3)]}
    for measured, found in ((False, plain), (True, warm)):
        u = math.hypot(*common, *(length / 1000 * line for line in thermal[measured]))
        assert 1.96 * u < found["tables"]["positions"][3]["U_dx_um"] < 2.12 * u
    shrunk = plain["tables"]["positions"][3]["dx_um"] - warm["tables"]["positions"][3]["dx_um"]
    assert shrunk == pytest.approx(12 * 10 * 1.5 / 1000, abs=1e-4)
    # The largest ΔX is at X = 12 mm, Y = 4 mm.
    length = math.hypot(12, 4)
    lines = [
        s,
        s,
        s * 4 / math.sqrt(80),
        (0.15 + length / 900) / 2,
        *(length / 1000 * u for u in thermal[False]),
    ]
    assert [line["u"] for line in plain["results"]["dx_max"]["budget"]] == pytest.approx(lines, rel=1e-3)


@pytest.mark.parametrize(
    ("changes", "verdict", "deviation"),
    [
        ({"settings": {"limit": "0.9 um"}}, "fail", None),
        ({"settings": {"repeatability_limit": "0.05 um"}}, "fail", None),
        ({"data": {"repeats": None}}, None, None),
        ({"data": {"centres": None}}, None, None),
        (
            {"settings": {"rows": 5, "origin": [4, 1]}},
            None,
            ("plate.features_measured", {"count": "16", "total": "20"}),
        ),
        ({"standards": {"cmm": {"uncertainty": {"U": "1 um"}}}}, "pass", ("plate.machine_check", {})),
    ],
)
@pytest.mark.usefixtures("no_pdf")
def test_verdicts_and_deviations(metrolab, changes, verdict, deviation):
    outcome = metrolab("run", example("plate", **changes), "--json")
    assert (outcome.json["verdict"], outcome.status) == (verdict, int(verdict == "fail"))
    deviations = result_of(read_record(Path(outcome.json["folder"])))["deviations"]
    assert (deviations, len(deviations)) == (outcome.json["deviations"], int(deviation is not None))
    if deviation is not None:
        code, values = deviation
        assert said(deviations, code, **values)


def test_a_guard_band_applies_to_every_feature_with_its_own_uncertainty():
    # The largest error is near the origin; a smaller one, far out, is the one whose U reaches the limit.
    points = [
        (100 * c + {(0, 1): 0.0100, (2, 3): 0.0095}.get((r, c), 0), 100 * r)
        for r in range(3)
        for c in range(4)
    ]
    write_yaml("lab.yaml", {"decision_rule": "guarded"})
    found = result(table(points), pitch="100 mm", limit="14 um")
    assert found["results"]["dx_max"]["value"] + found["results"]["dx_max"]["U"] < 14
    assert found["verdict"] == "fail"


def test_an_export_of_a_cmms_file_gives_the_same():
    Path("c.txt").write_text(dmis(centres(100)), encoding="utf-8")
    job = merged(plate_job(orientation="+y"), {"data": {"centres": "c.txt"}})
    assert_export_gives_the_same(*calibrate(write_yaml("job.yaml", job)))


@pytest.mark.parametrize(
    ("text", "code", "line"),
    [
        (table(centres(3))[:-5], "tables.cut_short", 13),
        (qvpak(centres(3)).rpartition("Diameter")[0].rstrip()[:-20], "tables.cut_short", 65),
        (table([*centres(), (1.5, -97.25)]), "plate.far_outside", 14),
    ],
    ids=["table", "qvpak", "datum"],
)
def test_a_cut_off_file_and_a_datum_circle_are_named(text, code, line):
    with refused(code) as caught:
        result(text, unit="mm")
    assert lines_named(caught.value) == [line]


def test_a_whole_file_serves_for_a_subset_and_says_how_it_was_numbered():
    found = result(table(centres(10)), subset={"columns": [3], "rows": [1]})
    assert (off(found), len(found["tables"]["positions"])) == (THE_ONE, 4)
    assert said(found["notes"], "plate.lie_on_machine", columns="10", row_1="100")
