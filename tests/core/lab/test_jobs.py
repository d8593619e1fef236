from pathlib import Path

import pytest

from helpers import EXAMPLES, calibrate, edit, example, write_yaml
from metrolab.errors import InputError
from metrolab.lab.folder import find_lab
from refusals import at, refused


@pytest.fixture
def job():
    path = example("table")
    path.write_bytes((EXAMPLES / "encoder-table" / "job.yaml").read_bytes())
    return path


@pytest.mark.parametrize(
    ("old", "new", "code", "named"),
    [
        (
            "resolution: 0.1 arcsec",
            "resolution: 0.1",
            "units.no_unit",
            [f"{at(4)}: settings.resolution: '0.1'"],
        ),
        (
            "resolution:",
            "resolutoin:",
            "schema.unknown_key",
            [f"{at(4)}: settings.resolutoin: ", "'resolution'"],
        ),
        (
            "resolution: 0.1",
            "resolution: 1,234",
            "units.ambiguous_number",
            [f"{at(4)}: settings.resolution: '1,234'"],
        ),
        ("resolution: 0.1", "resolution: -0.1", "schema.not_greater", ["settings.resolution: ", " 0"]),
        ("dof: 50", "dof: 2, 5", "schema.unknown_key", [f"{at(9)}: ", ".5: "]),
        ("grade: 3", "grade: 3, Grade: 4", "yaml.key_twice", [f"{at(4)}: 'Grade'"]),
        (
            "{band: 1 arcsec,",
            "{u: 1 arcsec, K: 2,",
            "standard.not_one_form",
            ["standards.table.uncertainty: "],
        ),
        ("grade: 3", "grade: 8", "schema.too_large", ["settings.grade: ", " 7"]),
        ("grade: 3", "grade: 3, grade: 4", "yaml.key_twice", [f"{at(4)}: 'grade'"]),
        (
            "procedure: encoder",
            "procedure: encodr",
            "plugins.not_installed",
            [f"{at(2)}: procedure: ", "'encoder'"],
        ),
        ("procedure: encoder", "", "prepare.no_procedure", ["procedure: "]),
        ("procedure: encoder", "procedure: encoder\nformat: 2", "schema.newer_format", ["1, ", " 2"]),
        (
            "procedure: encoder",
            "procedure: encoder\ndate: 03/04/2026",
            "units.ambiguous_date",
            [f"{at(3)}: date: "],
        ),
        ("{band: 1 arcsec,", "{U: 1 arcsec,", "standard.not_one_form", ["standards.table.uncertainty: "]),
        (
            "{band: 1 arcsec,",
            "{band: 1 mm,",
            "units.wrong_unit",
            ["standards.table.uncertainty.band: ", "'mm'", "arcsec"],
        ),
        (
            "    uncertainty: {band: 1 arcsec, dof: 50}\n",
            "",
            "encoder.uncertainty_missing",
            [f"{at(7)}: standards.table: "],
        ),
        ("  table:", "\ttable:", "yaml.invalid", [f"{at(7)}: ", "yaml.no_tabs"]),
        (
            "division.csv",
            "nowhere.csv",
            "prepare.no_such_file",
            [f"{at(10)}: data.division: ", "nowhere.csv"],
        ),
        ("{division:", "{divison:", "prepare.unknown_part", ["'division'"]),
        ("data: {division: division.csv}", "", "prepare.nothing_to_do", ["job.yaml"]),
        ("data:", "parts: [division, zero]\ndata:", "prepare.part_without_source", ["'zero'"]),
        ("data:", "rig: nowhere\ndata:", "lab.no_such_rig", [f"{at(10)}: rig: ", "'nowhere'"]),
        ("method: table", "method: polygon", "encoder.standard_missing", ["'polygon'"]),
    ],
)
def test_a_wrong_job_is_refused_before_anything_starts(job, old, new, code, named):
    edit(job, old, new)
    with refused(code, *named):
        calibrate(job)
    assert not Path("runs").exists()


