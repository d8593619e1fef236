import csv
import math
import random
from pathlib import Path

import numpy as np
import pytest

from helpers import DEVIATIONS, calibrate, edit, example, sharp_job, write_yaml
from metrolab.errors import InputError
from metrolab.messages import code_of
from refusals import refused
from sayings import said


def result(name, **changes):
    return calibrate(example(name, **changes))[1]


def with_code(code, texts):
    """Gives the only one of these texts that has this code."""
    (text,) = (text for text in texts if code_of(text) == code)
    return text


def rewrite(path, change):
    """Passes a table's rows, without its header, through `change`."""
    with Path(path).open(encoding="utf-8", newline="") as file:
        header, *rows = csv.reader(file)
    with Path(path).open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows([header, *change(rows)])


def from_rows(part, header, rows, **settings):
    Path("part.csv").write_text(
        "\n".join([header, *(",".join(map(str, row)) for row in rows)]), encoding="utf-8"
    )
    return calibrate(write_yaml("job.yaml", sharp_job(**settings) | {"data": {part: "part.csv"}}))[1]


def test_the_complete_budget_is_the_default_and_counts_both_readings():
    found = result("polygon", settings={"budget": None})
    assert found["results"]["division_error_pv"]["u"] == pytest.approx(0.272, abs=0.0005)
    one_face = math.sqrt(2 * 0.1**2 / 12 + 0.1**2 + (0.5 / 3) ** 2 + 2 * 0.2**2 / 12)
    assert found["results"]["division_error_max"]["u"] == pytest.approx(one_face)
    assert found["tables"]["division"][5]["U_arcsec"] == found["results"]["division_error_max"]["U"]


def test_a_measured_repeatability_replaces_the_given_one():
    example("repeatability")
    standards = {"polygon": {"faces": 23, "deviations": "zero.csv"}}
    job = example(
        "polygon",
        standards=standards,
        data={"subdivision": None, "repeatability": "../repeatability/repeatability.csv"},
    )
    Path("polygon/zero.csv").write_text(
        "face,deviation\n" + "".join(f"{n},0″\n" for n in range(1, 24)), encoding="utf-8"
    )
    rewrite("polygon/division.csv", lambda _: [[f"{360 * n / 23} deg", n % 23 + 1, 0] for n in range(24)])
    budget = calibrate(job)[1]["results"]["division_error_pv"]["budget"]
    (line,) = (line for line in budget if code_of(line["source"]) == "encoder.encoder_repeatability")
    assert (line["u"], line["dof"]) == pytest.approx((0.2579181 / 3, 2 * 23 / 3))


@pytest.mark.parametrize(
    ("name", "changes", "verdict"),
    [
        ("table", {}, "pass"),
        ("table", {"settings": {"division_limit": "1.6 arcsec"}}, "pass"),
        ("table", {"settings": {"division_limit": "1.599 arcsec"}}, "fail"),
        ("table", {"settings": {"absolute_zero": True}}, "pass"),
        ("table", {"settings": {"absolute_zero": True, "division_limit": "0.8 arcsec"}}, "fail"),
        ("table", {"settings": {"grade": "ungraded"}}, None),
        ("table", {"settings": {"grade": None, "division_limit": "2 arcsec"}}, "pass"),
        ("table", {"settings": {"repeatability": None}}, None),
        ("table", {"settings": {"repeatability": "0.5 arcsec"}}, None),
        ("table", {"settings": {"zero_limit": "1 arcsec"}}, None),
        ("table", {"settings": {"subdivision_period": "79.1 arcsec"}}, None),
        ("table", {"settings": {"subdivision_period": "259.2 arcsec"}}, "pass"),
        ("polygon", {}, "pass"),
        ("polygon", {"data": {"subdivision": None}}, None),
        ("polygon", {"data": {"subdivision": None}, "settings": {"division_limit": "1 arcsec"}}, "fail"),
        ("repeatability", {}, None),
        ("repeatability", {"settings": {"grade": 1}}, "fail"),
        ("reversal", {"settings": {"grade": None, "reversal_limit": "0.3 arcsec"}}, "pass"),
        ("reversal", {"settings": {"grade": None, "reversal_limit": "0.29 arcsec"}}, "fail"),
    ],
)
def test_verdict(name, changes, verdict):
    assert result(name, **changes)["verdict"] == verdict


