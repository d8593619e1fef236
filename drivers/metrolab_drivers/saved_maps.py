"""Height maps that a microscope's own software saves."""

import hashlib
from pathlib import Path
from typing import Annotated

from metrolab.extend import InputError, Message, Model
from metrolab.extend.drivers import SavedMap
from metrolab.extend.fields import PositiveUm, unit_like
from metrolab.extend.maps import LARGEST_FILE, Given, read_map
from metrolab.extend.tables import read_bytes
from metrolab_drivers.saved_files import Repeated


class MapOptions(Model):
    """The unit and the spacing of the points, for text files that do not state them."""

    unit: Annotated[str, unit_like("um")] | None = None
    pitch: PositiveUm | None = None
    pitch_y: PositiveUm | None = None


class MapReader:
    def __init__(self, options: MapOptions) -> None:
        self._given = Given(options.unit, options.pitch, options.pitch_y)
        self._seen: set[bytes] = set()
        self._shape = (0, 0)

    def __call__(self, path: Path) -> SavedMap:
        content, heights = read_bytes(path, largest=LARGEST_FILE), read_map(path, self._given)
        if read_bytes(path, largest=LARGEST_FILE) != content:
            raise InputError(
                Message("saved.changed_while_read", "{path}: changed while it was being read.", path=path)
            )
        if heights.z.shape[1] == self._shape[1] and len(heights.z) < self._shape[0]:
            raise InputError(
                Message(
                    "saved.fewer_rows",
                    "{path}: has {rows} rows, but earlier maps have {earlier}.",
                    path=path,
                    rows=len(heights.z),
                    earlier=self._shape[0],
                )
            )
        # By its heights, since saving the same measurement again changes the file's date.
        if (digest := hashlib.sha256(heights.z.tobytes()).digest()) in self._seen:
            raise Repeated(
                Message("saved.repeated_map", "{path}: is an earlier measurement again.", path=path)
            )
        self._seen.add(digest)
        self._shape = len(heights.z), heights.z.shape[1]
        return SavedMap(heights, path.suffix.lower(), content)
