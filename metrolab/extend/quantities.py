"""Reads numbers and quantities from text, and rounds and writes them."""

from metrolab.analysis.rounding import decimals_for, fixed, round_up, with_uncertainty
from metrolab.units.numbers import normalise, parse_number
from metrolab.units.quantities import brief, conversion, dms, parse_quantity, symbol

__all__ = [
    "brief",
    "conversion",
    "decimals_for",
    "dms",
    "fixed",
    "normalise",
    "parse_number",
    "parse_quantity",
    "round_up",
    "symbol",
    "with_uncertainty",
]
