"""A record of format 1 has only English, and still comes out in Chinese. What was typed in it does not."""

import re
import shutil
from pathlib import Path

import pytest

from chinese import english_in, names_in, numbers, only_the_words, texts
from helpers import SAMPLES
from metrolab.certificates.documents import certificate_of
from metrolab.messages.catalogues import locale_files
from metrolab.messages.format_1 import entries, matcher
from metrolab.messages.translating import translate
from metrolab.record.format_1 import mark_sentences
from metrolab.record.replay import read_record

METHODS = ["encoder", "plate", "planimeter", "confocal", "fibre"]
# Every piece of it is in a frozen list.
TYPED = "Noise, repeatability. The environmental conditions were not logged."
GAP = re.compile(r"\{(\d+)[*#]?\}")


def stored(method):
    return Path(shutil.copytree(SAMPLES / f"{method}-run-format-1", "run")).resolve()


@pytest.mark.parametrize("method", METHODS)
def test_its_certificate_has_no_english_left_and_the_same_numbers(method, monkeypatch):
    monkeypatch.setattr("matplotlib.figure.Figure.savefig", only_the_words)
    record = read_record(stored(method))
    english, chinese = certificate_of(record, "en"), certificate_of(record, "zh")
    assert english_in(record, english, chinese) == []
    for ours, theirs in zip(texts(english), texts(chinese), strict=True):
        assert numbers(ours) == numbers(theirs), ours


@pytest.mark.parametrize("method", METHODS)
def test_the_terminal_shows_its_findings_in_chinese(method, metrolab, monkeypatch):
    folder = stored(method)
    result = metrolab("show", folder, "--json").json
    monkeypatch.setenv("METROLAB_LANGUAGE", "zh")
    monkeypatch.setenv("COLUMNS", "300")
    shown = metrolab("show", folder).out
    typed = [
        *names_in(vars(read_record(folder).start)),
        *(each["reason"] for each in result["amendments"]),
        *(each["by"] for each in result["signatures"].values()),
        str(folder),
    ]
    for text in sorted(typed, key=len, reverse=True):
        shown = shown.replace(text, "")
    assert "记录" in shown and re.findall(r"[A-Za-z]{2,} [a-z]{2,}|[A-Z][a-z]{3,}", shown) == []


def in_chinese(kind, body, *place, typed=()):
    mark_sentences(kind, body, typed)
    for key in place:
        body = body[key]
    return translate(body, "zh")


@pytest.mark.parametrize(
    "ours",
    [
        "Overdue standard: the certificate of the polygon (unnamed) ran out on 2001-01-01. Reason given: ",
        "Reading 3, of the part 'division', was excluded. Reason given: ",
        "The laboratory has settled this doubt, so a verdict is given. Reason given: ",
        'The inspection "Is it free of mould, pitting, scratches and bubbles?" was answered no: ',
    ],
)
def test_a_deviation_of_ours_keeps_its_typed_end(ours):
    chinese = in_chinese("complete", {"deviations": [ours + TYPED]}, "deviations", 0)
    assert TYPED in chinese and not re.search("[A-Za-z]", chinese.replace(TYPED, ""))


def test_a_deviation_that_the_job_states_is_not_translated():
    text = "The environmental conditions were not logged."
    assert in_chinese("complete", {"deviations": [text]}, "deviations", 0) == "未记录环境条件。"
    assert in_chinese("complete", {"deviations": [text]}, "deviations", 0, typed=[text]) == text


@pytest.mark.parametrize(
    ("condition", "chinese"), [("Clean, with no visible damage", "清洁，外观无损伤"), ("Noise", "Noise")]
)
def test_a_condition_is_ours_only_if_it_is_listed_as_one(condition, chinese):
    assert in_chinese("detail", {"key": "condition", "value": condition}, "value") == chinese


@pytest.mark.parametrize(
    ("kind", "key", "english"),
    [
        ("incident", "text", "The table was connected and identified again, after 2.5 s."),
        ("interrupted", "reason", 'nobody answered "Type the room\'s temperature."; it needs a person.'),
        ("set_aside", "reason", "the encoder was reconnected, so its zero may have changed"),
        ("reading_superseded", "reason", "taken again at the operator's request"),
        ("waiting", "reason", "paused by the operator"),
    ],
)
def test_what_befell_a_run_is_translated(kind, key, english):
    chinese = in_chinese(kind, {key: english}, key)
    assert not re.search("[A-Za-z]{2}", chinese) and numbers(chinese) == numbers(english)


def test_each_listed_sentence_is_recognised_and_keeps_its_numbers():
    def filled(text):
        return GAP.sub(r"1\1", text)

    lists = [file.read_text(encoding="utf-8") for file in locale_files("zh", "format-1", ".txt")]
    assert len(lists) == 2
    for english, chinese in (pair for text in lists for pair in entries(text)):
        if re.search("[A-Za-z]{2}", english):
            assert matcher("zh").translate(filled(english)) == filled(chinese), english
        assert set(numbers(filled(english))) == set(numbers(filled(chinese))), english
