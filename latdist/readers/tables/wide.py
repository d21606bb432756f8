"""A wide table: a grid of numbers, perhaps with labels and totals around it."""

from latdist.errors import InputError
from latdist.readers.numerals import is_numeral
from latdist.readers.report import Report
from latdist.readers.shapes import Fit
from latdist.readers.sheet import Sheet, are_distinct
from latdist.readers.tables.entries import checked, parse_entries
from latdist.readers.tables.labels import Frame, find_frame
from latdist.readers.tables.table import Table, TableOptions
from latdist.readers.tables.totals import Totals, find_totals


def fit(sheet: Sheet, options: TableOptions) -> Fit:
    try:
        frame = find_frame(sheet, options, Report(""))
    except InputError:
        return Fit.NONE
    # One column of numbers beside several factors, or beside repeated labels, is not wide.
    has_factors = len(frame.stub) > 1 or (frame.stub and not are_distinct(frame.row_labels))
    return Fit.NONE if len(frame.columns) == 1 and has_factors else Fit.USUAL


def read(sheet: Sheet, options: TableOptions, report: Report) -> Table:
    frame = find_frame(sheet, options, report)
    try:
        return _table(frame, sheet.delimiter, options, report)
    except InputError as error:
        edge = [frame.lines[0].cell(column) for column in frame.columns if not frame.headings]
        edge += [line.cell(frame.columns[0]) for line in frame.lines if not frame.stub]
        if options.labels == "auto" and not all(map(_is_whole, edge)):
            raise InputError(f"{error}; if the table has labels, say which with --labels") from None
        raise


def _is_whole(cell: str) -> bool:
    return is_numeral(cell) and not cell.partition(".")[2].strip("0")


def _table(frame: Frame, delimiter: str | None, options: TableOptions, report: Report) -> Table:
    cells = parse_entries(frame.lines, frame.columns, delimiter, options, report)

    def without(totals: Totals) -> Table:
        kept = [(at, c) for at, c in enumerate(frame.columns) if at not in totals.columns]
        rows = [
            list(enumerate(checked(row[at], line, c, options, report) for at, c in kept))
            for index, (line, row) in enumerate(zip(frame.lines, cells))
            if index not in totals.rows
        ]
        return Table.of_rows(rows, len(kept))

    header = frame.header
    labels = (frame.row_labels, [header.cell(column) for column in frame.columns])
    try:
        return without(find_totals(cells, labels, options, report))
    except InputError:
        # Totals may fail to add up because of an empty or negative cell. If so, raise that.
        without(Totals([len(cells) - 1], []))
        raise
