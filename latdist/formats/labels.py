"""Tell a table's labels from its data. docs/formats.md gives the rules."""

import re
from itertools import pairwise, takewhile
from typing import NamedTuple

from latdist.formats.delimited import Line
from latdist.formats.numerals import is_numeral
from latdist.formats.prose import is_word
from latdist.formats.text import Text
from latdist.formats.totals import is_total_label, may_be_total_label
from latdist.words import shown

LABELS = ("auto", "none", "rows", "columns", "both")

_INDEX_HEADING = re.compile(
    r"id|index|idx|no\.?|nr\.?|row|label|name|year|unnamed: 0|.+\\.+", re.IGNORECASE
)
_OPEN_CLASS = re.compile(r"\d+ ?(\+|or more)|(>|>=|≥) ?\d+")
_YEARS = range(1900, 2101)


class Body(NamedTuple):
    lines: list[Line]
    columns: list[int]
    """Where in a line the data are."""
    row_labels: list[str]
    column_labels: list[str]
    """Both with "" where there is no label."""


def find_body(
    text: Text, lines: list[Line], option: str, spaced: bool, blanks_are_zeros: bool
) -> Body:
    """`spaced` says that whitespace separates the cells, so that none can be empty."""
    if spaced:
        lines = [_with_joined_label(line) for line in lines]
    headings = [] if option in ("none", "rows") else list(takewhile(_has_only_text, lines[:-1]))
    lines = lines[len(headings) :]
    if len(lines) > 1 and option not in ("none", "rows"):
        wants_one = (
            not headings
            if option != "auto"
            else _is_numeric_header(text, lines, spaced, blanks_are_zeros, bool(headings))
        )
        if wants_one:
            # pandas puts the name of the row labels on a line of its own, below the column labels.
            below = takewhile(
                lambda line: len(line.filled) == 1 and _has_only_text(line), lines[1:-1]
            )
            headings = [lines[0], *below]
            lines = lines[len(headings) :]
    for line in headings:
        text.note(f"took line {line.number} for column labels, from {shown(line.filled[0])} on")
    header = (
        _aligned(max(reversed(headings), key=_label_count), lines, spaced) if headings else None
    )

    every = lines if header is None else [header, *lines]
    columns = [
        c
        for c in range(max(len(line.cells) for line in every))
        if any(line.cell(c) for line in every)
    ]
    labelling = _label_columns(text, lines, columns, header, option)
    for column in labelling:
        text.note(
            f"took column {column + 1} for row labels, from {shown(lines[0].cell(column))} on"
        )
    if labelling and header is None and option == "auto":
        text.note(
            f"read line {lines[0].number} as data; if it holds column labels, pass --labels both"
        )
    columns = [column for column in columns if column not in labelling]
    if not columns:
        raise text.error(lines[0].number, "there is no column of numbers")
    return Body(
        lines,
        columns,
        [next(filter(None, map(line.cell, labelling)), "") for line in lines],
        [header.cell(column) if header else "" for column in columns],
    )


def _has_only_text(line: Line) -> bool:
    return not any(map(is_numeral, line.cells)) and (
        any(map(is_word, line.cells)) or set(line.filled) == {"-"}
    )


def _label_count(line: Line) -> tuple[bool, int]:
    return any(map(is_total_label, line.cells)), sum(cell != "-" for cell in line.filled)


def _with_joined_label(line: Line) -> Line:
    """Between spaces, a row label may be several words."""
    words = next((index for index, cell in enumerate(line.cells) if not is_word(cell)), 0)
    return (
        Line(line.number, [" ".join(line.cells[:words]), *line.cells[words:]])
        if words > 1
        else line
    )


def _ascending(cells: list[str]) -> list[int]:
    """The cells as numbers if they rise, a last "Total" or "3+" aside; otherwise nothing."""
    while cells and (may_be_total_label(cells[-1]) or _OPEN_CLASS.fullmatch(cells[-1])):
        cells = cells[:-1]
    if not all(cell.isascii() and cell.isdigit() and len(cell) < 10 for cell in cells):
        return []
    numbers = list(map(int, cells))
    return numbers if all(a < b for a, b in pairwise(numbers)) else []


