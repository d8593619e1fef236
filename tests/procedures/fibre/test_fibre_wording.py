"""The stored instrument state, as a certificate shows it in English and in Chinese."""

from contextlib import ExitStack

import cv2
import pytest

from metrolab.clock import VirtualClock
from metrolab.instruments.driver import Station
from metrolab.messages import Message
from metrolab.messages.translating import FORMAT_1, translate
from metrolab_drivers.folder import FolderCamera
from metrolab_drivers.manual import ChosenPictures
from metrolab_drivers.opencv_camera import OpenCvCamera, OpenCvOptions
from metrolab_procedures.fibre.job import FibreSettings
from metrolab_procedures.fibre.wording import state_title, state_value
from metrolab_sim.devices.video_capture import SimulatedCapture
from plates import plate_bench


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


def assert_recognised(item, reported):
    """A run stores what a driver reports, so it must be plain, and the method must know the driver's very words."""
    assert type(reported) is str
    assert not translate(state_value(item, reported), "zh").isascii()


class CaptureWithGain(SimulatedCapture):
    gain = 0.0

    def set(self, key, value):
        if key != cv2.CAP_PROP_GAIN:
            return super().set(key, value)
        self.gain = value
        return True

    def get(self, key):
        return self.gain if key == cv2.CAP_PROP_GAIN else super().get(key)


@pytest.mark.parametrize("gain", [None, 1.5])
@pytest.mark.parametrize("exposure", [None, 80.0])
def test_the_words_of_the_opencv_driver_are_recognised(exposure, gain):
    bench = plate_bench(VirtualClock())
    station = Station("camera", "sim", bench.clock, None, CaptureWithGain(bench))
    camera = OpenCvCamera(OpenCvOptions(exposure=exposure, gain=gain), station)
    assert_recognised("exposure", camera.exposure)
    assert_recognised("camera", camera.identity.model)


@pytest.mark.parametrize("options", [{}, {"exposure": 12.5, "gain": 3.0}])
def test_the_words_of_the_basler_driver_are_recognised(monkeypatch, options):
    monkeypatch.setenv("PYLON_CAMEMU", "1")
    pytest.importorskip("pypylon", reason="the extra 'basler' is not installed")
    from metrolab_drivers.basler import BaslerCamera, BaslerOptions

    with ExitStack() as resources:
        station = Station("camera", "0815-0000", VirtualClock(), None, resources=resources)
        camera = BaslerCamera(BaslerOptions(transport="emulator", **options), station)
        assert_recognised("exposure", camera.exposure)


@pytest.mark.parametrize("driver", [FolderCamera, ChosenPictures])
def test_the_words_of_the_drivers_for_saved_pictures_are_recognised(driver):
    assert_recognised("exposure", driver.exposure)
