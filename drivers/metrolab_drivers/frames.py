"""Telling a live camera from one that repeats itself."""

import hashlib
from collections import deque

import numpy as np

from metrolab.lab.images import Pixels

_REMEMBERED = 256


class SeenFrames:
    """A sensor's noise never gives the same picture twice. A source that has died does."""

    def __init__(self) -> None:
        self._digests: deque[bytes] = deque(maxlen=_REMEMBERED)

    def is_new(self, pixels: Pixels) -> bool:
        # All white or all black has no noise, but nothing can be measured in it either.
        if pixels.min() == pixels.max():
            return True
        digest = hashlib.blake2b(np.ascontiguousarray(pixels).data, digest_size=16).digest()
        if digest in self._digests:
            return False
        self._digests.append(digest)
        return True
