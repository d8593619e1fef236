"""The one door for plug-ins: every name in it is explained, and the core behind it knows no method."""

import ast
import inspect
import pkgutil
import re
from importlib import import_module
from itertools import pairwise
from pathlib import Path

import pytest

import metrolab
from metrolab import extend, plugins

CORE = Path(metrolab.__file__).parent
MODULES = [
    "metrolab.extend",
    *(f"metrolab.extend.{each.name}" for each in pkgutil.iter_modules(extend.__path__)),
]


def explained_constants():
    """A constant or an alias has its docstring on the line after it."""
    for path in CORE.rglob("*.py"):
        body = ast.parse(path.read_text(encoding="utf-8")).body
        for statement, after in pairwise(body):
            if isinstance(statement, ast.Assign | ast.AnnAssign) and isinstance(after, ast.Expr):
                stored = (
                    node for node in ast.walk(statement) if isinstance(getattr(node, "ctx", None), ast.Store)
                )
                yield from ((node.id, after.value.value) for node in stored if isinstance(node, ast.Name))


def test_every_name_has_a_docstring_of_its_own():
    constants, lacking = dict(explained_constants()), []
    for module in map(import_module, MODULES):
        for name in module.__all__:
            found = getattr(module, name)
            is_ours = (inspect.isclass(found) or inspect.isroutine(found)) and found.__name__ == name
            text = constants.get(name) or (is_ours and found.__doc__) or ""
            if len(text.split()) < 5 or text.startswith(f"{name}("):
                lacking.append(f"{module.__name__}.{name}")
    assert lacking == []


def test_its_modules_are_found_without_an_import_of_their_own():
    assert extend.__getattr__("plots") is import_module("metrolab.extend.plots")
    with pytest.raises(AttributeError):
        extend.no_such_module  # noqa: B018


def test_the_core_knows_no_method_by_name():
    # Two of the names are also those of roles, and labs' tables use them as headings.
    names = set(plugins.installed("procedure")) - {"encoder", "planimeter"}
    assert names
    for path in CORE.rglob("*.py"):
        texts = (
            node.value for node in ast.walk(ast.parse(path.read_bytes())) if isinstance(node, ast.Constant)
        )
        assert not names.intersection(text for text in texts if isinstance(text, str)), path
        assert not re.search(r"metrolab_(procedures|sim|drivers)\.", path.read_text(encoding="utf-8")), path
