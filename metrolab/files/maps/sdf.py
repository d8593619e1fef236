"""SDF (ISO 25178-71), as text or binary, through sdfio."""

import re
import struct
import warnings

from metrolab.analysis.surface.heights import HeightMap
from metrolab.errors import NotMeasurable
from metrolab.files.maps.limits import require_size
from metrolab.messages import Message

MAGIC = re.compile(rb"(?:\xef\xbb\xbf)?\s*([ab](?:ISO|BCR)-(\d)\.\d)")
_COUNTS_AT = 42


def _tidied(content: bytes) -> bytes:
    """What real software gets wrong in a text header, and that no height depends on."""
    header, star, rest = content.partition(b"*")
    header = re.sub(rb"(?im)^((?:Create|Mod)Date\s*=)[^\r\n]*", rb"\1 010120000000", header)
    header = re.sub(rb"(?im)^(ManufacID\s*=)[^\r\n]*", rb"\1 unknown", header)
    heights, end, _ = rest.partition(b"*")
    if not end and not heights.endswith((b"\n", b"\r")):
        raise NotMeasurable(Message("map_file.line_cut_off", "is cut off in the middle of a line"))
    return re.sub(rb"\r*\n", b"\r\n", re.sub(rb"(?<=\d),(?=\d)", b".", header + star + heights) + b"*\n*\n")


def read_sdf(content: bytes) -> HeightMap:
    import sdfio

    magic = MAGIC.match(content)
    assert magic is not None
    content = content[magic.start(1) :]
    try:
        if content.startswith(b"a"):
            counts = [
                re.search(rb"(?i)Num%s\s*=\s*(\d{1,18})" % name, content[:4096])
                for name in (b"Points", b"Profiles")
            ]
            columns, rows = (int(count[1]) if count else 0 for count in counts)
            require_size(columns, rows, 2, len(content))
            content = _tidied(content)
        else:
            columns, rows = struct.unpack_from("<HH" if magic[2] == b"1" else "<II", content, _COUNTS_AT)
            require_size(columns, rows, 1, len(content))
        with warnings.catch_warnings(action="ignore"):
            file = sdfio.SdfFile.loads(content)
    except (sdfio.SdfError, ValueError, struct.error) as error:
        raise NotMeasurable(
            Message("map_file.damaged", "is cut off or damaged ({cause})", cause=str(error).rstrip("."))
        ) from None
    pitch_x = 1e6 * file.header.x_scale
    return HeightMap(1e6 * file.data, pitch_x, pitch_x if rows == 1 else 1e6 * file.header.y_scale)
