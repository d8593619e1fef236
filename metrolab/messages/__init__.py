"""What metrolab says to people: each sentence is an id with arguments, and is translated when it is shown."""

from metrolab.messages.message import (
    Message,
    arguments_named,
    code_of,
    combined,
    first_line,
    joined,
    key_with_title,
    lower_first,
    mentions,
    messages_within,
    named,
    plain,
    plural,
    upper_first,
    verbatim,
    without_stop,
)

__all__ = [
    "Message",
    "arguments_named",
    "code_of",
    "combined",
    "first_line",
    "joined",
    "key_with_title",
    "lower_first",
    "mentions",
    "messages_within",
    "named",
    "plain",
    "plural",
    "upper_first",
    "verbatim",
    "without_stop",
]
