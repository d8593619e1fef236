"""Rounding, for display only (ILAC P14, GUM 7.2.6)."""

from decimal import ROUND_CEILING, ROUND_HALF_EVEN, Context, Decimal

_WIDE = Context(prec=400)  # holds any float in full


def _decimal(number: float) -> Decimal:
    # Twelve digits drop binary noise, so that 0.4000000000000001 is not rounded up to 0.41.
    return Decimal(f"{number:.12g}")


def round_up(U: float) -> Decimal:
    """Rounds the uncertainty `U` up to two significant digits. Print it with `f"{round_up(U):f}"`."""
    up = Context(prec=2, rounding=ROUND_CEILING).plus(_decimal(U))
    return up.quantize(Decimal(1).scaleb(up.adjusted() - 1)) if up else up


def fixed(value: float, decimals: int) -> str:
    """Writes `value` with so many `decimals`. A half is rounded to even, and a zero never has a minus sign."""
    rounded = _decimal(value).quantize(Decimal(1).scaleb(-decimals), ROUND_HALF_EVEN, _WIDE)
    return f"{rounded if rounded else abs(rounded):f}"


def decimals_for(U: float) -> int:
    """Gives the number of decimals with which the uncertainty `U`, and so its value, is printed: 3 for 0.012."""
    return 1 - round_up(U).adjusted()


def with_uncertainty(value: float, U: float) -> tuple[str, str]:
    """Writes a `value` and its uncertainty `U`: U rounded up to two digits, and the value to the same place."""
    up = round_up(U)
    if not up:
        return f"{value + 0.0:.6g}", "0"
    return fixed(value, decimals_for(U)), f"{up:f}"