@pytest.mark.parametrize("serial", ["0042", "12E3", "NO", "1.10", "15:00:00"])
def test_a_serial_number_stays_as_typed(job, serial):
    edit(job, "'0043'", serial)
    assert calibrate(job)[1]["item"]["serial"] == serial


def test_aliases_cannot_unfold_without_end(job):
    lines = ["a0: &a0 [x, x]", *(f"a{n}: &a{n} [{f'*a{n - 1}, ' * 9}]" for n in range(1, 12))]
    job.write_text("\n".join(lines), encoding="utf-8")
    with pytest.raises(InputError) as caught:
        calibrate(job)
    assert caught.value.code == "yaml.too_deep"


@pytest.mark.parametrize(
    ("name", "encoding"),
    [("Größe Müller", "cp1252"), ("Ölwaage 20°C", "cp1252"), ("王", "gbk"), ("R-90型编码器", "gbk")],
)
def test_a_name_in_a_legacy_code_page(name, encoding):
    job = example("table", item={"name": name})
    job.write_bytes(job.read_text(encoding="utf-8").encode(encoding))
    assert calibrate(job)[1]["item"]["name"] == name


def test_a_name_that_makes_sense_in_two_code_pages_is_refused(job):
    job.write_bytes(job.read_text(encoding="utf-8").replace("Rotary table", "A型").encode("gbk"))
    with refused("files.ambiguous_encoding", job.name):
        calibrate(job)


TABLE = {"id": "T-1", "name": "Table", "uncertainty": {"band": "1 arcsec", "dof": 50}}


def test_a_standard_comes_from_the_register_and_the_run_keeps_a_copy():
    write_yaml("standards/any name.yaml", TABLE)
    record, result = calibrate(example("table", standards={"table": "T-1"}))
    assert result["results"]["division_error_pv"]["u"] == pytest.approx(0.3068659)
    kept = {path.name for path in (record.folder / "inputs").iterdir()}
    assert kept == {"job.yaml", "any name.yaml", "division.csv"}
    with pytest.raises(InputError, match=r"'T-11'.*'T-1'") as caught:
        calibrate(example("table", standards={"table": "T-11"}))
    assert caught.value.code == "register.no_such_standard"


def test_an_overdue_standard_needs_a_reason_which_becomes_a_deviation():
    overdue = {"table": {"valid_until": "31.12.2020"}}
    with pytest.raises(InputError, match="2020-12-31") as caught:
        calibrate(example("table", standards=overdue))
    assert caught.value.code == "validity.overdue"
    _, result = calibrate(example("table", standards=overdue, overdue_reason="checked in house"))
    assert "checked in house" in result["deviations"][0]
    assert calibrate(example("table", standards=overdue, date="2020-12-31"))[1]["deviations"] == []


def test_a_made_up_standard_marks_the_run_as_simulated():
    assert calibrate(example("table", standards={"table": {"simulated": True}}))[1]["simulated"]


def test_the_lab_is_named_or_found(tmp_path, monkeypatch):
    (tmp_path / "a" / "b").mkdir(parents=True)
    monkeypatch.chdir(tmp_path / "a" / "b")
    assert find_lab().folder == tmp_path / "a" / "b"
    write_yaml(tmp_path / "lab.yaml", {})
    assert find_lab().folder == tmp_path
    monkeypatch.setenv("METROLAB_LAB", str(tmp_path / "a"))
    assert find_lab().folder == tmp_path / "a"
    assert find_lab(tmp_path / "c").folder == tmp_path / "c"


@pytest.mark.parametrize(("rule", "verdict"), [("simple", "pass"), ("guarded", "fail"), ("jjf1094", "pass")])
def test_the_labs_decision_rule_is_applied(job, rule, verdict):
    write_yaml("lab.yaml", {"decision_rule": rule})
    assert calibrate(job)[1]["verdict"] == verdict
