"""The cells of a table's body → numbers."""

from collections.abc import Sequence
from typing import Any

from latdist.problems.problem import Number
from latdist.readers.numerals import Numerals
from latdist.readers.report import Report
from latdist.readers.sheet import Line
from latdist.readers.tables.table import TableOptions
from latdist.readers.tables.totals import EntryGrid, is_total_label
from latdist.support.wording import counted, shown

_MISSING = ("", "NA", "NaN", "nan", "<NA>", ".", "-")


def check_lengths(lines: Sequence[Line], needed: int, report: Report) -> None:
    """Refuse a line of fewer than `needed` cells. A line of totals may leave out its corner."""
    short = next(
        (x for x in lines if len(x.cells) + is_total_label(x.cells[0]) < needed),
        None,
    )
    if short is None:
        return
    long = next((line for line in lines if len(line.cells) >= needed), None)
    if long is None:
        raise report.error(
            short.number,
            f"it has {counted(len(short.cells), 'cell')}, but there are {needed} labels",
        )
    earlier, later = sorted((short, long), key=lambda line: line.number)
    raise report.error(
        later.number,
        f"it has {counted(len(later.cells), 'cell')}, but {report.at(earlier.number)} has "
        f"{len(earlier.cells)}",
    )


def parse_entries(
    lines: Sequence[Line],
    columns: Sequence[int],
    delimiter: str | None,
    options: TableOptions,
    report: Report,
) -> EntryGrid:
    check_lengths(lines, max(columns) + 1, report)
    written = [[line.cell(column) for column in columns] for line in lines]
    if delimiter == "," and options.thousands == "auto":
        _check_unquoted_thousands(lines, written, report)
    numerals = Numerals(report, (c for row in written for c in row), delimiter, options.thousands)
    return [
        [
            None
            if cell in _MISSING
            else numerals.number(cell, line.number, column + 1, options.holds_counts)
            for column, cell in zip(columns, row)
        ]
        for line, row in zip(lines, written)
    ]


def _check_unquoted_thousands(
    lines: Sequence[Line], written: list[list[str]], report: Report
) -> None:
    """Refuse a cell such as 050 among unpadded numbers: it may be 1,050 cut at its comma."""
    if any(len(cell) < 3 for row in written for cell in row):
        for line, row in zip(lines, written):
            if tail := next((c for c in row[1:] if len(c) == 3 and c < "1" and c.isdigit()), None):
                raise report.error(
                    line.number,
                    f"{tail} may be the end of a number like 1,{tail}: quote such numbers, or "
                    "pass --thousands none",
                )


def checked(
    entry: Number | None, line: Line, column: int, options: TableOptions, report: Report
) -> Any:
    if entry is None and options.empty != "zero":
        mark = f" ({shown(line.cell(column))})" if line.cell(column) else ""
        fault = f"is empty{mark}; to read empty cells as 0, pass --empty zero"
    elif entry and entry < 0 and options.holds_counts:
        fault = "is negative, which a table's entries cannot be"
    else:
        return entry or 0
    raise report.error(line.number, f"column {column + 1} {fault}")
