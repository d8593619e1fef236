"""How a plug-in's words are translated: by its catalogue, by a list beside its procedure, or not at all."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

CATALOGUE = """
msgid ""
msgstr "Content-Type: text/plain; charset=UTF-8\\n"

msgctxt "spring.turns"
msgid "{count} turns"
msgstr "{count} 圈"

msgctxt "spring.unchecked"
msgid "Free length"
msgstr ""

#, fuzzy
msgctxt "spring.reworded"
msgid "Solid length"
msgstr "自由长度"

#~ msgctxt "spring.gone"
#~ msgid "Pitch"
#~ msgstr "节距"

msgctxt "result.not_measured"
msgid "not measured"
msgstr "合格"
"""
LIST = "# Springs\n\nNo. of turns\n圈数\n\nThe spring has {1#} turns.\n弹簧有 {1} 圈。\n"
PROGRAM = """
import json, sys
from metrolab.errors import InputError
from metrolab.messages import *
from metrolab.messages.translating import from_format_1, translate
try:
    print(json.dumps([translate(eval(text), "zh") for text in sys.argv[1:]]))
except InputError as error:
    print(json.dumps([error.code, str(error)]))
"""


def install(files):
    """Lays out a plug-in as pip would."""
    files = files | {
        "springs/__init__.py": "",
        "springs/procedure.py": "",
        "springs-1.dist-info/METADATA": "Metadata-Version: 2.1\nName: springs\nVersion: 1\n",
        "springs-1.dist-info/entry_points.txt": "[metrolab.procedures]\nspring = springs.procedure:Spring\n",
    }
    for name, text in files.items():
        Path("site", name).parent.mkdir(parents=True, exist_ok=True)
        Path("site", name).write_text(text, encoding="utf-8")


def in_chinese(*expressions):
    """Translates in a process of its own, since what is installed is looked up only once."""
    path = os.pathsep.join(filter(None, [str(Path("site").resolve()), os.environ.get("PYTHONPATH")]))
    command = [sys.executable, "-c", PROGRAM, *expressions]
    return json.loads(subprocess.check_output(command, env=os.environ | {"PYTHONPATH": path}))


@pytest.mark.parametrize(
    ("files", "expected"),
    [
        pytest.param(
            {"springs/locale/zh/LC_MESSAGES/springs.po": CATALOGUE},
            {
                "Message('spring.turns', '{count} turns', count=12)": "12 圈",
                "Message('spring.unchecked', 'Free length')": "Free length",
                "Message('spring.reworded', 'Solid length')": "Solid length",
                "Message('spring.gone', 'Pitch')": "节距",
                # A plug-in cannot change what the core says.
                "Message('result.not_measured', 'not measured')": "未测量",
                "'12 turns'": "12 turns",
            },
            id="a catalogue",
        ),
        pytest.param(
            {},
            {
                "'No. of turns'": "No. of turns",
                "'Noise, not measured'": "Noise, not measured",
                "Message('spring.turns', '{count} turns', count=12)": "12 turns",
            },
            id="plain strings",
        ),
        pytest.param(
            {"springs/zh.txt": LIST},
            {
                "'No. of turns'": "圈数",
                "'The spring has 12.50 turns.'": "弹簧有 12.50 圈。",
                "from_format_1('The spring has 3 turns.')": "弹簧有 3 圈。",
                # An argument may be what somebody typed.
                "joined('; ', ['No. of turns', Message('a.b', 'x')])": "No. of turns; x",
                "verbatim('No. of turns')": "No. of turns",
                "'No. of coils'": "No. of coils",
            },
            id="a list of sentences",
        ),
    ],
)
def test_a_plug_in_with(files, expected):
    install(files)
    assert dict(zip(expected, in_chinese(*expected), strict=True)) == expected


def test_a_broken_catalogue_is_named():
    install({"springs/locale/zh/LC_MESSAGES/springs.po": "msgid 'turns'\nnonsense\n"})
    code, text = in_chinese("Message('spring.turns', 'turns')")
    assert code == "catalogue.unreadable" and "springs.po" in text
