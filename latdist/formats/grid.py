"""A table or matrix of integers as a spreadsheet saves it. docs/formats.md gives the rules."""

import re
from collections import Counter
from dataclasses import dataclass
from itertools import pairwise

from latdist.errors import InputError
from latdist.formats.delimited import Line, split_cells
from latdist.formats.numerals import THOUSANDS, Numerals, is_numeral
from latdist.formats.text import Source, Text, read_text
from latdist.formats.totals import TOTALS, Cells, find_totals, is_total_label
from latdist.values import Matrix
from latdist.words import shown

LABELS = ("auto", "none", "rows", "columns", "both")
EMPTY = ("error", "zero")

_MISSING = re.compile(r"na|n/a|nan|null|none|inf|[-–.?*]+|#\S+", re.IGNORECASE)
_TYPO = re.compile(r"[-+(]?[\d.,lIoO]*\d[\d.,lIoO]*[*%)]?")
_INDEX_HEADING = re.compile(
    r"id|index|idx|no\.?|nr\.?|#|row|label|name|year|unnamed: 0|.*[\\/].*", re.IGNORECASE
)
_YEARS = range(1900, 2101)


@dataclass(frozen=True)
class GridOptions:
    labels: str = "auto"
    totals: str = "auto"
    empty: str = "error"
    thousands: str = "auto"

    def __post_init__(self) -> None:
        for name, allowed in (
            ("labels", LABELS),
            ("totals", TOTALS),
            ("empty", EMPTY),
            ("thousands", THOUSANDS),
        ):
            if getattr(self, name) not in allowed:
                raise InputError(
                    f"{name} must be one of {', '.join(allowed)}, not {shown(getattr(self, name))}"
                )


def read_grid(source: Source, options: GridOptions, is_table: bool) -> Matrix:
    """A table's entries are counts, and its totals are recognised even without labels."""
    text = read_text(source)
    lines, delimiter = split_cells(text)
    if text.content.lstrip().startswith(("{", "[")):
        raise text.error(
            None, "expected rows of numbers, as in a CSV file, but this looks like JSON"
        )
    if not lines:
        if is_table:
            raise text.error(None, "the file has no numbers")
        text.note("the file has no numbers, so the matrix is 0 × 0")
        return Matrix([], 0)
    sheet = _Sheet(text, lines, delimiter)
    sheet.find_labels(options.labels)
    cells = sheet.numbers(options.thousands)
    try:
        totals = find_totals(
            cells, (sheet.row_labels, sheet.column_labels), options.totals, is_table, text.note
        )
    except InputError as error:
        raise text.error(None, str(error)) from None

    kept = [column for column in range(len(sheet.columns)) if column not in totals.columns]
    rows = []
    for index, (line, row) in enumerate(zip(sheet.body, cells)):
        if index in totals.rows:
            continue
        for column in kept:
            place, entry = f"column {sheet.columns[column] + 1}", row[column]
            if entry is None and options.empty != "zero":
                raise text.error(
                    line.number, f"{place} is empty; to read empty cells as 0, pass --empty zero"
                )
            if is_table and (entry or 0) < 0:
                raise text.error(line.number, f"{place}: a table's entries cannot be negative")
        rows.append([(place, a) for place, column in enumerate(kept) if (a := row[column])])
    return Matrix(list(rows), len(kept))  # type: ignore[arg-type]


def _is_text(cell: str) -> bool:
    return bool(cell) and not is_numeral(cell)


def _is_label(cell: str) -> bool:
    """Text that is neither a missing value nor a mistyped number."""
    return _is_text(cell) and not (_MISSING.fullmatch(cell) or _TYPO.fullmatch(cell))


def _small_integers(cells: list[str]) -> list[int]:
    cells = [cell for cell in cells if not is_total_label(cell)]
    return (
        list(map(int, cells))
        if all(c.isascii() and c.isdigit() and len(c) < 8 for c in cells)
        else []
    )


def _are_years(cells: list[str]) -> bool:
    years = _small_integers(cells)
    return (
        len(years) > 1
        and all(year in _YEARS for year in years)
        and all(0 < b - a <= 10 for a, b in pairwise(years))
    )


def _are_indices(cells: list[str], least: int = 3) -> bool:
    numbers = _small_integers(cells)
    return (
        len(numbers) >= least
        and numbers[0] in (0, 1)
        and all(b == a + 1 for a, b in pairwise(numbers))
    )


