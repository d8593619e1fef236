from pathlib import Path

from helpers import example, pdf_text


def test_the_demo_certificate_has_everything_that_a_certificate_must(metrolab):
    result = metrolab("demo", "--json", "--operator", "Technician 1").json
    found = pdf_text(result["certificate"])
    for number, page in enumerate(found, start=1):
        for needed in (result["run"], f"Page {number} of {len(found)}", "DRAFT", "SIMULATED"):
            assert needed in page
    assert "End of certificate" in found[-1]
    text = " ".join(found)
    for needed in [
        *(
            "Calibration Certificate",
            "Example Calibration Laboratory",
            "1 Example Street",
            "Place of calibration",
        ),
        *("Example Ltd", "1 High Street", "Example Instruments", "R-90", "0042", "No visible damage"),
        *(
            "Date of calibration",
            "Date of issue",
            "JJF 1115-2004",
            "Coupling Fitted",
            "Deviations from the method",
        ),
        *("POLY-24", "EX-2026-0101", "Example Metrology Institute", "U = 0.3″ (k = 2)", "2099-12-31"),
        *("°C to", "change within an hour", "relative humidity", "coverage probability of about 95 %"),
        *("Division error at each point", "Harmonics", "Uncertainty budget", "Polygon, second face"),
        *("Pass. The item meets", "Decision rule: simple", "Calibrated by Technician 1", "Checked by"),
        *("Approved by", "Seal", "hold only for the item", "not valid without", "may not be reproduced"),
    ]:
        assert needed in text
    assert "Recommended interval" not in text


def test_a_certificate_from_files_prints_the_rounded_result_and_claims_no_date(metrolab):
    result = metrolab("run", example("polygon", interval="12 months"), "--json").json
    text = " ".join(pdf_text(result["certificate"]))
    assert "Division error, peak to valley 1.80″ 0.41″ 1.99" in text
    assert "Date of calibration Not stated" in text
    assert "Recommended interval 12 months" in text
    assert "Environment Not logged" in text
    assert "SIMULATED" not in text
    assert "−0.00" not in text


def test_a_failure_and_its_deviations_are_printed(metrolab):
    outcome = metrolab("run", example("table", settings={"grade": 2}), "--json")
    text = " ".join(pdf_text(outcome.json["certificate"]))
    assert outcome.status == 1
    assert "Fail. The item does not meet" in text
    assert "grade 2 asks for the permutation method" in text
    assert "Pass" not in text


def test_what_users_typed_stays_text(metrolab):
    item = {"name": '#panic("x") *b* $x$ [c]', "maker": "长春光电 Öl", "model": "ሀ\x07"}
    text = pdf_text(metrolab("run", example("table", item=item), "--json").json["certificate"])[0]
    for needed in (item["name"], "长春光电", "Öl", "[U+1200][U+0007]"):
        assert needed in text


def test_the_same_run_gives_the_same_bytes(metrolab):
    draft = Path(metrolab("run", example("permutation"), "--json").json["certificate"])
    assert (
        metrolab("certificate", "last", "--format", "pdf", "--language", "en", "--output", "a/b.pdf").status
        == 0
    )
    assert Path("a/b.pdf").read_bytes() == draft.read_bytes()
