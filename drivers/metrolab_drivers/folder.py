"""A folder into which an instrument's own software saves."""

from metrolab.errors import InstrumentError
from metrolab.instruments.driver import Driver, Opener, Station
from metrolab.instruments.roles import Camera, Identity
from metrolab.lab.images import SUFFIXES, Pixels, read_image
from metrolab_drivers.frames import SeenFrames
from metrolab_drivers.saved_files import FolderOptions, WatchedFolder


class FolderCamera:
    identity = Identity("pictures saved by other software")
    live = False
    exposure = "as the other software set it"

    def __init__(self, options: FolderOptions, station: Station) -> None:
        self._folder = WatchedFolder(options, station, SUFFIXES)
        self._seen = SeenFrames()

    def frame(self) -> Pixels:
        path, pixels = self._folder.next_file("Take a new picture, and save it", read_image)
        if not self._seen.is_new(pixels):
            raise InstrumentError(
                f"{self._folder.name}: {path.name} is an earlier picture again. Is the camera frozen?"
            )
        return pixels


DRIVER = Driver({Camera: Opener(FolderOptions, FolderCamera)})
