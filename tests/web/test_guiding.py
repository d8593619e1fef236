"""What the page asks of a run, through the server's routes."""

import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from datetime import date
from pathlib import Path

import pytest

from browsing import soon
from helpers import (
    REAL_DRIVERS,
    all_runs,
    calibrate,
    esp_on,
    example,
    make_bench,
    served,
    worst_miss,
    write_yaml,
)
from metrolab import plugins
from metrolab.calibrating.prepare import prepare
from metrolab.messages import code_of
from metrolab.results.result import result_of
from metrolab.web import guards
from refusals import at

DIVISION = {"parts": ["division"], "settings.coupling": "true", "settings.repeatability": "0.1"}


def paused_in_the_division(client):
    run = client.submit("encoder", DIVISION).json["key"]
    client.answer_until(run, "align")
    client.answer(run)
    soon(
        lambda: (
            (progress := client.state(run)["progress"])
            and progress["part"] == "division"
            and re.search(r"\d+ \w+ 24", progress["title"])
            and progress["behind"]
        )
    )
    client("POST", f"/api/runs/{run}/pause", {"pausing": True})
    soon(lambda: client.state(run)["own"]["paused"])
    return run


def test_of_two_tabs_only_one_answers(serve):
    client = serve()
    run = client.submit("planimeter").json["key"]
    given = {"question": client.question(run)["id"], "text": "scratched"}
    with ThreadPoolExecutor(4) as tabs:
        replies = tabs.map(lambda _: client("POST", f"/api/runs/{run}/answer", given).status, range(4))
    assert sorted(replies) == [200, 409, 409, 409]
    assert client.question(run)["topic"] == "mount"
    assert client("POST", f"/api/runs/{run}/answer", given).status == 409


@pytest.mark.parametrize("whole", [pytest.param(False, marks=pytest.mark.slow), True])
def test_a_retake_needs_a_reason_and_keeps_what_it_replaces(serve, whole):
    client = serve(pace_s=0.03)
    run = paused_in_the_division(client)
    assert all_runs()[0].status == "waiting"
    taken = sum(reading.part == "division" for reading in all_runs()[0].readings)
    assert client("POST", f"/api/runs/{run}/retake", {"reason": " ", "whole": whole}).status == 400
    assert (
        client("POST", f"/api/runs/{run}/retake", {"reason": "a door banged", "whole": whole}).status == 200
    )
    client.answer_until(run)
    (record,) = all_runs()
    result = result_of(record)
    (superseded,) = result["superseded"]
    assert "a door banged" in superseded["reason"] and superseded["readings"] == (taken if whole else 1)
    assert len(result["tables"]["division"]) == 24 and worst_miss(record, result) < 0.7


def test_what_was_read_only_for_the_page_does_not_spoil_a_replay(serve):
    client = serve()
    run = client.submit("encoder", DIVISION).json["key"]
    client.answer_until(run, "align")
    log = Path("runs", run, "wire.log")
    soon(lambda: client.state(run) and "autocollimator (view)" in log.read_text(encoding="ascii"))
    client.answer_until(run)
    again = calibrate(f"runs/{run}/inputs/job.yaml", rig=str(log), yes=True)[1]
    assert again["tables"] == result_of(all_runs()[0])["tables"]


