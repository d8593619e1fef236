import math
from statistics import stdev

import pytest
from scipy.stats import t

from helpers import (
    assert_covered,
    assert_export_gives_the_same,
    calibrate,
    edit,
    example,
    pdf_text,
    write_yaml,
)
from refusals import refused
from sayings import said, watch_terminal

DIGIMATIC = {"driver": "line", "address": "sim", "reply": "01A([+-][0-9.]{8})", "error": "^9", "unit": "cm2"}
METERS = {
    "asked": DIGIMATIC | {"request": "1"},
    "data key": DIGIMATIC | {"unit": "m2", "scale": "0.001"},
    "typed": {"driver": "manual", "address": "sim", "unit": "mm2"},
    "direct": {"driver": "sim"},
}


def on_a_rig(meter, **simulation):
    write_yaml("rig.yaml", {"instruments": {"planimeter": meter}, "simulation": {"seed": 1} | simulation})
    return example(
        "planimeter", rig="../rig.yaml", data=None, settings={"budget": "complete", "limit": "0.3 %"}
    )


def test_the_complete_budget():
    error = calibrate(example("planimeter", settings={"budget": "complete"}))[1]["results"]["relative_error"]
    scatter = stdev([4905, 4910, 4910, 4910, 4905]) / math.sqrt(5)
    u = math.hypot(10 / math.sqrt(12), scatter, (70.02 + 70.03) * 0.02)
    assert error["u"] == pytest.approx(100 * u / (70.02 * 70.03))
    assert error["k"] == pytest.approx(t.ppf(0.975, 4 * (u / scatter) ** 4))


def test_signs_and_spellings_change_nothing():
    job = example("planimeter")
    plain = calibrate(job)[1]["results"]
    edit("planimeter/readings.csv", "1,ccw,49.0", "1,Counter-clockwise,−49.0")
    assert calibrate(job)[1]["results"] == plain
    assert plain["direction_difference"]["value"] == pytest.approx(4)


@pytest.mark.parametrize(
    ("old", "new", "code", "line", "values"),
    [
        ("3,cw,49.2", "3,cw,492", "planimeter.impossible_area", 6, {"reading": "49200 mm²"}),
        ("(cm2)", "(mm2)", "planimeter.impossible_area", 2, {}),
        (
            "3,cw,49.2\n",
            "",
            "planimeter.reading_missing",
            6,
            {"loop": "3", "direction": "planimeter.clockwise"},
        ),
        (
            "3,cw",
            "3,ccw",
            "planimeter.reading_doubled",
            7,
            {"loop": "3", "direction": "planimeter.counter_clockwise"},
        ),
    ],
)
def test_a_file_with_a_slip_is_refused(old, new, code, line, values):
    job = example("planimeter")
    edit("planimeter/readings.csv", old, new)
    with refused(code) as caught:
        calibrate(job)
    assert said(str(caught.value), code, **values)
    assert said(str(caught.value), "files.line", line=str(line))


@pytest.mark.parametrize(
    ("limit", "old", "new", "verdict"),
    [
        ("0.1 %", "", "", "pass"),
        ("0.09 %", "", "", "fail"),
        ("1 %", "5,cw,49.0\n5,ccw,49.1\n", "", None),
        ("0.1 %", "49.2", "45.2", None),
    ],
)
def test_verdicts(limit, old, new, verdict):
    job = example("planimeter", settings={"limit": limit})
    edit("planimeter/readings.csv", old, new)
    result = calibrate(job)[1]
    assert (result["verdict"], len(result["deviations"])) == (verdict, int(verdict is None))


@pytest.mark.parametrize("meter", METERS)
def test_a_slipped_roller_is_questioned_and_both_readings_stay(meter):
    record, result = calibrate(on_a_rig(METERS[meter], planimeter={"error": "0.6 %"}, hand={"slips": [4]}))
    assert (result["results"]["relative_error"]["value"], result["verdict"]) == (
        pytest.approx(0.6, abs=0.2),
        "fail",
    )
    areas = [(float(r.row["area"].split()[0]), bool(r.superseded)) for r in record.readings]
    assert (len(areas), areas[3:5]) == (
        11,
        [(pytest.approx(-4340, abs=30), True), (pytest.approx(-4930, abs=30), False)],
    )
    assert_export_gives_the_same(record, result)


@pytest.mark.usefixtures("no_pdf")
def test_typed_by_a_person(metrolab, monkeypatch):
    shown = watch_terminal(monkeypatch)
    lines = ["", "", "49,1", "-490", "-49.0", "4920 mm2", "back", *["49.1"] * 8, "", ""]
    outcome = metrolab("run", on_a_rig({"driver": "manual"}), "--json", typed="\n".join(lines))
    assert outcome.json["results"]["mean_area"]["value"] == pytest.approx(4909)
    assert outcome.json["reading_count"] == 12
    assert said(shown, "planimeter.trace_step", loop="1", total="5", direction="planimeter.counter_clockwise")
    assert said(shown, "planimeter.odd_area", shown="490 cm²", area="49.0")


def test_the_demo_ends_in_a_certificate(metrolab):
    result = metrolab("demo", "planimeter", "--json").json
    text = " ".join(pdf_text(result["certificate"]))
    assert all(words in text for words in ("SIMULATED", "70.02 mm × 70.03 mm", "Scatter of the loop means"))


@pytest.mark.slow
def test_u_covers_the_true_error():
    assert_covered(on_a_rig(METERS["asked"]), "rig.yaml", 40)
