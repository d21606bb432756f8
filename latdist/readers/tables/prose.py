"""Tell a table's rows from the title above them and the notes below."""

from collections import Counter

from latdist.readers.numerals import is_numeral
from latdist.readers.report import Report
from latdist.readers.sheet import Line, Sheet, is_one_short, is_word
from latdist.readers.tables.numeric_labels import rising
from latdist.support.wording import shown


def without_prose(sheet: Sheet, report: Report) -> Sheet:
    lines = sheet.lines
    # A few lines from the middle tell what a row looks like.
    sample = lines[max(0, len(lines) // 2 - 20) :][:40]
    shapes = Counter((_numerals(line), len(line.cells)) for line in reversed(sample))
    # How many numbers, and how many cells, the commonest row has. Rows with numbers come first.
    usual, width = max(shapes, key=lambda shape: (shape[0] > 0, shapes[shape], shape))
    most_filled = max(len(line.filled) for line in sample)

    def is_prose(line: Line) -> bool:
        cells, numbers = line.filled, _numerals(line)
        if not is_word(cells[0]):
            return False
        if sheet.delimiter is not None:
            is_alone = len(cells) == 1 and (usual > 1 or len(line.cells) < width or most_filled > 2)
            return is_alone or (numbers <= 1 < usual - 1 and len(line.cells) < width)
        if not usual:
            return False  # among lines of words, a sentence looks like any other
        words = len(cells) - numbers  # a sentence may well mention a year
        if not is_numeral(cells[-1]):
            is_header = not numbers and words in (usual - 1, usual, width - 1, width)
            return numbers < words and len(cells) != width and not is_header
        return numbers == 1 and usual > 1 + (words == 1)

    def is_note(line: Line) -> bool:
        is_text = usual and len(line.cells) != width and all(map(is_word, line.filled))
        return is_prose(line) or bool(is_text)

    start, stop = 0, len(lines)
    while start < stop - 1 and is_note(lines[stop - 1]):
        stop -= 1
    while not sheet.headings and start < stop - 1 and is_prose(lines[start]):
        if _is_short_header(lines[start], lines[start + 1 : stop]):
            break
        start += 1
    for what, skipped in (("a title", lines[:start]), ("a note", lines[stop:])):
        for line in skipped:
            report.note(f"{report.at(line.number)} for {what}, {shown(' '.join(line.filled))}")
    return sheet._replace(lines=lines[start:stop])


def _is_short_header(top: Line, below: list[Line]) -> bool:
    """Whether a line that looks like a title is a header with no cell above the row labels."""
    if len(top.cells) < 2 or not is_one_short(top, below) or not _numerals(below[0]):
        return False
    is_terse = top.quoted or not any(" " in cell for cell in top.cells)
    return bool(is_terse or (len(below) > 2 and rising([line.cells[0] for line in below])))


def _numerals(line: Line) -> int:
    return sum(map(is_numeral, line.cells))
