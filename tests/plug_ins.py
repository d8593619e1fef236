"""Installs entry points for one test, as if a package had brought them."""

from contextlib import contextmanager
from pathlib import Path

from metrolab import plugins
from metrolab.instruments.known_roles import role_named


def _forget():
    for cached in (plugins._all_points, plugins.installed, role_named):
        cached.cache_clear()


@contextmanager
def installed(monkeypatch, entry_points):
    """`entry_points` is the text of an entry_points.txt."""
    folder = Path("site/own-1.0.dist-info").resolve()
    folder.mkdir(parents=True)
    (folder / "METADATA").write_text("Metadata-Version: 2.1\nName: own\nVersion: 1.0\n", encoding="utf-8")
    (folder / "entry_points.txt").write_text(entry_points, encoding="utf-8")
    with monkeypatch.context() as patch:
        patch.syspath_prepend(folder.parent)
        _forget()
        try:
            yield
        finally:
            _forget()
