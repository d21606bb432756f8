"""What may stand above an edge list: a title, a header, or the numbers of vertices and edges."""

import re
from collections import Counter
from typing import NamedTuple

from latdist.problems.problem import check_size
from latdist.readers.graphs.names import sounds_like_header
from latdist.readers.report import Report
from latdist.readers.sheet import Line, Sheet, are_line_numbers, is_one_short
from latdist.support.wording import shown

_SAMPLE = 20  # lines that show whether the first is a header


class Listing(NamedTuple):
    lines: list[Line]
    header: Line | None = None
    vertices: tuple[str, ...] = ()
    """All the vertices, if the first line gives their number and some are in no edge."""


def without_preamble(sheet: Sheet, option: str, report: Report) -> Listing:
    lines = sheet.lines
    if option == "no" or not lines:
        return Listing(lines)
    uses = Counter(name for line in lines for name in set(line.cells))
    if not sheet.headings:
        lines = _without_title(lines, sheet.delimiter, uses, report)
    top, *rest = lines
    at = report.at(top.number)
    if (vertices := _declared_vertices(top, rest, option == "yes")) is not None:
        if option == "auto":
            report.note(f"{at} for the size of the graph, which --header no reads as an edge")
        return Listing(rest, None, vertices)

    is_isolated = all(uses[name] == 1 for name in top.filled)
    sounds = _sounds_like_header(lines)
    is_marked = sheet.headings or _is_marked(top, rest)
    if option == "yes" or is_marked or (is_isolated and sounds):
        is_plain = option == "yes" or not any(name[:1].isdigit() for name in top.cells)
        (report.mention if is_plain else report.note)(
            f"{at} for a header, which --header no reads as an edge"
        )
        return Listing(rest, top.indented() if is_one_short(top, rest) else top)
    is_alone = is_isolated and len(uses) < sum(len(line.filled) for line in lines)
    if rest and (is_alone or sounds or _may_be_header(top, rest, sheet.delimiter, uses)):
        report.other_reading(f"if {at} is a header and not an edge, pass --header yes")
    return Listing(lines)


def _sounds_like_header(lines: list[Line]) -> bool:
    return sounds_like_header(lines[0].cells, [line.cells for line in lines[1:_SAMPLE]])


def _is_marked(top: Line, rest: list[Line]) -> bool:
    """Whether the layout marks `top` as a header: by a blank or missing corner above the lines'
    names, or by quotes that the other lines lack."""
    if not rest or len(top.filled) < 2:
        return False
    side = [line.cells[0] for line in rest]
    if not top.cells[0] and all(side) and len(set(side)) == len(side):
        return True
    is_quoted = len(top.quoted) == len(top.cells)
    if is_one_short(top, rest) and (is_quoted or are_line_numbers(side)):
        return True
    return is_quoted and not any(line.quoted for line in rest)


def _whole_numbers(line: Line) -> list[int]:
    is_short = all(cell.isascii() and cell.isdigit() and len(cell) < 10 for cell in line.filled)
    return list(map(int, line.filled)) if is_short else []


def _declared_vertices(top: Line, rest: list[Line], insist: bool) -> tuple[str, ...] | None:
    """None unless `top` gives the graph's size, as `n m`, `n` or `m`. Then all n vertices if some
    are in no edge, and otherwise (). With `insist`, n may exceed the number of names."""
    sizes = _whole_numbers(top)
    if len(sizes) == 3 and sizes[0] == sizes[1]:  # a sparse matrix's rows, columns and entries
        sizes = sizes[1:]
    if not rest or not 0 < len(sizes) < 3 or sizes[1:] not in ([], [len(rest)]):
        return None
    if len(sizes) == 1 and any(len(line.filled) < 2 for line in rest):
        return None
    ends = {name for line in rest for name in line.filled[:2]}
    for names in (ends, {name for line in rest for name in line.filled}):
        if len(names) == sizes[0] and not any(map(str.isdecimal, names)):
            return ()
        if all(map(str.isdecimal, names)) and (len(names) == sizes[0] or (insist and sizes[1:])):
            check_size(sizes[0], 0)
            first = int("0" not in names)
            vertices = tuple(map(str, range(first, first + sizes[0])))
            if names <= set(vertices):
                return vertices if len(names) < len(vertices) else ()
    return () if sizes == [len(rest)] else None


def _may_be_header(top: Line, rest: list[Line], delimiter: str | None, uses: Counter[str]) -> bool:
    """Whether a first line of whole numbers could be the graph's size, or number the columns."""
    sizes = _whole_numbers(top)
    if len(top.cells) != len(rest[0].cells) and sizes:
        return len({len(line.cells) for line in rest}) == 1
    least = len({name for line in rest for name in line.cells[:2]}) if len(rest) in sizes else 0
    if len(sizes) == 2 and len(rest) in sizes and sum(sizes) - len(rest) >= max(least, 3):
        return True
    # pandas numbers the columns that have no names.
    is_natural = uses["0"] > 1 and rest[0].cells[0] in ("0", "1")
    is_repeated = any(sorted(line.cells) == top.cells for line in rest)
    is_numbering = sizes == list(range(len(top.cells))) and delimiter is not None
    return is_numbering and (is_repeated or not is_natural)


def _without_title(
    lines: list[Line], delimiter: str | None, uses: Counter[str], report: Report
) -> list[Line]:
    """A title is made of words that no edge has, and is not the shape of the edges."""
    sizes = Counter(len(line.filled) for line in lines)
    start = 0
    while start < len(lines) - 1 and not _sounds_like_header(lines[start : start + _SAMPLE]):
        top, names = lines[start], lines[start].filled
        wordy = any(re.search(r"[^\W\d_]{3}", name) for name in names)
        alone = all(uses[name] == 1 for name in names if not name.isdigit())
        has_header = _sounds_like_header(lines[start + 1 : start + _SAMPLE])
        odd_shape = len(names) == 1 if delimiter is not None else sizes[len(names)] == 1
        is_title = wordy and alone and (odd_shape or (has_header and delimiter is None))
        if not is_title or not (len(lines) - start > 3 or has_header):
            break
        if _is_marked(top, lines[start + 1 :]):
            break
        report.note(
            f"{report.at(top.number)} for a title, {shown(' '.join(names))}, which --header no "
            "reads as an edge"
        )
        start += 1
    return lines[start:]
