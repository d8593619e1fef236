"""QIF 2 and 3 results (XML)."""

import re
from pathlib import Path
from xml.etree.ElementTree import Element, ParseError

from metrolab.extend import InputError, Message
from metrolab.extend.messages import without_stop
from metrolab_procedures.plate.exports.circle import Circle, millimetres


def recognises(text: str) -> bool:
    return re.search(r"<(\w+:)?QIFDocument\b", text[:10_000]) is not None


def _unit(unit: Element) -> tuple[str, float]:
    """A unit's name, and what it is in millimetres."""
    name, factor = (unit.findtext("{*}UnitName") or "").strip(), unit.findtext("{*}UnitConversion/{*}Factor")
    usual = {"meter": "m", "metre": "m", "millimeter": "mm", "millimetre": "mm"}.get(name.lower(), name)
    if factor:
        return name, millimetres(factor, "m", Message("plate.the_unit", "the unit {name}", name=name))
    return name, millimetres("1", usual, Message("plate.its_unit", "its unit"))


def circles(text: str, path: Path, unit: str | None) -> list[Circle]:
    from defusedxml import DefusedXmlException
    from defusedxml.ElementTree import fromstring

    try:
        root = fromstring(text)
        units = dict(_unit(found) for found in root.iterfind("{*}FileUnits//{*}LinearUnit"))
    except (ParseError, DefusedXmlException, InputError) as error:
        raise InputError(
            Message(
                "plate.not_qif",
                "{path}: cannot be read as QIF: {cause}.",
                path=path,
                cause=without_stop(str(error)),
            )
        ) from None
    primary = root.findtext("{*}FileUnits/{*}PrimaryUnits/{*}LinearUnit/{*}UnitName")
    names = {
        item.get("id"): item.findtext("{*}FeatureName") for item in root.iterfind(".//{*}CircleFeatureItem")
    }

    def lengths(element: Element | None, where: str) -> list[float]:
        if element is None:
            return []
        named = (element.get("linearUnit") or primary or "").strip()
        if named and named not in units:
            raise InputError(
                Message(
                    "plate.unit_undeclared",
                    "{place}: its unit '{unit}' is not declared in the file.",
                    place=where,
                    unit=named,
                )
            )
        words = (element.text or "").split()
        return [
            units[named] * millimetres(w, "mm", where) if named else millimetres(w, unit, where)
            for w in words
        ]

    found = []
    for part, results in enumerate(root.iterfind(".//{*}MeasurementResults"), 1):
        for kind in ("Measurement", "Actual"):  # no message
            for circle in results.iterfind(f".//{{*}}CircleFeature{kind}"):
                name = names.get((circle.findtext("{*}FeatureItemId") or "").strip())
                where = Message(
                    "plate.file_circle", "{path}, circle {name}", path=path, name=name or circle.get("id")
                )
                location, diameter = (  # no message
                    lengths(circle.find(f"{{*}}{tag}"), where) for tag in ("Location", "Diameter")
                )
                if len(location) != 3:
                    raise InputError(
                        Message(
                            "plate.no_location",
                            "{place}: has no measured location. Make the machine's program report it.",
                            place=where,
                        )
                    )
                found.append(Circle(where, location[0], location[1], next(iter(diameter), None), str(part)))
    return found
