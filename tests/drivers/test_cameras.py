"""The Basler driver on pypylon's own emulator, and the folder driver on a real folder."""

import os
from contextlib import ExitStack
from pathlib import Path

import numpy as np
import pytest

from fibres import fibre_job, values
from helpers import calibrate
from metrolab.clock import VirtualClock
from metrolab.dialogue.dialogue import Dialogue
from metrolab.dialogue.prompts import Unattended
from metrolab.errors import InstrumentError
from metrolab.files.images import png
from metrolab.instruments.driver import Station
from metrolab_drivers.basler import BaslerCamera, BaslerOptions
from metrolab_drivers.folder import FolderCamera
from metrolab_drivers.saved_files import FolderOptions
from refusals import refused

PICTURES = [np.random.default_rng(seed).integers(0, 250, (48, 64), np.uint8) for seed in range(3)]


def play(camera, folder):
    camera.TestImageSelector.Value, camera.ImageFileMode.Value = "Off", "On"
    camera.ImageFilename.Value = str(Path(folder).resolve())


@pytest.fixture
def basler():
    os.environ["PYLON_CAMEMU"] = "1"
    pytest.importorskip("pypylon", reason="the extra 'basler' is not installed")
    with ExitStack() as resources:

        def open_it(serial="0815-0000", **options):
            station = Station("camera", serial, VirtualClock(), None, resources=resources)
            return BaslerCamera(BaslerOptions(transport="emulator", **options), station)

        yield open_it


def test_basler_sets_its_exposure_and_gives_pictures_as_they_are(fault, basler):
    driver = basler(exposure=8.0, gain=3.0)
    for number, picture in enumerate(PICTURES):
        Path(f"{number}.png").write_bytes(png(picture))
    play(driver.camera, ".")
    assert driver.exposure.startswith("8 ms, gain 3")
    assert {driver.frame().tobytes() for _ in PICTURES} == {picture.tobytes() for picture in PICTURES}
    with fault("basler.frozen"):
        driver.frame()


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"serial": "7"}, ("basler.not_found", "0815-0000")),
        # The words are pylon's own, so they have no code.
        ({"exposure": 1e9}, (None, "must be smaller")),
    ],
)
def test_basler_refusals(basler, options, cause):
    with refused(*cause, kind=InstrumentError):
        basler(**options)


def test_basler_never_hands_over_a_failed_grab(fault, basler):
    driver = basler()
    driver.camera.ForceFailedBufferCount.Value = 50
    driver.camera.ForceFailedBuffer.Execute()
    with fault(("basler.lost_pictures", "3")):
        driver.frame()


def test_a_run_on_the_emulator_is_simulated(basler, monkeypatch):
    record, expected = calibrate(fibre_job(["mask"], settings={"repeats": 4}), yes=True)
    opened = BaslerCamera.__init__

    def playing(self, *arguments):
        opened(self, *arguments)
        play(self.camera, record.folder / "pictures")

    monkeypatch.setattr(BaslerCamera, "__init__", playing)
    camera = {
        "camera": {"driver": "basler", "address": "0815-0000", "transport": "emulator", "exposure": "5 ms"}
    }
    result = calibrate(fibre_job(["mask"], camera, settings={"settle": "0 s"}), yes=True)[1]
    assert (values(result)["scale"], result["simulated"]) == (
        pytest.approx(values(expected)["scale"], abs=1e-4),
        True,
    )
    assert {"item": "exposure", "value": "5 ms, gain 0"} in result["tables"]["state"]


class Saver(VirtualClock):
    """Other software, which writes these (second, name, bytes) as time goes by."""

    def __init__(self, *writes):
        super().__init__()
        self.writes = list(writes)

    def sleep(self, seconds):
        super().sleep(seconds)
        while self.writes and self.writes[0][0] <= self.monotonic():
            _, name, content = self.writes.pop(0)
            Path(name).write_bytes(content)


def folder_camera(*writes):
    Path("old.png").write_bytes(png(PICTURES[0]))
    return FolderCamera(
        FolderOptions(wait=100.0), Station("camera", ".", Saver(*writes), Dialogue(Unattended(), "test"))
    )


def test_a_folder_gives_only_a_new_and_finished_picture():
    whole = png(PICTURES[1])
    camera = folder_camera(
        (1, "notes.txt", b"x"),
        (2, "新.png", whole[:900]),
        (9, "新.png", whole),
        (20, "old.png", png(PICTURES[2])),
    )
    assert (camera.frame() == PICTURES[1]).all()
    assert (camera.frame() == PICTURES[2]).all()


def test_a_folder_passes_over_a_broken_file_and_a_repeat(fault):
    whole = png(PICTURES[1])
    camera = folder_camera((1, "a.png", whole[:900]), (40, "b.png", whole), (50, "c.png", whole))
    assert (camera.frame() == PICTURES[1]).all()
    with fault(("saved.no_new_file", "100 s")):
        camera.frame()
