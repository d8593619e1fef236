"""A logger's whole file: which of its readings count."""

import pytest

from helpers import assert_export_gives_the_same, calibrate, example
from refusals import at, refused

THREE_DAYS = [
    f"2026-03-{day} {hour:02}:00;{day + 2 + hour / 100}" for day in (17, 18, 19) for hour in (2, 10, 14, 22)
]


def run(lines, header="time;temperature (°C)", **keys):
    job = example("planimeter", data={"environment": "log.csv"}, **keys)
    job.with_name("log.csv").write_text("\n".join([header, *lines, ""]), encoding="utf-8")
    return calibrate(job)


def extremes(lines, *header, **keys):
    room = run(lines, *header, **keys)[1]["environment"]
    return pytest.approx((room["temperature_min_c"], room["temperature_max_c"]))


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ({"date": "2026-03-18"}, (20.02, 20.22)),
        ({"date": "2026-03-18", "log_span": {"from": "09:30", "to": "2:00 pm"}}, (20.10, 20.14)),
        ({"date": "2026-03-18", "log_span": {"from": "21:00", "to": "03:00"}}, (20.22, 21.02)),
        ({"log_span": {"from": "17.03.2026 14:00", "to": "2026-03-18"}}, (19.14, 20.22)),
    ],
)
def test_the_day_or_the_span(keys, expected):
    assert extremes(THREE_DAYS, **keys) == expected


def test_it_says_which_and_exports_just_those():
    record, result = run(THREE_DAYS, date="2026-03-18", log_span={"from": "21:00", "to": "03:00"})
    note = result["notes"][-1]
    assert (note.id, note.arguments) == (
        "room_log.conditions_used",
        {"start": "2026-03-18 22:00", "end": "2026-03-19 02:00", "used": "2", "total": "12"},
    )
    assert (result["sheets"][0]["rows_used"], result["sheets"][0]["left_out"][0]["rows"]) == (
        "9-10",
        "2-8, 11-13",
    )
    assert_export_gives_the_same(record, result)
    assert calibrate("exported/job.yaml")[1]["environment"] == result["environment"]


@pytest.mark.parametrize(
    ("header", "lines"),
    [
        (
            "Datum;Uhrzeit;Temp. [°C];%rF",
            ["03.04.26;23:00;25,0;40", "04.04.26;08:00;20,1;45", ";09:00;20,2;45"],
        ),
        ("序号,记录时间,温度(℃),湿度(%RH)", ["1,2026/4/4 上午8:00,20.1,45", "2,2026/4/4 下午1:00,20.2,45"]),
        ("Timestamp,Celsius(°C),Dew Point(°C)", ["26-04-04 08:00,20.1,7.7", "26-04-04 09:00,20.2,7.8"]),
        ("Time,T (°F)", ["4-Apr-26 08:00,68.18", "4-Apr-26 09:00,68.36", "5-Apr-26 09:00,-999"]),
        ("Uhrzeit;Kanal 1 [°C];Kanal 2 [%rF]", ["08:00;20,1;45,0", "09:00;20,2;46,0"]),
        ("Time;Temp (°C);RH", ["08:00;20.1;45", "08:30;ERR;45", "09:00;20.2;n/a"]),
        ("Time;°C", ["08:00;20.1", "09:00;20.2", "Maximum;20.2"]),
        (
            "Date Time, GMT+08:00;Temp (°C)",
            ["04/04/2026 00:30;20.1", "04/04/2026 23:30;20.2", "04/05/2026 00:30;25"],
        ),
    ],
)
def test_loggers_own_spellings(header, lines):
    assert extremes(lines, header, date="2026-04-04") == (20.1, 20.2)


@pytest.mark.parametrize(
    ("lines", "keys", "cause"),
    [
        (THREE_DAYS, {}, ["room_log.too_long", "2026-03-17", "2026-03-19"]),
        (THREE_DAYS, {"date": "2026-03-20"}, ["room_log.other_day", "2026-03-20"]),
        (
            THREE_DAYS,
            {"date": "2026-03-18", "log_span": {"from": "03:00", "to": "04:00"}},
            ["room_log.outside_span", "03:00"],
        ),
        (["03/04/2026 08:00;20"], {}, ["room_log.ambiguous_date"]),
        (["03/04/2026 08:00;20", "04/03/2026 08:00;22"], {"date": "2026-03-04"}, ["room_log.ambiguous_date"]),
        (
            [f"2026-03-18 0{hour}:00;{value}" for hour, value in enumerate([20, 0, 20])],
            {},
            ["room_log.spike", at(3), "0.0 °C"],
        ),
        (["08:00;20"], {}, ["room_log.no_date"]),
        (
            [f"2026-03-18 0{hour}:00;{value}" for value in (20, 23) for hour in range(5)],
            {},
            ["room_log.two_probes"],
        ),
    ],
)
def test_a_log_in_doubt_is_refused(lines, keys, cause):
    with refused(*cause):
        run(lines, **keys)


def test_two_probes_need_the_jobs_choice():
    header, lines = "time;Temp 1 (°C);Temp 2 (°C)", ["2026-03-18 08:00;20.1;22.4"]
    with refused("tables.column_twice", "'temperature'"):
        run(lines, header)
    assert extremes(lines, header, settings={"headings": {"temperature": "Temp 2"}}) == (22.4, 22.4)


@pytest.mark.parametrize(
    ("heading", "names", "cause"),
    [
        ("地点", "AB" * 4, ["tables.different_things"]),
        ("时段", ["上午"] * 4 + ["下午"] * 4, ["tables.half_of_day"]),
    ],
)
def test_a_column_that_changes_what_the_rows_mean(heading, names, cause):
    lines = [f"2026-03-18 0{hour}:00;20.1;{names[hour]}" for hour in range(8)]
    with refused(*cause):
        run(lines, f"time;temperature (°C);{heading}")
