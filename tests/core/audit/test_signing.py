"""From draft to issued, amendments, and verification."""

import json
import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing
from datetime import datetime
from pathlib import Path

import pytest
from pydantic import ValidationError

from helpers import SAMPLES, all_runs, edit, example, pdf_text, write_rig_job
from metrolab.certificates.amending import amend_run
from metrolab.certificates.signing import unstated
from metrolab.certificates.verifying import verify_run
from metrolab.lab.folder import Lab
from metrolab.lab.settings import LabSettings
from metrolab.messages import arguments_named, code_of, mentions
from metrolab.record.certificate_state import SIGNERS
from metrolab.record.journal import _chain
from metrolab.record.replay import read_record
from metrolab.results.result import result_of
from refusals import refused

YEAR = datetime.now().astimezone().year


def test_three_signatures_issue_it(finished, sign, metrolab):
    run = finished()
    draft = sign(run, "calibrator", "checker").json
    assert (draft["number"], all("DRAFT" in page for page in pdf_text(draft["certificate"]))) == (None, True)
    issued = sign(run, "approver").json
    pages = pdf_text(issued["certificate"])
    assert issued["number"] == f"CAL-{YEAR}-0001" and all(
        issued["number"] in page and "DRAFT" not in page for page in pages
    )
    assert all(name in pages[0] for name in ("Technician 1", "Technician 2", "Head of laboratory"))
    assert not Path(draft["certificate"]).exists()
    # By its number; and the same bytes again, even if the file is lost.
    content = Path(issued["certificate"]).read_bytes()
    Path(issued["certificate"]).unlink()
    assert (
        Path(metrolab("certificate", issued["number"], "--json").json["certificate"]).read_bytes() == content
    )
    assert metrolab("verify", run).status == 0


@pytest.mark.parametrize(
    ("before", "role", "by", "code", "named"),
    [
        ([], "calibrator", "Somebody", "lab.unknown_person", "Somebody"),
        ([], "approver", "Technician 1", "signing.role_not_held", "Technician 1"),
        (["calibrator"], "checker", "technician  1", "signing.calibrator_is_checker", "Technician"),
        (["checker"], "calibrator", "Technician 2", "signing.calibrator_is_checker", "Technician"),
        (["calibrator"], "calibrator", "Technician 2", "signing.already_signed", "Technician 1"),
        (["calibrator"], "approver", "Head of laboratory", "signing.approver_is_last", SIGNERS["checker"]),
    ],
)
def test_who_may_not_sign(no_pdf, finished, sign, metrolab, before, role, by, code, named):
    run = finished("planimeter")
    if before:
        sign(run, *before)
    outcome = metrolab("sign", run, "--as", role, "--by", by, "--json")
    assert (outcome.status, outcome.code, named in outcome.err) == (2, code, True), outcome.err


@pytest.mark.parametrize("route", ["rig", "export", "standard", "replay", "register"])
@pytest.mark.usefixtures("no_pdf")
def test_a_simulated_run_cannot_be_issued(finished, sign, metrolab, route):
    if route == "standard":
        finished("planimeter", standards={"square": {"simulated": True}})
    elif route == "register":
        job = write_rig_job(parts=["permutation"], method="permutation")
        edit(job, "parts:", "register_as: P-12\nparts:")
        metrolab("run", job, "--yes")
        assert "simulated: true" in Path("standards/P-12.yaml").read_text(encoding="utf-8")
    else:
        first = metrolab("run", "planimeter", "--yes", "--json").json
        if route == "export":
            metrolab("export", "last", "--to", "out")
            metrolab("run", "out/job.yaml")
        elif route == "replay":
            edit("standards/SQUARE-70.yaml", "simulated: true", "")
            edit(Path(first["folder"], "wire.log"), '"address": "sim"', '"address": "COM6"')
            assert (
                metrolab(
                    "run", "planimeter", "--rig", Path(first["folder"], "wire.log"), "--yes", typed="\n" * 40
                ).status
                == 0
            )
    assert (
        metrolab("amend", "last", "--by", "Technician 1", "--reason", "x", "--set", "simulated=false").status
        == 2
    )
    outcome = sign("last")
    assert (outcome.status, outcome.code, Path("certificates.json").exists()) == (
        2,
        "signing.simulated",
        False,
    )


