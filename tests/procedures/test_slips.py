"""Slips that the readings show, and sound work that only looks like one."""

import math
import shutil
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import yaml

from helpers import SAMPLES, calibrate, edit, example, merged, pdf_text, write_yaml
from metrolab.analysis.slips.copies import chance_of_no_change
from metrolab.analysis.slips.packed import may_be_packed
from metrolab.errors import InputError
from metrolab.messages import code_of
from metrolab.messages.translating import translator
from refusals import refused
from sayings import said
from studies import slips as study
from studies.written_readings import EncoderWork, encoder_job


def case(name, **changes):
    job = Path(shutil.copytree(SAMPLES / "cases" / "blunders" / name, name, dirs_exist_ok=True), "job.yaml")
    return write_yaml(job, merged(yaml.safe_load(job.read_text("utf-8")), changes))


def alarms(result):
    """Gives the checks that failed. Each text must have its Chinese, since it goes on the certificate."""
    failed = {check["name"]: check["detail"] for check in result["checks"] if check["passed"] is False}
    for text in (
        *failed.values(),
        *result["notes"],
        *(each["reason"] or "" for each in result["conformity"]),
    ):
        assert not {"the", "is", "of", "are"} & set(translator("zh")(text).split()), text
    assert set(failed.values()) <= set(result["deviations"])
    return failed


def table(name, header, rows):
    Path(name).write_text("\n".join([header, *rows, ""]), encoding="utf-8")


@pytest.mark.parametrize(
    ("name", "verdict", "value"),
    [("polygon-right", "pass", 1.36), ("polygon-fine-right", "pass", 1.54), ("period-given", "fail", 2.87)],
)
def test_sound_work_raises_no_alarm(name, verdict, value):
    result = calibrate(case(name))[1]
    assert (result["verdict"], alarms(result), result["warnings"][:-1]) == (verdict, {}, [])
    assert result["results"]["division_error_pv"]["value"] == pytest.approx(value)


@pytest.mark.parametrize(
    ("name", "check", "code", "values"),
    [
        ("polygon-corrections", "polygon_table", "encoder.table_or_beam_reversed", {}),
        ("polygon-of-another", "polygon_table", "encoder.table_does_not_fit", {}),
        ("polygon-face-to-face", "polygon_table", "encoder.table_face_to_face", {}),
        ("polygon-one-sign", "odd_face", "encoder.odd_face", {"face": "13"}),
        ("turn-pasted", "copied_turn", "encoder.copied_turn", {}),
        ("column-pasted", "copied_column", "encoder.copied_column", {}),
        ("beyond-range", "standard_range", "encoder.beyond_range", {"range": "2″"}),
    ],
)
def test_a_slip_is_named_and_gives_no_verdict(name, check, code, values):
    result = calibrate(case(name))[1]
    assert (result["verdict"], list(alarms(result))) == (None, [check])
    detail = alarms(result)[check]
    assert code_of(detail) == code
    assert values.items() <= detail.arguments.items()


@pytest.mark.parametrize(("scatter", "passed"), [(0.8, True), (0.05, None)])
def test_a_nearly_perfect_polygon_cannot_be_checked(scatter, passed):
    result = calibrate(encoder_job(Path(), EncoderWork(polygon_scatter=scatter), np.random.default_rng(1)))[1]
    assert [each["passed"] for each in result["checks"] if each["name"] == "polygon_table"] == [passed]
    assert result["verdict"] is not None


@pytest.mark.parametrize(
    ("slip", "stops", "code"),
    [
        ("opposite sign", "motor", "encoder.table_reversed"),
        ("opposite sign", "null", "encoder.table_reversed"),
        ("µrad as arcsec", "set", "encoder.table_in_wrong_unit"),
        ("arcmin as arcsec", "set", "encoder.table_in_wrong_unit"),
    ],
)
def test_the_cause_that_the_readings_can_tell(slip, stops, code):
    work = EncoderWork(stops=stops, table=study.POLYGON_SLIPS[slip])
    result = calibrate(encoder_job(Path(), work, np.random.default_rng(1)))[1]
    assert code_of(alarms(result)["polygon_table"]) == code


def test_a_blank_table_and_a_copy_that_was_edited():
    job = encoder_job(
        Path(), EncoderWork(table=lambda deviations, _: 0 * deviations), np.random.default_rng(1)
    )
    assert code_of(alarms(calibrate(job)[1])["polygon_table"]) == "encoder.table_blank"
    job = case("turn-pasted")
    edit(job.with_name("rep.csv"), "2,30:00:00.000,3,-1.28", "2,30:00:00.000,3,-1.18")
    assert list(alarms(calibrate(job)[1])) == ["copied_turn"]


