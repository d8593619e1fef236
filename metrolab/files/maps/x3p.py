"""X3P (ISO 25178-72). Read here, because the libraries refuse files that real software writes."""

import posixpath
import zipfile
import zlib
from pathlib import Path
from xml.etree.ElementTree import Element, ParseError

import numpy as np

from metrolab.analysis.fits import Array
from metrolab.analysis.surface.heights import HeightMap
from metrolab.errors import NotMeasurable
from metrolab.files.maps.limits import LARGEST_FILE, require_size
from metrolab.messages import Message

_TYPES = {"I": "<i2", "L": "<i4", "F": "<f4", "D": "<f8"}
_LARGEST_XML = 100 * 2**20


def main_member(archive: zipfile.ZipFile) -> str | None:
    """Finds main.xml in the archive. Some writers put everything in a sub-folder."""
    names = [
        name
        for name in archive.namelist()
        if posixpath.basename(name.replace("\\", "/")).lower() == "main.xml"
    ]
    return min(names, key=len, default=None)


def _member(archive: zipfile.ZipFile, name: str, largest: int) -> bytes:
    wanted = posixpath.normpath(name.replace("\\", "/")).lower()
    for member in archive.infolist():
        if posixpath.normpath(member.filename.replace("\\", "/")).lower() == wanted:
            if member.file_size > largest:
                raise NotMeasurable(
                    Message(
                        "map_file.member_too_large",
                        "its {name} unpacks to {size} bytes, more than the {largest} allowed for it",
                        name=name,
                        size=member.file_size,
                        largest=largest,
                    )
                )
            with archive.open(member) as file:
                return file.read(largest + 1)
    raise NotMeasurable(Message("map_file.member_missing", "its {name} is missing", name=name))


def _text(root: Element, *path: str) -> str:
    return (root.findtext(".//" + "/".join(f"{{*}}{tag}" for tag in path)) or "").strip()


def _number(root: Element, *path: str, default: float | None = None) -> float:
    if not (text := _text(root, *path)) and default is not None:
        return default
    try:
        return float(text.replace(",", "."))
    except ValueError:
        raise NotMeasurable(
            Message(
                "map_file.element_not_a_number",
                "its {element} is '{text}', which is no number",
                element="/".join(path),
                text=text[:30],
            )
        ) from None


def _binary(archive: zipfile.ZipFile, folder: str, root: Element, columns: int, rows: int) -> Array:
    if (kind := _TYPES.get(_text(root, "CZ", "DataType").upper())) is None:
        raise NotMeasurable(Message("map_file.no_data_type", "it does not say how its heights are stored"))
    each = np.dtype(kind).itemsize
    content = _member(archive, posixpath.join(folder, _text(root, "PointDataLink")), columns * rows * each)
    require_size(columns, rows, each, len(content))
    # The archive's own checksum has shown that it is whole. Many writers get the MD5 wrong, so that is not checked.
    heights = np.frombuffer(content, kind).astype(float)
    heights[np.isinf(heights)] = np.nan  # Alicona's mark for an unmeasured point
    if link := _text(root, "ValidPointsLink"):
        flags = np.frombuffer(
            _member(archive, posixpath.join(folder, link), columns * rows // 8 + 8), np.uint8
        )
        require_size(-(-len(heights) // 8), 1, 1, len(flags))
        heights[np.unpackbits(flags, count=len(heights), bitorder="little") == 0] = np.nan
    return heights


def _read(archive: zipfile.ZipFile) -> HeightMap:
    from defusedxml.ElementTree import fromstring

    main = main_member(archive)
    assert main is not None
    content = _member(archive, main, _LARGEST_XML)
    try:
        root = fromstring(content)
    except (ParseError, ValueError):
        # Whatever it declares: all that is read from it is ASCII.
        root = fromstring(content.decode("cp1252", "replace"))
    regular = all(_text(root, axis, "AxisType").upper() in ("I", "") for axis in ("CX", "CY"))
    if not (regular and _text(root, "SizeX")) or _text(root, "FeatureType").upper() == "PCL":
        raise NotMeasurable(
            Message("map_file.point_cloud", "it holds a cloud of points, not heights on a grid")
        )
    columns, rows, layers = (round(_number(root, f"Size{axis}", default=1)) for axis in "XYZ")
    require_size(columns, rows)
    if layers > 1:
        raise NotMeasurable(
            Message(
                "map_file.several_layers",
                "it holds {layers} layers; export the one that is meant",
                layers=layers,
            )
        )
    if _text(root, "PointDataLink"):
        heights = _binary(archive, posixpath.dirname(main.replace("\\", "/")), root, columns, rows)
    else:
        heights = np.array(
            [float((datum.text or "").strip() or "nan") for datum in root.iterfind(".//{*}Datum")]
        )
        if len(heights) != columns * rows:
            raise NotMeasurable(
                Message(
                    "map_file.wrong_count",
                    "it claims {columns} × {rows} points, but holds {count}",
                    columns=columns,
                    rows=rows,
                    count=len(heights),
                )
            )
    # An increment of 0 is what some write for "none".
    heights = 1e6 * (
        heights * (_number(root, "CZ", "Increment", default=1) or 1)  # no message
        + _number(root, "CZ", "Offset", default=0)  # no message
    )
    pitch_x = 1e6 * _number(root, "CX", "Increment")  # no message
    pitch_y = pitch_x if rows == 1 else 1e6 * _number(root, "CY", "Increment")  # no message
    return HeightMap(
        heights.reshape(rows, columns),
        pitch_x,
        pitch_y,
        _text(root, "ProbingSystem", "Identification") or None,  # no message
    )


def read_x3p(path: Path) -> HeightMap | None:
    """Reads an X3P file, or gives None for an archive of another kind."""
    try:
        with zipfile.ZipFile(path) as archive:
            if sum(member.file_size for member in archive.infolist()) > LARGEST_FILE:
                raise NotMeasurable(
                    Message(
                        "map_file.unpacks_too_large",
                        "it unpacks to more than the limit of {largest} MiB",
                        largest=LARGEST_FILE // 2**20,
                    )
                )
            return _read(archive) if main_member(archive) else None
    except (
        zipfile.BadZipFile,
        zlib.error,
        EOFError,
        ParseError,
        ValueError,
        OverflowError,
        RuntimeError,
        OSError,
    ) as error:
        raise NotMeasurable(
            Message("map_file.damaged", "is cut off or damaged ({cause})", cause=error)
        ) from None
