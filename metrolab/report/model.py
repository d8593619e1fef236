"""A certificate's content, rounded and worded, and free of any layout."""

from dataclasses import dataclass, field
from typing import Literal


@dataclass(frozen=True)
class Paragraph:
    text: str
    kind: Literal["paragraph"] = "paragraph"


@dataclass(frozen=True)
class Verdict:
    text: str
    rule: str
    kind: Literal["verdict"] = "verdict"


@dataclass(frozen=True)
class Bullets:
    items: list[str]
    kind: Literal["bullets"] = "bullets"


@dataclass(frozen=True)
class Fields:
    """Names, each with its value."""

    items: list[tuple[str, str]]
    narrow: bool = False
    kind: Literal["fields"] = "fields"


@dataclass(frozen=True)
class Table:
    header: list[str]
    rows: list[list[str]]
    # How many columns, from the left, hold words; the rest hold numbers.
    text_columns: int = 0
    caption: str = ""
    # A long, narrow table is cut into this many, set side by side.
    abreast: int = 1
    # How many rows at the end are totals.
    totals: int = 0
    kind: Literal["table"] = "table"


@dataclass(frozen=True)
class Figure:
    svg: str
    caption: str
    kind: Literal["figure"] = "figure"


Content = Paragraph | Verdict | Bullets | Fields | Table | Figure


@dataclass(frozen=True)
class Section:
    title: str
    content: list[Content]


@dataclass(frozen=True)
class Presentation:
    """A procedure's own share of the certificate."""

    method: list[tuple[str, str]]
    sections: list[Section]
    # The results whose budgets are printed; results with equal budgets share one table.
    budgets: list[str]
    # Long tables, which come last so that they bury nothing.
    annexes: list[Section] = field(default_factory=list)
    # A check of an instrument, or a measurement with it, must not be titled as a calibration.
    kind: Literal["calibration", "measurement", "check"] = "calibration"


@dataclass(frozen=True)
class Certificate:
    title: str
    # What it calls itself in a sentence.
    noun: str
    number: str
    # Shown on every page: DRAFT, SIMULATED.
    marks: list[str]
    date: tuple[int, int, int]
    lab_name: str
    lab_address: str
    cover: list[Fields]
    # Each role, with a name if it is known.
    signatures: list[tuple[str, str]]
    statements: list[str]
    sections: list[Section] = field(default_factory=list)
