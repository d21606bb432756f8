"""Find the cells and labels of a printed table from where its words stand.

The body is the last lines, whose numbers end at one edge. Its columns, or fields, lie between the
gutters that none of its words crosses. A line of labels gives itself away by a blank corner, or by
a line above or below it that only names a factor. The stub, or side, is the row labels.
"""

import re
from bisect import bisect_right
from itertools import pairwise, takewhile
from typing import NamedTuple

from latdist.readers.delimited import GROUP
from latdist.readers.numerals import is_numeral
from latdist.readers.report import Report
from latdist.readers.sheet import Line, Sheet

_WORD = re.compile(rf'"[^"]*"|(?:{GROUP}|\S)++')
_MOST_HEADINGS = 6  # lines, titles included, above those that end in aligned numbers


class Word(NamedTuple):
    """A word and its span in the line, in characters. A field is a Word with no text."""

    start: int
    stop: int
    text: str


class PrintedLine(NamedTuple):
    number: int
    words: list[Word]

    @property
    def start(self) -> int:
        return self.words[0].start

    @property
    def has_numbers(self) -> bool:
        return any(is_numeral(word.text) for word in self.words)


class _Layout(NamedTuple):
    titles: list[PrintedLine]
    headings: list[PrintedLine]
    names: PrintedLine | None
    """The line that only names the factors of the row labels."""
    body: list[PrintedLine]


def words_of(line: str) -> list[Word]:
    return [Word(*match.span(), match[0].strip('"')) for match in _WORD.finditer(line)]


def aligned_sheet(rows: list[PrintedLine], report: Report) -> Sheet | None:
    """None if the alignment tells nothing."""
    if (layout := _layout(rows)) is None:
        return None
    titles, headings, names, body = layout
    fields = _fields(body)
    if headings and not names:  # a gutter that a heading crosses is only a space inside labels
        across = [word for word in headings[-1].words if _crosses_gutter(word, fields)]
        fields = _fields([PrintedLine(0, fields + across)])
    top, cells = [_cells(row, fields) for row in headings], [_cells(row, fields) for row in body]
    if not top and all(map(all, cells)) and is_numeral(cells[0][0]):
        return None
    stub = _stub_width(fields, top, names, cells)
    if len(top) > 1:
        top = [line[:stub] + _without_name(line[stub:]) for line in top]
    groups = _groups(fields, stub, top, names, cells)
    lines = [
        Line(row.number, [" ".join(filter(None, line[first:stop])) for first, stop in groups])
        for row, line in zip((*headings, *body), (*top, *cells))
    ]
    stub = sum(first < stub for first, _ in groups) - any(a < stub < b for a, b in groups)
    if not all(all(line.cells[stub:]) for line in lines[len(top) :]) or stub == len(groups):
        return None  # a hole among the numbers is more likely bad alignment than an empty cell
    for row in titles:
        (report.mention if row.start else report.note)(f"{report.at(row.number)} for a title")
    return Sheet(lines, headings=len(top), stub=stub, is_printed=True)


def _layout(rows: list[PrintedLine]) -> _Layout | None:
    """Sort the lines into titles, headings and body. None if they are not aligned as a table."""
    edge = rows[-1].words[-1].stop

    def ends_at_edge(row: PrintedLine) -> bool:
        return row.words[-1].stop == edge and is_numeral(row.words[-1].text)

    if not is_numeral(rows[-1].words[-1].text):  # a data frame of text, with spaces in it
        is_ragged = len(rows[0].words) < max(len(row.words) for row in rows)
        is_flush = all(row.words[-1].stop == edge for row in rows) and not rows[0].has_numbers
        return _Layout([], rows[:1], None, rows[1:]) if is_ragged and is_flush else None
    size = len(list(takewhile(ends_at_edge, reversed(rows))))
    if not size or len(rows) - size > _MOST_HEADINGS:
        return None
    side = _fields(rows[-size:])[0]
    start = next(n for n in range(len(rows) - size, len(rows)) if rows[n].start < side.stop)
    head, body = rows[:start], rows[start:]
    side, *others = _fields(body)
    if not others:
        return None

    if head and _names_the_side(head, body):
        count = len(list(takewhile(lambda row: _has_columns(row, edge), head[-2::-1])))
        return _Layout(head[: -1 - count], head[-1 - count : -1], head[-1], body)
    # R indents the levels under the name of their factor, and puts the other name above.
    is_under_name = head and head[-1].start >= side.stop and len(body) > 1
    if is_under_name and not is_numeral(body[0].words[0].text) and _is_r_corner(head[-1], body):
        head, body = [*head, body[0]], body[1:]
        return _Layout(head[:-1], head[-1:], None, body)
    if len(head) > 1 and head[-2].start >= side.stop and _is_r_corner(head[-2], [head[-1], *body]):
        return _Layout(head[:-1], head[-1:], None, body)
    if any(row.start < side.stop and row.has_numbers and len(row.words) > 2 for row in head):
        return None
    if not head or (head[-1].start < side.stop and abs(head[-1].words[-1].stop - edge) > 1):
        return None if head else _Layout([], [], None, body)
    upper = takewhile(lambda row: row.start >= side.stop and _has_columns(row), head[-2::-1])
    count = 1 + len(list(upper))
    return _Layout(head[:-count], head[-count:], None, body)


