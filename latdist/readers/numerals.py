"""Numbers as spreadsheets and people spell them: 3.0, 1,234, 1 234, 1.2E+03."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

from latdist.problems.problem import Number
from latdist.problems.values import NotANumber, looks_like_number, parse_number
from latdist.readers.report import Report
from latdist.support.wording import shown

THOUSANDS = ("auto", "comma", "dot", "none")
_MARKS = {"comma": ",", "dot": ".", "none": ""}

_SPACED = re.compile(r"[+-]?\d{1,3}(?:[ '’_]\d{3})+(?:[.,]\d+)?", re.ASCII)
_GROUPED = {
    ",": re.compile(r"[+-]?[1-9]\d{0,2}(?:,\d{2,3})*,\d{3}(?:\.\d+)?", re.ASCII),
    ".": re.compile(r"[+-]?[1-9]\d{0,2}(?:\.\d{3})+(?:,\d+)?", re.ASCII),
}
# 1,234 or 1.234, where the mark could be a decimal point or separate thousands.
_EITHER_WAY = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}", re.ASCII)
# A long number as a spreadsheet displays it, such as 1.23457E+15.
_ROUNDED = re.compile(r"[+-]?\d[.,](\d{1,5})E\+(\d\d)")
_EXCEL_SHOWS_IN_FULL = 11  # digits


def tidy(cell: str) -> str:
    """The cell with ASCII for full-width characters and minus signs, without a spreadsheet's marks
    for text, and without spaces, apostrophes or underscores between thousands."""
    if cell.isascii() and cell.isdigit():
        return cell
    if not cell.isascii():
        plain = (
            unicodedata.normalize("NFKC", c) if c.isspace() or "\uff00" <= c <= "\uffef" else c
            for c in cell
        )
        cell = re.sub("^[−–]", "-", "".join(plain).strip())
    cell = cell.removeprefix("'")  # a spreadsheet's mark for a number kept as text
    if cell.startswith('="') and cell.endswith('"'):
        cell = cell[2:-1]
    return re.sub("[ '’_]", "", cell) if _SPACED.fullmatch(cell) else cell


@lru_cache(maxsize=1024)  # the levels of a factor come again and again
def is_numeral(cell: str) -> bool:
    if cell.isascii() and cell.isdigit():
        return True
    cell = tidy(cell)
    return looks_like_number(cell.replace(",", ".")) or any(
        p.fullmatch(cell) for p in _GROUPED.values()
    )


class Numerals:
    """Reads one file's numbers, all under one convention for 1,000 and 1.000."""

    def __init__(
        self, report: Report, cells: Iterable[str], delimiter: str | None, thousands: str
    ) -> None:
        self._report, self._has_decimals = report, False
        self._grouping: str | None = _MARKS.get(thousands)
        if self._grouping is None:
            self._grouping = self._decide([tidy(cell) for cell in cells if cell], delimiter)

    def _decide(self, cells: list[str], delimiter: str | None) -> str | None:
        """The thousands mark, "" if there is none, or None if the file does not settle it."""
        marked = [cell for cell in cells if "," in cell or "." in cell]
        ambiguous = [match for cell in marked if (match := _EITHER_WAY.fullmatch(cell))]
        plain = [cell for cell in marked if not _EITHER_WAY.fullmatch(cell)]
        for mark, pattern in _GROUPED.items():
            if any(map(pattern.fullmatch, plain)):
                return mark
        if not ambiguous:
            return ""
        example, mark = ambiguous[0][0], ambiguous[0][1]
        if any(mark in cell for cell in plain):
            return ""
        if (
            len(ambiguous) == len(cells)
            and mark == "."
            and delimiter != ";"
            and all(c.endswith(".000") for c in cells)
        ):
            self._report.note(
                f"{example} as {example[:-4]}, which --thousands dot reads as thousands"
            )
            return ""
        # A comma marks thousands, except between semicolons. There a dot does, provided that some
        # cell is not ambiguous.
        if mark == ("." if delimiter == ";" else ",") and len(ambiguous) < len(cells) + (
            mark == ","
        ):
            self._report.note(
                f"{example} as {example.replace(mark, '')}, which --thousands none reads as a "
                "decimal"
            )
            return mark
        return None

    def integer(self, cell: str, line: int, column: int) -> int:
        return int(self.number(cell, line, column, is_whole=True))

    def number(self, cell: str, line: int, column: int, is_whole: bool) -> Number:
        spelled = tidy(cell)
        try:
            if self._grouping is None and (found := _EITHER_WAY.fullmatch(spelled)):
                mark = "comma" if found[1] == "," else "dot"
                raise NotANumber(
                    f"could be a decimal or thousands; settle it with --thousands {mark} or "
                    "--thousands none"
                )
            if self._grouping and self._grouping in spelled:
                if not _GROUPED[self._grouping].fullmatch(spelled):
                    raise NotANumber(f"is not a number if {self._grouping!r} marks thousands")
                spelled = spelled.replace(self._grouping, "")
            if (short := _ROUNDED.fullmatch(spelled)) and int(short[2]) >= _EXCEL_SHOWS_IN_FULL:
                raise NotANumber(
                    "looks rounded by a spreadsheet; save the cell with all its digits"
                )
            value = parse_number(spelled.replace(",", "."))
            if is_whole and not isinstance(value, int):
                raise NotANumber("is not an integer")
            if not (isinstance(value, int) or "/" in spelled or self._has_decimals):
                self._has_decimals = True
                self._report.note(f"decimals such as {cell} as exact")
        except NotANumber as reason:
            raise self._report.error(line, f"column {column}: {shown(cell)} {reason}") from None
        return value
