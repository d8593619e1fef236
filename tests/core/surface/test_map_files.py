"""Height maps of every format, through `metrolab measure surface`."""

import json
import random
import re
import struct
import sys
import tracemalloc
import zipfile
from pathlib import Path

import numpy as np
import pytest
import sdfio

from metrolab.errors import InputError
from metrolab.files.maps.limits import Given
from metrolab.files.maps.reader import read_map
from refusals import refused

# In µm, at pitches of 2 and 0.5.
STEP = np.array([[0.25, 0.5, 10.5, 10.75], [0.125, np.nan, 10.5, 10.25], [-0.5, 0.0, 10.0, 11.0]])
NAMES = [
    "plu-1.plu",
    "sur-2.sur",
    "sur-3.sur",
    "x3p-2.x3p",
    "sdf-1.sdf",
    "KautschukInfiniteFocus.x3p",
    "sample-land.x3p",
    "pyramid.x3p",
]


@pytest.mark.parametrize(
    "name", [*NAMES, *(f"ISO5436-sample{n}.x3p" for n in ("1", "1_bin", "2", "4_bin")), "test.plux"]
)
def test_public_files(metrolab, reference_data, name):
    if name.endswith(".sur"):
        pytest.importorskip("SurfaceTopography", reason="the extra 'formats' is not installed")
    folder = reference_data / "height_maps"
    expected = json.loads((folder / "expected.json").read_text(encoding="utf-8"))[name]
    outcome = metrolab("measure", "surface", folder / name, "--json")
    if expected is None:
        assert (outcome.status, outcome.err.count("\n")) == (2, 1)
        return
    keys = {
        "columns": "nx",
        "rows": "ny",
        "pitch_x_um": "dx_um",
        "pitch_y_um": "dy_um",
        "missing": "non_measured",
    }
    for ours in (*keys, "min_um", "max_um", "rms_um"):
        assert outcome.json[ours] == pytest.approx(expected[keys.get(ours, ours)], rel=1e-6, abs=1e-9), ours
    corners = read_map(folder / name).z[[0, 0, -1, -1], [0, -1, 0, -1]]
    assert corners == pytest.approx(np.array(expected["corners_um"], float), rel=1e-6, nan_ok=True)


def x3p(columns=4, rows=3, heights=None):
    axes = "<CX><AxisType>I</AxisType><Increment>2e-6</Increment></CX><CY><Increment>5e-7</Increment></CY>"
    with zipfile.ZipFile("m.x3p", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(
            "sub/Main.xml",
            f"<ISO5436><Axes>{axes}<CZ><DataType>D</DataType><Offset/></CZ></Axes><Model>µSurf</Model><SizeX>{columns}"
            f"</SizeX><SizeY>{rows}</SizeY><PointDataLink>bindata\\data.bin</PointDataLink></ISO5436>".encode(
                "cp1252"
            ),
        )
        archive.writestr("sub/bindata/data.bin", heights or (STEP / 1e6).tobytes())
    return "m.x3p"


def plu(columns=4, rows=3):
    header = bytearray(508)
    struct.pack_into("<ff", header, 404, 2, 0.5)
    struct.pack_into("<I", header, 428, 3)
    struct.pack_into("<II", header, 500, rows, columns)
    Path("m.plu").write_bytes(header + np.nan_to_num(STEP, nan=1000001).astype("<f4").tobytes())
    return "m.plu"


def sdf(form, *edits):
    sdfio.write("m.sdf", STEP / 1e6, x_scale=2e-6, y_scale=5e-7, format=sdfio.FileFormat[form])
    for old, new in edits:
        Path("m.sdf").write_bytes(Path("m.sdf").read_bytes().replace(old, new))
    return "m.sdf"


def text(content, encoding="utf-8"):
    Path("m.txt").write_bytes(content.encode(encoding))
    return "m.txt"


def matrix(scale=1.0, delimiter="\t"):
    return "".join(delimiter.join(f"{scale * z:.9g}" for z in row) + "\n" for row in STEP)


def listed(header, line="{x},{y},{z}\n", lateral=1.0, scale=1.0):
    points = [
        (2 * c * lateral + 7, 0.5 * r * lateral, z * scale) for (r, c), z in np.ndenumerate(STEP) if z == z
    ]
    random.Random(1).shuffle(points)
    return header + "".join(line.format(x=x, y=y, z=z) for x, y, z in points)


FORMATS = {
    "x3p off the standard": x3p,
    "plu": plu,
    "binary sdf": lambda: sdf("BINARY"),
    "text sdf": lambda: sdf("ASCII"),
    "text sdf off the standard": lambda: sdf(
        "ASCII", (b"\r\n", b"\n"), (b"CreateDate = ", b"CreateDate = today ")
    ),
    "list in mm and nm": lambda: text(listed("x (mm),y (mm),z (nm)\n", lateral=1e-3, scale=1e3)),
    "list in German": lambda: text(
        listed("Titel\nZ [µm];X [µm];Y [µm]\n", "{z};{x};{y}\n").replace(".", ","), "cp1252"
    ),
    "matrix with fields": lambda: text(
        "# unit: nm\n# pitch x: 2 um\n# pitch y: 500 nm\n" + matrix(1e3, ", ")
    ),
    "matrix with a size": lambda: text(
        "# Width: 8 µm\n# Height: 1.5 µm\n# Value units: m\n" + matrix(1e-6), "utf-16"
    ),
    "matrix with empty cells": lambda: text(
        "unit=um\npitch_x=2 um\npitch_y=0.5 um\n" + matrix(1, ";").replace("nan", "")
    ),
}


@pytest.mark.parametrize("name", FORMATS)
def test_one_step_is_the_same_in_every_format_and_unit(name):
    heights = read_map(Path(FORMATS[name]()))
    assert heights.z == pytest.approx(STEP, nan_ok=True, abs=1e-6)
    assert (heights.pitch_x, heights.pitch_y) == pytest.approx((2, 0.5))


def test_a_file_with_no_unit_is_refused_until_one_is_given(metrolab):
    file = text(matrix(1e-3, " "))
    assert metrolab("measure", "surface", file, "--json").code == "map_file.no_unit"
    assert metrolab("measure", "surface", file, "--unit", "mm", "--json").code == "map_file.no_pitch"
    assert (
        metrolab("measure", "surface", file, "--unit", "mm", "--pitch", "2", "--json").code == "units.no_unit"
    )
    options = "--unit", "mm", "--pitch", "2 um", "--pitch-y", "0.5um", "--json", "--plot", "m.png"
    found = metrolab("measure", "surface", file, *options).json
    assert [found[key] for key in ("columns", "rows", "missing", "pitch_y_um", "max_um")] == [
        4,
        3,
        1,
        0.5,
        11,
    ]


def test_a_list_without_a_header_is_never_a_map_of_three_columns():
    assert read_map(Path(text(listed("", "{x} {y} {z}\n"))), Given("um", 9.0)).z.shape == (3, 4)
    with refused("map_file.irregular_grid"):
        read_map(Path(text("1 2 3\n1.37 5 3\n9 2.1 4\n4.2 7.7 1\n")), Given("um", 9.0))


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: x3p(60_000, 60_000), ["map_file.bad_size", "60000 × 60000"]),
        (lambda: x3p(7000, 7000), ["map_file.too_few_bytes"]),
        (lambda: x3p(heights=bytes(30_000_000)), ["map_file.member_too_large", " 96 "]),
        (lambda: plu(7000, 7000), ["map_file.too_few_bytes"]),
        (lambda: sdf("ASCII", (b"NumPoints = 4", b"NumPoints = 9000000")), ["map_file.too_few_bytes"]),
        (
            lambda: sdf("BINARY", (struct.pack("<II", 4, 3), struct.pack("<II", 7000, 7000))),
            ["map_file.too_few_bytes"],
        ),
    ],
)
def test_a_file_that_claims_too_much_is_refused_without_the_memory(make, cause):
    path = Path(make())
    tracemalloc.start()
    with refused(*cause):
        read_map(path)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 5_000_000


