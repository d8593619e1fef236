"""The manual's examples, exactly as they are printed."""

import json
import os
import pkgutil
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from helpers import edit, make_bench, pdf_text, served
from metrolab import extend
from metrolab.calibrating.examples import create_lab
from metrolab.instruments.known_roles import OUR_ROLES
from metrolab_sim.devices.device import Device

ROOT = Path(__file__).parents[1]


def page(name):
    return (ROOT / "docs" / name).read_text(encoding="utf-8")


def python(*arguments, path=None, folder=None):
    paths = os.pathsep.join(str(each) for each in (path, os.environ.get("PYTHONPATH")) if each)
    environment = os.environ | {"PYTHONUTF8": "1", "PYTHONPATH": paths}
    return subprocess.run(
        [sys.executable, *arguments],
        capture_output=True,
        encoding="utf-8",
        env=environment,
        cwd=folder,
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


ROLE_AND_UNITS = """
from pathlib import Path
from metrolab.extend.quantities import parse_quantity
from metrolab.instruments.travel import travel_of
from metrolab.lab.rigfile import read_rig
print(travel_of(read_rig(Path("r.yaml")), "lift").spans, parse_quantity("1.5 kN", "N"))
"""
PAGES = ("extending.md", "own-procedure.md", "own-driver.md")


@pytest.fixture(scope="module")
def package(tmp_path_factory):
    """The files of the three pages, with a catalogue made by the printed commands, installed into `site`."""
    folder, manual = tmp_path_factory.mktemp("package"), "".join(map(page, PAGES))
    files = re.findall(r"`([\w/.-]+)`:\n\n```\w+\n(.*?)```", manual, re.S)
    assert len(files) == len(re.findall("```(?:python|yaml|toml)", manual))
    for name, text in [*files, ("my_lab/__init__.py", "")]:
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_text(text, encoding="utf-8")

    def succeeds(*arguments):
        done = python("-m", *arguments, folder=folder)
        assert done.returncode == 0, done.stderr

    extract, init, update = (
        ["babel.messages.frontend", *line.split()] for line in re.findall(r"(?m)^pybabel (.*)", manual)
    )
    succeeds(*extract)
    succeeds(*init)
    entry = re.search(r"```po\n(.*?)```", manual, re.S)[1]
    source = entry[entry.index("msgid") : entry.index("msgstr")]
    edit(
        folder / "my_lab/locale/zh/LC_MESSAGES/messages.po",
        source + 'msgstr ""\n',
        entry[entry.index("msgid") :],
    )
    succeeds(*update)
    offline = "--no-index", "--no-deps", "--no-build-isolation", "--disable-pip-version-check"
    succeeds("pip", "install", *offline, "--target", "site", ".")
    return folder


@pytest.fixture
def metrolab(package):
    """The real command, in an example lab that has the manual's jobs and rig too."""
    create_lab(Path("lab"))
    for name in ("jobs", "rigs"):
        shutil.copytree(package / name, Path("lab", name), dirs_exist_ok=True)
    return lambda *arguments: json.loads(
        python("-m", "metrolab", *arguments, "--lab", "lab", "--json", path=package / "site").stdout
    )


@pytest.mark.slow
def test_the_camera_method_on_its_bench(package, metrolab):
    assert metrolab("check", "my-microscope")["instruments"][0]["reading"].startswith("640 × 480")
    result = metrolab("run", "magnification", "--yes")
    assert (result["status"], result["verdict"], result["simulated"]) == ("complete", "pass", True)
    # The certificate's 0.005 µm in 19.96 µm, times 1.96.
    assert [row["U"] for row in result["tables"]["errors"]] == pytest.approx([0.049] * 2, abs=0.001)
    assert "SCALE-20" in " ".join(pdf_text(result["certificate"]))
    chinese = "certificate", "last", "--language", "zh", "--output", "zh.pdf", "--lab", "lab"
    python("-m", "metrolab", *chinese, path=package / "site")
    assert "最大比例误差" in "".join(pdf_text("zh.pdf")).replace(" ", "")
    edit("lab/jobs/magnification.yaml", "limit: 1 %", "limit: 0.1 %")
    assert metrolab("run", "magnification", "--yes")["verdict"] == "fail"
    shutil.copy(package / "test_magnification.py", "lab")
    tested = python("-m", "pytest", "-q", "test_magnification.py", path=package / "site", folder="lab")
    assert "1 passed" in tested.stdout, tested.stdout


@pytest.mark.slow
def test_the_role_and_the_units(package):
    Path("r.yaml").write_text("instruments: {lift: {driver: sim, travel: [0 mm, 2 thou]}}", encoding="utf-8")
    found = python("-c", ROLE_AND_UNITS, path=package / "site")
    assert found.stdout.strip() == "{'height': (0.0, 0.0508)} 1500.0", found.stderr


def test_the_manual_lists_every_module_of_the_door_and_every_role():
    modules = {each.name for each in pkgutil.iter_modules(extend.__path__)}
    rows = re.findall(r"(?m)^\| (`extend\..*?) \|", page("extending.md"))
    assert set(re.findall(r"extend\.(\w+)", " ".join(rows))) == modules
    for key, role in OUR_ROLES.items():
        assert re.search(rf"\| `{role.interface.__name__}` \|[^|]*`{key}`", page("own-driver.md")), key


@pytest.mark.slow
def test_the_indexing_procedure_and_the_driver(package, metrolab):
    edit(
        "lab/rigs/angle-bench.yaml",
        "  seed: 1\n",
        "  seed: 1\n  faults: [{role: encoder, kind: dropped, after: 30}]\n",
    )
    result = metrolab("run", package / "indexing.yaml")
    assert (result["verdict"], len(result["tables"]["stops"]), result["superseded"][0]["part"]) == (
        "pass",
        12,
        "stops",
    )
    assert Path(result["certificate"]).stat().st_size > 10_000
    form = python("-c", PLUG_IN_FORM, path=package / "site")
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
