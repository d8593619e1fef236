import pytest

from helpers import calibrate, example
from metrolab.messages.translating import translator
from metrolab.report.budgets import budget_tables
from metrolab.report.wording import environment_sentence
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