@pytest.mark.parametrize(
    ("grade", "pv", "repeatability"),
    [(1, 0.5, 0.2), (2, 1, 0.3), (3, 2, 0.4), (4, 4, 0.8), (5, 10, 1.6), (6, 20, 3.2), (7, 60, 6.4)],
)
def test_the_limits_of_each_grade(grade, pv, repeatability):
    for absolute_zero, limits in ((False, [pv]), (True, [pv / 2, pv / 2])):
        found = result(
            "table", settings={"grade": grade, "absolute_zero": absolute_zero, "repeatability": None}
        )
        assert [judged["limit"] for judged in found["conformity"]] == [*limits, repeatability]


@pytest.mark.parametrize(
    ("name", "changes", "code", "values"),
    [
        (
            "table",
            {"standards": {"table": {"division": "1 arcsec"}}},
            "encoder.grade_asks_at_most",
            {"quantity": "encoder.table_division", "value": "1″"},
        ),
        (
            "table",
            {"settings": {"grade": 2}},
            "encoder.grade_asks_points",
            {"points": "16", "grade": "2", "least": "17"},
        ),
        ("table", {"settings": {"resolution": "1 arcmin"}}, "encoder.scope", {"resolution": "60″"}),
        (
            "polygon",
            {"standards": {"polygon": {"class": 4}}},
            "encoder.grade_asks_at_most",
            {"quantity": "encoder.polygon_class", "value": "4"},
        ),
        (
            "polygon",
            {"standards": {"autocollimator": {"division": "0.2 arcsec"}}},
            "encoder.grade_asks_at_most",
            {"quantity": "encoder.autocollimator_division", "value": "0.2″"},
        ),
        ("polygon", {"settings": {"grade": 2}}, "encoder.grade_asks_permutation", {"grade": "2"}),
    ],
)
def test_what_falls_short_of_the_grade_is_a_deviation(name, changes, code, values):
    assert said(with_code(code, result(name, **changes)["deviations"]), code, **values)


def without(index):
    return lambda rows: rows[:index] + rows[index + 1 :]


@pytest.mark.parametrize(
    ("name", "file", "change", "code", "line", "values"),
    [
        ("table", "division", without(5), "encoder.uneven_step", 7, {}),
        ("table", "division", without(15), "encoder.uneven_step", 16, {}),
        ("table", "division", lambda rows: rows[:9], "encoder.uneven_step", 10, {}),
        ("table", "division", lambda rows: rows[:4] + rows[3:], "encoder.uneven_step", 6, {}),
        ("table", "division", lambda rows: rows[:1], "encoder.too_few_points", 2, {}),
        (
            "table",
            "division",
            lambda rows: [*rows[:-1], ["0.6″", "0°"]],
            "encoder.closure_over_limit",
            18,
            {"closure": "0.6″"},
        ),
        (
            "table",
            "division",
            lambda rows: [rows[0], ["23.5°", "22.5°"], *rows[2:]],
            "encoder.far_from_table",
            3,
            {},
        ),
        (
            "polygon",
            "division",
            lambda rows: [*rows[:-1], ["0°", 25, 0]],
            "encoder.no_such_face",
            26,
            {"face": "25"},
        ),
        ("polygon", "polygon", without(7), "standard.faces_not_once_each", None, {"face": "8"}),
        (
            "polygon",
            "subdivision",
            lambda rows: [[a, f, -float(c)] for a, f, c in rows],
            "encoder.subdivision_far_from_division",
            6,
            {},
        ),
        (
            "polygon",
            "subdivision",
            lambda rows: [["91°", 7, 0]],
            "encoder.outside_every_period",
            2,
            {"reading": "91°00′00″"},
        ),
        (
            "permutation",
            "permutation",
            lambda rows: rows[:-18],
            "encoder.wrong_series_count",
            289,
            {"faces": "17", "count": "16"},
        ),
        (
            "permutation",
            "permutation",
            lambda rows: rows[:-18] + [[17, *r[1:]] for r in rows[:18]],
            "encoder.series_repeats_face",
            290,
            {},
        ),
        (
            "repeatability",
            "repeatability",
            lambda rows: rows[:23],
            "encoder.needs_two_turns",
            24,
            {},
        ),
        ("reversal", "reversal", without(30), "encoder.point_has_no_partner", 17, {}),
        ("reversal", "reversal", lambda rows: rows[:23], "encoder.needs_both_directions", 24, {}),
    ],
)
def test_unusable_readings_are_refused(name, file, change, code, line, values):
    job = example(name)
    rewrite(f"{name}/{file}.csv", change)
    with refused(code) as caught:
        calibrate(job)
    text = str(caught.value)
    assert said(text, code, **values)
    if line is not None:
        assert f"{file}.csv" in text and said(text, "files.line", line=str(line))
    assert not Path("runs").exists()


