import gc
import json
import os
import signal
import sys
import threading
from dataclasses import dataclass
from pathlib import Path

import pytest
from typer.testing import CliRunner

from metrolab.cli.app import app
from metrolab.messages import Message

# Between the many small fits, the idle threads of numpy's BLAS spin. It reads this when it is first imported.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
# Else each command that a test starts would compile all of metrolab again.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
gc.set_threshold(50_000)
# A shell starts a background job with Ctrl-C ignored, and the commands that the tests interrupt would inherit that.
if (
    signal.getsignal(signal.SIGINT) is signal.SIG_IGN
    and threading.current_thread() is threading.main_thread()
):
    signal.signal(signal.SIGINT, signal.default_int_handler)


def pytest_xdist_auto_num_workers():
    """One more than there are cores, since many tests wait for a port or a browser."""
    return min((os.cpu_count() or 1) + 1, 8)


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("METROLAB_LAB", raising=False)
    monkeypatch.delenv("METROLAB_LANGUAGE", raising=False)
    # No test cuts the power, and waiting for the disk would double the suite's time.
    monkeypatch.setattr("metrolab.record.journal.SYNCHRONOUS", "OFF")


@pytest.fixture(autouse=True)
def _no_message_loses_its_id(monkeypatch):
    """A message in an f-string of ours would stay English, and its error would lose its code."""
    places = set()

    def formatted(message, spec):
        caller = sys._getframe(1)
        if caller.f_globals.get("__name__", "").startswith("metrolab"):
            places.add(f"{caller.f_code.co_filename}:{caller.f_lineno}")
        return str.__format__(message, spec)

    monkeypatch.setattr(Message, "__format__", formatted, raising=False)
    yield
    assert places == set()


@pytest.fixture
def no_pdf(monkeypatch):
    """The draft is still composed, but neither it nor its plots are laid out."""
    monkeypatch.setattr("matplotlib.figure.Figure.savefig", lambda *_, **__: None)
    monkeypatch.setattr("metrolab.certificates.documents.render_pdf", lambda *_: b"")


@pytest.fixture
def reference_data():
    if not os.environ.get("METROLAB_REFERENCE_DATA"):
        pytest.skip("METROLAB_REFERENCE_DATA does not name the folder of public reference data")
    return Path(os.environ["METROLAB_REFERENCE_DATA"])


@dataclass
class Outcome:
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)

    @property
    def code(self):
        """Of the error, if the command was given --json."""
        return self.json["code"]


@pytest.fixture
def metrolab():
    """The real command, in this process."""

    def call(*arguments, typed=""):
        result = CliRunner().invoke(
            app, [str(word) for word in arguments], input=typed, catch_exceptions=False
        )
        assert "a fault in metrolab" not in result.stderr
        return Outcome(result.exit_code, result.stdout, result.stderr)

    return call
