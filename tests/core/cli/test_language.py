import os
import re
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest

from helpers import DIRECT, example, write_rig_job, write_yaml

pytestmark = pytest.mark.usefixtures("no_pdf")


@pytest.fixture
def chinese(monkeypatch):
    monkeypatch.setenv("METROLAB_LANGUAGE", "zh")


def english_in(text):
    """Finds English sentences by their small words, outside the commands that must be typed."""
    return re.findall(r"(?i).*\b(?:the|is|of|and|not|has|with) .*", re.sub(r"`.*?`", "", text))


def test_a_dialogue_by_hand_is_chinese(metrolab, chinese):
    by_hand = {role: {"driver": "manual"} for role in DIRECT}
    job = write_rig_job()
    rig = write_yaml("by-hand.yaml", {"instruments": by_hand})
    outcome = metrolab("run", job, "--rig", rig, "--yes", typed="x\n20.0\n45\nn\n20.1\n")
    assert outcome.status == 3
    for needed in ("第 1 步", "角度> ", "y（是）或 n（否）", "已停止：", "\n! "):
        assert needed in outcome.err
    assert "尚未完成，不作判定" in outcome.out
    assert english_in(outcome.err + outcome.out) == []


def test_a_result_and_the_list_of_runs_are_chinese_but_a_name_stays_as_typed(metrolab, chinese):
    shown = metrolab("run", example("polygon", item={"name": "Pass"})).out
    assert "已完成" in shown
    assert "\nPass" in shown
    assert english_in(shown) == []
    assert re.search("Pass.*已完成", metrolab("runs").out)


def test_a_refusal_is_chinese(metrolab, chinese):
    outcome = metrolab("run", "nothing.yaml")
    assert outcome.status == 2
    assert outcome.err.startswith("错误：")
    assert "nothing.yaml" in outcome.err
    assert english_in(outcome.err) == []


def test_a_drivers_fault_is_chinese(metrolab, chinese):
    rig = {"instruments": {"table": {"driver": "newport-esp", "address": "no-such-port"}}}
    outcome = metrolab("check", write_yaml("rig.yaml", rig))
    assert outcome.status == 1
    assert outcome.out.startswith("故障")
    assert re.search("错误：.*[\u4e00-\u9fff]", outcome.out)
    assert re.search("可能的原因：.*[\u4e00-\u9fff]", outcome.out)


def test_the_morning_report_is_chinese(metrolab, chinese):
    assert "排队中" in metrolab("queue", "add", write_rig_job(), "--yes").out
    shown = metrolab("queue", "run").out
    assert "任务 1，" in shown
    assert english_in(shown) == []


@pytest.mark.parametrize(
    ("words", "told"),
    [
        (["run"], "缺少 JOB。"),
        (["queue", "list", "--al"], "没有选项 --al。"),
        (["demo", "--seed", "x"], "--seed 的值无效"),
        (["demo", "--seed"], "--seed 缺少值"),
        (["rn"], "没有命令“rn”。"),
        (["queue", "ad"], "没有命令“ad”。"),
        (["runs", "more"], "命令行有误"),
    ],
)
def test_a_wrong_command_line_is_told_in_chinese(metrolab, chinese, words, told):
    outcome = metrolab(*words)
    assert (outcome.status, outcome.out) == (2, "")
    assert outcome.err.startswith(f"错误：{told}")


@pytest.mark.parametrize("name", ["ZH", "zh_CN", "zh-CN", "zh_CN.UTF-8"])
def test_the_ways_to_name_chinese(metrolab, monkeypatch, name):
    monkeypatch.setenv("METROLAB_LANGUAGE", name)
    assert metrolab("runs").out.startswith("还没有记录")


def test_an_unknown_language_is_refused(metrolab, monkeypatch):
    monkeypatch.setenv("METROLAB_LANGUAGE", "klingon")
    outcome = metrolab("runs", "--json")
    assert (outcome.status, outcome.code) == (2, "cli.unknown_language")
    assert "'klingon'" in outcome.err


def test_the_labs_setting_holds_unless_the_environment_names_a_language(metrolab, monkeypatch):
    Path("lab").mkdir()
    write_yaml("lab/lab.yaml", {"name": "A lab", "terminal_language": "ZH"})
    write_yaml("lab.yaml", {"name": "Another", "language": "zh"})
    monkeypatch.setenv("METROLAB_LANGUAGE", "")
    assert metrolab("runs", "--lab", "lab").out.startswith("还没有记录")
    assert metrolab("run", "--lab=lab").err.startswith("错误：")
    assert metrolab("runs").out.startswith("There are no runs")
    monkeypatch.setenv("METROLAB_LANGUAGE", "en")
    assert metrolab("runs", "--lab", "lab").out.startswith("There are no runs")


def test_a_broken_lab_file_does_not_hide_the_commands_own_error(metrolab):
    Path("lab.yaml").write_text("terminal_language: [zh\n", encoding="utf-8")
    outcome = metrolab("queue", "remove", "--json")
    assert (outcome.status, outcome.code) == (2, "cli.which_jobs_to_remove")
    assert outcome.err.startswith("Error: give the jobs' numbers")


def test_json_and_help_are_the_same_in_every_language(metrolab, monkeypatch):
    metrolab("run", example("table"))
    commands = [
        ("show", "last", "--readings", "--json"),
        ("runs", "--json"),
        ("run", "nothing.yaml", "--json"),
        ("run", "--json"),
        ("run", "--help"),
    ]
    english = [metrolab(*words).out for words in commands]
    monkeypatch.setenv("METROLAB_LANGUAGE", "zh")
    assert [metrolab(*words).out for words in commands] == english


@pytest.mark.parametrize(("encoding", "start"), [("cp850", "There are no runs"), ("gbk", "还没有记录")])
def test_a_console_without_chinese_gets_english(chinese, encoding, start):
    command, environment = [sys.executable, "-m", "metrolab", "runs"], {"PYTHONIOENCODING": encoding}
    done = subprocess.run(command, env=os.environ | environment, capture_output=True, check=True)
    assert done.stdout.decode(encoding).startswith(start)


@pytest.mark.usefixtures("no_pdf")
def test_a_standard_has_a_line_for_each_fact_in_a_chinese_dcc(metrolab):
    standard = {"issuer": "NIM", "valid_until": "2099-01-01"}
    run = metrolab("run", example("confocal", standards={"flat": standard}), "--json").json["run"]
    metrolab("certificate", run, "--format", "dcc", "--language", "zh", "--output", "zh.xml")
    path = ".//{*}measuringEquipment/{*}description/{*}content"
    lines = [content.text for content in ElementTree.parse("zh.xml").findall(path)]
    assert {"溯源机构：NIM", "有效期至：2099-01-01"} <= set(lines), lines


def test_the_help_of_measure_has_the_kinds_that_methods_add(metrolab):
    assert "methods: fibre" in metrolab("measure", "--help").out