@pytest.mark.parametrize(
    ("file", "change"),
    [("division", without(24)), ("subdivision", lambda rows: rows[:13]), ("subdivision", without(5))],
)
def test_an_incomplete_part_never_passes(file, change):
    job = example("polygon")
    rewrite(f"polygon/{file}.csv", change)
    found = calibrate(job)[1]
    assert (found["verdict"], len(found["deviations"])) == (None, 1)


def test_the_closure_limit_can_be_overridden():
    with pytest.raises(InputError, match=r"0\.2″ .* 0\.1″") as caught:
        result("table", settings={"closure_limit": "0.1 arcsec"})
    assert caught.value.code == "encoder.closure_over_limit"


def test_subdivision_points_count_toward_the_result():
    job = example("polygon")
    edit("polygon/subdivision.csv", "7,44.5", "7,44.1")
    found = calibrate(job)[1]
    assert found["results"]["division_error_pv"]["value"] == pytest.approx(2.2)
    assert found["verdict"] == "fail"
    # The specification's table prints 0.6″ here; its own readings give 0.9″.
    assert found["tables"]["subdivision"][12]["error_arcsec"] == pytest.approx(0.9)


@pytest.mark.parametrize("seed", range(12))
def test_any_start_either_sense_and_any_wrapping(seed):
    draw = random.Random(seed)
    errors = [0, *(draw.gauss(0, 2) for _ in range(11)), 0]
    a0, b0, sense = draw.uniform(0, 360), draw.uniform(0, 360), draw.choice([1, -1])
    shown = draw.choice([lambda x: x, lambda x: x % 360, lambda x: (x + 180) % 360 - 180])
    rows = [(shown(a0 + sense * (30 * i + e / 3600)), (b0 + 30 * i) % 360) for i, e in enumerate(errors)]
    found = from_rows("division", "encoder (deg),table (deg)", rows, method="table")
    assert [row["error_arcsec"] for row in found["tables"]["division"]] == pytest.approx(
        errors[:-1], abs=1e-6
    )
    assert ("encoder.counted_down" in map(code_of, found["notes"])) == (sense < 0)


@pytest.mark.parametrize("seed", range(5))
def test_the_permutation_is_the_least_squares_solution(seed):
    draw, n = random.Random(seed), 12
    e, beta, z = ([draw.gauss(0, 2) for _ in range(n)] for _ in range(3))
    design, observed, rows = np.zeros((n * n, 3 * n)), [], []
    for series, first in enumerate(draw.sample(range(n), n)):
        for position in range(n):
            face, off = (first + position) % n, draw.gauss(0, 1)
            observed.append(e[position] + beta[face] + z[series] + draw.gauss(0, 0.1))
            design[len(rows), [position, n + face, 2 * n + series]] = 1
            rows.append((series + 1, 77 + 30 * position + off / 3600, face + 1, off - observed[-1]))
    solution, squares, *_ = np.linalg.lstsq(np.delete(design, [0, n], axis=1), observed, rcond=None)
    header = "series,encoder (deg),face,autocollimator (arcsec)"
    found = from_rows("permutation", header, rows, method="permutation", budget="published")
    assert [row["error_arcsec"] for row in found["tables"]["division"]][1:] == pytest.approx(
        solution[:11], abs=1e-6
    )
    assert [row["deviation_arcsec"] for row in found["tables"]["polygon"]][1:] == pytest.approx(
        solution[11:22], abs=1e-6
    )
    s = math.sqrt(squares[0] / 110)
    assert found["results"]["permutation_residual"]["value"] == pytest.approx(s, abs=1e-6)
    line = found["results"]["division_error_pv"]["budget"][1]
    assert (line["u"], line["dof"]) == pytest.approx((s * math.sqrt(2 / n), 110), abs=1e-6)
    assert "encoder.polygon_against_certificate" in map(code_of, found["deviations"])


def polygon_rows(errors, real_face=lambda i: i, direction=1, sign=1):
    return [
        (30 * i, i % 12 + 1, -sign * (error + direction * DEVIATIONS[real_face(i) % 12]))
        for i, error in enumerate([*errors, errors[0]])
    ]


