"""What the operator sees in a form and during a run has its Chinese."""

import re
from typing import Literal, get_args, get_origin

import pytest
from pydantic import BaseModel, ValidationError

from helpers import BY_HAND, DIRECT, calibrate, write_rig_job
from metrolab import plugins
from metrolab.dialogue.dialogue import Dialogue
from metrolab.dialogue.prompts import Unattended
from metrolab.files.schema import complaint, nested_types
from metrolab.lab.calibration import Calibration
from metrolab.lab.folder import Lab, shipped_configs
from metrolab.messages import code_of, named
from metrolab.messages.translating import translator
from metrolab_procedures.encoder.job import EncoderSettings

PROCEDURES = sorted(plugins.installed("procedure"))
# Symbols, which are the same in every language.
KEPT = {"mm", "cm", "min", "Ra", "JJF"}


def still_english(texts):
    """Gives each text that has an English word left in its translation, with that translation."""
    translated = [(text, translator("zh")(text)) for text in texts if text]
    return {text: zh for text, zh in translated if set(re.findall(r"[A-Za-z]{2,}", zh)) - KEPT}


def fields_of(model):
    """A calibration is chosen, and a format is written by the program: neither is typed into a form."""
    for name, field in model.model_fields.items():
        if name != "format":
            yield f"{model.__name__}.{name}", field
        for inner in nested_types(field.annotation):
            if (
                isinstance(inner, type)
                and issubclass(inner, BaseModel)
                and not issubclass(inner, Calibration)
            ):
                yield from fields_of(inner)


@pytest.mark.parametrize("name", PROCEDURES)
def test_every_field_has_a_title_and_its_form_is_translated(name):
    procedure = plugins.load("procedure", name)
    fields = dict(fields_of(procedure.job_type))
    assert [name for name, field in fields.items() if not field.title] == []
    texts = [procedure.title, *(named("part", part) for part in procedure.parts)]
    for field in fields.values():
        texts += [field.title, field.description]
        for kind in nested_types(field.annotation):
            if get_origin(kind) is Literal:
                texts += [named("choice", str(word)) for word in get_args(kind)]
    assert still_english(texts) == {}


@pytest.mark.parametrize(
    "mistake",
    [
        {"resolution": None},
        {"resolution": "1"},
        {"resolution": "fine"},
        {"resolution": "1 mm"},
        {"resolution": "-1 arcsec"},
        {"grade": "8"},
        {"grade": "2.5"},
        {"method": "guess"},
    ],
)
def test_a_complaint_about_a_field_is_translated(mistake):
    with pytest.raises(ValidationError) as refusal:
        EncoderSettings.model_validate({"method": "table", "resolution": "1 arcsec"} | mistake)
    for error in refusal.value.errors():
        assert not re.search(r"\b(is|not|should|has|like|one|or)\b", translator("zh")(complaint(error)))


class Listener(Unattended):
    def __init__(self):
        self.heard = []

    def instruct(self, prompt):
        self.heard.append(prompt.text)

    def tell(self, text, *, warning=False):
        self.heard.append(text)

    def progress(self, progress):
        self.heard += [progress.stage, progress.title]


def said_in(job, monkeypatch, **options):
    """The simulated operator answers the questions, so they never reach the face."""
    listener, ask = Listener(), Dialogue.ask

    def overheard(dialogue, prompt, parse):
        listener.instruct(prompt)
        return ask(dialogue, prompt, parse)

    monkeypatch.setattr(Dialogue, "ask", overheard)
    _, result = calibrate(job, listener, **options)
    assert result["status"] == "complete"
    return listener.heard


def test_a_planimeter_run_is_translated(monkeypatch):
    lab = shipped_configs() / "lab"
    said = said_in(lab / "jobs" / "planimeter.yaml", monkeypatch, source=Lab(lab))
    assert "dialogue.keep_anyway" in map(code_of, said)
    assert still_english(said) == {}


@pytest.mark.parametrize("instruments", [DIRECT, BY_HAND], ids=["driven", "by hand"])
def test_an_encoder_run_is_translated(instruments, monkeypatch):
    job = write_rig_job(instruments, parts=("division", "repeatability", "reversal", "zero"))
    said = said_in(job, monkeypatch)
    assert "encoder.back_at_the_start" in map(code_of, said)
    assert still_english(said) == {}
