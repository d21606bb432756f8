"""Open a table's or a graph's file, by what its first bytes say it is."""

import io
import re
from math import prod
from typing import Any

from latdist.readers.matrix_market import is_matrix_market, read_matrix_market
from latdist.readers.report import Report
from latdist.readers.text import Source, decode, read_bytes
from latdist.readers.workbook import is_workbook, read_workbook

_NUMPY = b"\x93NUMPY"
_FOREIGN = {
    "JSON or a Python literal": r"\{\s*[\"'}]|\[\s*[\[{(]|\{[^}\n]*:",
    "HTML": r"<(table|html|!doctype html|div|style)\b",
    "LaTeX": r"\\begin\{tab",
}


def open_file(source: Source, sheet: str | None, report: Report) -> Any:
    """A Sheet from a workbook, an array from .npy, a Matrix from Matrix Market, or else Text."""
    data = read_bytes(source)
    if is_workbook(data):
        return read_workbook(data, sheet, report)
    if sheet is not None:
        raise report.error(None, "--sheet only applies to a workbook")
    if data.startswith(_NUMPY):
        return _array(data, report)
    text = decode(report.name, data)
    if is_matrix_market(text):
        return read_matrix_market(text)
    for what, pattern in _FOREIGN.items():
        if re.match(rf"\s*({pattern})", text.content, re.IGNORECASE):
            raise report.error(None, f"expected lines of cells, as in a CSV file, not {what}")
    return text


def _array(data: bytes, report: Report) -> Any:
    from tokenize import TokenError

    from numpy.lib import format as npy

    file = io.BytesIO(data)
    try:
        is_first = npy.read_magic(file) == (1, 0)
        shape, _, kind = (npy.read_array_header_1_0 if is_first else npy.read_array_header_2_0)(
            file
        )
        if not kind.hasobject and prod(shape) * max(1, kind.itemsize) <= len(data):
            return npy.read_array(io.BytesIO(data), allow_pickle=False)
        cause = "it holds pickled objects" if kind.hasobject else "it is cut short"
    except (ValueError, TypeError, SyntaxError, TokenError, EOFError):
        cause = "it is damaged"
    raise report.error(None, f"cannot load this NumPy file: {cause}")
