"""What was written against the first release keeps working. The files in samples/first-release are never changed."""

import inspect
import json
import os
import re
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest
from typer.main import get_command

from helpers import SAMPLES, edit, example
from metrolab.calibrating.examples import create_lab
from metrolab.cli.app import app
from metrolab.web import lab_routes, run_routes


def sample(name):
    return (SAMPLES / "first-release" / name).read_text(encoding="utf-8")


FACE = json.loads(sample("face.json"))


def python(*arguments, path=""):
    paths = os.pathsep.join(filter(None, [str(path), os.environ.get("PYTHONPATH")]))
    environment = os.environ | {"PYTHONUTF8": "1", "PYTHONPATH": paths}
    command = [sys.executable, *arguments]
    return subprocess.run(
        command, capture_output=True, encoding="utf-8", env=environment, stdin=subprocess.DEVNULL
    )


def test_every_command_has_its_options():
    for name, options in FACE["commands"].items():
        command = get_command(app)
        for word in name.split():
            command = command.commands[word]
        assert set(options) <= {
            flag for each in command.params for flag in (*each.opts, *each.secondary_opts)
        }


def test_every_route_is_there():
    routes = [*lab_routes.router.routes, *run_routes.router.routes]
    assert set(FACE["routes"]) <= {f"{method} {route.path}" for route in routes for method in route.methods}


def test_every_name_has_its_members_and_takes_its_arguments_in_their_order():
    for path, then in FACE["names"].items():
        module, _, name = path.rpartition(".")
        now = getattr(import_module(module), name)
        assert set(then["members"]) <= {*dir(now), *getattr(now, "__dataclass_fields__", ())}, path
        if then["arguments"]:
            parameters = list(inspect.signature(now).parameters.values())
            count = len(then["arguments"])
            assert [each.name for each in parameters[:count]] == then["arguments"], path
            assert all(each.default is not each.empty for each in parameters[count:]), path


def test_the_json_has_its_keys(metrolab, no_pdf):
    result = metrolab("run", example("planimeter", customer={"name": "Example Works"}), "--json").json
    assert set(FACE["result"]) <= set(result)
    assert set(FACE["verify"]) <= set(metrolab("verify", "last", "--json").json)
    assert result["customer"] == {"name": "Example Works"}
    assert result["standards"]["square"]["side_a"] == "70.02 mm"
    assert metrolab("runs", "--json").json[0]["customer"] == result["customer"]


@pytest.mark.slow
def test_the_scripts_of_its_manual():
    script, tests = re.findall(r"```python\n(.*?)```", sample("python.txt"), re.S)
    create_lab(Path("mylab"))
    names = {}
    exec(script, names)
    assert names["result"]["verdict"] == "pass"
    Path("test_mine.py").write_text(tests, encoding="utf-8")
    assert "2 passed" in python("-m", "pytest", "-q", "test_mine.py").stdout


@pytest.mark.slow
def test_the_plug_in_of_its_manual():
    for name, text in re.findall(r"`([\w/.]+)`:\n\n```\w+\n(.*?)```", sample("extending.txt"), re.S):
        Path(name).parent.mkdir(exist_ok=True)
        Path(name).write_text(text, encoding="utf-8")
    offline = "--no-index", "--no-deps", "--no-build-isolation", "--disable-pip-version-check"
    assert python("-m", "pip", "install", *offline, "--target", "site", ".").returncode == 0
    create_lab(Path("lab"))

    def metrolab(*arguments):
        ran = python("-m", "metrolab", *arguments, "--lab", "lab", "--json", path=Path("site").resolve())
        return json.loads(ran.stdout)

    edit(
        "lab/rigs/angle-bench.yaml",
        "  seed: 1\n",
        "  seed: 1\n  faults: [{role: encoder, kind: dropped, after: 30}]\n",
    )
    result = metrolab("run", "indexing.yaml")
    assert (result["verdict"], len(result["tables"]["stops"])) == ("pass", 12)
    assert result["results"]["indexing_error"]["U"] == pytest.approx(
        1.96 * (2 * (0.5**2 + 0.05**2 / 3)) ** 0.5, 1e-4
    )
    assert metrolab("verify", "last")["reproduced"] is True
    assert Path(metrolab("certificate", "last", "--language", "zh")["certificate"]).stat().st_size > 10_000
    metrolab("queue", "add", "indexing.yaml")
    assert [each["status"] for each in metrolab("queue", "run")] == ["complete"]
    Path("t.yaml").write_text(
        "instruments: {environment: {driver: acme-t1, address: NO-SUCH-PORT}}", encoding="utf-8"
    )
    assert [(each["driver"], each["ok"]) for each in metrolab("check", "t.yaml")["instruments"]] == [
        ("acme-t1", False)
    ]
