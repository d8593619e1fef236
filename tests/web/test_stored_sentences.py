"""Sentences that the first release stored within readings."""

from datetime import UTC, datetime
from types import SimpleNamespace

import pytest

from metrolab.messages.translating import translator
from metrolab.web.live import reading_shown


@pytest.mark.parametrize(
    ("fault", "is_ours"), [("missing: no edge was found", True), ("Ball", False), ("scratched, Ball", False)]
)
def test_only_our_own_are_translated(fault, is_ours):
    row = {"fault": fault}
    reading = SimpleNamespace(part="centres", time=datetime.now(UTC), row=row, files=[], superseded=None)
    english, chinese = (
        reading_shown(1, reading, {}, translator(each))["values"][0][1] for each in ("en", "zh")
    )
    assert english == fault
    assert chinese.isascii() != is_ours
