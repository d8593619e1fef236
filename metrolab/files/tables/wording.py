"""The pieces that several messages about tables share."""

from collections.abc import Iterable

from metrolab.messages import Message

AND = Message("tables.and", " and ")


def no_column(absent: Iterable[str], needed: Iterable[str]) -> Message:
    """Says that a header lacks these columns."""
    return Message(
        "tables.no_column",
        "no column named {absent}. The header must name: {needed}.",
        absent=", ".join(map(repr, absent)),
        needed=", ".join(needed),
    )


def how_to_name_a_heading(name: str) -> Message:
    """Says how a job can give the lab's own heading for a column."""
    return Message(
        "tables.give_the_heading",
        "If a column has another heading, give it in the job's settings: headings: {{{name}: …}}.",
        name=name,
    )