def _are_years(cells: list[str]) -> bool:
    years = _ascending(cells)
    return len(years) > 1 and all(
        a in _YEARS and b in _YEARS and b - a <= 10 for a, b in pairwise(years)
    )


def _are_indices(cells: list[str], least: int = 3) -> bool:
    numbers = _ascending(cells)
    return (
        len(numbers) >= least
        and numbers[0] in (0, 1)
        and numbers[-1] - numbers[0] == len(numbers) - 1
    )


def _is_numeric_header(
    text: Text, lines: list[Line], spaced: bool, blanks_are_zeros: bool, has_heading: bool
) -> bool:
    top, below = lines[0], [line for line in lines[1:] if any(map(is_numeral, line.cells))]
    if not below:
        return False
    first = min(next(c for c, cell in enumerate(line.cells) if cell) for line in (top, *below))
    corner, rest = top.cell(first), [cell for cell in top.cells[first + 1 :] if cell]
    side = [line.cell(first) for line in below]
    side_is_words = all(map(is_word, side))

    if all(len(line.cells) == len(top.cells) + 1 for line in below) and (spaced or top.cells[-1]):
        # R and pandas leave the corner out.
        return is_numeral(corner) and (
            side_is_words or (_are_indices(side, 2) and bool(_ascending(top.cells)))
        )
    if not corner and (
        side_is_words
        or (not has_heading and not blanks_are_zeros and _ascending(side) and _ascending(rest))
    ):
        return True
    if has_heading or not rest:
        return False
    ends_in_a_label = not is_numeral(rest[-1])
    if (
        is_word(corner)
        and _ascending(rest)
        and (ends_in_a_label or min(len(_ascending(side)), len(rest)) > 1)
    ):
        return True
    labels = rest if is_word(corner) else [corner, *rest]
    if _are_years(labels) and not _are_years(below[0].filled[-len(labels) :]):
        raise text.error(top.number, "these could be years or counts; say which with --labels")
    if not is_word(corner) and _are_indices(labels):
        text.note(
            f"read line {top.number} as data; if it holds column labels, pass --labels columns"
        )
    return False


def _aligned(header: Line, lines: list[Line], spaced: bool) -> Line:
    """The header with a cell above each column, though it was written without its corner."""
    width = max(len(line.cells) for line in lines)
    side = [line.cells[0] for line in lines]
    if (
        len(header.cells) == width - 1
        and header.cells[0]
        and (any(map(is_word, side)) or _are_indices(side, 2))
    ):
        return Line(header.number, ["", *header.cells])
    if spaced and len(header.cells) != width:  # its labels have spaces in them
        return Line(header.number, [*["?"] * (width - 1), header.cells[-1]])
    return header


def _label_columns(
    text: Text, lines: list[Line], columns: list[int], header: Line | None, option: str
) -> list[int]:
    first, *others = columns
    if option != "auto":
        return [first] if option in ("rows", "both") else []

    def is_all_text(column: int) -> bool:
        cells = [line.cell(column) for line in lines]
        return not any(map(is_numeral, cells)) and any(map(is_word, cells))

    # Only a header can vouch that text further right is meant to be there.
    found = [column for column in others if header and len(lines) > 1 and is_all_text(column)]
    side = [line.cell(first) for line in lines]
    corner = header.cell(first) if header else None
    rising = _ascending(side)
    if others and (
        (is_all_text(first) and (header is not None or len(lines) > 1))
        or 2 * sum(map(is_word, side)) > len(side) > 1
        or corner == ""
        or (rising and not is_numeral(side[-1]))
        or (corner and len(set(side)) == len(side) and _INDEX_HEADING.fullmatch(corner))
        or (header and rising and is_word(corner or "") and is_numeral(header.cell(others[0])))
    ):
        return [first, *found]
    if _are_years(side):
        raise text.error(
            lines[0].number, "column 1 could be years or counts; say which with --labels"
        )
    if _are_indices(side):
        text.note(
            f"read column {first + 1} as data; if it holds row labels, pass --labels "
            f"{'both' if header else 'rows'}"
        )
    return found
