"""Observed tables and matrices. Each shape has a reader of its own, which says how well it fits."""

import os
from dataclasses import replace
from functools import partial
from typing import Any

from latdist.readers.files import open_file
from latdist.readers.printed import read_sheet
from latdist.readers.report import Report
from latdist.readers.shapes import Shape, choose
from latdist.readers.sheet import Sheet
from latdist.readers.tables import flat, objects, wide
from latdist.readers.tables.prose import without_prose
from latdist.readers.tables.records import LongFormOrCases
from latdist.readers.tables.slices import has_slices, read_slices
from latdist.readers.tables.table import Table, TableOptions
from latdist.readers.text import Text, display_name


def read_table(source: Any, options: TableOptions) -> Table:
    """From a path, an array or a pandas table."""
    if isinstance(source, str | os.PathLike):
        report = Report(display_name(source))
        source = open_file(source, options.sheet, report)
    else:
        report = Report("the table" if options.holds_counts else "the matrix", "row")
        if options.sheet is not None:
            raise report.error(None, "sheet only applies to a workbook")
    if isinstance(source, Text) and options.format == "auto" and has_slices(source):
        table = read_slices(source, options, report)
    elif isinstance(source, Text | Sheet):
        sheet = read_sheet(source, report) if isinstance(source, Text) else source
        table = _of_sheet(without_prose(sheet, report) if sheet.lines else sheet, options, report)
        if options.holds_counts and min(table.shape) == 1:
            report.note("a side of length 1 leaves nothing to count")
    else:
        table = _of_object(source, replace(options, is_file=False), report)
    if len(table.shape) != 2 and not options.holds_counts:
        raise report.error(None, f"a matrix has two dimensions, not {len(table.shape)}")
    if not options.holds_counts and len(set(table.shape)) > 1 and report.unit == "line":
        report.note("it is not square; if that is for its labels, say which with --labels")
    report.tell(table.described(options.holds_counts))
    return table


def _of_object(source: Any, options: TableOptions, report: Report) -> Table:
    if objects.is_pandas(source) and not source.empty:
        return _of_sheet(objects.sheet_of_frame(source, report), options, report)
    plain = TableOptions(holds_counts=options.holds_counts, is_file=False)
    if options in (plain, replace(plain, labels="none"), replace(plain, totals="none")):
        return objects.table_of_array(source, options, report)
    if objects.dimensions(source) > 2:
        raise report.error(None, "an array of more than two dimensions takes no reading options")
    if options.format in ("auto", "wide"):
        labels = "none" if options.labels == "auto" else options.labels
        options = replace(options, format="wide", labels=labels)
    report.unit = "row"
    return _of_sheet(objects.sheet_of_rows(source, report), options, report)


def _of_sheet(sheet: Sheet, options: TableOptions, report: Report) -> Table:
    if not sheet.lines:
        if options.holds_counts:
            raise report.error(None, "it is empty")
        report.note("it is empty")
        return Table((0, 0), {})
    if not options.holds_counts:
        return wide.read(sheet, options, report)
    records = LongFormOrCases(sheet, options)
    shapes = {
        "wide": Shape(
            "a wide table", partial(wide.fit, sheet, options), partial(wide.read, sheet, options)
        ),
        "long": Shape("a line for each cell", records.fit_long, records.read_long),
        "cases": Shape("a line for each subject", records.fit_cases, records.read_cases),
        "ftable": Shape(
            "a flat k-way table",
            partial(flat.fit, sheet, options),
            partial(flat.read, sheet, options),
        ),
    }
    return choose(shapes, options.format, report)
