"""Tables as records, with a column for each factor.

In long form a line is a cell, and one more column has its count. As cases, a line is one subject.
"""

import re
from collections import Counter
from functools import cached_property
from math import prod

from latdist.readers.numerals import is_numeral
from latdist.readers.report import Report
from latdist.readers.shapes import Fit
from latdist.readers.sheet import (
    Line,
    Sheet,
    are_distinct,
    are_line_numbers,
    composed,
    is_index_heading,
    is_one_short,
    is_word,
    look_alikes,
)
from latdist.readers.tables.entries import check_lengths, checked, parse_entries
from latdist.readers.tables.table import Key, Table, TableOptions
from latdist.readers.tables.totals import may_be_total_label, without_total_levels
from latdist.support.wording import shown

_COUNT = re.compile(r"freq(uency|uencies|s)?|counts?", re.IGNORECASE)
_PERHAPS_COUNT = re.compile(
    r"n{1,2}|0|size|value|weights?|wt|cases|number|num|total|len|n\(\)", re.IGNORECASE
)
_UNKNOWN = {"NA", "NaN", "nan", "<NA>", "N/A"}
_LEAST_LINES = 4  # as many as a 2 × 2 table has in long form


def _names_counts(heading: str) -> bool:
    return bool(_COUNT.fullmatch(heading) or _PERHAPS_COUNT.fullmatch(heading))


