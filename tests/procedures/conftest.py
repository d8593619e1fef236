import os

import pytest

# Between the many small fits, the idle threads of numpy's BLAS spin. It reads this when it is first imported.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


@pytest.fixture
def no_pdf(monkeypatch):
    """The draft is still composed, but neither it nor its plots are laid out."""
    monkeypatch.setattr("matplotlib.figure.Figure.savefig", lambda *_, **__: None)
    monkeypatch.setattr("metrolab.operations.certificate.render_pdf", lambda *_: b"")
