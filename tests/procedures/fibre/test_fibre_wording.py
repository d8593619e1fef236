"""The stored instrument state, as a certificate shows it in English and in Chinese."""

import pytest

from metrolab.messages import Message
from metrolab.messages.translating import FORMAT_1, translate
from metrolab_procedures.fibre.job import FibreSettings
from metrolab_procedures.fibre.wording import state_title, state_value


@pytest.mark.parametrize(
    ("item", "stored", "chinese"),
    [
        ("focus method", "automatic", "自动"),
        ("focus method", "by hand", "手动"),
        ("exposure", "as the other software set it", "按其他软件的设置"),
        ("exposure", "not set", "未设置"),
        ("exposure", "not set, gain 2", "未设置，增益 2"),
        ("exposure", "12.5 ms, gain 0", "12.5 ms，增益 0"),
        ("exposure", "-6 in DSHOW units", "-6（DSHOW 的单位）"),
        ("exposure", "156 in V4L2 units, gain 1.5", "156（V4L2 的单位），增益 1.5"),
        ("camera", "camera 0 through OpenCV", "相机 0（经 OpenCV）"),
    ],
)
def test_what_a_rig_wrote_is_translated(item, stored, chinese):
    shown = state_value(item, stored)
    assert (shown, translate(shown, "zh")) == (stored, chinese)


@pytest.mark.parametrize(
    ("item", "typed"),
    [
        ("illumination", "automatic"),
        ("exposure", "long, gain 2"),
        ("camera", "Camera"),
        ("exposure", "{auto}"),
    ],
)
def test_what_a_person_typed_stays_as_it_is(item, typed):
    for stored in (typed, Message.restored(typed, FORMAT_1, {})):
        assert translate(state_value(item, stored), "zh") == typed


@pytest.mark.parametrize("form", ["ellipse", "circle"])
def test_the_state_that_the_settings_give_is_translated_with_its_numbers(form):
    state = FibreSettings(edge="42.5 %", rejection=3, form=form).state
    for item, stored in state.items():
        title, value = state_title(item), state_value(item, stored)
        assert (title, value) == (item.capitalize(), stored)
        assert not any(translate(text, "zh").isascii() for text in (title, value))
    assert "42.5 %" in translate(state_value("edge criterion", state["edge criterion"]), "zh")
