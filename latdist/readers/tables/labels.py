"""Where a grid's labels end and its numbers begin. docs/formats.md gives the rules."""

import re
from itertools import accumulate, dropwhile, takewhile
from typing import NamedTuple

from latdist.readers.numerals import is_numeral
from latdist.readers.report import Report
from latdist.readers.sheet import (
    Line,
    Sheet,
    are_distinct,
    are_line_numbers,
    is_index_heading,
    is_one_short,
    is_word,
)
from latdist.readers.tables.numeric_labels import are_years, look_like_labels, rising, stands_apart
from latdist.readers.tables.table import TableOptions
from latdist.readers.tables.totals import is_total_label
from latdist.support.wording import shown

_LABEL_HEADING = re.compile(r"no|label|name|year|.+\\.+", re.IGNORECASE)
_MOST_HEADINGS = 16  # lines
_MOST_LEVELS = 4  # lines: the column labels, and below them the names of the row labels


class Frame(NamedTuple):
    """A sheet divided into labels and numbers. It is not a pandas DataFrame."""

    headings: list[Line]
    lines: list[Line]
    stub: list[int]
    """The columns that hold labels."""
    columns: list[int]
    """Those that hold numbers."""

    @property
    def header(self) -> Line:
        """The heading that says most about the columns."""

        def worth(line: Line) -> tuple[bool, int]:
            return any(map(is_total_label, line.cells)), sum(cell != "-" for cell in line.filled)

        return max(reversed(self.headings), key=worth, default=Line(0, []))

    @property
    def row_labels(self) -> list[str]:
        return [next(filter(None, map(line.cell, self.stub)), "") for line in self.lines]


def find_frame(sheet: Sheet, options: TableOptions, report: Report) -> Frame:
    lines = list(map(_with_joined_label, sheet.lines)) if sheet.delimiter is None else sheet.lines
    count = _count_headings(lines, sheet.headings, options)
    headings, lines = lines[:count], lines[count:]
    if not lines:
        raise report.error(headings[-1].number, "expected rows of numbers below these labels")
    for line in headings:
        is_plain = options.has_header or _has_only_text(line) or not options.is_file
        (report.mention if is_plain else report.note)(f"{report.at(line.number)} for column labels")
    headings = [_aligned(line, lines, sheet.delimiter is None) for line in headings]

    every = [*headings, *lines]
    width = max(len(line.cells) for line in every)
    frame = Frame(headings, lines, [], [c for c in range(width) if any(x.cell(c) for x in every)])
    stub = _stub(frame, sheet.stub, options)
    for column in stub:
        is_plain = column < sheet.stub or options.has_row_labels or _is_text(lines, column)
        (report.mention if is_plain else report.note)(f"column {column + 1} for row labels")
    frame = frame._replace(stub=stub, columns=[c for c in frame.columns if c not in stub])
    if not frame.columns:
        raise report.error(lines[0].number, f"expected numbers, not {shown(lines[0].filled[-1])}")
    if len(stub) == 1 and not are_distinct(frame.row_labels):
        report.note("several rows have the same label")
    if options.labels == "auto":
        _name_other_frames(frame, options, report)
    return frame


def _has_only_text(line: Line) -> bool:
    return not any(map(is_numeral, line.cells)) and (
        any(map(is_word, line.cells)) or set(line.filled) == {"-"}
    )


def _is_text(lines: list[Line], column: int) -> bool:
    cells = {line.cell(column) for line in lines}
    return not any(map(is_numeral, cells)) and any(map(is_word, cells))


def _with_joined_label(line: Line) -> Line:
    """Between spaces, a row label may be several words."""
    words = next((index for index, cell in enumerate(line.cells) if not is_word(cell)), 0)
    if words < 2 or line.quoted:
        return line
    return Line(line.number, [" ".join(line.cells[:words]), *line.cells[words:]])


