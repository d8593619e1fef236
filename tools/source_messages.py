"""Finds the messages in the source, and the sentences that should be messages and are not."""

import ast
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
PACKAGES = [
    ROOT / name
    for name in ("metrolab", "drivers/metrolab_drivers", "procedures/metrolab_procedures", "sim/metrolab_sim")
]
# At the end of a statement's first line, or of the text's own: it is for programs or programmers.
NO_MESSAGE = "# no message"
_MAKERS = ("Message", "plural", "combined")
# What is handed to these is no sentence for a user.
_TECHNICAL = {
    *_MAKERS,
    *("named", "Headed", "TypeVar", "cast", "getattr", "execute", "select", "listed", "executemany"),
    *("compile", "search", "match", "fullmatch", "sub", "split", "findall", "finditer", "strftime", "strptime"),
    *("AssertionError", "AttributeError", "NotImplementedError", "TypeError", "RuntimeError"),
    *("Option", "Argument", "commands"),
}  # fmt: skip
_SQL = re.compile(r"\b(CREATE TABLE|SELECT|INSERT INTO) ")
_PROSE = re.compile(r"[A-Za-z]{2}[,.:;]? (?:[a-z]{2}|an? |\{)|\}[,.:;']? [A-Za-z]{3}|^[A-Z][a-z]{2,}[.:]?$")
_SCRIPT_MESSAGE = re.compile(r"""\bt\(\s*"([\w.]+)",\s*"((?:[^"\\]|\\.)*)"\s*[,)]""")


@dataclass(frozen=True)
class Found:
    id: str
    # One form, or the singular and the plural.
    english: tuple[str, ...]
    path: Path
    line: int
    # The names of the arguments that it is given, where the source shows them.
    arguments: frozenset[str] | None = None

    @property
    def where(self) -> str:
        return f"{self.path.relative_to(ROOT).as_posix()}:{self.line}"


def sources(pattern: str = "*.py") -> list[Path]:
    return [path for package in PACKAGES for path in sorted(package.rglob(pattern))]


def called(call: ast.Call) -> str:
    return call.func.attr if isinstance(call.func, ast.Attribute) else getattr(call.func, "id", "")


def _in_python(path: Path) -> Iterator[Found]:
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if not isinstance(node, ast.Call) or called(node) not in ("Message", "plural"):
            continue
        if all(isinstance(given, ast.Constant) for given in node.args):
            id, *english = (given.value for given in node.args)
            names = [keyword.arg for keyword in node.keywords]
            yield Found(id, tuple(english), path, node.lineno, None if None in names else frozenset(names))
        elif path.name != "message.py":
            raise SystemExit(
                f"{path}:{node.lineno}: the id and the English of a message must be written out."
            )


def _in_script(path: Path) -> Iterator[Found]:
    text = path.read_text(encoding="utf-8")
    for found in _SCRIPT_MESSAGE.finditer(text):
        english = found[2].replace('\\"', '"').replace("\\n", "\n")
        yield Found(found[1], (english,), path, text.count("\n", 0, found.start()) + 1)


def messages() -> list[Found]:
    """Gives every use of a message, in Python and in the browser's scripts."""
    in_python = [found for path in sources() for found in _in_python(path)]
    return in_python + [found for path in sources("*.js") for found in _in_script(path)]


def texts(node: ast.AST, lines: list[str]) -> Iterator[ast.Constant | ast.JoinedStr]:
    """Gives the strings under a node that could be shown to somebody."""
    if isinstance(node, ast.Assert) or (isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)):
        return
    is_simple = isinstance(
        node, ast.Assign | ast.AnnAssign | ast.Return | ast.Raise | ast.Expr | ast.Constant
    )
    if (is_simple or isinstance(node, ast.JoinedStr)) and NO_MESSAGE in lines[node.lineno - 1]:
        return
    if isinstance(node, ast.JoinedStr) or (isinstance(node, ast.Constant) and isinstance(node.value, str)):
        yield node
    if isinstance(node, ast.Assign) and getattr(node.targets[0], "id", "") == "__all__":
        return
    for name, value in ast.iter_fields(node):
        for child in value if isinstance(value, list) else [value]:
            if not isinstance(child, ast.AST) or name == "returns":
                continue
            if isinstance(node, ast.JoinedStr) and isinstance(child, ast.Constant):
                continue
            if isinstance(node, ast.arg) or (name == "annotation" and isinstance(child, ast.Constant)):
                continue
            is_technical = isinstance(node, ast.Call) and called(node) in _TECHNICAL and name != "func"
            if is_technical and (name == "args" or called(node) not in _MAKERS):
                continue
            yield from texts(child, lines)


def wording(node: ast.Constant | ast.JoinedStr) -> str:
    if isinstance(node, ast.Constant):
        return node.value
    return "".join(piece.value if isinstance(piece, ast.Constant) else "{}" for piece in node.values)


def is_prose(node: ast.Constant | ast.JoinedStr) -> bool:
    return bool(_PROSE.search(wording(node))) and not _SQL.search(wording(node))


def plain_sentences() -> Iterator[str]:
    """Gives each English text that is no message. A module that holds only words to recognise says so on top."""
    for path in sources():
        lines = (source := path.read_text(encoding="utf-8")).splitlines()
        if any(line.startswith(NO_MESSAGE) for line in lines):
            continue
        for node in filter(is_prose, texts(ast.parse(source), lines)):
            yield f"{path.relative_to(ROOT).as_posix()}:{node.lineno}: is no message: {wording(node)[:70]!r}"
