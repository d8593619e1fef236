"""A certificate's content, rounded and worded, and free of any layout."""

from dataclasses import dataclass, field
from typing import Literal

from metrolab.messages import Message


@dataclass(frozen=True)
class Paragraph:
    """A paragraph of a certificate. Its `text` is printed as it is, with no markup. Leave `kind` as it is."""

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
    """A list of names on a certificate, each with its value beside it. Leave `kind` as it is.

    Args:
        items: Each name with its value, such as `("Objective", "20×")`.
        narrow: Makes the column of the names narrow, for short ones.
    """

    items: list[tuple[str, str]]
    narrow: bool = False
    kind: Literal["fields"] = "fields"


@dataclass(frozen=True)
class Table:
    """A table of a certificate. Its cells are text, so round the numbers first. Leave `kind` as it is.

    Args:
        header: The heading of each column, with its unit in brackets at the end: "Error (µm)".
        rows: The cells of each row, one for each heading.
        text_columns: How many columns, from the left, hold words. The rest hold numbers.
        caption: A sentence that says what the table shows.
        abreast: Cuts a long, narrow table into this many pieces, which are set side by side.
        totals: How many rows at the end are totals.
        units: The unit of each column for the DCC, or None for one that has none. By default it is the heading's.
    """

    header: list[str]
    rows: list[list[str]]
    text_columns: int = 0
    caption: str = ""
    abreast: int = 1
    totals: int = 0
    units: list[str | None] | None = None
    kind: Literal["table"] = "table"


@dataclass(frozen=True)
class Figure:
    """A plot or a drawing, on a certificate or in the browser. Leave `kind` as it is.

    Args:
        svg: The picture, as the text of an SVG file. `metrolab.extend.plots` helps to draw one.
        caption: A sentence that says what it shows.
    """

    svg: str
    caption: str
    kind: Literal["figure"] = "figure"


Content = Paragraph | Verdict | Bullets | Fields | Table | Figure
"""Anything that a `Section` can hold. Use it to annotate a list: `content: list[Content] = []`."""


@dataclass(frozen=True)
class Section:
    """A section of a certificate.

    Args:
        title: Its heading.
        content: Its paragraphs, fields, tables and figures, in the order in which they are printed.
    """

    title: str
    content: list[Content]


@dataclass(frozen=True)
class Presentation:
    """A procedure's own share of the certificate, which its `present` returns.

    The core adds the cover, the results with their verdict, the standards, the room and the deviations.

    Args:
        method: Names with their values, which say how it was measured: `[("Method", "By comparison")]`.
        sections: The procedure's own sections, such as the error at each point.
        budgets: The names of the results whose budgets are printed. Results with equal budgets share one table.
        annexes: Sections with long tables, which come last so that they bury nothing.
        kind: What the document is titled as. A check of an instrument, or a measurement with it, is no calibration.
    """

    method: list[tuple[str, str]]
    sections: list[Section]
    budgets: list[str]
    annexes: list[Section] = field(default_factory=list)
    kind: Literal["calibration", "measurement", "check"] = "calibration"


@dataclass(frozen=True)
class Stated:
    """One result, with its numbers as they are printed."""

    name_in_result: str
    label: str
    unit: str
    value: str | None
    U: str | None = None
    k: str | None = None
    # Its lower limit, if it has one, and its upper.
    limits: tuple[str | None, str | None] = (None, None)
    verdict: str | None = None


@dataclass(frozen=True)
class Equipment:
    name: str
    maker: str | None = None
    model: str | None = None
    serial: str | None = None
    id: str | None = None
    certificate: str | None = None
    description: str | None = None


@dataclass(frozen=True)
class Facts:
    """What the PDF says in words and tables, for a format that needs it by name."""

    software: str
    country: str
    begin: str
    end: str
    issued: str | None
    replaces: str | None
    place: str | None
    customer: tuple[str, str]
    item: Equipment
    standards: list[Equipment]
    method: list[tuple[str, str]]
    # Name, reference, value, unit.
    environment: list[tuple[str, str, str, str]]
    results: list[Stated]
    verdict: str | None
    # A verdict with its rule; notes; deviations.
    remarks: list[tuple[str, str]]
    # The method's own sections.
    sections: list[Section]


@dataclass(frozen=True)
class Attachment:
    name: str
    mime_type: str
    data: str


@dataclass(frozen=True)
class Certificate:
    title: str
    # The layout's own: `number`, `page`, `seal`, `end`.
    words: dict[str, str]
    number: str
    # Shown on every page: DRAFT, SIMULATED.
    marks: list[str]
    date: tuple[int, int, int]
    lab_name: str
    lab_address: str
    cover: list[Fields]
    # Each role; and, if it has signed, who and when.
    signatures: list[tuple[str, str, str]]
    statements: list[str]
    sections: list[Section] = field(default_factory=list)
    facts: Facts | None = None
    language: str = "en"
    # In Base64.
    logo: str | None = None


def layout_words(number: str, *, is_certificate: bool) -> dict[str, str]:
    """Gives the words that the layout itself prints, on a certificate or else on a report."""
    return {
        "number": Message("report.number", "No. {number}", number=number),
        # The typesetter fills these gaps, since only it knows the pages.
        "page": Message("report.page", "Page {page} of {pages}", page="{page}", pages="{pages}"),
        "seal": Message("report.seal", "Seal"),
        "end": Message("report.end_of_certificate", "End of certificate")
        if is_certificate
        else Message("report.end_of_report", "End of report"),
    }
