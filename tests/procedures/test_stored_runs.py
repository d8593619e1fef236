"""What a release has stored opens in every later one. These samples are never made again."""

import shutil
from pathlib import Path

import pytest

from helpers import SAMPLES, pdf_text
from metrolab.lab.folder import Lab

METHODS = ["encoder", "plate", "planimeter", "confocal", "fibre"]


def stored(method):
    return Path(shutil.copytree(SAMPLES / f"{method}-run-format-1", "校准 #1%/run")).resolve()


@pytest.mark.parametrize("method", METHODS)
def test_it_opens_and_evaluates_to_the_same_result(metrolab, method):
    folder = stored(method)
    verified = metrolab("verify", folder, "--json").json
    assert (verified["problems"], verified["evaluated"]) == ([], True)
    result = metrolab("show", folder, "--json").json
    assert result["procedure"] == method and result["results"]
    assert result["run"] in " ".join(pdf_text(metrolab("certificate", folder, "--json").json["certificate"]))


def test_an_issued_certificate_keeps_its_amendment_its_signatures_and_its_bytes(metrolab):
    folder = stored("planimeter")
    result = metrolab("show", folder, "--json").json
    assert (result["number"], result["item"]["serial"]) == ("CAL-2026-0001", "A-0118")
    assert result["signatures"]["checker"]["by"] == "Technician 2"
    metrolab("certificate", folder, "--output", "again.pdf")
    assert Path("again.pdf").read_bytes() == (folder / "certificate-CAL-2026-0001.pdf").read_bytes()


@pytest.mark.usefixtures("no_pdf")
def test_a_stored_job_rig_register_and_lab_still_run(metrolab):
    inputs = stored("encoder") / "inputs"
    shutil.copytree(inputs, "standards")
    shutil.copy(SAMPLES / "lab-format-1.yaml", "lab.yaml")
    assert Lab(Path()).settings().people[2].roles == ["checker", "approver"]
    again = metrolab("run", inputs / "job.yaml", "--rig", inputs / "rig.yaml", "--json").json
    assert again["parts"] == metrolab("show", inputs.parent, "--json").json["parts"]


@pytest.mark.parametrize("method", METHODS)
def test_a_formula_does_not_change_without_its_revision(metrolab, method):
    """After raising a revision, store the method's worked example again, beside the older samples."""
    found = [metrolab("verify", folder, "--json").json for folder in SAMPLES.glob(f"revisions/{method}-*")]
    assert all(each["intact"] for each in found)
    assert [each["differences"] for each in found if each["revision"] == each["present_revision"]] == [[]]


def test_a_run_of_format_2_keeps_its_amendment_its_signature_and_its_chinese(metrolab, monkeypatch):
    folder = SAMPLES / "revisions" / "planimeter-2.2"
    result = metrolab("show", folder, "--json").json
    assert (result["item"]["serial"], result["signatures"]["calibrator"]["by"]) == ("A-0119", "Technician 1")
    monkeypatch.setenv("METROLAB_LANGUAGE", "zh")
    assert result["results"]["relative_error"]["label"] not in metrolab("show", folder).out
