"""Renders a certificate as a Digital Calibration Certificate: PTB's schema 3.3.0, with D-SI units."""

import re
from collections.abc import Iterable
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from metrolab.report.model import (
    Bullets,
    Certificate,
    Equipment,
    Facts,
    Fields,
    Paragraph,
    Section,
    Stated,
    Table,
)
from metrolab.units.added import added_units

_SPELLINGS = {
    r"\arcsecond": ("arcsec", "″"),
    r"\degree": ("deg", "°"),
    r"\micro\metre": ("um", "µm"),
    r"\milli\metre": ("mm",),
    r"\milli\metre\tothe{2}": ("mm2", "mm²"),
    r"\micro\metre\metre\tothe{-1}": ("um/m", "µm/m"),
    r"\percent": ("%",),
    r"\degreecelsius": ("degC", "°C"),
    r"\kelvin": ("K",),
    r"\one": ("1",),
}
UNITS = {spelling: unit for unit, spellings in _SPELLINGS.items() for spelling in spellings}
_NUMBER = re.compile(r"-?\d+(\.\d+)?", re.ASCII)
_NOT_IN_XML = re.compile("[\0-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]")
_CONFORMITY = {"pass": "pass", "fail": "fail"}

Child = Element | None


def _node(tag: str, *children: Child | str, **attributes: str) -> Element:
    """Text goes in as text, so whatever a user typed cannot become markup."""
    node = Element(tag if ":" in tag else f"dcc:{tag}", attributes)
    for child in children:
        if isinstance(child, str):
            node.text = _NOT_IN_XML.sub(lambda found: f"[U+{ord(found[0]):04X}]", child).strip() or "–"
        elif child is not None:
            node.append(child)
    return node


def _optional(tag: str, text: str | None) -> Child:
    return _node(tag, text) if text else None


def _list(tag: str, children: Iterable[Child]) -> Child:
    found = [child for child in children if child is not None]
    return _node(tag, *found) if found else None


def _d_si(unit: str) -> str | None:
    if unit in UNITS:
        return UNITS[unit]
    added = added_units().get(unit)
    return added.unit.d_si if added else None


def _real(value: str, unit: str, uncertainty: Child = None) -> Element:
    if (d_si := _d_si(unit)) is None:
        # A lab's own procedure may have a unit that has no D-SI name here.
        return _node("noQuantity", _node("content", f"{value} {unit}"))
    return _node("si:real", _node("si:value", value), _node("si:unit", d_si), uncertainty)


