"""The Chinese catalogues of the certificates, and what they make of the worked examples."""

import re
from collections import defaultdict
from dataclasses import replace
from importlib.resources import files
from pathlib import Path

import pytest
from matplotlib.text import Text

from helpers import EXAMPLES, edit, example
from metrolab.certificates.documents import certificate_of
from metrolab.language import Verbatim, entries, translator
from metrolab.record.replay import read_record
from metrolab.report.model import Figure
from metrolab.report.translated import each_text, joined, ours_or_typed, quoting, translated

METHODS = ("confocal", "encoder", "fibre", "planimeter", "plate")
ENTRIES = [
    entry
    for package in ("metrolab", *(f"metrolab_procedures.{name}" for name in METHODS))
    for entry in entries(files(package).joinpath("zh.txt").read_text(encoding="utf-8"))
]
GAP = re.compile(r"\{(\d+)([*#]?)\}")
# Symbols, units, authors and titles, which a Chinese certificate has in Latin letters too.
LATIN = re.compile(
    r"\{pages?\}|metrolab \S+|\d{4}-\d\d-\d\d-[\w-]+|doi:[\w./]+|Mínguez.*Materials|\b[cu]_\w+|\bR\d\b"
    r"|\b(mm|min|px|sin|Ra|Sx|Sy|CB|NCB|CMC|JJF|JCGM|IEC|ISO|ILAC|ISCIA|Yang)(?![a-z])"
)


def numbers(text):
    return sorted(re.findall(r"\d+(?:\.\d+)?", text))


def texts(certificate):
    """Those within the plots too."""
    found = []
    each_text(certificate, lambda text: found.append(text) or text)
    for section in certificate.sections:
        for figure in section.content:
            if isinstance(figure, Figure):
                found += figure.svg.splitlines()
    return found


def english_in(english, chinese):
    """What is left of ours."""
    pairs = list(zip(texts(english), texts(chinese), strict=True))
    typed = sorted({text for text, _ in pairs if isinstance(text, Verbatim) and text}, key=len, reverse=True)
    known = re.compile("|".join([LATIN.pattern, *map(re.escape, typed)]))
    return [text for _, text in pairs if re.search("[A-Za-z]{2}", known.sub("", text))]


@pytest.fixture
def certificates(metrolab, monkeypatch):
    """Runs a job, and gives its English and Chinese certificates."""

    def only_the_words(figure, out, **_):
        out.write("\n".join(text.get_text() for text in figure.findobj(Text)).encode())

    # Laying out the plots and the draft would take most of the time.
    monkeypatch.setattr("matplotlib.figure.Figure.savefig", only_the_words)
    monkeypatch.setattr("metrolab.certificates.documents.render_pdf", lambda *_: b"")

    def both(job):
        record = read_record(Path(metrolab("run", job, "--json").json["folder"]))
        return certificate_of(record, "en"), certificate_of(record, "zh")

    return both


def test_a_translation_has_the_gaps_and_the_numbers_of_its_sentence():
    for english, chinese in ENTRIES:
        gaps = [number for number, _ in GAP.findall(english)]
        assert len(set(gaps)) == len(gaps), english
        assert sorted(GAP.findall(chinese)) == sorted((number, "") for number in gaps), english
        assert numbers(GAP.sub(" ", english)) == numbers(GAP.sub(" ", chinese)), english
        assert re.search("[\u3000-\u9fff\uff00-\uffef]", chinese), english


def test_no_sentence_has_two_translations():
    found = defaultdict(set)
    for english, chinese in ENTRIES:
        found[english.lower()].add(chinese)
    assert {english: each for english, each in found.items() if len(each) > 1} == {}


def test_no_entry_is_hidden_by_another_of_any_catalogue():
    def filled(text):
        return GAP.sub(lambda gap: f"1{gap[1]}", text)

    translate = translator("zh")
    found = {english: (translate(filled(english)), filled(chinese)) for english, chinese in ENTRIES}
    assert {english: pair for english, pair in found.items() if pair[0] != pair[1]} == {}


@pytest.mark.parametrize("name", sorted(folder.name for folder in EXAMPLES.iterdir()))
def test_an_example_has_no_english_left_and_the_same_numbers(name, certificates):
    english, chinese = certificates(example(name))
    assert english_in(english, chinese) == []
    for ours, theirs in zip(texts(english), texts(chinese), strict=True):
        assert numbers(ours) == numbers(theirs), ours


def test_what_was_typed_is_not_translated(certificates):
    # Every piece of it is in a catalogue.
    typed = "Ball, flatness. Mean bias of Ra"
    job = example(
        "confocal",
        item={"condition": typed},
        settings={"objective": typed},
        standards={"flat": {"name": None, "maker": typed, "issuer": typed, "valid_until": "2001-01-01"}},
        overdue_reason=typed,
        deviations=[typed],
    )
    edit("confocal/sphere.csv", "blue", "Noise")
    english, chinese = certificates(job)
    pairs = list(zip(texts(english), texts(chinese), strict=True))
    assert sum(typed in ours for ours, _ in pairs) > 10
    for ours, theirs in pairs:
        assert ours.count(typed) == theirs.count(typed), ours
    assert ("Noise", "Noise") in pairs
    assert english_in(english, chinese) == []

    sentences = {
        quoting("Amended on 2026-01-02 by ", Verbatim("Ball"), ". Reason given: ", Verbatim(typed)): (
            f"2026-01-02 由 Ball 修改。所述理由：{typed}"
        ),
        joined("; ", [Verbatim("Ball"), None, "Ball"]): "Ball；标准球",
        ours_or_typed("condition", typed): typed,
        ours_or_typed("condition", "Clean, with no visible damage"): "清洁，外观无损伤",
    }
    statements = translated(replace(english, statements=list(sentences)), "zh").statements
    assert statements == list(sentences.values())