def _is_r_corner(name: PrintedLine, body: list[PrintedLine]) -> bool:
    """Whether `name` may be the column factor's name as R prints it: the line below starts with the
    row factor's name, further left than the last row's label."""
    return not _has_columns(name) and body[0].start < body[-1].start


def _has_columns(row: PrintedLine, edge: int = -2) -> bool:
    """Whether it is laid out as labels are, unlike a name or a sentence: with wide gaps, with
    numbers, or ending at the body's right `edge`. No line ends near the default edge."""
    gaps = [b.start - a.stop for a, b in pairwise(row.words)]
    is_numeric = all(is_numeral(word.text) for word in row.words[1:])
    return bool(gaps) and (max(gaps) > 1 or is_numeric or abs(row.words[-1].stop - edge) < 2)


def _names_the_side(head: list[PrintedLine], body: list[PrintedLine]) -> bool:
    """Whether the last line above the body only names the factors of the row labels."""
    names, first = head[-1], body[0].words
    if names.start > first[0].start or names.words[-1].stop > first[-1].start or names.has_numbers:
        return False
    if len(head) > 1:
        return head[-2].words[-1].stop > first[-2].stop and _has_columns(head[-2], first[-1].stop)
    starts = {word.start for word in first}
    is_series = len(names.words) > 1 and any(row.start >= first[0].stop for row in body)
    return is_series and all(word.start in starts for word in names.words)


def _fields(rows: list[PrintedLine]) -> list[Word]:
    """The spans that the words cover, merged where they overlap, from left to right."""
    fields: list[Word] = []
    for start, stop in sorted({word[:2] for row in rows for word in row.words}):
        if fields and start < fields[-1].stop:
            start, stop = fields[-1].start, max(stop, fields.pop().stop)
        fields.append(Word(start, stop, ""))
    return fields


def _crosses_gutter(word: Word, fields: list[Word]) -> bool:
    following = bisect_right(fields, word.start, key=lambda field: field.stop) + 1
    return following < len(fields) and fields[following].start < word.stop


def _cells(row: PrintedLine, fields: list[Word]) -> list[str]:
    """A word that stands over a gutter belongs to the field on its right."""
    cells = [""] * len(fields)
    for word in row.words:
        place = min(bisect_right(fields, word.start, key=lambda f: f.stop), len(fields) - 1)
        cells[place] = f"{cells[place]} {word.text}".lstrip()
    return cells


def _without_name(levels: list[str]) -> list[str]:
    """R's ftable puts a factor's name before its first level, which comes again further right."""
    first, *others = levels or [""]
    again = [level for level in others if level and f" {first}".endswith(f" {level}")]
    return [max(again, key=len), *others] if again else levels


def _stub_width(
    fields: list[Word], top: list[list[str]], names: PrintedLine | None, cells: list[list[str]]
) -> int:
    """How many fields hold row labels."""
    if names is not None:
        starts = {word.start for word in names.words}
        named = max((n + 1 for n, field in enumerate(fields) if field.start in starts), default=1)
        return max(named, _unheaded(top[-1], named)) if top else len(fields) - 1
    if top:
        return _unheaded(top[-1], int(not top[-1][0] or not is_numeral(cells[-1][0].split(" ")[0])))
    gaps = [b.start - a.stop for a, b in pairwise(fields)]
    if not all(line[0] for line in cells):  # a pandas Series, which leaves repeated labels blank
        return len(fields) - 1 if min(gaps) > 1 and not is_numeral(cells[0][0]) else 0
    # A label such as "Group 1" has single spaces, while the numbers stand further apart.
    close = len(list(takewhile(lambda gap: gap == 1, gaps)))
    return 1 + close if 0 < close < len(gaps) - 1 and min(gaps[close:]) > 1 else 0


def _unheaded(header: list[str], first: int) -> int:
    """The first field from `first` on that has a heading, or 0 if `first` is 0."""
    return first and next((n for n in range(first, len(header)) if header[n]), len(header))


def _groups(
    fields: list[Word],
    stub: int,
    top: list[list[str]],
    names: PrintedLine | None,
    cells: list[list[str]],
) -> list[tuple[int, int]]:
    """The ranges of fields that are one column, split only by the spaces inside its labels."""
    named = {word.start for word in names.words} if names else set()

    def continues(place: int) -> bool:
        if fields[place].start - fields[place - 1].stop > 1:
            return False
        if place < stub:
            filled = {(bool(line[place - 1]), bool(line[place])) for line in cells}
            is_inner = (False, True) in filled and (True, False) not in filled
            return not is_inner and fields[place].start not in named and not is_piece(place)
        return is_piece(place - 1)

    def is_piece(place: int) -> bool:
        """Whether the field holds the first words of a right-aligned column of text."""
        if not (top and 0 < place < len(fields) - 1) or top[-1][place] or names:
            return False
        has_index = all(is_numeral(line[0]) for line in cells) and not is_numeral(cells[0][place])
        is_text = not any(is_numeral(line[place + 1]) for line in cells)
        return bool(top[-1][place + 1]) and (is_text or has_index)

    starts = [0, *(place for place in range(1, len(fields)) if not continues(place))]
    return list(pairwise([*starts, len(fields)]))
