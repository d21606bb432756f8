"""Tell a table's rows from the title above them and the notes below."""

import re
from collections import Counter

from latdist.formats.delimited import Delimited, Line
from latdist.formats.numerals import is_numeral
from latdist.formats.text import Text
from latdist.words import shown

_MISSING = re.compile(r"na|n/a|nan|null|none|inf|[-–.?*]+|#[A-Z/0]+[!?]?", re.IGNORECASE)
_TYPO = re.compile(r"[-+(]?[.,lIoO]*\d[\d.,lIoO]*[*%)]?")


def is_word(cell: str) -> bool:
    """Text that is not a number, a mistyped one, or a mark for a missing one."""
    return bool(cell) and not (
        is_numeral(cell) or _MISSING.fullmatch(cell) or _TYPO.fullmatch(cell)
    )


def without_prose(text: Text, table: Delimited) -> list[Line]:
    lines = table.lines
    # A few lines from the middle tell what a row looks like.
    sample = lines[max(0, len(lines) // 2 - 20) :][:40]
    shapes = Counter((n, len(line.cells)) for line in reversed(sample) if (n := _numerals(line)))
    if not shapes:
        raise text.error(lines[0].number, f"expected numbers, not {shown(lines[0].filled[0])}")
    usual, width = max(shapes, key=lambda shape: (shapes[shape], shape))

    def is_prose(line: Line) -> bool:
        cells, numbers = line.filled, _numerals(line)
        if not is_word(cells[0]):
            return False
        if table.delimiter is not None:
            return (len(cells) == 1 and usual > 1) or (
                numbers <= 1 < usual - 1 and len(line.cells) < width
            )
        words = len(cells) - numbers  # a sentence may well mention a year
        if not is_numeral(cells[-1]):
            return 0 < numbers < words or (not numbers and words not in (usual - 1, usual, width))
        return numbers == 1 and usual > 1 + (words == 1)

    def is_note(line: Line) -> bool:
        return is_prose(line) or (len(line.cells) != width and all(map(is_word, line.filled)))

    start, stop = 0, len(lines)
    while start < stop - 1 and is_prose(lines[start]):
        start += 1
    while start < stop - 1 and is_note(lines[stop - 1]):
        stop -= 1
    for what, skipped in (("a title", lines[:start]), ("a note", lines[stop:])):
        for line in skipped:
            text.note(f"took line {line.number} for {what}: {shown(' '.join(line.filled))}")
    return lines[start:stop]


def _numerals(line: Line) -> int:
    return sum(map(is_numeral, line.cells))
