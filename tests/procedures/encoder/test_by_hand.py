"""A whole calibration typed into the real command, with no instrument and no simulation."""

from pathlib import Path

import pytest

from helpers import write_rig_job
from metrolab.record.replay import read_record
from metrolab.results.result import result_of
from sayings import said, watch_terminal

pytestmark = pytest.mark.usefixtures("no_pdf")

MANUAL = {role: {"driver": "manual"} for role in ("table", "encoder", "autocollimator")}
# Inspection, mounting, coupling, soak, warm-up, alignment, the table's reading.
SET_UP = ["", "", "y", "3 h", "15", "", "0"]
# Each point: Enter after each turn of the table, then encoder and autocollimator. Then the review.
SIGN_CHECK = ["", "", "0", "0", "", "0 1 40", "-100", ""]
# The autocollimator counts down. Faces 1, 4, 7 and 10 deviate by 0, -2.8, 3.3 and -0.4″.
START, SECOND, THIRD = ["", "", "0", "0"], ["", "90", "-1,8"], ["", "180°00'01\"", "2.3"]
REST = [["", "270", "0.1"], ["", "0", "0.1"]]
ERRORS = [0, 1.0, 0, 0.5]


def typing(metrolab, *answers, instruments=MANUAL, options=()):
    lines = [*SET_UP, *SIGN_CHECK, *(line for group in answers for line in group)]
    job = write_rig_job(instruments, points=4, resolution="1 arcsec", settle="0 s")
    return metrolab("run", job, "--json", *options, typed="".join(f"{line}\n" for line in lines))


def errors(outcome):
    assert outcome.status == 0, outcome.err
    return [row["error_arcsec"] for row in outcome.json["tables"]["division"]]


def superseded(outcome):
    return [r.row for r in read_record(Path(outcome.json["folder"])).readings if r.superseded]


def test_a_typed_calibration(metrolab, monkeypatch):
    shown = watch_terminal(monkeypatch)
    outcome = typing(metrolab, START, SECOND, THIRD, *REST, [""])
    assert errors(outcome) == ERRORS
    assert not outcome.json["simulated"]
    step = said(shown, "cli.step", step="9", steps="12", stage="encoder.division")
    assert said(step, "encoder.point_of", point="2", total="4") and said(step, "encoder.on_face", face="4")
    assert said(shown, "manual.turn_forward", angle="90°00′00.0″")
    assert said(shown, "cli.time_left") or said(shown, "cli.time_left_unknown")


def test_what_is_no_reading_is_asked_again(metrolab, monkeypatch):
    shown = watch_terminal(monkeypatch)
    outcome = typing(
        metrolab, START, ["", "", "9o", "90 61 0", "90", "-1,800", "5 mm", "-1.8"], THIRD, *REST, [""]
    )
    assert errors(outcome) == ERRORS
    assert len(said(shown, "dialogue.not_taken")) == 5


def test_an_odd_reading_is_questioned_at_once(metrolab, monkeypatch):
    shown = watch_terminal(monkeypatch)
    outcome = typing(metrolab, START, ["", "9", "n", "90", "180", "", "90", "-1.8"], THIRD, *REST, [""])
    assert errors(outcome) == ERRORS
    assert said(shown, "encoder.reading_not_near", expected="90°00′00″")
    assert said(shown, "encoder.unusually_large_error", error="+182.8")
    assert [row["autocollimator"] for row in superseded(outcome)] == ["-180.0 arcsec"]


def test_back_corrects_this_point_or_the_one_before(metrolab):
    outcome = typing(
        metrolab, START, ["", "90 0 5", "back", "90", "2.8", "back", "90", "-1.8"], THIRD, *REST, [""]
    )
    assert errors(outcome) == ERRORS
    assert [row["autocollimator"] for row in superseded(outcome)] == ["-2.8 arcsec"]


def test_the_review_corrects_any_point_and_keeps_the_first_entry(metrolab):
    outcome = typing(metrolab, START, ["", "90", "1.8"], THIRD, *REST, ["9", "2", "90", "-1.8", ""])
    assert errors(outcome) == ERRORS
    assert [row["autocollimator"] for row in superseded(outcome)] == ["-1.8 arcsec"]


def test_when_the_typing_ends_the_readings_are_kept(metrolab):
    outcome = typing(metrolab, START, SECOND)
    assert (outcome.status, outcome.json["status"], outcome.json["reading_count"]) == (3, "interrupted", 4)


@pytest.mark.parametrize("role", ["table", "encoder"])
def test_yes_never_supplies_a_reading(metrolab, role):
    manual = MANUAL if role == "table" else MANUAL | {"table": {"driver": "manual", "scale": False}}
    outcome = metrolab(
        "run", write_rig_job(manual), "--json", "--yes", typed="\n\n" if role == "encoder" else ""
    )
    assert (outcome.status, outcome.json["reading_count"]) == (3, 0)
    reason = result_of(read_record(Path(outcome.json["folder"])))["reason"]
    assert said(reason, f"manual.type_{role}_angle")
