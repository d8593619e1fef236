"""What holds for every message. The cases are drawn from the real messages, with a fixed seed."""

import copy
import json
import pickle
import random
import re
from collections import Counter
from datetime import datetime
from pathlib import Path

import pytest

import source_messages
from metrolab.clock import SystemClock
from metrolab.errors import InputError
from metrolab.messages import (
    Message,
    code_of,
    combined,
    first_line,
    joined,
    key_with_title,
    lower_first,
    plain,
    plural,
    upper_first,
    verbatim,
    without_stop,
)
from metrolab.messages.message import parsed
from metrolab.messages.stored import from_json, to_json
from metrolab.messages.translating import translate
from metrolab.record.journal import Journal, read_journal

# What a person might type: braces, punctuation, numbers, Chinese, and sentences of ours.
TYPED = [
    "{0}",
    "{count} }{",
    "1,5; 2.50: 3.",
    "50 %s",
    "张 三",
    'a "b"\\n',
    "",
    "Noise",
    "not measured",
    "😀",
]
NUMBER = re.compile(r"[-−]?\d+(?:[.,]\d+)*")


@pytest.fixture(scope="module")
def templates():
    """The id and the English of every message in Python, but for those whose words depend on a count."""
    found = source_messages.messages()
    return sorted({(m.id, *m.english) for m in found if m.path.suffix == ".py" and len(m.english) == 1})


def value_for(number_format, draw):
    if number_format.startswith("%"):
        return datetime.fromtimestamp(draw.randrange(2**31)).astimezone()
    if number_format[-1:] in ("f", "g", "e", "%"):
        return draw.uniform(-1, 1) * 10 ** draw.randint(-9, 9)
    if number_format:
        return draw.randrange(10**6)
    return draw.choice([draw.choice(TYPED), draw.randrange(-99, 10**6), draw.uniform(-1, 1)])


def arguments_for(english, draw):
    return {name: value_for(form, draw) for _, name, form, _ in parsed(english) if name is not None}


def composed(templates, draw, depth):
    """Gives a message that is put together from others in every way that the source does it."""
    id, english = draw.choice(templates)
    arguments = arguments_for(english, draw)
    if depth == 0:
        return Message(id, english, **arguments)
    inner = composed(templates, draw, depth - 1)
    words = [name for _, name, form, conversion in parsed(english) if name and not form and not conversion]
    outer = Message(id, english, **arguments | dict.fromkeys(words[:1], inner))
    typed = draw.choice(TYPED)
    return draw.choice(
        [
            outer,
            outer + ".",
            f"{typed} " + inner,
            joined("; ", [outer, verbatim(typed), inner]),
            combined("{place}: {problem}", place=typed, problem=InputError(outer)),
            draw.choice([lower_first, upper_first, without_stop])(outer),
        ]
    )


@pytest.fixture(scope="module")
def drawn(templates):
    draw = random.Random(1)
    return [composed(templates, draw, draw.randint(1, 3)) for _ in range(500)]


def unfolded(text):
    if not isinstance(text, Message):
        return text
    return plain(text), text.id, {name: unfolded(value) for name, value in text.arguments.items()}


def test_the_english_is_that_of_str_format(templates):
    draw = random.Random(2)
    assert len(templates) > 1000
    for id, english in templates:
        arguments = arguments_for(english, draw)
        message = Message(id, english, **arguments)
        assert message == translate(message, "en") == english.format(**arguments), id


def test_messages_are_put_together_as_strings_are(drawn):
    for first, second in zip(drawn[::2], drawn[1::2], strict=True):
        assert first + second == plain(first) + plain(second)
        assert joined(", ", [first, "{x}", second]) == ", ".join([first, "{x}", second])
        assert first_line(first) == first.partition("\n")[0]


def test_no_translation_changes_a_number_or_what_was_typed(templates):
    draw = random.Random(3)
    for id, english in templates:
        message = Message(id, english, **arguments_for(english, draw))
        chinese = translate(message, "zh")
        assert chinese != message, id
        for printed in message.arguments.values():
            assert printed in chinese, id
        assert Counter(filter(str.isdigit, chinese)) == Counter(filter(str.isdigit, message)), id


def test_no_number_is_lost_or_runs_into_another_in_a_translation(templates):
    draw = random.Random(4)
    for id, english in templates:
        printed = {name: f"{draw.uniform(1, 99):.3f}" for name in arguments_for(english, draw)}
        spaced = "".join(
            before + (f" {printed[name]} " if name else "") for before, name, _, _ in parsed(english)
        )
        chinese = translate(
            Message.restored("", id, {name: f" {each} " for name, each in printed.items()}), "zh"
        )
        assert sorted(NUMBER.findall(chinese)) == sorted(NUMBER.findall(spaced)), id


def test_nor_does_it_when_messages_are_put_together(drawn):
    for message in drawn:
        assert Counter(filter(str.isdigit, translate(message, "zh"))) == Counter(filter(str.isdigit, message))


def through_the_journal(data):
    journal = Journal(Path(), SystemClock())
    journal.append("memo", data)
    journal.close()
    return read_journal(Path())[0].body


@pytest.mark.parametrize(
    "kept",
    [
        through_the_journal,
        lambda data: from_json(to_json(data)),
        lambda data: pickle.loads(pickle.dumps(data)),
        copy.deepcopy,
        lambda data: {"rows": [{**row, "text": copy.copy(row["text"])} for row in data["rows"]]},
    ],
    ids=["journal", "to_json", "pickle", "deepcopy", "copy"],
)
def test_ids_and_arguments_survive(drawn, kept):
    rows = kept({"rows": [{"text": message, "typed": plain(message)} for message in drawn]})["rows"]
    assert [unfolded(row["text"]) for row in rows] == list(map(unfolded, drawn))
    assert {type(row["typed"]) for row in rows} == {str}


def test_stored_data_reads_as_plain_english_without_metrolab(drawn):
    assert json.loads(to_json(drawn))["data"] == list(map(plain, drawn))


def test_a_plain_string_is_never_translated(drawn):
    for message in drawn:
        assert translate(plain(message), "zh") == message


def test_a_stored_message_whose_arguments_no_longer_fit_stays_english(templates):
    draw = random.Random(5)
    for id, english in templates:
        message = Message(id, english, **arguments_for(english, draw))
        more = {**message.arguments, "dropped_since": "12.5"}
        fewer = dict(list(message.arguments.items())[1:])
        for arguments in (more, fewer) if message.arguments else (more,):
            assert translate(Message.restored(message, id, arguments), "zh") == message, id


def test_a_message_that_no_catalogue_has_stays_english_as_a_whole():
    known = Message("result.not_measured", "not measured")
    assert translate(Message("unknown.id", "Ra: {state}.", state=known), "zh") == "Ra: not measured."


def test_an_error_keeps_its_code_when_a_place_is_put_before_it():
    error = InputError(Message("scale.few", "Too few."))
    assert (
        code_of(combined("{place}: {problem}", place=Message("a.line", "line"), problem=error)) == "scale.few"
    )


def test_a_plural_has_the_english_form_of_its_count():
    assert [plural("a.marks", "one mark", "{count} marks", count=n) for n in (0, 1, 2)] == [
        "0 marks",
        "one mark",
        "2 marks",
    ]


def test_a_key_in_a_sentence_is_a_word_in_chinese_and_a_plug_ins_key_stays():
    assert [translate(key_with_title("role", "table"), language) for language in ("en", "zh")] == [
        "table",
        "转台",
    ]
    assert translate(key_with_title("role", "load_cell"), "zh") == "load_cell"
