"""A flat table: a k-way table on a page, with several factors down its side or across its top.

R's ftable and pandas' MultiIndex write these. A blank label repeats the one before it.
"""

from collections.abc import Iterable, Sequence
from math import prod

from latdist.errors import InputError
from latdist.readers.report import Report
from latdist.readers.shapes import Fit
from latdist.readers.sheet import Sheet, is_word
from latdist.readers.tables.entries import checked, parse_entries
from latdist.readers.tables.labels import Frame, find_frame
from latdist.readers.tables.table import Key, Table, TableOptions
from latdist.readers.tables.totals import without_total_levels
from latdist.support.wording import shown

_MOST_FACTORS = 8  # at most 7 numeric columns are taken for row labels


def fit(sheet: Sheet, options: TableOptions) -> Fit:
    try:
        frame = _frame(sheet, options, Report(""))
    except InputError:
        return Fit.NONE
    down, across = _side(frame), _top(frame)
    rows, columns = _filled(down), _filled(across)
    if len(set(rows)) < len(rows) or len(set(columns)) < len(columns):
        return Fit.NONE
    if not (_is_nested(rows) or _is_nested(columns)):
        return Fit.NONE
    has_blanks = rows != down or columns != across
    if len(columns) == 1:  # without blanks, that is long form
        return Fit.SETTLED if has_blanks else Fit.NONE
    if has_blanks:
        return Fit.SETTLED if sheet.is_printed else Fit.POSSIBLE
    is_full = len(rows) == prod(len(set(factor)) for factor in zip(*rows))
    has_text = any(map(is_word, rows[0]))
    return Fit.POSSIBLE if has_text or (is_full and frame.headings) else Fit.NONE


def read(sheet: Sheet, options: TableOptions, report: Report) -> Table:
    counts = cells_of(sheet, options, report)
    factors = len(next(iter(counts)))
    if factors < 2:
        raise report.error(None, "expected the levels of two or more factors around the numbers")
    report.note(f"a flat table of {factors} factors")
    return Table.of_levels(without_total_levels(counts, options, report), factors)


def cells_of(sheet: Sheet, options: TableOptions, report: Report) -> dict[Key, int]:
    frame = _frame(sheet, options, report)
    entries = parse_entries(frame.lines, frame.columns, sheet.delimiter, options, report)
    counts: dict[Key, int] = {}
    columns = _filled(_top(frame))
    for line, side, row in zip(frame.lines, _filled(_side(frame)), entries):
        for column, top, entry in zip(frame.columns, columns, row):
            if side + top in counts:
                raise report.error(line.number, f"a second cell for {shown(', '.join(side + top))}")
            counts[side + top] = checked(entry, line, column, options, report)
    return counts


def _frame(sheet: Sheet, options: TableOptions, report: Report) -> Frame:
    """The frame, with leading numeric columns taken for row labels until no two lines have the same
    labels."""
    frame = find_frame(sheet, options, report.blank())
    for _ in frame.columns[1:_MOST_FACTORS]:
        if len(set(_filled(_side(frame)))) == len(frame.lines):
            break
        frame = frame._replace(
            stub=sorted([*frame.stub, frame.columns[0]]), columns=frame.columns[1:]
        )
    return frame


def _side(frame: Frame) -> list[Key]:
    return [tuple(map(line.cell, frame.stub)) for line in frame.lines]


def _top(frame: Frame) -> list[Key]:
    # A heading with one label only names a factor.
    factors = [x for x in frame.headings if len(set(map(x.cell, frame.columns)) - {""}) > 1]
    if not factors and len(frame.columns) > 1:
        return [(str(column),) for column in frame.columns]
    return [tuple(line.cell(column) for line in factors) for column in frame.columns]


def _filled(keys: Iterable[Key]) -> list[Key]:
    """With each key's leading blanks filled in from the key before it."""
    result: list[Key] = []
    for key in keys:
        blanks = next((place for place, level in enumerate(key) if level), len(key))
        result.append(result[-1][:blanks] + key[blanks:] if result else key)
    return result


def _is_nested(keys: Sequence[Key]) -> bool:
    """Whether several factors are crossed: each has levels that come again."""
    levels = [len(set(factor)) for factor in zip(*keys)]
    return len(levels) > 1 and all(1 < count <= len(keys) * 2 / 3 for count in levels)
