"""A corrected formula leaves a record intact but not reproduced, until somebody evaluates it again."""

import json
import shutil
from pathlib import Path

import pytest

from helpers import SAMPLES, pdf_text
from metrolab.certificates.verifying import differences
from metrolab.extend import Check
from metrolab.messages import Message
from metrolab.record.journal import read_journal
from metrolab_procedures.planimeter.evaluate import evaluate
from metrolab_procedures.planimeter.procedure import PlanimeterProcedure

BY = "--by", "Technician 1", "--json"


@pytest.fixture
def correct_the_formula(monkeypatch):
    def correct(*, revised=True):
        def with_a_larger_square(self, job, tables):
            square = job.standards.square.model_copy(update={"side_a": job.standards.square.side_a + 0.1})
            standards = job.standards.model_copy(update={"square": square})
            return evaluate(job.model_copy(update={"standards": standards}), tables["readings"])

        monkeypatch.setattr(PlanimeterProcedure, "evaluate", with_a_larger_square)
        monkeypatch.setattr(PlanimeterProcedure, "revision", PlanimeterProcedure.revision + revised)

    return correct


def state(metrolab, run):
    outcome = metrolab("verify", run, "--json")
    return outcome.status, outcome.json["intact"], outcome.json["reproduced"]


def test_a_draft_is_evaluated_again_on_the_record_and_then_signed(
    no_pdf, finished, sign, metrolab, correct_the_formula
):
    run = finished("planimeter")
    before = sign(run, "calibrator").json
    assert state(metrolab, run) == (0, True, True)
    assert metrolab("reevaluate", run, *BY).code == "amending.nothing_to_reevaluate"

    correct_the_formula()
    assert state(metrolab, run) == (0, True, False)
    assert metrolab("show", run, "--json").json["results"] == before["results"]
    assert sign(run, "checker").code == "signing.formulas_revised"

    after = metrolab("reevaluate", run, *BY).json
    assert after["results"]["reference_area"]["value"] == pytest.approx(70.12 * 70.03)
    revision = after["amendments"][0]["revision"]
    assert (after["signatures"], revision["new"]["method"] - revision["old"]["method"]) == ({}, 1)
    (first,) = (line for line in read_journal(Path("runs", run)) if line.kind == "complete")
    assert json.loads(json.dumps(first.body["results"])) == before["results"]
    assert state(metrolab, run) == (0, True, True)
    assert sign(run).json["number"] is not None


def test_an_issued_certificate_stays_until_it_is_replaced(finished, sign, metrolab, correct_the_formula):
    run = finished("planimeter")
    first = sign(run).json
    issued = Path(first["certificate"]).read_bytes()
    correct_the_formula()
    assert state(metrolab, run) == (0, True, False)
    assert Path(metrolab("certificate", run, "--json").json["certificate"]).read_bytes() == issued
    metrolab("reevaluate", run, *BY)
    second = sign(run).json
    assert second["replaces"] == first["number"] != second["number"]
    assert "The formulas of the evaluation were corrected" in " ".join(pdf_text(second["certificate"]))


def test_a_difference_that_no_revision_explains_is_a_failure(
    no_pdf, finished, sign, metrolab, correct_the_formula
):
    run = finished("planimeter")
    correct_the_formula(revised=False)
    assert state(metrolab, run) == (1, True, False)
    assert sign(run, "calibrator").code == "signing.does_not_verify"
    assert metrolab("reevaluate", run, *BY).code == "amending.does_not_verify"


def test_a_result_of_a_later_revision_is_not_taken_back(
    no_pdf, finished, metrolab, correct_the_formula, monkeypatch
):
    with monkeypatch.context() as later:
        later.setattr(PlanimeterProcedure, "revision", 99)
        run = finished("planimeter")
    correct_the_formula()
    assert metrolab("reevaluate", run, *BY).code == "amending.does_not_verify"


def test_a_changed_file_is_no_matter_of_revision(no_pdf, finished, metrolab, correct_the_formula):
    run = finished("planimeter")
    correct_the_formula()
    Path("runs", run, "inputs", "readings.csv").write_text("changed", encoding="utf-8")
    assert state(metrolab, run) == (1, False, False)
    assert metrolab("reevaluate", run, *BY).code == "amending.does_not_verify"


def test_a_pass_of_the_first_release_that_a_later_check_doubts(no_pdf, lab, sign, metrolab):
    run = shutil.copytree(SAMPLES / "revised-draft-format-1", Path("runs", "stored"))
    assert (metrolab("show", run, "--json").json["verdict"], *state(metrolab, run)) == (
        "pass",
        0,
        True,
        False,
    )
    assert sign(run, "calibrator").code == "signing.formulas_revised"
    assert metrolab("reevaluate", run, *BY).json["verdict"] is None
    assert sign(run).json["number"] is not None


def test_a_check_that_has_begun_to_fail_must_reach_the_certificate(
    no_pdf, finished, sign, metrolab, monkeypatch
):
    run = finished("planimeter")

    def with_a_doubt(self, job, tables):
        out = evaluate(job, tables["readings"])
        out.check(Check("copied", False, "The readings may be copies."))
        return out

    monkeypatch.setattr(PlanimeterProcedure, "evaluate", with_a_doubt)
    monkeypatch.setattr(PlanimeterProcedure, "revision", PlanimeterProcedure.revision + 1)
    refused = sign(run, "calibrator")
    assert refused.code == "signing.formulas_revised" and "may be copies" in refused.json["error"]
    assert metrolab("reevaluate", run, *BY).json["deviations"] == ["The readings may be copies."]


def test_a_reworded_cell_of_a_table_is_no_difference():
    stored = [{"state": Message("lab.state", "mark {number} is worn", number=3)}]
    reworded, other = (
        [{"state": Message("lab.state", "worn: {number}", number=number)}] for number in (3, 4)
    )
    assert [len(list(differences(stored, again, "marks"))) for again in (reworded, other)] == [0, 1]
