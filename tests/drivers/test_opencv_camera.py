import cv2
import numpy as np
import pytest

from metrolab.clock import VirtualClock
from metrolab.dialogue.prompts import Prompt
from metrolab.instruments.driver import Station
from metrolab_drivers.opencv_camera import OpenCvCamera, OpenCvOptions
from metrolab_sim.devices.video_capture import SimulatedCapture
from plates import plate_bench


def camera_on(capture, clock, **options):
    return OpenCvCamera(OpenCvOptions(**options), Station("camera", "sim", clock, None, capture))


def shows_a_dot(pixels):
    return pixels[70:90, 90:110].mean() < 100


@pytest.mark.parametrize("queue", [0, 4, 9, 60])
def test_a_frame_is_never_from_before_the_move(queue):
    bench = plate_bench(VirtualClock())
    capture = SimulatedCapture(bench, queue)
    camera = camera_on(capture, bench.clock)
    bench.act(Prompt("show", "", about={"cell": (1, 1)}))
    assert shows_a_dot(camera.frame())
    bench.move([0, 0])
    # What a plain read would have given.
    capture.grab()
    assert shows_a_dot(capture.retrieve()[1]) == (queue > 0)
    assert not shows_a_dot(camera.frame())


@pytest.mark.parametrize("pictures", [4, 5, 6])
def test_a_frozen_source_is_a_fault_wherever_it_freezes(fault, pictures):
    bench = plate_bench(VirtualClock(), camera={"freezes_after": pictures})
    camera = camera_on(SimulatedCapture(bench), bench.clock)
    for _ in range((pictures - 3) // 2):
        camera.frame()
    with fault("opencv.frozen"):
        camera.frame()


def test_a_setting_that_is_ignored_is_noticed(fault):
    bench = plate_bench(VirtualClock())
    assert camera_on(SimulatedCapture(bench), bench.clock, exposure=80.0).frame().shape == (160, 200)
    with fault(("opencv.setting_not_taken", "width", "200", "640")):
        camera_on(SimulatedCapture(bench), bench.clock, width=640)


def test_the_real_library_on_what_is_no_camera(fault):
    writer = cv2.VideoWriter("film.avi", cv2.VideoWriter.fourcc(*"MJPG"), 25, (64, 48))
    for _ in range(30):
        writer.write(np.zeros((48, 64, 3), np.uint8))
    writer.release()
    for address, cause in (("no-such-file.avi", "opencv.cannot_open"), ("film.avi", "opencv.recording")):
        with fault(cause):
            OpenCvCamera(OpenCvOptions(), Station("camera", address, VirtualClock(), None))