def _count_headings(lines: list[Line], marked: int, options: TableOptions) -> int:
    """How many leading lines are column labels. The source itself marks `marked` of them."""
    if options.has_header is False:
        return 0 if options.is_file else marked
    count = marked
    if options.empty != "zero" or options.has_header:
        count = max(count, _down_to_index_name(lines))
    while count < min(len(lines) - 1, _MOST_HEADINGS) and (
        _has_only_text(lines[count])
        or (options.has_header and not count)
        or (options.is_file and _is_numeric_header(lines[count:], bool(count), options))
    ):
        count += 1
    return count


def _down_to_index_name(lines: list[Line]) -> int:
    """How many lines the heading has, if it ends as pandas ends one: with the names of the row
    labels on a line of their own. Otherwise 0."""
    for place, line in enumerate(lines[1 : min(_MOST_LEVELS, len(lines) - 1)], 1):
        names = len(line.filled)
        if all(map(is_word, line.cells[:names])) and names < len(lines[0].cells) - 1:
            labels = [above.cells[names:] for above in lines[:place]]
            is_sorted = place > 1 or rising(labels[0]) or not all(map(is_numeral, labels[0]))
            columns = list(zip(*(accumulate(row, _or_previous) for row in labels)))
            return place + 1 if is_sorted and len(set(columns)) == len(columns) else 0
    return 0


def _or_previous(previous: str, label: str) -> str:
    return label or previous


def _is_numeric_header(lines: list[Line], has_heading: bool, options: TableOptions) -> bool:
    """Whether the file proves that its first line, which has numbers in it, is labels."""
    top = lines[0]
    if not any(map(is_numeral, top.cells)):
        return False
    if not (below := [line for line in lines[1:] if any(map(is_numeral, line.cells))]):
        return False
    numbers = {c for c, cell in enumerate(top.cells) if is_numeral(cell)}
    if numbers and numbers <= top.quoted and not numbers <= below[-1].quoted:
        return not has_heading
    first = min(next(c for c, cell in enumerate(line.cells) if cell) for line in (top, *below))
    corner, rest = top.cell(first), [cell for cell in top.cells[first + 1 :] if cell]
    side = [line.cell(first) for line in below]
    side_is_words = all(map(is_word, side))
    if is_one_short(top, below) and not has_heading:
        return is_numeral(corner) and (side_is_words or (len(side) > 1 and are_distinct(side)))
    if not corner:
        if side_is_words or is_word(side[-1]):
            return True
        in_order = (has_heading or rising(rest)) and side == sorted(side, key=_as_number)
        return options.empty != "zero" and bool(in_order) and (len(side) > 1 or bool(rising(rest)))
    if has_heading or not rest:
        return False
    labels = rest if is_word(corner) else [corner, *rest]
    if rising(labels) and (not is_numeral(labels[-1]) or _has_decimals(rest)):
        return is_word(corner) or len(labels) > 2
    if is_word(corner) and is_word(rest[0]) and len(below) > 1:  # names of several factors
        levels = list(dropwhile(is_word, rest))
        above_numbers = is_numeral(below[0].cell(len(top.cells) - len(levels) - 1))
        return above_numbers and len(levels) > 1 and bool(rising(levels))
    # A word above a column of numbers is no entry, so this is a corner.
    has_corner = is_word(corner) and min(len(side), len(rest)) > 1 and is_numeral(side[0])
    return has_corner and are_distinct(rest) and are_distinct(side)


def _as_number(cell: str) -> float:
    return next(iter(rising([cell])), float("inf"))


def _has_decimals(cells: list[str]) -> bool:
    """Whether any has a fractional part, as no count has. Three digits after the point are not
    taken for one, as they may be thousands."""
    return any(re.fullmatch(r"-?\d*\.(?!\d{3}$)\d*[1-9]\d*", cell) for cell in cells)


def _aligned(header: Line, lines: list[Line], spaced: bool) -> Line:
    """The header with a cell above each column, though it was written without its corner."""
    width = max(len(line.cells) for line in lines)
    if len(header.cells) == width - 1 and header.cells[0] and not is_word(header.cells[0]):
        return header.indented()
    side = [line.cells[0] for line in lines]
    if len(header.cells) == width - 1 and (any(map(is_word, side)) or is_one_short(header, lines)):
        return header.indented() if header.cells[0] else header
    if spaced and len(header.cells) != width:  # its labels have spaces in them
        return Line(header.number, [*["?"] * (width - 1), header.cells[-1]])
    return header