@pytest.mark.parametrize("started_by", ["the browser", pytest.param("a terminal", marks=pytest.mark.slow)])
def test_stop_stops_a_table_in_mid_move(serve, started_by):
    client, bench = serve(), make_bench(table={"speed": "0.01 deg/s"})
    with served(esp_on(bench, "table")) as port:
        table = {"driver": "newport-esp", "address": f"socket://127.0.0.1:{port}", "serial": "SIM0001"}
        write_yaml(
            "rigs/slow.yaml",
            {"simulated": True, "instruments": {"table": table, "encoder": {"driver": "sim"}}},
        )
        axis = bench.axes["table"]
        if started_by == "the browser":
            run = client.submit("encoder", {"rig": "slow"}, job="encoder-table").json["key"]
            client.answer_until(run, "clear")
            client.answer(run)
        else:
            command = [sys.executable, "-m", "metrolab", "run", "encoder-table", "--rig", "slow", "--yes"]
            terminal = subprocess.Popen(command, stdin=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
            (run,) = (each["key"] for each in soon(lambda: client("GET", "/api/pulse").json["under_way"]))
            assert soon(lambda: client.state(run)["progress"])["steps"] > 10
        soon(lambda: axis.moving)
        assert client("POST", "/api/stop", {}).status == 200
        soon(lambda: all_runs()[0].status == "interrupted")
        # The controller does not confirm a stop, so its thread may read it just after the run has ended.
        soon(lambda: not axis.moving, seconds=2)
        assert code_of(all_runs()[0].reason) == "run.stopped_by_operator"
        assert "1ST" in Path("runs", run, "wire.log").read_text(encoding="ascii")
        if started_by == "a terminal":
            assert terminal.wait() == 3


def test_a_job_is_queued_with_its_answers_and_the_queue_is_run(serve):
    client = serve()
    refused = client.submit("planimeter", when="queue", start="25:00").json
    assert (refused["code"], list(refused["problems"])) == ("web.no_time", ["start"])
    assert client.submit("planimeter", {"rig": "by-hand"}, when="queue").json["code"] == "web.needs_a_person"
    key = client.submit("planimeter", {"settings.loops": "2"}, when="queue").json["key"]
    client.answer(key, "a dent in its arm")
    client.answer_until(key)
    assert [entry["state"] for entry in client("GET", "/api/home").json["queue"]["entries"]] == ["queued"]
    client("POST", "/api/queue/run")
    (job,) = soon(lambda: client("GET", "/api/home").json["queue"]["morning"])
    assert job["status"] == "complete"
    (run,) = client("GET", "/api/home?find=a-0114").json["runs"]
    assert (run["status"], run["item"]["condition"]) == ("complete", "a dent in its arm")
    assert not client("GET", "/api/home?find=other").json["runs"]


def test_a_resumed_run_shows_its_camera_before_its_first_step(serve):
    client = serve()
    run = client.submit("plate").json["key"]
    client.answer_until(run, "clear")
    client.answer(run)
    soon(lambda: client.state(run)["record"]["readings"])
    client("POST", "/api/stop", {})
    assert client.question(run) is None
    client("POST", f"/api/runs/{run}/resume", {})
    client.question(run)
    soon(lambda: client.state(run)["own"]["picture"])
    assert client("GET", f"/api/runs/{run}/camera").json["image"]


def test_a_rig_that_does_not_answer_says_so(serve):
    client = serve()
    faults = [{"role": "autocollimator", "kind": "stall", "at": "0 s", "lasts": "1 h"}]
    write_yaml("rigs/dead.yaml", {"instruments": REAL_DRIVERS, "simulation": {"faults": faults}})
    write_yaml("standards/OLD.yaml", {"valid_until": "2020-01-01"})
    client("POST", "/api/rigs/dead/check")
    home = client("GET", "/api/home").json
    (check,) = (rig["check"] for rig in home["rigs"] if rig["id"] == "dead")
    assert check["state"] == "fault" and check["problems"][0].startswith("Autocollimator")
    assert [(each["id"], each["state"]) for each in home["standards"]] == [("OLD", "overdue")]


@pytest.mark.parametrize("procedure", plugins.installed("procedure"))
def test_a_form_holds_the_whole_of_the_example_job(serve, procedure):
    client = serve()
    jobs = client("GET", f"/api/forms/{procedure}?language=zh").json["jobs"]
    assert jobs and not any(job["left_out"] for job in jobs)
    run = client.submit(procedure).json["key"]
    client.question(run)
    assert (
        all_runs()[0].start.job
        == prepare(Path(f"jobs/{procedure}.yaml"), client.desk.lab, None, date.min).job.plain()
    )


def test_every_word_of_the_pages_is_written_out_and_is_served_in_chinese(serve):
    scripts = "".join(
        path.read_text(encoding="utf-8") for path in Path(guards.__file__).parent.glob("static/*.js")
    )
    ids = re.findall(r'\bt\(\s*"(page\.\w+)",\s*"', scripts)
    # A call with a variable would escape the catalogue.
    assert len(ids) == len(re.findall(r"(?<!function )\bt\(", scripts))
    client = serve()
    chinese = client("GET", "/api/words?language=zh").json
    assert set(ids) <= set(chinese) and chinese["page.step_of"] == "第 {step} 步，共 {steps} 步"
    assert client("GET", "/api/words?language=en").json == {}


def test_a_refusal_has_its_code_in_every_language(serve):
    client = serve()
    assert client("GET", "/api/runs/x").json == {"error": "There is no such run.", "code": "web.no_such_run"}
    assert client("GET", "/api/runs/x?language=zh").json == {
        "error": "没有该运行记录。",
        "code": "web.no_such_run",
    }
    refused = client("POST", "/api/stop?language=zh", {}, token=False).json
    assert refused["code"] == "web.no_token" and "密钥" in refused["error"]
    assert client("POST", "/api/runs/x/pause", {}).json["code"] == "input"
    refused = client.submit("planimeter", {"rig": ""}).json
    assert (refused["code"], list(refused["problems"])) == ("web.nothing_to_do", ["rig"])


@pytest.mark.parametrize(("language", "line"), [("en", at(2)), ("zh", "第 2 行")])
def test_a_wrong_table_is_named_beside_its_part_as_it_was_dropped_in(serve, language, line):
    client = serve()
    client("PUT", "/api/uploads/00000000/day/t.csv", b"loop;direction;area (cm2)\n1;cw;many\n")
    values = client("GET", "/api/forms/planimeter").json["jobs"][0]["values"] | {"rig": ""}
    filled = {"values": values, "batch": "0" * 8, "data": {"readings": "day/t.csv"}}
    problem = client("POST", f"/api/forms/planimeter?language={language}", filled).json["problems"][
        "data.readings"
    ]
    assert problem.startswith(str(Path("day/t.csv"))) and line in problem


def test_an_answer_that_is_not_taken_is_explained_with_the_question_alone(serve):
    client = serve()
    run = client.submit("planimeter", {"rig": "by-hand"}).json["key"]
    client.answer_until(run, "read")
    client.answer(run, "warm")
    assert "warm" in client.question(run)["complaint"]
    assert not any("warm" in each["text"] for each in client.state(run)["messages"])


def test_the_words_in_a_reading_are_translated(serve, no_pdf):
    client = serve()
    run = calibrate(example("planimeter"))[0].id
    for language, cell in (("en", ["Direction", "cw"]), ("zh", ["方向", "顺时针"])):
        assert (
            cell
            in client("GET", f"/api/runs/{run}/readings?language={language}").json["readings"][0]["values"]
        )


def test_the_signer_is_told_what_the_certificate_lacks(serve, no_pdf):
    client = serve()
    run = calibrate(example("planimeter"))[0].id
    assert "证书未注明委托方名称。" in client("GET", f"/api/runs/{run}?language=zh").json["unstated"]


def test_a_terminal_that_waits_at_a_question_goes_no_further_after_stop(serve):
    client = serve()
    command = [sys.executable, "-m", "metrolab", "run", "planimeter", "--rig", "by-hand"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as terminal:
        (run,) = (each["key"] for each in soon(lambda: client("GET", "/api/pulse").json["under_way"]))
        soon(lambda: client.state(run)["asked_elsewhere"])
        client("POST", "/api/stop", {})
        soon(lambda: client.state(run)["stopping"])
        said = terminal.communicate("y\n" * 5)[1]
    assert (terminal.returncode, all_runs()[0].reason) == (3, "stopped by the operator")
    assert "Step 2" not in said
