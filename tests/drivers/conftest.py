import re
from contextlib import contextmanager

import pytest

from metrolab.errors import InstrumentError
from metrolab.messages.translating import translate


@pytest.fixture
def fault():
    """Expects a driver's error. `cause` is its code, or a tuple of its code and the values that it must name.

    The error must name them in Chinese too.
    """

    @contextmanager
    def expect(cause, kind=InstrumentError):
        code, *values = [cause] if isinstance(cause, str) else cause
        with pytest.raises(kind) as caught:
            yield caught
        english, chinese = str(caught.value), translate(str(caught.value), "zh")
        assert caught.value.code == code
        assert re.search("[\u4e00-\u9fff]", chinese)
        assert [value for value in values if value not in english or value not in chinese] == []

    return expect
