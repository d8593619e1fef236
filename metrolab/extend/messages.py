"""Puts messages together, so that they can still be translated."""

from metrolab.errors import system_cause
from metrolab.messages import (
    combined,
    joined,
    lower_first,
    named,
    plain,
    plural,
    upper_first,
    verbatim,
    without_stop,
)
from metrolab.messages.translating import from_format_1
from metrolab.report.wording import NOT_STATED, as_typed
from metrolab.runner.run import STATED

__all__ = [
    "NOT_STATED",
    "STATED",
    "as_typed",
    "combined",
    "from_format_1",
    "joined",
    "lower_first",
    "named",
    "plain",
    "plural",
    "system_cause",
    "upper_first",
    "verbatim",
    "without_stop",
]
