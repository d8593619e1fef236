"""A folder into which an instrument's own software saves."""

from metrolab.extend import Camera, Driver, Identity, Message, Opener, Profilometer, Station
from metrolab.extend.drivers import SavedMap
from metrolab.extend.maps import MAP_SUFFIXES
from metrolab.extend.pictures import PICTURE_SUFFIXES, Pixels
from metrolab_drivers.frames import SeenFrames
from metrolab_drivers.saved_files import EXPOSURE_SET_ELSEWHERE, FolderOptions, WatchedFolder
from metrolab_drivers.saved_maps import MapOptions, MapReader


class FolderCamera:
    identity = Identity("pictures saved by other software")  # no message
    live = False
    exposure = EXPOSURE_SET_ELSEWHERE

    def __init__(self, options: FolderOptions, station: Station) -> None:
        self._folder = WatchedFolder(options, station, PICTURE_SUFFIXES)
        self._seen = SeenFrames()

    def frame(self) -> Pixels:
        return self._folder.next_file(
            Message("saved.take_and_save_picture", "Take a new picture, and save it"), self._seen.read_new
        )[1]


class MapFolderOptions(FolderOptions, MapOptions):
    pass


class FolderProfilometer:
    identity = Identity("maps saved by the microscope's software")  # no message

    def __init__(self, options: MapFolderOptions, station: Station) -> None:
        self._folder = WatchedFolder(options, station, MAP_SUFFIXES)
        self._read = MapReader(options)

    def height_map(self) -> SavedMap:
        return self._folder.next_file(
            Message("saved.measure_and_save_map", "Measure, and save the map"), self._read
        )[1]


DRIVER = Driver(
    {Camera: Opener(FolderOptions, FolderCamera), Profilometer: Opener(MapFolderOptions, FolderProfilometer)},
    needs_person=True,
)
