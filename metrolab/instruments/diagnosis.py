"""The likely cause of a failure, from what went over the wire."""

import re
from collections.abc import Sequence

from metrolab.instruments.wire import Event
from metrolab.messages import Message, mentions

_NO_SUCH_PORT = Message("diagnosis.no_such_port", "No such port. `metrolab ports` lists them.")
# What the system says when a port cannot be opened. Windows says it in its own language, but with a number.
_OPENING = {
    re.compile(r"exclusively lock|busy|permissionerror\(13|errno 1[16]\b"): (
        Message(
            "diagnosis.port_in_use",
            "The port is in use. Close the program that has it: the maker's software, a "
            "terminal, another run.",
        )
    ),
    re.compile(r"errno 13|permission denied"): Message(
        "diagnosis.no_permission", "You may not open this port. On Linux, join the group 'dialout'."
    ),
    re.compile(r"refused|10061"): Message(
        "diagnosis.nothing_listens",
        "Nothing listens at this address. Check the port's number, and that the instrument is on.",
    ),
    re.compile(r"timed out|unreachable|10060"): Message(
        "diagnosis.host_silent", "The host does not answer. Check its address and the network cable."
    ),
    re.compile(r"no such file|filenotfound|errno 2\b|rsrc_nfound"): _NO_SUCH_PORT,
    re.compile(r"reset|disconnected|broken pipe|10054"): Message(
        "diagnosis.closed_by_peer", "The other end closed the connection. It may serve one program at a time."
    ),
}


def _is_text(data: bytes) -> bool:
    return len(re.sub(rb"[ -~\t\r\n\x02\x06\x15]", b"", data)) <= len(data) // 10


def _repeats_a_frame(data: bytes) -> bool:
    return re.search(rb"(?s)(?:\x02.{2,30}?\x03){3}", data) is not None


def likely_cause(events: Sequence[Event], problem: str = "") -> str | None:
    """Gives the likely cause of a `problem`, or None if the exchange itself looks sound."""
    if mentions(problem, "ports.no_usb_serial"):
        return _NO_SUCH_PORT
    sent = [event.data for event in events if event.way == ">"]
    heard = b"".join(event.data for event in events if event.way in "<x")
    if failures := [event.data.decode("utf-8", "replace").lower() for event in events if event.way == "!"]:
        return next((cause for words, cause in _OPENING.items() if words.search(failures[0])), None)
    if not heard:
        return Message(
            "diagnosis.silence",
            "Nothing came back. Check the power and the cable (crossed or straight), the baud "
            "rate, the flow control, and the terminator that it expects. Is it set to this "
            "interface and protocol?",
        )
    if _repeats_a_frame(heard):
        return Message(
            "diagnosis.binary_frames",
            "It sends binary frames: the wrong protocol. Change that in its menu, or the rig's `protocol`.",
        )
    if not _is_text(heard):
        return Message(
            "diagnosis.no_text",
            "What came back is not text: the wrong baud rate, or else the wrong parity or data bits.",
        )
    if heard.strip() and any(
        len(each.strip()) > 1 and heard.strip().startswith(each.strip()) for each in sent
    ):
        return Message(
            "diagnosis.echo",
            "The command itself came back. Turn the instrument's echo off; or the cable loops back.",
        )
    last = next(event.data for event in reversed(events) if event.way in "<x")
    if not re.search(rb"[\r\n]", heard) or not last.endswith((b"\r", b"\n")):
        return Message(
            "diagnosis.wrong_terminator",
            "Its reply does not end as expected: the wrong terminator. Set it to end its lines "
            "with CR or LF.",
        )
    return Message(
        "diagnosis.wrong_protocol",
        "It answers in text, but not as this driver expects: another instrument, or the wrong protocol.",
    )
