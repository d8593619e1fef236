from pathlib import Path

import pytest

from helpers import EXAMPLES, calibrate, edit, example, write_yaml
from metrolab.errors import InputError
from metrolab.lab.folder import find_lab


@pytest.fixture
def job():
    path = example("table")
    path.write_bytes((EXAMPLES / "encoder-table" / "job.yaml").read_bytes())
    return path


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("resolution: 0.1 arcsec", "resolution: 0.1", "line 4: settings.resolution: '0.1' has no unit"),
        ("resolution:", "resolutoin:", "line 4: settings.resolutoin: unknown key. Did you mean 'resolution'"),
        ("resolution: 0.1", "resolution: 1,234", "line 4: settings.resolution: '1,234' is ambiguous"),
        ("resolution: 0.1", "resolution: -0.1", "greater than 0"),
        ("dof: 50", "dof: 2, 5", "line 9: .*5: unknown key"),
        ("grade: 3", "grade: 3, Grade: 4", "line 4: 'Grade' is given twice"),
        ("{band: 1 arcsec,", "{u: 1 arcsec, K: 2,", "exactly one of"),
        ("grade: 3", "grade: 8", "settings.grade: should be less than or equal to 7"),
        ("grade: 3", "grade: 3, grade: 4", "line 4: 'grade' is given twice"),
        ("procedure: encoder", "procedure: encodr", "line 2: procedure: .*Did you mean 'encoder'"),
        ("procedure: encoder", "", "procedure: is missing"),
        ("procedure: encoder", "procedure: encoder\nformat: 2", "reads format 1, not 2"),
        ("procedure: encoder", "procedure: encoder\ndate: 03/04/2026", "line 3: date: .*only one way"),
        ("{band: 1 arcsec,", "{U: 1 arcsec,", "exactly one of"),
        ("{band: 1 arcsec,", "{band: 1 mm,", "not a unit of an angle"),
        (
            "    uncertainty: {band: 1 arcsec, dof: 50}\n",
            "",
            "line 7: standards.table: needs its `uncertainty`",
        ),
        ("  table:", "\ttable:", "line 7: not valid YAML.*not tabs"),
        ("division.csv", "nowhere.csv", "line 10: data.division: there is no file"),
        ("{division:", "{divison:", "Did you mean 'division'"),
        ("data: {division: division.csv}", "", "nothing to do"),
        ("data:", "parts: [division, zero]\ndata:", "'zero' has no file"),
        ("data:", "rig: nowhere\ndata:", "line 10: rig: no rig 'nowhere'"),
        ("method: table", "method: polygon", "needs the standard 'polygon'"),
    ],
)
def test_a_wrong_job_is_refused_before_anything_starts(job, old, new, message):
    edit(job, old, new)
    with pytest.raises(InputError, match=message):
        calibrate(job)
    assert not Path("runs").exists()


@pytest.mark.parametrize("serial", ["0042", "12E3", "NO", "1.10", "15:00:00"])
def test_a_serial_number_stays_as_typed(job, serial):
    edit(job, "'0043'", serial)
    assert calibrate(job)[1]["item"]["serial"] == serial


def test_aliases_cannot_unfold_without_end(job):
    lines = ["a0: &a0 [x, x]", *(f"a{n}: &a{n} [{f'*a{n - 1}, ' * 9}]" for n in range(1, 12))]
    job.write_text("\n".join(lines), encoding="utf-8")
    with pytest.raises(InputError, match="too many values"):
        calibrate(job)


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
    with pytest.raises(InputError, match="Save it as UTF-8"):
        calibrate(job)


TABLE = {"id": "T-1", "name": "Table", "uncertainty": {"band": "1 arcsec", "dof": 50}}


def test_a_standard_comes_from_the_register_and_the_run_keeps_a_copy():
    write_yaml("standards/any name.yaml", TABLE)
    record, result = calibrate(example("table", standards={"table": "T-1"}))
    assert result["results"]["division_error_pv"]["u"] == pytest.approx(0.3068659)
    kept = {path.name for path in (record.folder / "inputs").iterdir()}
    assert kept == {"job.yaml", "any name.yaml", "division.csv"}
    with pytest.raises(InputError, match="Did you mean 'T-1'"):
        calibrate(example("table", standards={"table": "T-11"}))


def test_an_overdue_standard_needs_a_reason_which_becomes_a_deviation():
    overdue = {"table": {"valid_until": "31.12.2020"}}
    with pytest.raises(InputError, match="ran out on 2020-12-31"):
        calibrate(example("table", standards=overdue))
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