class LongFormOrCases:
    """A sheet of records, and its two readings. They share the header and the index column."""

    def __init__(self, sheet: Sheet, options: TableOptions) -> None:
        self._sheet, self._options = sheet, options
        top, *rest = sheet.lines
        has_header = (
            self._is_header(top, rest) if options.has_header is None else options.has_header
        )
        has_header = bool(rest) and (has_header or bool(sheet.headings and not options.is_file))
        self._lines = rest if has_header else sheet.lines
        self._header = (
            None if not has_header else top.indented() if is_one_short(top, rest) else top
        )

    def _is_header(self, top: Line, rest: list[Line]) -> bool:
        """Whether the top line is a header: the source marks it so, or none of its words recurs in
        the column below and it does not look like a record."""
        if self._sheet.headings or is_one_short(top, rest):
            return True
        columns = [{line.cell(c) for line in rest} for c in range(len(top.cells))]
        if any(is_word(cell) and cell in below for cell, below in zip(top.cells, columns)):
            return False
        if not is_numeral(top.cells[-1]) or not all(top.cells):
            return not all(map(is_numeral, top.cells))
        return (top.cells[-1] == "0" and is_word(top.cells[0])) or are_line_numbers(top.cells)

    def _name(self, column: int) -> str:
        return self._header.cell(column) if self._header else ""

    def _title(self, column: int) -> str:
        return shown(self._name(column)) if self._name(column) else f"column {column + 1}"

    @cached_property
    def _cells(self) -> dict[int, list[str]]:
        every = {c: [composed(x.cell(c)) for x in self._lines] for c in range(self._sheet.width)}
        return {column: cells for column, cells in every.items() if any(cells)}

    @cached_property
    def _index(self) -> int | None:
        """The column that only names or numbers the lines, and so is no factor."""
        if len(self._cells) < 3 or self._options.has_row_labels is False:
            return None
        first, cells = next(iter(self._cells.items()))
        if self._options.has_row_labels:
            return first
        if self._has_index_heading or len(cells) < _LEAST_LINES or _names_counts(self._name(first)):
            return first if self._has_index_heading and are_distinct(cells) else None
        has_counts = not self._has_text(-1)
        is_spare = (has_counts or self._has_text(0)) and len(self._cells) > 2 + has_counts
        return first if are_line_numbers(cells) or (is_spare and are_distinct(cells)) else None

    @property
    def _has_index_heading(self) -> bool:
        """Whether the header says that the first column is an index."""
        return self._header is not None and is_index_heading(self._name(min(self._cells)))

    def _has_text(self, place: int) -> bool:
        return any(map(is_word, list(self._cells.values())[place]))

    @cached_property
    def _columns(self) -> list[int]:
        return [column for column in self._cells if column != self._index]

    @cached_property
    def _numeric(self) -> list[int]:
        """The columns of mostly numbers. A few stray cells are errors, and do not make one text."""
        half = len(self._lines) / 2
        return [c for c in self._columns if sum(map(is_numeral, self._cells[c])) > half]

    @cached_property
    def _count_column(self) -> int | None:
        for pattern in (_COUNT, _PERHAPS_COUNT):
            if named := [c for c in self._numeric if pattern.fullmatch(self._name(c))]:
                return named[-1]
        return self._numeric[-1] if self._numeric else None

    def _keys(self, factors: list[int]) -> list[Key]:
        return list(zip(*(self._cells[column] for column in factors)))

    def _levels(self, factors: list[int]) -> list[int]:
        """How many levels each of these columns has."""
        return [len(set(self._cells[column])) for column in factors]

    def _is_regular(self, columns: list[int]) -> bool:
        """Whether there are several lines and columns, and no sign of a flat table: a second
        heading, or blanks in the first of these columns."""
        is_single = self._sheet.headings < 2 and len(self._lines) > 1
        return is_single and len(columns) > 1 and all(self._cells[columns[0]])

    def fit_long(self) -> Fit:
        counts = self._count_column
        factors = [column for column in self._columns if column != counts]
        if counts is None or not self._is_regular(factors):
            return Fit.NONE
        lines, levels, name = len(self._lines), self._levels(factors), self._name(counts)
        once = len(set(self._keys(factors))) == lines
        repeated = max(levels) < lines
        all_text = self._numeric == [counts]
        if _COUNT.fullmatch(name):
            return Fit.SETTLED if all_text or (once and repeated) else Fit.POSSIBLE
        is_named = _PERHAPS_COUNT.fullmatch(name)
        if all_text:
            return Fit.SETTLED if is_named or (once and min(levels) < lines) else Fit.POSSIBLE
        # Some levels are numbers. Only a crossing of them, with each combination at most once,
        # sets these lines apart from a wide table's.
        if not (once and repeated and lines >= _LEAST_LINES - bool(is_named)):
            return Fit.NONE
        if is_named and lines == prod(levels):
            return Fit.SETTLED
        keys = self._keys(factors)
        is_sorted = keys == sorted(keys) or [k[::-1] for k in keys] == sorted(k[::-1] for k in keys)
        is_dense = lines * (1 + is_sorted) >= prod(levels)
        has_text = len(self._numeric) < len(self._columns)
        return Fit.POSSIBLE if is_named or has_text or is_dense else Fit.NONE

    def fit_cases(self) -> Fit:
        columns, lines = self._columns, len(self._lines)
        if len(columns) < 2 or lines < 2 or self._sheet.headings > 1:
            return Fit.NONE
        levels = self._levels(columns)
        repeats = len(set(self._keys(columns))) < lines
        if not any(is_numeral(cell) for column in columns for cell in self._cells[column]):
            # If no line repeats, the column taken for an index may be the counts of long form.
            is_sure = repeats or (
                min(levels) < lines and (self._index is None or self._has_index_heading)
            )
            return Fit.SETTLED if is_sure else Fit.POSSIBLE
        if not self._numeric:
            return Fit.SETTLED if repeats else Fit.NONE
        if len(self._numeric) == len(columns):
            is_tall = (
                lines >= 2 * max(levels) and 2 * lines >= prod(levels) and lines > _LEAST_LINES
            )
            has_decimals = any("." in cell.rstrip(".0") for c in columns for cell in self._cells[c])
            is_likely = (repeats and is_tall) or (has_decimals and 2 * min(levels) <= lines)
            return Fit.POSSIBLE if is_likely and min(levels) > 1 else Fit.NONE
        named = any(_COUNT.fullmatch(self._name(column)) for column in columns)
        if named or max(levels) == lines or not self._is_regular(columns):
            return Fit.NONE
        text = [column for column in columns if column not in self._numeric]
        if len(columns) == 2:
            return Fit.SETTLED if repeats and 2 * max(levels) <= lines else Fit.POSSIBLE
        return Fit.POSSIBLE if len(set(self._keys(text))) < lines else Fit.NONE

    def read_long(self, report: Report) -> Table:
        if (column := self._count_column) is None:
            raise report.error(self._lines[0].number, "expected a column of counts")
        lines, options = self._lines, self._options
        entries = parse_entries(lines, [column], self._sheet.delimiter, options, report)
        counts = [checked(a, line, column, options, report) for line, (a,) in zip(lines, entries)]
        factors = [other for other in self._columns if other != column]
        report.note(f"long form, with the counts in {self._title(column)}")
        if len(set(self._keys(factors))) < len(lines):
            report.note("lines with the same levels are added up")
        return self._table(factors, counts, report)

    def read_cases(self, report: Report) -> Table:
        options = self._options
        if options.thousands != "auto" or options.empty != "error":
            raise report.error(None, "cases have no counts, so no --thousands or --empty")
        report.note("a line for each subject")
        if self._header is None and options.has_header is None and not self._numeric:
            top = report.at(self._lines[0].number)
            report.note(f"{top} for a subject, which --labels columns takes for a header")
        is_odd = all(cells.count(cells[0]) == 1 for cells in self._cells.values())
        if is_odd and options.has_header is None and len(self._lines) > 2 * _LEAST_LINES:
            raise report.error(
                self._lines[0].number,
                "no other line has any of its levels, so it may be a second header; remove it, or "
                "keep it with --labels",
            )
        return self._table(self._columns, [1] * len(self._lines), report)

    def _table(self, factors: list[int], counts: list[int], report: Report) -> Table:
        check_lengths(self._lines, max(self._cells) + 1, report)
        if len(factors) < 2:
            raise report.error(self._lines[0].number, "expected at least two factors")
        cells: Counter[Key] = Counter()
        for line, key, count in zip(self._lines, self._keys(factors), counts):
            if not all(key) and not any(map(may_be_total_label, key)):
                raise report.error(line.number, f"{self._title(factors[key.index('')])} is empty")
            cells[key] += count
        report.note(f"the factors are {', '.join(map(self._title, factors))}")
        # pandas heads an unnamed Series with 0, but that could also be a count.
        if self._header and self._header.cells[-1] == "0" and not self._sheet.headings:
            report.note(f"{report.at(self._header.number)} for a header, unless --labels none")
        if self._index is not None:
            report.note(f"column {self._index + 1} for the lines' names")
        for twins in filter(None, (look_alikes(self._cells[column]) for column in factors)):
            report.other_reading(f"took {twins} for different levels")
        if unknown := _UNKNOWN.intersection(level for key in cells for level in key):
            report.note(f"{shown(min(unknown))} for a level like any other")
        table = Table.of_levels(without_total_levels(cells, self._options, report), len(factors))
        return table._replace(factors=tuple(map(self._name, factors)))