def test_a_settled_doubt_gives_its_verdict_and_both_are_stated():
    result = calibrate(case("polygon-one-sign", settled={"odd_face": "It stayed after a remount."}))[1]
    assert result["verdict"] == "fail"
    assert said(result["deviations"][1], "result.doubt_settled", reason="It stayed after a remount.")
    assert "odd_face" in alarms(result)
    with refused("job.no_reason_given", "settled.odd_face"):
        calibrate(case("polygon-one-sign", settled={"odd_face": "false"}))
    assert calibrate(case("polygon-one-sign", settled={"scatter": "Another matter."}))[1]["verdict"] is None


def test_packed_angles_are_refused_until_their_unit_says_which():
    job = case("packed-angles")
    with pytest.raises(InputError, match=r"division\.csv") as caught:
        calibrate(job)
    assert caught.value.code == "encoder.maybe_packed"
    readings = job.with_name("division.csv").read_text("utf-8")
    for unit, value, verdict in (("dms", 17, "fail"), ("decimal deg", 6.12, "pass")):
        job.with_name("division.csv").write_text(readings.replace("deg", unit), encoding="utf-8")
        result = calibrate(job)[1]
        assert (result["results"]["division_error_pv"]["value"], result["verdict"]) == (
            pytest.approx(value),
            verdict,
        )


def test_decimal_degrees_are_not_taken_for_packed_ones():
    draw, taken = np.random.default_rng(3), 0
    for _ in range(500):
        resolution, decimals = draw.choice([0.1, 0.36, 1, 2]), draw.integers(4, 8)
        nominal = np.arange(0, 360, draw.choice([15, 22.5, 30]))
        errors = np.abs(draw.normal(0, 5, len(nominal))) + draw.choice([0, 700])
        shown = np.round(nominal + np.round(errors / resolution) * resolution / 3600, decimals)
        taken += may_be_packed(shown.tolist(), nominal.tolist(), [], resolution)
    assert taken == 0


def test_what_was_not_examined_or_done_is_on_the_certificate(metrolab):
    result = metrolab("run", case("period-left-out", data={"reversal": None}), "--json").json
    text = " ".join(pdf_text(result["certificate"]))
    assert (result["verdict"], "interpolation error was not examined" in text) == ("pass", True)
    assert (
        "Parts of the method that were not done: reversal." in text.partition("Deviations from the method")[2]
    )


@pytest.mark.parametrize(("name", "is_noted"), [("period-left-out", True), ("period-given", False)])
def test_an_interpolation_error_that_was_not_examined_is_noted(name, is_noted):
    notes = calibrate(case(name))[1]["notes"]
    assert bool(said(notes, "encoder.no_signal_period")) is is_noted
    assert not said(notes, "encoder.interpolation_not_examined")


@pytest.mark.parametrize(
    ("interval", "is_noted"), [("24 months", True), ("2 years", True), ("1 year", False)]
)
def test_a_plates_long_interval_is_the_customers_choice(interval, is_noted):
    result = calibrate(example("plate", interval=interval))[1]
    assert (result["verdict"], alarms(result)) == ("pass", {})
    assert bool(said(result["notes"], "plate.interval_advice", months="12")) is is_noted


def test_an_assumed_expansion_that_matters():
    def told_of(**settings):
        result = calibrate(case("plate-of-silica", settings=settings))[1]
        assert alarms(result) == {}
        noted = said(result["notes"], "plate.corrected_with_assumed")
        return [bool(noted), bool(said(result["warnings"], "plate.expansion_assumed"))], result

    assert (told_of()[0], told_of(temperature="20.05 °C")[0]) == ([True, True], [True, False])
    told, result = told_of(expansion="0.5 um/m/K")
    assert (told, result["results"]["scale_error_x"]["value"]) == (
        [False, False],
        pytest.approx(-0.2, abs=0.1),
    )


@pytest.mark.parametrize(
    ("resolution", "found"), [("0.1 mm2", True), ("1 mm2", True), ("1 cm2", True), ("0.1 cm2", False)]
)
def test_a_planimeters_resolution_against_its_readings(resolution, found):
    result = calibrate(example("planimeter", settings={"resolution": resolution}))[1]
    assert (
        bool(said(alarms(result).get("resolution", ""), "shared.wrong_resolution", found="10 mm²")) is found
    )
    line = result["results"]["mean_area"]["budget"][0]
    assert line["u"] == pytest.approx((100 if resolution == "1 cm2" else 10) / math.sqrt(12))


