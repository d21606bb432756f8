"""Adjacency matrices, labelled or not. An entry that is not 0 is an edge, and its weight."""

import re
from collections.abc import Hashable, Sequence
from typing import NamedTuple

from latdist.errors import InputError
from latdist.problems.values import Matrix, NotANumber, SparseRow, parse_number
from latdist.readers.graphs.graph import Graph, GraphOptions
from latdist.readers.graphs.names import vertex_name
from latdist.readers.numerals import is_numeral, tidy
from latdist.readers.report import Report
from latdist.readers.shapes import Fit
from latdist.readers.sheet import Line, Sheet, are_distinct, are_line_numbers
from latdist.support.wording import counted, shown

_TRUTH = {"true": "1", "false": "0", ".": "0", "-": "0", "": "0"}
_NUMBERING = re.compile(r"(?:[VX]|\[,?)?(\d+),?\]?")  # R's V1, X1, [,1] and [1,]


class Labelled(NamedTuple):
    matrix: Matrix
    down: list[str] | None = None
    across: list[str] | None = None
    """The labels of the rows (down) and of the columns (across), where there are any."""


def fit_matrix(matrix: Matrix) -> Fit:
    rows, size = matrix.rows, len(matrix.rows)
    if size != matrix.width or size < 2:
        return Fit.NONE
    entries = {(r, c): a for r, row in enumerate(rows) for c, a in row}
    is_hollow = all(r != c for r, c in entries)
    # As an edge, a row with two zeros would name one vertex twice.
    is_sparse = size > 2 and 2 * sum(len(row) < size - 1 for row in rows) > size
    if all(entries.get((c, r)) == a for (r, c), a in entries.items()):
        if size > 2 and (is_hollow or is_sparse or set(entries.values()) == {1}):
            return Fit.SETTLED
        return Fit.POSSIBLE if is_hollow or size > 2 else Fit.NONE
    if not (is_hollow and is_sparse):
        return Fit.NONE
    is_triangular = len({r < c for r, c in entries}) == 1
    return Fit.SETTLED if is_triangular and size > 3 else Fit.POSSIBLE


def graph_of_matrix(matrix: Matrix, names: Sequence[Hashable], report: Report) -> Graph:
    rows = matrix.rows
    if len(rows) != (matrix.width or 0):
        raise report.error(
            None, f"an adjacency matrix is square, but this one is {len(rows)} × {matrix.width}"
        )
    entries = {(r, c): a for r, row in enumerate(rows) for c, a in row}
    if len({r < c for r, c in entries if r != c}) == 1:
        report.note("one triangle of the matrix is given")
    else:
        for (r, c), a in entries.items():
            if entries.get((c, r)) != a:
                raise report.error(
                    None,
                    f"an adjacency matrix is symmetric, but entry {r + 1}, {c + 1} is not entry "
                    f"{c + 1}, {r + 1}; to match rows with columns, use permanent",
                )
        entries = {(r, c): a for (r, c), a in entries.items() if r <= c}
    if any(r == c for r, c in entries):
        report.note("an entry on the diagonal is a loop, which meets its vertex twice")
    return Graph([(names[r], names[c]) for r, c in entries], names, list(entries.values()))


def fit(sheet: Sheet, options: GraphOptions) -> Fit:
    try:
        matrix, down, across = _labelled(sheet, options, Report(""))
    except InputError:
        return Fit.NONE
    if down and across and set(down) == set(across) and not is_numeral(sheet.lines[0].cells[0]):
        return Fit.SETTLED
    return fit_matrix(matrix)


def read(sheet: Sheet, options: GraphOptions, report: Report) -> Graph:
    matrix, down, across = _labelled(sheet, options, report)
    if down and across and down != across:
        matrix = matrix._replace(rows=_in_order_of_rows(matrix.rows, down, across, report))
    report.note("an adjacency matrix")
    names = down or across or [str(n + 1) for n in range(len(matrix.rows))]
    return graph_of_matrix(matrix, names, report)


def _labelled(sheet: Sheet, options: GraphOptions, report: Report) -> Labelled:
    """As the matrix is square, the numbers of lines and cells tell where its labels are."""
    lines = sheet.lines
    if not lines:
        return Labelled(Matrix([], 0))
    width, top = len(lines[-1].cells), lines[0]
    if len(lines) > 2 and len(lines[1].filled) == 1 and not is_numeral(lines[1].filled[0]):
        lines = [top, *lines[2:]]  # pandas' name for the row labels
    has_corner = len(top.cells) < width or not is_entry(top.cells[0] or "?") or sheet.headings
    has_header = options.header == "yes" or (
        options.header == "auto"
        and len(lines) >= width
        and (len(lines) > width or bool(has_corner))
    )
    body = lines[has_header:]
    has_side = width == len(body) + 1 and options.index != "no"
    if width != len(body) + has_side or (options.index == "yes" and not has_side):
        raise report.error(
            None,
            f"an adjacency matrix is square, but there are {counted(len(body), 'row')} of "
            f"{counted(width, 'cell')}",
        )
    rows = [entries_of(line, has_side, width, report) for line in body]
    down = [vertex_name(line.cells[0]) for line in body] if has_side else None
    across = list(map(vertex_name, top.cells[-len(body) :])) if has_header else None
    if top.cells == [str(len(body))] or not body:  # only the number of vertices
        across = None
    for labels in filter(None, (down, across)):
        if len(labels) != len(body) or not are_distinct(labels):
            raise report.error(top.number, "expected one label for each vertex, all different")
    return Labelled(Matrix(rows, len(rows)), down, across)


def is_entry(cell: str) -> bool:
    return is_numeral(cell) or cell.lower() in _TRUTH


def entries_of(line: Line, has_side: bool, width: int, report: Report) -> SparseRow:
    if len(line.cells) != width:
        raise report.error(line.number, f"it has {counted(len(line.cells), 'cell')}, not {width}")
    row = []
    for column, cell in enumerate(line.cells[has_side:]):
        try:
            if cell != "0" and (entry := parse_number(_TRUTH.get(cell.lower()) or tidy(cell))):
                row.append((column, entry))
        except NotANumber as reason:
            raise report.error(line.number, f"{shown(cell)} {reason}") from None
    return row


def _in_order_of_rows(
    rows: list[SparseRow], down: list[str], across: list[str], report: Report
) -> list[SparseRow]:
    """The rows, with the columns put in the order of the row labels."""
    if set(down) == set(across):
        place = {name: index for index, name in enumerate(down)}
        return [sorted((place[across[column]], a) for column, a in row) for row in rows]

    def bare(labels: list[str]) -> list[str]:
        """Without the differences that R makes: V1 and [,1] become 1, and punctuation dots."""
        found = (_NUMBERING.fullmatch(label) or label for label in labels)
        return [re.sub(r"\W", ".", f) if isinstance(f, str) else f[1] for f in found]

    if bare(down) != bare(across) and not any(are_line_numbers(bare(x)) for x in (down, across)):
        raise report.error(
            None,
            "its rows and columns name different vertices; to match rows with columns, use "
            "permanent",
        )
    return rows