ECCENTRIC = [3 * math.sin(math.radians(30 * i + 40)) + 0.1 * (-1) ** i for i in range(12)]
OTHER_EXPLANATIONS = {
    "encoder.other_mounting_fits",
    "encoder.table_face_to_face",
    "encoder.table_or_beam_reversed",
    "encoder.table_reversed",
}
POLYGON_HEADER = "encoder (deg),face,autocollimator (arcsec)"


@pytest.mark.parametrize(
    ("mounting", "code", "faces", "in_reverse"),
    [
        ({"real_face": lambda i: i + 4}, "encoder.other_mounting_fits", ["5"], False),
        ({"real_face": lambda i: -i, "direction": -1}, "encoder.other_mounting_fits", ["1"], True),
        ({"sign": -1}, "encoder.table_or_beam_reversed", [], False),
    ],
)
def test_a_wrong_numbering_is_named_and_gives_no_verdict(mounting, code, faces, in_reverse):
    found = from_rows("division", POLYGON_HEADER, polygon_rows(ECCENTRIC, **mounting))
    warning = found["warnings"][0]
    assert said(warning, code, scatter="encoder.scatter_instead") == [warning]
    assert [each.arguments["face"] for each in said(warning, "encoder.started_on_face")] == faces
    assert bool(said(warning, "encoder.faces_numbered_in_reverse")) == in_reverse
    assert not said(warning, "encoder.beam_reversed")
    assert found["verdict"] is None


def test_harmonics_show_the_eccentricity():
    first = from_rows("division", POLYGON_HEADER, polygon_rows(ECCENTRIC))["tables"]["harmonics"][0]
    assert (first["amplitude_arcsec"], first["phase_deg"]) == pytest.approx((3, 40))


@pytest.mark.slow
def test_a_rough_encoder_is_not_mistaken_for_a_wrong_numbering():
    for seed in range(30):
        draw = random.Random(seed)
        found = from_rows("division", POLYGON_HEADER, polygon_rows([draw.gauss(0, 2) for _ in range(12)]))
        assert not OTHER_EXPLANATIONS & set(map(code_of, found["warnings"]))


def test_zero_error_is_the_range_of_the_reference():
    tilts = [0.3, -0.1, 0.2, 0, 0.3, -0.2, 0.1, 0, 0.2, 0]
    found = from_rows(
        "zero", "autocollimator (arcsec)", [[t] for t in tilts], grade=None, zero_limit="0.5 arcsec"
    )
    assert (found["results"]["zero_error"]["value"], found["verdict"]) == (0.5, "pass")
    across_zero = [["359 59 59.9"], ["0 0 0.3"]]
    found = from_rows("zero", "table", across_zero, method="table", grade=None, zero_limit="0.5 arcsec")
    assert (found["results"]["zero_error"]["value"], found["verdict"]) == (0.4, None)


def rounded_turn(decimals, closure=0.0, **settings):
    errors = [0, 0.0004, 0, -0.0004] * 4 + [closure]
    rows = [(f"{22.5 * i + e:.{decimals}f}", f"{22.5 * i:.{decimals}f}") for i, e in enumerate(errors)]
    return from_rows(
        "division", "encoder (deg),table (deg)", rows, method="table", resolution="0.1″", **settings
    )


def test_readings_that_a_spreadsheet_rounded_are_refused():
    assert rounded_turn(6, grade=3)["verdict"] == "fail"
    with pytest.raises(InputError, match=r" 3\.6″") as caught:
        rounded_turn(3, grade=3)
    assert caught.value.code == "encoder.readings_rounded"


def test_an_ungraded_turn_must_close_too():
    with pytest.raises(InputError, match=r" 36″ .* 4″") as caught:
        rounded_turn(6, 0.01, grade=None, division_limit="10″")
    assert caught.value.code == "encoder.closure_over_limit"
    assert "36.00″" in with_code(
        "encoder.closure_without_limit", rounded_turn(6, 0.01, grade=None)["deviations"]
    )


def test_an_uncertainty_beyond_the_limit_is_pointed_out():
    found = result("table", standards={"table": {"uncertainty": {"band": "1 arcmin"}}})
    assert said(found["notes"], "result.uncertainty_over_limit")


def test_a_misspelt_column_is_pointed_out():
    job = example("table")
    edit("table/division.csv", "\n", ",pyrmid (arcsec)\n")
    edit("table/division.csv", '"\n', '",1.5\n')
    assert said(calibrate(job)[1]["warnings"], "tables.misspelt_heading", name="pyramid")