@pytest.mark.parametrize("name", list(FORMATS)[:4])
def test_a_cut_off_file_is_refused_or_whole_and_a_mangled_one_raises_nothing_else(name):
    path, draw = Path(FORMATS[name]()), random.Random(1)
    whole, refusals = path.read_bytes(), 0
    for cut in range(0, len(whole), 3):
        for content in (whole[:cut], whole[:cut] + draw.randbytes(2) + whole[cut + 2 :]):
            path.write_bytes(content)
            try:
                heights = read_map(path)
            except InputError:
                refusals += 1
            else:
                assert len(content) > cut or heights.z == pytest.approx(STEP, nan_ok=True, abs=1e-6)
    assert refusals > len(whole) // 4


def test_without_the_extra_the_message_says_how_to_install_it(metrolab, monkeypatch):
    monkeypatch.setitem(sys.modules, "SurfaceTopography", None)
    Path("m.vk4").write_bytes(b"VK4_\0\0\0")
    assert "pip install SurfaceTopography" in metrolab("measure", "surface", "m.vk4").err


NOISE = np.random.default_rng(0).normal(0, 1, (12, 15)).round(3)


def as_matrix(matrix, header="# unit: um\n# pitch: 2 um\n"):
    return header + "".join("\t".join(map(str, row)) + "\n" for row in matrix)


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        (as_matrix([range(15), *NOISE]), [], ["map_file.row_of_labels", "m.txt"]),
        (as_matrix(np.c_[range(12), NOISE]), [], ["map_file.column_of_labels", "m.txt"]),
        (as_matrix([["#DIV/0!", *NOISE[0, 1:]], *NOISE]), [], ["map_file.line_not_numbers", " 3 "]),
        (as_matrix(np.where(NOISE > 1.5, -9999, NOISE)), [], ["map_file.unmeasured_marker", "-9999,"]),
        (as_matrix([["1.418", "879", "121", "1.275"]] * 5), [], ["map_file.thousands_mark", "1.418"]),
        (as_matrix(NOISE), ["--unit", "nm"], ["map_file.other_unit", "um, .* nm"]),
        (as_matrix(NOISE), ["--pitch-y", "3 um"], ["map_file.other_pitch", " y .* 2 µm, .* 3 µm"]),
    ],
    ids=range(7),
)
def test_a_matrix_that_could_be_misread_is_refused(metrolab, text, options, cause):
    Path("m.txt").write_text(text, encoding="utf-8")
    code, detail = cause
    outcome = metrolab("measure", "surface", "m.txt", *options, "--json")
    assert outcome.code == code and re.search(detail, outcome.json["error"])


@pytest.mark.parametrize(
    ("header", "encoding"),
    [
        ("# 单位：微米\n# pitch：2 um\n# pitch-y: 3 um\n", "gbk"),
        ("# Einheit: µm\n# pitch_x: 2 µm\n# pitch y: 3 µm\n", "cp1252"),
    ],
)
def test_a_header_in_another_language(metrolab, header, encoding):
    Path("m.txt").write_text(as_matrix(NOISE, header), encoding=encoding)
    found = metrolab("measure", "surface", "m.txt", "--json").json
    assert [found[key] for key in ("pitch_x_um", "pitch_y_um", "max_um")] == [2, 3, NOISE.max()]
