import pytest

from helpers import calibrate, example, pdf_text
from metrolab.messages import joined
from metrolab.messages.keys import word_for
from metrolab.messages.translating import translator
from metrolab.report.budgets import budget_tables
from metrolab.report.morning import MorningReport, morning_pdf
from metrolab.report.wording import NOT_STATED, environment_sentence
from metrolab.results.evaluation import job_of


@pytest.mark.parametrize(
    ("readings", "seconds", "english", "chinese"),
    [
        (1, 0, "(one reading)", "（记录一次）"),
        (2, 20, "(2 readings)", "（记录 2 次）"),
        (3, 130, "(3 readings over 2 min)", "（2 min 内记录 3 次）"),
    ],
)
def test_a_log_of_the_room_states_no_length_of_zero(readings, seconds, english, chinese):
    room = {
        "temperature_min_c": 20.1,
        "temperature_max_c": 20.1,
        "drift_k_per_h": None,
        "humidity_min_percent": None,
        "readings": readings,
        "duration_s": seconds,
    }
    assert environment_sentence(room) == f"20.10 °C {english}"
    assert translator("zh")(environment_sentence(room)).endswith(chinese)


def test_many_degrees_of_freedom_are_not_spelt_out():
    record, result = calibrate(example("planimeter"))
    for dof, printed in ((4.26, "4.3"), (1000, "1000"), (525054.3, "> 1000"), (None, "∞")):
        result["results"]["relative_error"]["dof"] = dof
        _, table = budget_tables(job_of(record)[1], result, ["relative_error"])
        assert table.rows[-2][-1] == printed


def test_the_morning_report_can_be_translated(tmp_path):
    job = ["1", "job.yaml\nrun-1", word_for("pass"), joined("\n", [NOT_STATED, "Not stated"])]
    report = MorningReport("1/1", [job], [["07:00", "1", "retake", NOT_STATED]], [], [])
    assert "Job 1, job.yaml: pass\n    run-1\n    Not stated\n    Not stated\n" in report.text()
    assert "任务 1，job.yaml：符合\n    run-1\n    未注明\n    Not stated\n" in report.text("zh")
    assert translator("zh")(report.text()) == report.text("zh")
    for language, words in (
        ("en", ("Morning report: 1/1", "retake")),
        ("zh", ("晨报", "重测", "未记录环境条件")),
    ):
        (tmp_path / "morning.pdf").write_bytes(morning_pdf(report, language))
        [page] = pdf_text(tmp_path / "morning.pdf")
        assert all(word in page for word in words)
