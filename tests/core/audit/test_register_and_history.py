"""The register, an item's history, the index of runs, and the validation report."""

import shutil
from datetime import datetime, timedelta
from pathlib import Path

import pytest
import yaml

from helpers import (
    calibrate,
    edit,
    example,
    merged,
    pdf_text,
    sharp_job,
    worst_miss,
    write_rig_job,
    write_yaml,
)
from metrolab.messages import code_of
from metrolab.record.replay import read_record
from metrolab.results.result import result_of
from metrolab.validation import validating


def test_standards_shows_what_is_due(metrolab):
    today = datetime.now().astimezone().date()
    for name, days in (("LATE", -1), ("TODAY", 0), ("SOON", 60), ("FINE", 61)):
        write_yaml(
            f"standards/{name}.yaml",
            {"valid_until": str(today + timedelta(days)), "faces": 12, "uncertainty": {"u": "1 um"}},
        )
    write_yaml("standards/OPEN.yaml", {"name": "No date"})
    write_yaml("standards/BAD.yaml", {"valid_until": "03/04/2026"})
    listed = metrolab("standards", "--json").json
    assert [(each["id"], each["state"]) for each in listed] == [
        ("BAD", "unreadable"), ("LATE", "overdue"), ("TODAY", "due"), ("SOON", "due"),
        ("FINE", "valid"), ("OPEN", "no date"),
    ]  # fmt: skip
    assert [line.split()[0] for line in metrolab("standards").out.splitlines() if "OVERDUE" in line] == [
        "LATE"
    ]


def test_a_permutation_enters_its_polygon_and_a_later_job_uses_it(no_pdf, metrolab):
    job = write_rig_job(parts=["permutation"], method="permutation")
    edit(job, "parts:", "register_as: P-12\ninterval: 12 months\nparts:")
    first = metrolab("run", job, "--yes", "--json").json
    (entry,) = metrolab("standards", "--json").json
    assert (entry["certificate"], entry["name"], entry["serial"], entry["state"]) == (
        first["run"],
        "12-face polygon",
        None,
        "valid",
    )
    later = write_yaml(
        "later.yaml",
        merged(sharp_job() | {"rig": "rig.yaml", "parts": ["division"]}, {"standards": {"polygon": "P-12"}}),
    )
    record, result = calibrate(later, yes=True)
    found = [float(face["deviation"].split()[0]) for face in record.job["standards"]["polygon"]["deviations"]]
    assert found == pytest.approx([row["deviation_arcsec"] for row in first["tables"]["polygon"]], abs=1e-4)
    assert worst_miss(record, result) < 0.2
    edit(job, "P-12", "P-13")
    edit(job, "- permutation", "- repeatability")
    assert metrolab("run", job, "--json").code == "encoder.register_needs_permutation"


def test_history_flags_only_a_change_that_the_uncertainties_do_not_explain(metrolab, monkeypatch):
    # Not `no_pdf`, since the plot is wanted.
    monkeypatch.setattr("metrolab.certificates.documents.render_pdf", lambda *_: b"")
    for day, side in (
        ("2025-05-01", "70.025 mm"),
        ("2023-05-01", "70.02 mm"),
        ("2024-05-01", "70.02 mm"),
        ("2026-05-01", "70.6 mm"),
    ):
        metrolab(
            "run",
            example("planimeter", date=day, item={"serial": "a-1"}, standards={"square": {"side_a": side}}),
        )
    metrolab("run", example("planimeter", item={"serial": "A-1"}, simulated=True))
    runs = metrolab("history", "A-1", "--plot", "h.png", "--json").json
    assert [(run["date"][:4], run["flagged"]) for run in runs[:4]] == [
        ("2023", False),
        ("2024", False),
        ("2025", False),
        ("2026", True),
    ]
    assert (runs[4]["results"]["relative_error"]["change"], Path("h.png").stat().st_size > 10_000) == (
        None,
        True,
    )
    assert "BEYOND" in metrolab("history", "A-1").out and metrolab("history", "other").status == 2


def test_the_index_follows_the_folders(metrolab):
    def listed():
        return [(run["run"], run["certificate"] is not None) for run in metrolab("runs", "--json").json]

    first, second = (calibrate(example("planimeter"))[0] for _ in range(2))
    assert listed() == [(first.id, False), (second.id, False)]
    metrolab("certificate", first.id)
    shutil.move(second.folder, "away")
    assert listed() == [(first.id, True)]
    shutil.move("away", second.folder)
    Path("runs/.index.sqlite").write_bytes(b"damaged" * 1000)
    assert listed() == listed() == [(first.id, True), (second.id, False)]
    shown = metrolab("show", first.id, "--json").json
    assert metrolab("runs", "--json").json[0] == {
        key: value for key, value in shown.items() if key not in ("results", "tables")
    }


@pytest.mark.slow
def test_validate(metrolab, monkeypatch):
    # Each method's own tests have the longer study.
    study = validating._coverage
    monkeypatch.setattr(validating, "_coverage", lambda plan, _runs: study(plan, 2))
    outcome = metrolab("validate", "--json")
    text = " ".join(pdf_text(outcome.json["report"]))
    assert (
        outcome.status,
        len(outcome.json["coverage"]),
        len({each["example"] for each in outcome.json["examples"]}),
    ) == (0, 5, 11)
    assert all(
        words in text
        for words in (
            "Software Validation Report",
            "numpy",
            "Table A.1 prints",
            "Obtained",
            "5 of 5 coverage",
        )
    )


def test_validate_can_fail(metrolab, monkeypatch):
    monkeypatch.setattr("metrolab.analysis.budget.coverage_factor", lambda *_: 1.0)
    monkeypatch.setattr(
        "metrolab.validation.validating.covered",
        lambda job, lab, rig, seeds: [[seed % 3 == 0] for seed in seeds],
    )
    outcome = metrolab("validate", "--json")
    assert (outcome.status, any(each["passed"] for each in outcome.json["coverage"])) == (1, False)
    assert not all(each["passed"] for each in outcome.json["examples"])
    assert all("FAILED" in page for page in pdf_text(outcome.json["report"]))


def test_a_registered_standard_is_traced_to_its_issued_certificate(finished, sign, metrolab):
    run = finished("permutation", register_as="P-1", date="2026-03-01")
    metrolab("export", run, "--to", "later")
    later = yaml.safe_load(Path("later/job.yaml").read_text(encoding="utf-8"))
    later["standards"]["polygon"] = "P-1"

    def used(day):
        return metrolab("run", write_yaml("later/job.yaml", later | {"date": day}), "--json")

    def unissued(result):
        warnings = result_of(read_record(Path(result["folder"])))["warnings"]
        return [text.arguments["run"] for text in warnings if code_of(text) == "prepare.standard_not_issued"]

    early = used("2026-02-28")
    assert (early.code, "polygon" in early.err, "2026-03-01" in early.err) == (
        "validity.before_standard",
        True,
        True,
    )
    assert unissued(used("2026-03-02").json) == [run]
    number, result = sign(run).json["number"], used("2026-03-02").json
    assert number in " ".join(pdf_text(result["certificate"])) and unissued(result) == []