def _stub(frame: Frame, marked: int, options: TableOptions) -> list[int]:
    """The columns of row labels. The source itself marks the first `marked` as such."""
    lines, header = frame.lines, frame.header
    first, *others = frame.columns
    if options.has_row_labels is False:
        return [] if options.is_file else list(range(marked))
    # A column of text among the numbers is taken for labels only if there is a header.
    vouched = others if frame.headings and len(lines) > 1 else []
    found = [column for column in vouched if _is_text(lines, column)]
    found += takewhile(lambda column: len(lines) > 1 and _is_text(lines, column), frame.columns)
    if marked or options.has_row_labels or (others and _holds_labels(frame)):
        unheaded = takewhile(lambda c: bool(header.cells) and not header.cell(c), frame.columns)
        found += [first, *range(marked), *(unheaded if header.filled else ())]
    names = frame.headings[-1] if frame.headings[1:] else Line(0, [])
    if not names.cell(frame.columns[-1]) and all(names.cells[: len(names.filled)]):
        found += range(len(names.filled))
    return sorted(set(found))


def _holds_labels(frame: Frame) -> bool:
    """Whether the file proves that its first column is labels."""
    (first, second, *_), lines, header = frame.columns, frame.lines, frame.header
    side, corner = [line.cell(first) for line in lines], header.cell(first)
    if all(first in line.quoted and frame.columns[-1] not in line.quoted for line in lines):
        return True
    if (rising(side) and not is_numeral(side[-1])) or 2 * sum(map(is_word, side)) > len(side) > 1:
        return True
    if not frame.headings:
        return len(lines) > 1 and _is_text(lines, first)
    if not corner or _is_text(lines, first):
        return True
    is_named = is_index_heading(corner) or bool(_LABEL_HEADING.fullmatch(corner))
    if corner.lower() == "no":  # as likely the opposite of yes
        is_named = are_line_numbers(side)
    is_corner = is_word(corner) and is_numeral(header.cell(second))
    return are_distinct(side) and bool(
        is_named or is_corner or (rising(side) and _has_decimals(side))
    )


def _name_other_frames(frame: Frame, options: TableOptions, report: Report) -> None:
    """Warn if a first line or column that was read as data may be labels. Refuse years."""
    top, height, width = frame.lines[0], len(frame.lines), len(frame.columns)
    across = [top.cell(column) for column in frame.columns]
    down = [line.cell(frame.columns[0]) for line in frame.lines]
    header = list(map(frame.header.cell, frame.columns))
    if not options.holds_counts and height == width:
        return  # a square is the usual reading

    if not frame.headings and height > 1:
        second = [frame.lines[1].cell(column) for column in frame.columns]
        if are_years(across) and not are_years(second):
            raise report.error(
                top.number, "these could be years or counts; say which with --labels"
            )
        if look_like_labels(across, second, height - 1) or (
            frame.stub and are_distinct(across) and not are_line_numbers(frame.row_labels)
        ):
            option = "both" if frame.stub else "columns"
            report.other_reading(
                f"if {report.at(top.number)} holds column labels, pass --labels {option}"
            )
    if not frame.stub and width > 1:
        if are_years(down):
            raise report.error(
                top.number, "column 1 could be years or counts; say which with --labels"
            )
        beside = [line.cell(frame.columns[1]) for line in frame.lines]
        is_apart = stands_apart(header) if frame.headings and width > 2 else False
        if look_like_labels(down, beside, width - 1) or (
            are_distinct(down) and height > 1 and (is_apart or (is_apart is None and rising(down)))
        ):
            option = "both" if frame.headings else "rows"
            report.other_reading(f"if column 1 holds row labels, pass --labels {option}")