class _Writer:
    def __init__(self, certificate: Certificate, facts: Facts) -> None:
        self._certificate, self._facts = certificate, facts

    def text(self, tag: str, *lines: str | None) -> Child:
        return _list(tag, (_node("content", line, lang=self._certificate.language) for line in lines if line))

    def contact(self, tag: str, name: str, address: str) -> Element:
        return _node(tag, self.text("name", name), _node("location", self.text("further", address)))

    def identifications(self, equipment: Equipment) -> Child:
        marks = (
            ("manufacturer", equipment.serial, "basic_serialNumber"),
            ("calibrationLaboratory", equipment.id, "metrolab_registerId"),
        )
        return _list(
            "identifications",
            (
                _node("identification", _node("issuer", issuer), _node("value", value), refType=kind)
                for issuer, value, kind in marks
                if value
            ),
        )

    def equipment(self, tag: str, equipment: Equipment) -> Element:
        certificate = equipment.certificate and _node(
            "certificate",
            self.text("referral", equipment.name),
            _node("referralID", equipment.certificate),
            _node("procedure", "analogue"),
            _node("value", "analogue"),
        )
        return _node(
            tag,
            self.text("name", equipment.name),
            self.text("description", *(equipment.description or "").splitlines()),
            certificate if isinstance(certificate, Element) else None,
            _node("manufacturer", self.text("name", equipment.maker)) if equipment.maker else None,
            _optional("model", equipment.model),
            self.identifications(equipment),
        )

    def core_data(self) -> Element:
        facts, language = self._facts, self._certificate.language
        replaces = facts.replaces and [
            _node("typeOfChange", "substituted"),
            _node("replacedUniqueIdentifier", facts.replaces),
        ]
        return _node(
            "coreData",
            _node("countryCodeISO3166_1", facts.country),
            _node("usedLangCodeISO639_1", language),
            _node("mandatoryLangCodeISO639_1", language),
            _node("uniqueIdentifier", self._certificate.number),
            _node("beginPerformanceDate", facts.begin),
            _node("endPerformanceDate", facts.end),
            _node(
                "performanceLocation",
                "laboratory" if facts.place in (None, self._certificate.lab_address) else "other",
            ),
            _optional("issueDate", facts.issued),
            _list("reportAmendedSubstituted", replaces or ()),
        )

    def statements(self) -> Child:
        certificate, facts = self._certificate, self._facts
        marks = [
            _node(
                "statement", self.text("declaration", mark), _node("valid", "false"), refType="metrolab_mark"
            )
            for mark in certificate.marks
        ]
        remarks = [
            _node("statement", self.text("name", title), self.text("declaration", text))
            for title, text in facts.remarks
        ]
        if facts.verdict in _CONFORMITY:
            remarks[0].append(_node("conformity", _CONFORMITY[facts.verdict]))
            remarks[0].set("refType", "basic_conformity")
        occasion = [
            _node("statement", self.text("name", name), self.text("declaration", text))
            for name, text in certificate.cover[-1].items
        ]
        return _list(
            "statements",
            [
                *marks,
                *remarks,
                *occasion,
                *(_node("statement", self.text("declaration", text)) for text in certificate.statements),
            ],
        )

    def administrative_data(self) -> Element:
        certificate, facts = self._certificate, self._facts
        people = [
            _node(
                "respPerson",
                _node("person", self.text("name", name or "–")),
                self.text("description", signed),
                _node("role", role),
                _node("mainSigner", "true") if signed and role == certificate.signatures[-1][0] else None,
            )
            for role, name, signed in certificate.signatures
        ]
        return _node(
            "administrativeData",
            _node(
                "dccSoftware",
                _node("software", self.text("name", "metrolab"), _node("release", facts.software)),
            ),
            self.core_data(),
            _node("items", self.equipment("item", facts.item)),
            _node(
                "calibrationLaboratory",
                self.contact("contact", certificate.lab_name, certificate.lab_address),
            ),
            _list("respPersons", people),
            self.contact("customer", *facts.customer),
            self.statements(),
        )

    def result(self, stated: Stated) -> Element:
        uncertainty = None
        if stated.U and stated.k:
            figures = {"valueExpandedMU": stated.U, "coverageFactor": stated.k, "coverageProbability": "0.95"}
            expanded = _node("si:expandedMU", *(_node(f"si:{tag}", value) for tag, value in figures.items()))
            uncertainty = _node("si:measurementUncertaintyUnivariate", expanded)
        limits = [
            _node("quantity", _real(limit, stated.unit), refType=f"basic_toleranceLimit{side}")
            for side, limit in zip(("Lower", "Upper"), stated.limits, strict=True)  # no message
            if limit
        ]
        judged = _node(
            "metaData",
            _optional("conformity", _CONFORMITY.get(stated.verdict or "")),
            _list("data", limits),
            refType="basic_conformity",
        )
        quantity = _node(
            "quantity",
            _real(stated.value, stated.unit, uncertainty) if stated.value else self.text("noQuantity", "–"),
            _node("measurementMetaData", judged) if limits else None,
        )
        return _node(
            "result",
            self.text("name", stated.label),
            _node("data", quantity),
            refType=f"metrolab_{stated.name_in_result}",
        )

    def column(self, heading: str, unit: str | None, cells: list[str]) -> Element:
        # Whole numbers under a heading with no unit are counts. Anything else stays the text that the PDF has.
        unit = unit or ("1" if all(cell.isdecimal() for cell in cells) else None)
        if unit and (d_si := _d_si(unit)) and all(map(_NUMBER.fullmatch, cells)):
            values: Child = _node(
                "si:realListXMLList",
                _node("si:valueXMLList", " ".join(cells)),
                _node("si:unitXMLList", d_si),
            )
        else:
            values = self.text("noQuantity", *(cell or "–" for cell in cells))
        return _node("quantity", self.text("name", heading), values)

    def section(self, section: Section) -> Child:
        """Its tables and its words. A plot shows nothing that they do not hold."""
        data: list[Child] = []
        for each in section.content:
            if isinstance(each, Table) and each.rows:
                columns = zip(
                    each.header, each.units or (), map(list, zip(*each.rows, strict=True)), strict=True
                )
                data.append(
                    _node(
                        "list", self.text("name", each.caption), *(self.column(*column) for column in columns)
                    )
                )
            elif isinstance(each, Fields):
                data += [
                    _node("text", self.text("name", name), _node("content", text))
                    for name, text in each.items
                ]
            elif isinstance(each, Paragraph | Bullets):
                data.append(self.text("text", *([each.text] if isinstance(each, Paragraph) else each.items)))
        return (
            _node("result", self.text("name", section.title), found)
            if (found := _list("data", data)) is not None
            else None
        )

    def measurement_result(self) -> Element:
        facts = self._facts
        conditions = (
            _node(
                "influenceCondition",
                self.text("name", name),
                _node("data", _node("quantity", _real(value, unit), refType=kind)),
            )
            for name, kind, value, unit in facts.environment
        )
        return _node(
            "measurementResult",
            self.text("name", " · ".join([self._certificate.title, *self._certificate.marks])),
            _list(
                "usedMethods",
                (
                    _node("usedMethod", self.text("name", name), self.text("description", text))
                    for name, text in facts.method
                ),
            ),
            _list(
                "measuringEquipments",
                (self.equipment("measuringEquipment", each) for each in facts.standards),
            ),
            _list("influenceConditions", conditions),
            _list("results", [*map(self.result, facts.results), *map(self.section, facts.sections)]),
        )


def render_dcc(certificate: Certificate) -> bytes:
    assert certificate.facts is not None
    writer = _Writer(certificate, certificate.facts)
    names = {
        "xmlns:dcc": "https://ptb.de/dcc",
        "xmlns:si": "https://ptb.de/si",
        "xmlns:xsi": "http://www.w3.org/2001/XMLSchema-instance",
        "xsi:schemaLocation": "https://ptb.de/dcc https://ptb.de/dcc/v3.3.0/dcc.xsd",  # no message
    }
    results = _node("measurementResults", writer.measurement_result())
    root = _node(
        "digitalCalibrationCertificate", writer.administrative_data(), results, schemaVersion="3.3.0", **names
    )
    ElementTree.indent(root)
    return bytes(ElementTree.tostring(root, encoding="utf-8", xml_declaration=True)) + b"\n"