@pytest.mark.parametrize(("stated", "found"), [("0.1", True), ("1", False), ("10", True)])
def test_an_encoders_resolution_against_its_readings(stated, found):
    work = EncoderWork(method="table", grade=7, resolution=1, eccentricity=15)
    job = encoder_job(Path(), work, np.random.default_rng(2))
    edit(job, '"resolution": "1 arcsec"', f'"resolution": "{stated} arcsec"')
    alarm = alarms(calibrate(job)[1]).get("resolution", "")
    assert bool(said(alarm, "shared.wrong_resolution", found="1″")) is found


@pytest.mark.parametrize(
    ("resolution", "area", "verdict"), [("0.1 cm2", "49.0", "pass"), ("0.01 cm2", "49.03", None)]
)
def test_a_coarse_display_may_repeat_itself_and_a_fine_one_may_not(resolution, area, verdict):
    job = example("planimeter", settings={"resolution": resolution, "limit": "0.3 %"})
    table(job.with_name("readings.csv"), "cw (cm2),ccw (cm2)", [f"{area},{area}"] * 5)
    result = calibrate(job)[1]
    assert (result["verdict"], "scatter" in alarms(result)) == (verdict, verdict is None)


@pytest.mark.parametrize(("written", "verdict"), [("12.000", "pass"), ("12.0000", None), ("12.00013", None)])
def test_a_plates_repeats_that_are_all_alike(written, verdict):
    job = example("plate")
    table(job.with_name("repeats.csv"), "x (mm),y (mm)", [f"{written},{written}"] * 10)
    result = calibrate(job)[1]
    assert (result["verdict"], "scatter" in alarms(result)) == (verdict, verdict is None)


@pytest.mark.parametrize(("y_error", "turn"), [(0, 0), (0.0003, 0), (0, 0.01)])
def test_centres_that_are_the_nominal_grid(y_error, turn):
    job = case("plate-of-silica", settings={"rows": 4, "columns": 4})
    cells = [(row, column) for row in range(1, 5) for column in range(1, 5)]
    places = [complex(10 * c, 50 - 10 * r + y_error * math.sin(r * c)) * np.exp(1j * turn) for r, c in cells]
    rows = [f"{r},{c},{z.real:.5f},{z.imag:.5f}" for (r, c), z in zip(cells, places, strict=True)]
    table(job.with_name("centres.csv"), "row,column,x (mm),y (mm)", rows)
    result = calibrate(job)[1]
    assert (result["verdict"], list(alarms(result))) == (None, ["nominal_grid"])


def test_a_coarse_encoder_may_show_no_error_and_repeat_its_turns():
    work = EncoderWork(method="table", grade=7, resolution=20, points=12)
    job = encoder_job(Path(), work, np.random.default_rng(1))
    table("division.csv", "encoder (deg),table (deg)", [f"{30 * i % 360},{30 * i % 360}" for i in range(13)])
    assert (alarms(result := calibrate(job)[1]), result["results"]["repeatability"]["value"]) == ({}, 0)
    encoder_job(Path(), replace(work, resolution=0.1), np.random.default_rng(1))
    table("division.csv", "encoder (deg),table (deg)", [f"{30 * i % 360},{30 * i % 360}" for i in range(13)])
    assert list(alarms(calibrate(job)[1])) == ["copied_column"]


def test_copies_in_the_methods_without_limits():
    job = example("fibre")
    shutil.copy("fibre/fibre.csv", "fibre/test_fibre.csv")
    assert "copied_part" in alarms(calibrate(job)[1])
    job = example("confocal")
    table("confocal/noise.csv", "Ra (um)", ["0.08764"] * 10)
    assert "scatter" in alarms(calibrate(job)[1])


@pytest.mark.parametrize("step", [0.01, 0.1, 1])
def test_the_chance_of_no_change_agrees_with_a_simulation(step):
    draw = np.random.default_rng(1)
    shown = np.round((draw.uniform(0, step, 200_000) + draw.normal(0, 0.05, (2, 200_000))) / step)
    assert chance_of_no_change(step, 0.05) == pytest.approx(np.mean(shown[0] == shown[1]), abs=0.004)


@pytest.mark.slow
def test_the_short_form_of_the_study():
    assert study.outcomes(study.sound_job, range(60))[study.QUIET] >= 58
    for slip in study.POLYGON_SLIPS:
        assert study.outcomes(study.job_with(slip), range(8))[study.WITHHELD] >= 8 - 2 * (
            slip == "another polygon"
        )