@pytest.mark.slow
def test_two_issued_at_once_get_two_numbers(finished, sign):
    runs = [finished("planimeter") for _ in range(3)]
    for run in runs:
        sign(run, "calibrator", "checker")
    command = [
        sys.executable,
        "-m",
        "metrolab",
        "sign",
        "--as",
        "approver",
        "--by",
        "Head of laboratory",
        "--json",
    ]
    processes = [
        subprocess.Popen([*command, run], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL)
        for run in (*runs[:2], runs[0])
    ]
    numbers = [json.loads(process.communicate()[0]).get("number") for process in processes]
    assert sorted(filter(None, numbers)) == [f"CAL-{YEAR}-0001", f"CAL-{YEAR}-0002"]
    Path("certificates.json").unlink()
    assert sign(runs[2], "approver").json["number"] == f"CAL-{YEAR}-0003"


def test_the_numbers_pattern():
    settings = LabSettings(numbering="校/{number:03}/{year}")
    assert (
        settings.next_number(2027, ["校/007/2026", "校/998/2027", "校/999/2027", "other 5000"])
        == "校/1000/2027"
    )
    assert settings.next_number(2028, ["校/999/2027"]) == "校/001/2028"
    with pytest.raises(ValidationError) as caught:
        LabSettings(numbering="{year}-{n}")
    assert [code_of(str(each["ctx"]["error"])) for each in caught.value.errors()] == ["lab.bad_numbering"]


def amend(metrolab, run, *changes):
    return metrolab("amend", run, "--by", "Technician 1", "--reason", "a slip of the pen", *changes, "--json")


@pytest.mark.slow
def test_an_amendment_voids_the_signatures_and_replaces_the_certificate(finished, sign, metrolab):
    run = finished()
    first = sign(run).json
    original = Path(first["certificate"]).read_bytes()
    draft = amend(metrolab, run, "--set", "item.serial=0043", "--set", "customer.name=A = B").json
    assert (draft["signatures"], draft["number"], draft["replaces"], draft["item"]["serial"]) == (
        {},
        None,
        first["number"],
        "0043",
    )
    second = sign(run).json
    text = " ".join(pdf_text(second["certificate"]))
    for words in (
        f"CAL-{YEAR}-0002",
        f"Replaces No. {first['number']}",
        "a slip of the pen",
        f"was '{first['item']['serial']}'",
        "A = B",
    ):
        assert words in text.replace("’", "'").replace("‘", "'")
    assert (Path(first["certificate"]).read_bytes(), metrolab("verify", run).status) == (original, 0)
    assert first["number"] in Path(second["certificate"]).with_suffix(".xml").read_text(encoding="utf-8")
    assert [each["serial"] for each in (run["item"] for run in metrolab("runs", "--json").json)] == ["0043"]


def numbers_of(metrolab, run, part):
    return [
        each["number"]
        for each in metrolab("show", run, "--readings", "--json").json["readings"]
        if each["part"] == part
    ]


def test_an_excluded_reading_stays_and_never_buys_a_pass(no_pdf, finished, metrolab):
    run = finished("plate")
    before = metrolab("show", run, "--json").json
    after = amend(metrolab, run, "--exclude", numbers_of(metrolab, run, "centres")[7]).json
    assert (before["verdict"], after["verdict"], after["reading_count"]) == (
        "pass",
        None,
        before["reading_count"],
    )
    assert len(after["tables"]["positions"]) == len(before["tables"]["positions"]) - 1
    deviations = result_of(read_record(Path("runs", run)))["deviations"]
    (excluded,) = (text for text in deviations if code_of(text) == "result.reading_excluded")
    assert "a slip of the pen" in excluded and excluded in after["deviations"]
    metrolab("export", run, "--to", "out")
    assert (
        Path("out/unused/centres.csv").exists(),
        metrolab("run", "out/job.yaml", "--json").json["verdict"],
    ) == (True, None)


