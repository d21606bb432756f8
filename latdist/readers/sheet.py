"""Lines of cells: what a CSV file, a printed table and a workbook's sheet have in common."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from latdist.readers.numerals import is_numeral
from latdist.support.wording import shown

_MISSING = re.compile(r"<?na>?|n/a|nan|null|none|inf|[-–.?*]+|#[A-Z/0]+[!?]?", re.IGNORECASE)
_TYPO = re.compile(r"[-+(]?[.,lIoO]*\d[\d.,lIoO]*[*%)]?")
_INDEX_HEADING = re.compile(
    r"id|index|idx|no\.|nr\.?|#|row|row[ _.]?names?|unnamed: 0|\.\.\.1", re.IGNORECASE
)


class Line(NamedTuple):
    number: int
    cells: list[str]
    quoted: frozenset[int] = frozenset()
    """The columns that are quoted though they hold no delimiter, or that a workbook stores as
    text. A number written so may be a label."""

    @property
    def filled(self) -> list[str]:
        return [cell for cell in self.cells if cell]

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""

    def after(self, count: int) -> "Line":
        """Without its first `count` cells."""
        quoted = frozenset(place - count for place in self.quoted if place >= count)
        return Line(self.number, self.cells[count:], quoted)

    def indented(self) -> "Line":
        """With an empty cell in front."""
        return Line(self.number, ["", *self.cells], frozenset(c + 1 for c in self.quoted))


class Sheet(NamedTuple):
    lines: list[Line]
    """None of them is empty."""
    delimiter: str | None = ""
    """None for whitespace, where no cell can be empty; "" for a source that needs no delimiter,
    such as a workbook or a printed table."""
    headings: int = 0
    stub: int = 0
    """How many leading lines, and how many leading columns, the source itself marks as labels."""
    is_printed: bool = False
    """Whether the cells were found by their alignment."""
    comments: tuple[Line, ...] = ()

    @property
    def width(self) -> int:
        return max((len(line.cells) for line in self.lines), default=0)


@lru_cache(maxsize=1024)
def is_word(cell: str) -> bool:
    """Text that is not a number, a mistyped one, or a mark for a missing one."""
    return bool(cell) and not (
        is_numeral(cell) or _MISSING.fullmatch(cell) or _TYPO.fullmatch(cell)
    )


def is_index_heading(cell: str) -> bool:
    """Whether it heads a column that only numbers or names the lines."""
    return not cell or _INDEX_HEADING.fullmatch(cell) is not None


def are_line_numbers(cells: list[str]) -> bool:
    """Whether they count up in steps of 1, from 0 or from 1."""
    first = int(cells[:1] == ["1"])
    return len(cells) > 1 and all(cell == str(n) for n, cell in enumerate(cells, first))


def are_distinct(cells: list[str]) -> bool:
    return len(set(cells)) == len(cells)


def is_one_short(header: Line, lines: list[Line]) -> bool:
    """Whether the header lacks the cell above the row labels, as R and pandas may write it."""
    return (
        bool(lines and header.cells[0] and header.cells[-1])
        and all(len(line.cells) == len(header.cells) + 1 for line in lines)
        and any(line.cells[-1] for line in lines)
    )


def composed(name: str) -> str:
    """In Unicode's NFC, so that é is the same whether written as one code point or two."""
    return name if name.isascii() else unicodedata.normalize("NFC", name)


def look_alikes(names: Iterable[str]) -> str | None:
    """A phrase naming two names that differ only in case, character width or punctuation."""
    spellings: dict[str, str] = {}
    for name in dict.fromkeys(names):
        key = unicodedata.normalize("NFKC", name).casefold().rstrip(".").replace(", ", ",")
        if (twin := spellings.setdefault(key, name)) != name:
            return f"{shown(twin)} and {shown(name)}"
    return None
