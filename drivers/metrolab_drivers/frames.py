"""Telling a live camera from one that repeats itself."""

import hashlib
from collections import deque
from pathlib import Path

import numpy as np

from metrolab.extend import Message
from metrolab.extend.pictures import Pixels, read_image
from metrolab_drivers.saved_files import Repeated

_REMEMBERED = 256


class SeenFrames:
    """A sensor's noise never gives the same picture twice. A source that has died does."""

    def __init__(self) -> None:
        self._digests: deque[bytes] = deque(maxlen=_REMEMBERED)

    def read_new(self, path: Path) -> Pixels:
        if not self.is_new(pixels := read_image(path)):
            raise Repeated(
                Message(
                    "saved.repeated_picture",
                    "{path}: is an earlier picture again. If it was taken anew, the camera is frozen.",
                    path=path,
                )
            )
        return pixels

    def is_new(self, pixels: Pixels) -> bool:
        # All white or all black has no noise, but nothing can be measured in it either.
        if pixels.min() == pixels.max():
            return True
        digest = hashlib.blake2b(np.ascontiguousarray(pixels).data, digest_size=16).digest()
        if digest in self._digests:
            return False
        self._digests.append(digest)
        return True