class _Sheet:
    """Peels the title, the notes and the labels off a file's lines."""

    def __init__(self, text: Text, lines: list[Line], delimiter: str | None) -> None:
        self._text, self._delimiter = text, delimiter
        self.body = self._without_prose(lines)
        if delimiter is None:
            self.body = [_with_joined_label(line) for line in self.body]
        width = max(len(line.cells) for line in self.body)
        self.columns = [c for c in range(width) if any(_cell(line, c) for line in self.body)]
        """The places in a line of the columns that hold data."""
        if delimiter == ",":
            self._check_split_thousands()
        self.row_labels: list[str] = []
        self.column_labels: list[str] = []

    def _without_prose(self, lines: list[Line]) -> list[Line]:
        def filled(line: Line) -> list[str]:
            return [cell for cell in line.cells if cell]

        numeric = [line for line in lines if any(map(is_numeral, line.cells))]
        if not numeric:
            raise self._text.error(
                lines[0].number, f"no cell is a number; the first is {shown(filled(lines[0])[0])}"
            )
        usual = Counter(sum(map(is_numeral, line.cells)) for line in reversed(numeric)).most_common(
            1
        )[0][0]

        def is_prose(line: Line) -> bool:
            cells = filled(line)
            numbers = sum(map(is_numeral, cells))
            if self._delimiter is None:  # a sentence may well contain a year
                words = sum(map(_is_label, cells))
                ends_like_a_row = len(cells) > usual and all(map(is_numeral, cells[-usual:]))
                return (
                    _is_label(cells[0])
                    and words >= numbers > 0
                    and numbers < usual - 1 + (words > 1)
                    and not ends_like_a_row
                )
            if len(cells) == 1:
                return _is_label(cells[0]) and usual > 1
            return len(line.cells) < usual and _is_label(cells[0]) and numbers <= 1

        def is_note(line: Line) -> bool:
            cells = filled(line)
            wordy = all(map(_is_label, cells)) and len(line.cells) != len(numeric[-1].cells)
            return is_prose(line) or wordy

        start, stop = 0, len(lines)
        while start < stop - 1 and is_prose(lines[start]):
            start += 1
        while start < stop - 1 and is_note(lines[stop - 1]):
            stop -= 1
        for what, skipped in (("a title", lines[:start]), ("a note", lines[stop:])):
            if skipped:
                span = (
                    f"line {skipped[0].number}"
                    if len(skipped) == 1
                    else f"lines {skipped[0].number} to {skipped[-1].number}"
                )
                self._text.note(f"took {span} for {what}: {shown(' '.join(filled(skipped[0])))}")
        return lines[start:stop]

    def _check_split_thousands(self) -> None:
        cells = [(line, cell) for line in self.body for cell in line.cells if cell.isdigit()]
        self._split_number = None
        if any(len(cell) < 3 for _, cell in cells):
            self._split_number = next(
                ((line, c) for line, c in cells if len(c) == 3 and c[0] == "0"), None
            )

    def find_labels(self, option: str) -> None:
        header = self._take_header(option)
        first = self.columns[0]
        corner = self._align(header) if header else None
        side = [_cell(line, first) for line in self.body]
        has_side = (
            option in ("rows", "both") if option != "auto" else self._side_is_labels(side, corner)
        )
        if has_side:
            self._text.note(f"took column {first + 1} for row labels, from {shown(side[0])} on")
            self.columns.pop(0)
        if not self.columns:
            raise self._text.error(self.body[0].number, "there is no column of numbers")
        self.row_labels = side if has_side else [""] * len(side)
        self.column_labels = [_cell(header, column) if header else "" for column in self.columns]

    def _take_header(self, option: str) -> Line | None:
        """The last line of column labels; any lines of text above it go too."""
        if option in ("none", "rows"):
            return None
        count = 0
        while count < len(self.body) - 1 and self._is_wordy(self.body[count]):
            count += 1
        if count < len(self.body) - 1 and self._is_numeric_header(self.body[count:], option, count):
            count += 1
        if not count:
            return None
        # pandas puts the name of the row labels on a line of its own, below the column labels.
        header = max(
            reversed(self.body[:count]), key=lambda line: min(2, sum(map(bool, line.cells)))
        )
        while (
            count < len(self.body) - 1
            and self._is_wordy(self.body[count])
            and sum(map(bool, self.body[count].cells)) == 1
            and len(self.columns) > 2
        ):
            count += 1
        labels = [cell for cell in header.cells if cell]
        self._text.note(f"took line {header.number} for column labels, from {shown(labels[0])} on")
        self.body = self.body[count:]
        if self._delimiter is None:
            self.columns = list(range(max(len(line.cells) for line in self.body)))
        return header

    @staticmethod
    def _is_wordy(line: Line) -> bool:
        return not any(map(is_numeral, line.cells)) and any(map(_is_label, line.cells))

    def _is_numeric_header(self, lines: list[Line], option: str, above: int) -> bool:
        top, below = lines[0], lines[1:]
        if option != "auto":
            return not above
        corner, *rest = (_cell(top, column) for column in self.columns)
        side = [_cell(line, self.columns[0]) for line in below]
        if self._delimiter is None and {len(line.cells) for line in below} == {len(top.cells) + 1}:
            return all(map(_is_label, side)) or _are_indices(side, 2)
        if not corner and rest and all(rest) and all(side) and not (above and len(rest) == 1):
            # An empty corner, unless empty cells are how this file writes zeros.
            return all(map(_is_label, side)) or all(
                _cell(line, c) for line in below[:-1] for c in self.columns
            )
        if rest and not is_numeral(corner) and any(map(_is_label, rest)) and not above:
            counting = _small_integers([cell for cell in rest if is_numeral(cell)])
            if (
                _is_label(rest[-1])
                and counting == sorted(set(counting))
                and (is_total_label(rest[-1]) or rest[-1][0] in "0123456789>≥")
            ):
                return True
        if (
            _is_label(corner)
            and all(map(is_numeral, side[:-1]))
            and not above
            and len(side) > 1
            and _INDEX_HEADING.fullmatch(corner)
        ):
            return True
        if above:
            return False
        labels = rest if _is_text(corner) else [corner, *rest]
        if _are_years(labels) and not _are_years(
            [_cell(below[0], c) for c in self.columns[-len(labels) :]]
        ):
            raise self._text.error(
                top.number, "these could be years or counts; say which with --labels"
            )
        if _are_indices(labels) or (_is_label(corner) and len(labels) > 1 and labels == side):
            self._text.note(
                f"read line {top.number} as data; if it holds column labels, pass --labels {'both' if _is_text(corner) else 'columns'}"
            )
        return False

    def _align(self, header: Line) -> str:
        """Give a header with no corner cell an empty one, and return the corner."""
        width = max(len(line.cells) for line in self.body)
        if (
            self._delimiter is None
            and _is_text(self.body[0].cells[0])
            and len(header.cells) != width
        ):
            header.cells[:] = ["", *header.cells[1 - width :]]
        elif len(header.cells) == width - 1 and width - 1 in self.columns and header.cells[0]:
            side = [line.cells[0] for line in self.body]
            if any(map(_is_text, side)) or _are_indices(side, 2):
                header.cells.insert(0, "")
        if self._delimiter is None and len(header.cells) != width:
            header.cells[:] = ["?"] * width  # words of a title or of labels with spaces
        return _cell(header, self.columns[0])

    def _side_is_labels(self, side: list[str], corner: str | None) -> bool:
        if len(self.columns) == 1:
            return False
        named = [cell for cell in side if cell and not is_total_label(cell)]
        words = sum(map(_is_label, named))
        if (
            corner == ""
            or (words and 2 * words > len(named) - (corner is not None))
            or (
                words
                and words == sum(map(_is_text, named))
                and side[-1][:1].isdigit()
                and _is_label(side[-1])
            )
        ):
            return True
        if any(map(is_total_label, side)):
            return True
        if corner is not None and _INDEX_HEADING.fullmatch(corner) and len(set(side)) == len(side):
            return True
        if _are_years(side):
            raise self._text.error(
                self.body[0].number,
                "the first column could be years or counts; say which with --labels",
            )
        if _are_indices(side):
            self._text.note(
                f"read column 1 as data; if it holds row labels, pass --labels {'rows' if corner is None else 'both'}"
            )
        return False

    def numbers(self, thousands: str) -> Cells:
        text, first = self._text, self.body[0]
        if self._delimiter == "," and self._split_number and thousands == "auto":
            line, cell = self._split_number
            if any(cell == _cell(line, column) for column in self.columns) and line in self.body:
                raise text.error(
                    line.number,
                    f"{cell} may be the end of a number like 1,{cell}: quote such numbers, or pass --thousands none",
                )
        length = self.columns[-1] + 1
        for line, label in zip(self.body, self.row_labels):
            if len(line.cells) < length - is_total_label(label):
                longer = next((other for other in self.body if len(other.cells) >= length), None)
                if longer is None:
                    raise text.error(
                        line.number,
                        f"it has {len(line.cells)} cells, but there are {length} labels",
                    )
                line, longer = (longer, first) if line is first else (line, longer)
                raise text.error(
                    line.number,
                    f"it has {len(line.cells)} cells, but line {longer.number} has {len(longer.cells)}",
                )
        cells = (_cell(line, column) for line in self.body for column in self.columns)
        numerals = Numerals(text, cells, self._delimiter, thousands)
        return [
            [
                numerals.integer(cell, line.number, c + 1) if (cell := _cell(line, c)) else None
                for c in self.columns
            ]
            for line in self.body
        ]


def _cell(line: Line, column: int) -> str:
    return line.cells[column] if column < len(line.cells) else ""


def _with_joined_label(line: Line) -> Line:
    """Between spaces, a row label may be several words."""
    words = next((index for index, cell in enumerate(line.cells) if not _is_label(cell)), 0)
    if words < 2:
        return line
    return Line(line.number, [" ".join(line.cells[:words]), *line.cells[words:]])
