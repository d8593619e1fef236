"""A queued job's answers are kept by key, so that no rewording can turn "cracked glass" into the default."""

import json
import shutil
from dataclasses import replace
from pathlib import Path

import pytest

from helpers import SAMPLES, all_runs
from metrolab.dialogue.dialogue import Dialogue
from metrolab.record.journal import read_journal

QUEUE = Path("queue", "queue.json")
FOUND = {
    "planimeter": "cracked glass",
    "fibre": "chipped ferrule",
    "confocal": "dusty objective",
    "encoder": "dented housing",
    "plate": "Found: no serial number. Found: a scratch in row 2",
}


@pytest.fixture
def stored_queue(metrolab, no_pdf):
    """Puts the job of one method, as the first release queued it, into a new lab. Gives its stored answers."""

    def store(method, change=lambda answers: answers):
        metrolab("init", ".")
        QUEUE.parent.mkdir()
        content = json.loads((SAMPLES / "queue-answers-format-1.json").read_bytes())
        (entry,) = (each for each in content["entries"] if each["procedure"] == method)
        entry["answers"] = change(entry["answers"])
        QUEUE.write_text(json.dumps(content | {"entries": [entry]}), encoding="utf-8")
        return entry["answers"]

    return store


@pytest.fixture
def reworded(monkeypatch):
    ask = Dialogue.ask
    monkeypatch.setattr(
        Dialogue, "ask", lambda self, prompt, parse: ask(self, replace(prompt, text="Well?"), parse)
    )


@pytest.mark.parametrize(
    "method", [pytest.param(name, marks=[pytest.mark.slow] * (name != "planimeter")) for name in FOUND]
)
def test_a_queue_of_format_1_outlasts_the_rewording_of_every_question(
    metrolab, stored_queue, reworded, method
):
    stored_queue(method)
    (result,) = metrolab("queue", "run", "--json").json
    assert (result["status"], result["item"]["condition"]) == ("complete", FOUND[method])


def test_a_queue_of_format_1_keeps_its_answers_when_it_is_written_again(metrolab, stored_queue):
    stored_queue("planimeter")
    metrolab("queue", "add", "planimeter", "--yes")
    assert json.loads(QUEUE.read_bytes())["format"] == 2
    assert metrolab("queue", "run", "--json").json[0]["item"]["condition"] == "cracked glass"


def test_a_stored_queue_of_format_2(metrolab, no_pdf, reworded):
    metrolab("init", ".")
    QUEUE.parent.mkdir()
    shutil.copy(SAMPLES / "queue-format-2.json", QUEUE)
    (result,) = metrolab("queue", "run", "--json").json
    answers = [line.body for line in read_journal(Path(result["folder"])) if line.kind == "answer"]
    assert (answers[0]["answer"], answers[0]["how"]) == ("cracked glass", "answered beforehand")


def test_an_answer_that_fits_no_question_starts_nothing(metrolab, stored_queue):
    stored_queue("planimeter", lambda answers: {"Is the glass whole?": "cracked glass"})
    outcome = metrolab("queue", "run", "--json")
    (result,) = outcome.json
    assert (outcome.status, result["status"], result["code"]) == (
        2,
        "not_started",
        "queue.answer_fits_no_question",
    )
    assert "cracked glass" in result["reason"] and all_runs() == []


def test_a_queue_of_a_later_format_is_refused(metrolab):
    QUEUE.parent.mkdir()
    QUEUE.write_text('{"format": 3, "jobs": []}', encoding="utf-8")
    assert metrolab("queue", "list", "--json").code == "storage.newer_format"
