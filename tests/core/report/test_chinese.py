"""The Chinese certificate: all of our words are translated, and no number and nothing typed is."""

from pathlib import Path

import pytest

from chinese import english_in, numbers, only_the_words, texts
from helpers import EXAMPLES, edit, example, write_yaml
from metrolab.certificates.documents import certificate_of
from metrolab.record.replay import read_record

# Each is, letter for letter, a sentence or a label of ours.
LIKE_OURS = ["Noise", "The environmental conditions were not logged.", "Clean, with no visible damage"]


@pytest.fixture
def run(metrolab, monkeypatch):
    monkeypatch.setattr("matplotlib.figure.Figure.savefig", only_the_words)
    monkeypatch.setattr("metrolab.certificates.documents.render_pdf", lambda *_: b"")
    return lambda job: Path(metrolab("run", job, "--json").json["folder"])


def certificates(folder):
    record = read_record(folder)
    return record, certificate_of(record, "en"), certificate_of(record, "zh")


def pairs(english, chinese):
    return list(zip(texts(english), texts(chinese), strict=True))


@pytest.mark.parametrize("name", sorted(folder.name for folder in EXAMPLES.iterdir()))
def test_an_example_has_no_english_left_and_the_same_numbers(name, run):
    record, english, chinese = certificates(run(example(name)))
    assert english_in(record, english, chinese) == []
    for ours, theirs in pairs(english, chinese):
        assert numbers(ours) == numbers(theirs), ours


def test_english_would_be_noticed_in_the_text_and_in_a_plot(run):
    record, english, _ = certificates(run(example("encoder-polygon")))
    left = english_in(record, english, english)
    plot = next(each for section in english.sections for each in section.content if each.kind == "figure")
    assert english.title in left and set(left) & set(plot.svg.splitlines())


def typed_everywhere(typed, run, metrolab):
    write_yaml("lab.yaml", {"name": typed, "address": typed})
    job = example(
        "confocal",
        item={"name": typed, "maker": typed, "model": typed, "condition": typed},
        customer={"name": typed, "address": typed},
        place=typed,
        settings={"objective": typed},
        standards={"flat": {"name": None, "maker": typed, "issuer": typed, "valid_until": "2001-01-01"}},
        overdue_reason=typed,
        deviations=[typed],
    )
    edit("confocal/sphere.csv", "blue", f'"{typed}"')
    folder = run(job)
    assert metrolab("amend", folder, "--by", typed, "--reason", typed, "--exclude", 1).status == 0
    return certificates(folder)


@pytest.mark.parametrize(
    "typed", [*(pytest.param(each, marks=pytest.mark.slow) for each in LIKE_OURS[:-1]), LIKE_OURS[-1]]
)
def test_typed_text_is_never_translated_even_if_it_equals_a_sentence_of_ours(typed, run, metrolab):
    # A text that no catalogue has shows where the typed one belongs, since ours may be there too.
    _, english, expected = typed_everywhere("Qwerty", run, metrolab)
    places = [text.count("Qwerty") for text in texts(english)]
    assert sum(places) > 20 and [text.count("Qwerty") for text in texts(expected)] == places

    record, english, chinese = typed_everywhere(typed, run, metrolab)
    assert [text.count(typed) for text in texts(chinese)] == places
    assert english_in(record, english, chinese, [typed]) == []
