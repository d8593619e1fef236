"""Showing that the zero which is stored for a formula cannot be its result.

LibreOffice does not calculate a workbook that it opens. It saves another program's placeholders as results,
and drops the mark that gave them away. Nothing that is worked out here is ever used as a reading.
"""

import ast
import operator
import re
from collections.abc import Callable
from statistics import fmean, stdev

from metrolab.files.sheets.addresses import corners_of
from metrolab.files.sheets.sheet import Sheet

_OPERATIONS: dict[type, Callable[[float, float], float]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
}
_FUNCTIONS: dict[str, Callable[[list[float]], float]] = {
    "SUM": sum,
    "AVERAGE": fmean,
    "MIN": min,
    "MAX": max,
    "STDEV": stdev,
    "ABS": lambda values: abs(values[0]),
}
_LONGEST_FORMULA, _LARGEST_AREA = 200, 1000
# Spreadsheets round a difference of nearly equal numbers to zero.
_NOISE = 1e-8


def _values(node: ast.expr, sheet: Sheet) -> list[float]:
    if not isinstance(node, ast.Name):
        return [_result(node, sheet)]
    first, last = corners_of(node.id.replace("_", ":"))
    rows, columns = range(first.row, last.row + 1), slice(first.column, last.column + 1)
    if len(rows) > _LARGEST_AREA:
        raise ValueError("too large")  # no message
    return [float(text) for row in rows for text in sheet.rows.get(row, [])[columns] if text]


def _result(node: ast.expr, sheet: Sheet) -> float:
    if isinstance(node, ast.Constant) and isinstance(node.value, int | float):
        return float(node.value)
    if isinstance(node, ast.Name) and "_" not in node.id:
        (value,) = _values(node, sheet)
        return value
    if isinstance(node, ast.UnaryOp) and isinstance(node.op, ast.USub):
        return -_result(node.operand, sheet)
    if isinstance(node, ast.BinOp):
        return _OPERATIONS[type(node.op)](_result(node.left, sheet), _result(node.right, sheet))
    if isinstance(node, ast.Call) and isinstance(node.func, ast.Name):
        return _FUNCTIONS[node.func.id]([value for part in node.args for value in _values(part, sheet)])
    raise ValueError("not simple")  # no message


def cannot_be_zero(formula: str, sheet: Sheet) -> bool:
    """False also for any formula that is more than simple arithmetic on plain numbers of this sheet."""
    # As B2_B11, an area is one name to Python. Whole rows, as in 5:6, keep their colon and are left alone.
    plain = re.sub(r":(?=[A-Z])", "_", formula.upper().replace("$", "")).strip()
    if len(plain) > _LONGEST_FORMULA or not re.fullmatch(r"[A-Z\d_.,+*/() -]+", plain):
        return False
    try:
        return abs(_result(ast.parse(plain, mode="eval").body, sheet)) > _NOISE
    except (SyntaxError, ValueError, LookupError, ArithmeticError):
        return False
