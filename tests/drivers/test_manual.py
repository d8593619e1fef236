import re

import pytest

from metrolab.clock import VirtualClock
from metrolab.dialogue.dialogue import Dialogue
from metrolab.dialogue.prompts import Unattended
from metrolab.instruments.driver import Station
from metrolab.messages.translating import translate
from metrolab_drivers.manual import HandTable, TableOptions


class Listener(Unattended):
    attended = True

    def ask(self, prompt):
        self.heard = prompt.text
        return ""


@pytest.mark.parametrize(
    ("role", "scale", "position", "english"),
    [
        ("table", False, 30, "Turn the table forward by 30°00′00.0″. Do not overshoot."),
        (
            "second_axis",
            True,
            -30,
            "Turn the second axis back by 30°00′00.0″, to 330°00′00.0″ on its scale. Do not overshoot.",
        ),
    ],
)
def test_a_turn_is_asked_for_in_either_language(role, scale, position, english):
    operator = Listener()
    station = Station(role, None, VirtualClock(), Dialogue(operator, "test"))
    HandTable(TableOptions(scale=scale), station).move_to(position)
    chinese = translate(operator.heard, "zh")
    assert operator.heard == english
    assert re.findall("[0-9]+|[A-Za-z]+", chinese) == re.findall("[0-9]+", english)
    assert ("正向" if position > 0 else "反向") in chinese