@pytest.mark.parametrize(
    ("changes", "code", "named"),
    [
        (["--exclude", 4], "amending.cannot_evaluate", ""),
        (["--exclude", 999], "amending.no_such_reading", "999"),
        (["--set", "settings.grade=7"], "amending.unknown_detail", "settings.grade"),
        (["--set", "interval=soon"], "job.unreadable_interval", "interval"),
        (["--set", "date=2999-01-01"], "amending.cannot_evaluate", ""),
        ([], "amending.incomplete", ""),
    ],
)
def test_an_amendment_that_is_refused_changes_nothing(no_pdf, finished, sign, metrolab, changes, code, named):
    run = finished()
    sign(run, "calibrator")
    outcome = amend(metrolab, run, *changes)
    assert (outcome.code, named in outcome.err) == (code, True)
    assert list(metrolab("show", run, "--json").json["signatures"]) == ["calibrator"]


def test_a_date_cannot_be_amended_into_the_future(no_pdf, finished):
    record = read_record(Path("runs", finished()))
    with refused("amending.cannot_evaluate", "amending.future_date"):
        amend_run(record, Lab(Path.cwd()), "Technician 1", "A slip", {"date": "2999-01-01"}, [])


def tamper(run, change, *, rechain=False):
    with closing(sqlite3.connect(Path("runs", run, "record.sqlite"))) as db, db:
        db.executescript("DROP TRIGGER no_update; DROP TRIGGER no_delete")
        db.execute(change)
        previous = ""
        for row in db.execute("SELECT number, time, kind, body FROM entries").fetchall() if rechain else ():
            db.execute(
                "UPDATE entries SET hash = ? WHERE number = ?", (previous := _chain(previous, *row), row[0])
            )


def failure(metrolab, run):
    """Gives the problems that `metrolab verify` prints, with their ids."""
    outcome = metrolab("verify", run, "--json")
    assert (outcome.status, outcome.json["ok"]) == (1, False)
    problems = verify_run(Path("runs", run).resolve(), Lab(Path.cwd()))["problems"]
    assert problems == outcome.json["problems"]
    return problems


@pytest.mark.parametrize("rechain", [False, True])
def test_one_changed_reading(no_pdf, lab, metrolab, sign, rechain):
    run = metrolab("run", write_rig_job(), "--yes", "--json").json["run"]
    tamper(
        run,
        """UPDATE entries SET body = json_set(body, '$.row.autocollimator', '1.5 arcsec')
        WHERE body LIKE '{"key":"5","place%'""",
        rechain=rechain,
    )
    problems = failure(metrolab, run)
    if rechain:
        assert "tables.division.5.error_arcsec" in " ".join(problems)
    else:
        (problem,) = problems
        assert (code_of(problem), mentions(problem, "journal.a_reading")) == ("journal.changed", True)
        assert list(arguments_named("part", problem)) == ["division"] and " 5)" in problem
    assert sign(run, "calibrator").status == 2


def test_one_changed_byte_of_a_picture_or_of_the_certificate(lab, metrolab, finished, sign):
    pictured = metrolab(
        "run", SAMPLES.parents[1] / "configs/validation/fibre.yaml", "--rig", "fibre-bench", "--yes", "--json"
    ).json
    issued = sign(finished("planimeter")).json
    for result, name in (
        (pictured, "pictures/fibre-2.png"),
        (pictured, "wire.log"),
        (issued, Path(issued["certificate"]).name),
    ):
        path = Path(result["folder"], name)
        original = path.read_bytes()
        path.write_bytes(original[:900] + bytes([original[900] ^ 1]) + original[901:])
        assert [code_of(text) for text in failure(metrolab, result["run"]) if path.name in text][:1] == [
            "record.file_changed"
        ]
        path.unlink()
        assert [code_of(text) for text in failure(metrolab, result["run"]) if path.name in text][:1] == [
            "record.file_missing"
        ]
        path.write_bytes(original)
        assert metrolab("verify", result["run"]).status == 0


