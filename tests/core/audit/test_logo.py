"""A logo that no certificate can carry is refused before a record keeps it."""

import io
from pathlib import Path

import pytest
from PIL import Image

from helpers import edit, example


def picture(mode, kind):
    stream = io.BytesIO()
    Image.new(mode, (300, 80), "navy").save(stream, kind)
    return stream.getvalue()


def use_logo(content):
    Path("logo").write_bytes(content)
    edit("lab.yaml", "# logo: logo.png", "logo: logo")


@pytest.mark.parametrize("command", [["run"], ["queue", "add"]])
@pytest.mark.parametrize(
    ("content", "code"),
    [
        (picture("CMYK", "JPEG"), "logo.unprintable"),
        (picture("RGB", "PNG")[:60], "logo.unprintable"),
        (picture("RGB", "JPEG")[:-100], "files.damaged_picture"),
        (b'<svg xmlns="http://www.w3.org/2000/svg"><circle', "logo.unprintable"),
        (picture("RGB", "BMP"), "logo.wrong_kind"),
    ],
    ids=["cmyk", "cut png", "cut jpeg", "cut svg", "bmp"],
)
def test_nothing_starts_with_a_bad_logo(lab, metrolab, command, content, code):
    use_logo(content)
    outcome = metrolab(*command, example("planimeter"), "--json")
    assert (outcome.status, outcome.code) == (2, code), outcome.err
    assert not list(Path().glob("runs/*/record.sqlite"))


def test_a_bad_logo_uses_up_no_number(finished, sign):
    run = finished("planimeter")
    sign(run, "calibrator", "checker")
    use_logo(picture("CMYK", "JPEG"))
    assert "CMYK" in sign(run, "approver").err
    Path("logo").write_bytes(picture("RGB", "JPEG"))
    assert sign(run, "approver").status == 0
    assert len(list(Path().glob("runs/*/certificate-CAL-*-0001.pdf"))) == 1
