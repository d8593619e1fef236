"""The manual's examples, exactly as they are printed."""

import json
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

from helpers import edit, make_bench, served
from metrolab.calibrating.examples import create_lab
from metrolab_sim.devices.device import Device

ROOT = Path(__file__).parents[1]


def page(name):
    return (ROOT / "docs" / name).read_text(encoding="utf-8")


def python(*arguments, path=None):
    environment = os.environ | {"PYTHONUTF8": "1"} | ({"PYTHONPATH": str(path)} if path else {})
    return subprocess.run(
        [sys.executable, *arguments],
        capture_output=True,
        encoding="utf-8",
        env=environment,
        stdin=subprocess.DEVNULL,
    )


@pytest.mark.slow
def test_the_python_page():
    script, tests = re.findall(r"```python\n(.*?)```", page("python.md"), re.S)
    create_lab(Path("mylab"))
    names = {}
    exec(script, names)
    assert (names["result"]["verdict"], names["area"].u) == (
        "pass",
        pytest.approx(70 * (0.01**2 + 0.02**2 / 3) ** 0.5, rel=0.01),
    )
    Path("test_mine.py").write_text(tests, encoding="utf-8")
    assert "2 passed" in python("-m", "pytest", "-q", "test_mine.py").stdout


class AcmeT1(Device):
    def receive(self, data):
        for command in data.split(b"\r"):
            if reply := {
                b"ID?": b"ACME T1,1234\r\n",
                b"T? 1": b"+20.013 C OK\r\n",
                b"T? 2": b"+00.000 C OPEN\r\n",
            }.get(command):
                self.reply(reply)


PLUG_IN_FORM = """
from pathlib import Path
from metrolab.lab.folder import Lab
from metrolab.web.forms import form_of
print([(e.title, e.unit, e.default) for group in form_of("indexing", Lab(Path("lab"))) for e in group.entries])
"""


@pytest.mark.slow
def test_a_package_of_ones_own():
    for name, text in re.findall(r"`([\w/.]+)`:\n\n```\w+\n(.*?)```", page("extending.md"), re.S):
        Path(name).parent.mkdir(exist_ok=True)
        Path(name).write_text(text, encoding="utf-8")
    offline = "--no-index", "--no-deps", "--no-build-isolation", "--disable-pip-version-check"
    installed = python("-m", "pip", "install", *offline, "--target", "site", ".")
    assert installed.returncode == 0, installed.stderr
    create_lab(Path("lab"))

    def metrolab(*arguments):
        return json.loads(
            python("-m", "metrolab", *arguments, "--lab", "lab", "--json", path=Path("site").resolve()).stdout
        )

    edit(
        "lab/rigs/angle-bench.yaml",
        "  seed: 1\n",
        "  seed: 1\n  faults: [{role: encoder, kind: dropped, after: 30}]\n",
    )
    result = metrolab("run", "indexing.yaml")
    assert (result["verdict"], len(result["tables"]["stops"]), result["superseded"][0]["part"]) == (
        "pass",
        12,
        "stops",
    )
    assert Path(result["certificate"]).stat().st_size > 10_000
    form = python("-c", PLUG_IN_FORM, path=Path("site").resolve())
    assert "('Stops', None, '12')" in form.stdout and "('Limit', 'arcsec', None)" in form.stdout, form
    with served(AcmeT1(make_bench().clock, 1920)) as port:
        Path("t.yaml").write_text(
            f"instruments: {{environment: {{driver: acme-t1, address: 'socket://127.0.0.1:{port}'}}}}",
            encoding="utf-8",
        )
        (found,) = metrolab("check", "t.yaml")["instruments"]
    assert (found["serial"], found["reading"]) == ("1234", "20.01 °C")


@pytest.mark.parametrize(
    "path", [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))], ids=lambda path: path.name
)
def test_every_link_leads_somewhere(path):
    for name, anchor in re.findall(r"\]\(([\w/.-]+\.md)(?:#([\w-]+))?\)", path.read_text(encoding="utf-8")):
        headings = re.findall(r"(?m)^#+ (.*)", (path.parent / name).read_text(encoding="utf-8"))
        assert anchor in (
            "",
            *(re.sub(r"[^\w -]", "", each).lower().replace(" ", "-") for each in headings),
        ), name