def test_a_journal_that_has_lost_its_end(no_pdf, finished, sign, metrolab):
    run = finished("planimeter")
    number = sign(run).json["number"]
    tamper(run, "DELETE FROM entries WHERE number > (SELECT number FROM entries WHERE kind = 'complete')")
    (problem,) = failure(metrolab, run)
    assert (code_of(problem), problem.arguments["number"]) == ("verifying.issue_lost", number)


def test_a_stored_list_of_certificates_of_format_1(no_pdf, finished, sign):
    shutil.copy(SAMPLES / "certificates-format-1.json", "certificates.json")
    edit("lab.yaml", "CAL-{year}-", "A")
    assert sign(finished("planimeter")).json["number"] == "A0042"


def test_an_export_does_not_launder_an_excluded_point(metrolab, no_pdf):
    job = example("table", settings={"zero_limit": "0.8 arcsec"}, data={"zero": "zero.csv"})
    returns = "".join(f"0,{error}\n" for error in [0, 0.1] * 6 + [3])
    job.with_name("zero.csv").write_text(f"encoder (arcsec),table (arcsec)\n{returns}", encoding="utf-8")
    run = metrolab("run", job, "--json").json
    assert run["verdict"] == "fail"
    assert (
        amend(metrolab, "last", "--exclude", numbers_of(metrolab, "last", "zero")[-1]).json["verdict"] is None
    )
    metrolab("export", "last", "--to", "out")
    assert metrolab("run", "out/job.yaml", "--json").json["verdict"] is None


@pytest.mark.parametrize(("to", "file"), [("out", "out/readings.csv"), ("out.xlsx", "out.xlsx")])
def test_exported_readings_keep_their_marks(metrolab, no_pdf, to, file):
    metrolab("run", example("planimeter", simulated=True))
    metrolab("export", "last", "--to", to)
    again = example("planimeter", data={"readings": f"../{file}"})
    assert metrolab("run", again, "--json").json["simulated"]
    amend(metrolab, "last", "--exclude", 7, "--exclude", 8)
    metrolab("export", "last", "--to", "amended.xlsx")
    outcome = metrolab("run", example("planimeter", data={"readings": "../amended.xlsx"}), "--json")
    assert (outcome.status, outcome.code, " 8: " in outcome.err) == (2, "tables.superseded", True)


def test_a_cmc_of_an_unknown_method_is_refused(metrolab):
    Path("lab.yaml").write_text("cmc: [{procedure: encodr, U: 1 arcsec}]", encoding="utf-8")
    outcome = metrolab("run", example("table"), "--json")
    assert (outcome.status, outcome.code, "'encoder'" in outcome.err) == (
        2,
        "lab.cmc_unknown_procedure",
        True,
    )


@pytest.mark.parametrize("entry", ["U: 1 um", "U: 1 arcsec, results: [division_error]"])
def test_a_cmc_that_fits_nothing_is_not_passed_over(metrolab, no_pdf, entry):
    Path("lab.yaml").write_text(f"cmc: [{{procedure: encoder, {entry}}}]", encoding="utf-8")
    outcome = metrolab("run", example("table"))
    (record,) = all_runs()
    (warning,) = (
        text for text in result_of(record)["warnings"] if code_of(text) == "result.cmc_does_not_apply"
    )
    assert (outcome.status, warning in outcome.out + outcome.err) == (0, True)
    assert warning.arguments["results"].startswith("division_error_pv")


def test_whoever_signs_is_told_what_the_certificate_lacks(no_pdf, finished, sign, metrolab):
    run = finished()
    (lack,) = (
        text
        for text in unstated(read_record(Path("runs", run)))
        if mentions(text, "signing.customers_address")
    )
    assert lack in sign(run, "calibrator").err
