"""Pictures on disk. They pass through memory, because OpenCV's own file functions fail on a Chinese path."""

import io
import warnings
from pathlib import Path
from typing import Any

import cv2
import numpy as np
from numpy.typing import NDArray

from metrolab.errors import InputError, StorageError
from metrolab.files.text import read_bytes
from metrolab.messages import Message

Pixels = NDArray[Any]
"""A grey picture: a numpy array with a row for each y and a column for each x, usually of 8 or 16 bits."""

PICTURE_SUFFIXES = (".png", ".tif", ".tiff", ".bmp", ".pgm", ".jpg", ".jpeg")
"""The endings of the files that `read_image` reads."""
MOST_PIXELS = 100_000_000
_LEAST_SIDE = 16
_LARGEST_FILE = 500 * 2**20
_SIDE_LIMIT = 32766  # OpenCV interpolates in nothing wider


def require_whole(content: bytes, path: Path) -> None:
    """Refuses a picture that is too large, before memory is spent, or is cut off, which OpenCV would fill with grey."""
    from PIL import Image, UnidentifiedImageError

    too_large = InputError(
        Message(
            "files.too_many_pixels",
            "{path}: is larger than the limit of {millions} million pixels.",
            path=path,
            millions=MOST_PIXELS // 10**6,
        )
    )
    try:
        with warnings.catch_warnings(action="ignore"), Image.open(io.BytesIO(content)) as picture:
            if picture.width * picture.height > MOST_PIXELS or max(picture.size) > _SIDE_LIMIT:
                raise too_large
            if picture.format in ("JPEG", "MPO"):
                picture.load()
    except Image.DecompressionBombError:
        raise too_large from None
    except UnidentifiedImageError:
        raise InputError(
            Message(
                "files.not_a_picture",
                "{path}: is not a picture. PNG, TIFF, BMP, PGM and JPEG can be read.",
                path=path,
            )
        ) from None
    except (OSError, ValueError, SyntaxError) as error:
        raise InputError(
            Message(
                "files.damaged_picture", "{path}: is cut off or damaged ({cause}).", path=path, cause=error
            )
        ) from None


def grey(pixels: Pixels) -> Pixels:
    """Turns OpenCV's blue, green and red into grey. A grey picture keeps its values, even in three channels."""
    if pixels.ndim == 2:
        return pixels
    if pixels.shape[2] < 3 or (pixels[..., :2] == pixels[..., 1:3]).all():
        return np.ascontiguousarray(pixels[..., 0])
    # Sixteen bits hold the mix of three 8-bit channels without rounding it away.
    wide = pixels[..., :3].astype(np.uint16) * 257 if pixels.dtype == np.uint8 else pixels[..., :3]
    return cv2.cvtColor(np.ascontiguousarray(wide), cv2.COLOR_BGR2GRAY)


def read_image(path: Path) -> Pixels:
    """Reads a picture in grey, at its own depth. A camera's note on how it was held is ignored."""
    content = read_bytes(path, largest=_LARGEST_FILE)
    require_whole(content, path)
    cv2.utils.logging.setLogLevel(cv2.utils.logging.LOG_LEVEL_SILENT)
    try:
        decoded = cv2.imdecode(np.frombuffer(content, np.uint8), cv2.IMREAD_UNCHANGED)
        pixels = None if decoded is None else grey(decoded)
    except cv2.error:
        pixels = None
    if pixels is None:
        raise InputError(
            Message(
                "files.unreadable_picture",
                "{path}: is cut off or damaged, or of a kind that cannot be read. Save it as PNG.",
                path=path,
            )
        )
    if min(pixels.shape) < _LEAST_SIDE:
        raise InputError(
            Message(
                "files.too_few_pixels",
                "{path}: has only {width} × {height} pixels.",
                path=path,
                width=pixels.shape[1],
                height=pixels.shape[0],
            )
        )
    if pixels.dtype.kind == "f":
        if not np.isfinite(pixels).all():
            raise InputError(
                Message(
                    "files.pixels_not_finite", "{path}: holds pixels that are not finite numbers.", path=path
                )
            )
        pixels = (pixels - pixels.min()) / (np.ptp(pixels) or 1) * 255
    return pixels


def png(pixels: Pixels) -> bytes:
    """Gives a picture of 8 or 16 bits as the content of a PNG file, without loss, such as for `run.keep`."""
    done, content = cv2.imencode(".png", pixels)
    if not done:
        raise StorageError(Message("files.png_failed", "a picture could not be stored as PNG."))
    return content.tobytes()
