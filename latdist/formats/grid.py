"""A table or matrix of integers as a spreadsheet saves it."""

from dataclasses import dataclass

from latdist.errors import InputError
from latdist.formats.delimited import split_cells
from latdist.formats.labels import LABELS, Body, find_body
from latdist.formats.numerals import THOUSANDS, Numerals
from latdist.formats.prose import without_prose
from latdist.formats.text import Source, Text, read_text
from latdist.formats.totals import TOTALS, Cells, Totals, find_totals, is_total_label
from latdist.values import Matrix, SparseRow
from latdist.words import counted, shown

_CHOICES = {"labels": LABELS, "totals": TOTALS, "empty": ("error", "zero"), "thousands": THOUSANDS}


@dataclass(frozen=True)
class GridOptions:
    labels: str = "auto"
    totals: str = "auto"
    empty: str = "error"
    thousands: str = "auto"

    def __post_init__(self) -> None:
        for name, allowed in _CHOICES.items():
            if (value := getattr(self, name)) not in allowed:
                raise InputError(f"{name} must be one of {', '.join(allowed)}, not {shown(value)}")


def read_grid(source: Source, options: GridOptions, is_table: bool) -> Matrix:
    """A table's entries are counts, and its totals are recognised even without labels."""
    text = read_text(source)
    if text.content.lstrip().startswith(("{", "[[")):
        raise text.error(
            None, "expected rows of numbers, as in a CSV file, but this looks like JSON"
        )
    table = split_cells(text)
    if not table.lines:
        if is_table:
            raise text.error(None, "the file is empty")
        text.note("the file is empty, so the matrix is 0 × 0")
        return Matrix([], 0)
    lines = without_prose(text, table)
    body = find_body(text, lines, options.labels, table.delimiter is None, options.empty == "zero")
    _check_lengths(text, body)
    cells = _numbers(text, body, table.delimiter, options.thousands)

    def data_without(totals: Totals) -> list[SparseRow]:
        kept = [place for place in range(len(body.columns)) if place not in totals.columns]
        rows: list[SparseRow] = []
        for index, (line, row) in enumerate(zip(body.lines, cells)):
            if index not in totals.rows:
                for place in kept:
                    if (fault := _fault(row[place], options, is_table)) is not None:
                        raise text.error(line.number, f"column {body.columns[place] + 1} {fault}")
                rows.append([(column, a) for column, place in enumerate(kept) if (a := row[place])])
        return rows

    try:
        totals = find_totals(
            cells, (body.row_labels, body.column_labels), options.totals, is_table, text.note
        )
    except InputError as error:
        data_without(Totals([len(cells) - 1], []))  # an empty cell would be the real cause
        raise text.error(None, str(error)) from None
    return Matrix(data_without(totals), len(body.columns) - len(totals.columns))


def _fault(entry: int | None, options: GridOptions, is_table: bool) -> str | None:
    if entry is None:
        return (
            None
            if options.empty == "zero"
            else "is empty; to read empty cells as 0, pass --empty zero"
        )
    return "is negative, which a table's entries cannot be" if is_table and entry < 0 else None


def _check_lengths(text: Text, body: Body) -> None:
    needed = body.columns[-1] + 1
    lines = (
        line
        for line, label in zip(body.lines, body.row_labels)
        if len(line.cells) + is_total_label(label) < needed
    )
    if (short := next(lines, None)) is None:
        return
    long = next((line for line in body.lines if len(line.cells) >= needed), None)
    if long is None:
        raise text.error(
            short.number,
            f"it has {counted(len(short.cells), 'cell')}, but there are {needed} labels",
        )
    earlier, later = sorted((short, long))
    raise text.error(
        later.number,
        f"it has {counted(len(later.cells), 'cell')}, but line {earlier.number} has "
        f"{len(earlier.cells)}",
    )


def _numbers(text: Text, body: Body, delimiter: str | None, thousands: str) -> Cells:
    written = [[line.cell(column) for column in body.columns] for line in body.lines]
    if (
        delimiter == ","
        and thousands == "auto"
        and any(len(cell) < 3 for row in written for cell in row)
    ):
        for line, row in zip(body.lines, written):
            if tail := next(
                (c for c in row[1:] if len(c) == 3 and c[0] == "0" and c.isdigit()), None
            ):
                raise text.error(
                    line.number,
                    f"{tail} may be the end of a number like 1,{tail}: quote such numbers, or "
                    "pass --thousands none",
                )
    numerals = Numerals(text, (cell for row in written for cell in row), delimiter, thousands)
    return [
        [
            numerals.integer(cell, line.number, column + 1) if cell else None
            for column, cell in zip(body.columns, row)
        ]
        for line, row in zip(body.lines, written)
    ]
