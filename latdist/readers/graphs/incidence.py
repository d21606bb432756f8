"""Incidence matrices: a row of 0s and 1s for each edge, and a column for each vertex."""

from collections import Counter
from collections.abc import Hashable, Sequence
from contextlib import suppress

from latdist.errors import InputError
from latdist.problems.values import Matrix
from latdist.readers.graphs.adjacency import entries_of, is_entry
from latdist.readers.graphs.graph import Graph, GraphOptions
from latdist.readers.graphs.names import roles_of, vertex_name
from latdist.readers.report import Report
from latdist.readers.shapes import Fit
from latdist.readers.sheet import Sheet, are_distinct, are_line_numbers
from latdist.support.wording import shown

_BITS = ("0", "1", "false", "true", "nan")
_SAMPLE = 20  # lines that show whether the rest is worth parsing


def fit_matrix(matrix: Matrix) -> Fit:
    """A square one is only possible, as it may be an adjacency matrix. One of two columns does not
    fit, as it may be an edge list."""
    rows, width = matrix.rows, matrix.width or 0
    if len(rows) < 2 or width < 3 or any(a != 1 for row in rows for _, a in row):
        return Fit.NONE
    is_plain = len(rows) != width and all(rows) and not _looks_transposed(matrix)
    return Fit.SETTLED if is_plain else Fit.POSSIBLE


def fit_labelled(matrix: Matrix, names: list[str], options: GraphOptions) -> Fit:
    """As `fit_matrix`, unless an option or a heading speaks of weights, which it cannot have."""
    if options.weights != "auto" or roles_of(names).weight is not None:
        return Fit.NONE
    return fit_matrix(matrix)


def _looks_transposed(matrix: Matrix) -> bool:
    """Whether it has a column for each edge, as NetworkX and most books write a graph's."""
    ends = Counter(column for row in matrix.rows for column, _ in row)
    is_graph = len(ends) == matrix.width and set(ends.values()) == {2}
    return is_graph and set(map(len, matrix.rows)) != {2}


def graph_of_matrix(matrix: Matrix, names: Sequence[Hashable], report: Report) -> Graph:
    for number, row in enumerate(matrix.rows, 1):
        if not row:
            raise report.error(None, f"row {number} of the incidence matrix meets no vertex")
        if odd := [a for _, a in row if a != 1]:
            raise report.error(
                None, f"an incidence matrix holds 0 and 1, but row {number} has {shown(odd[0])}"
            )
    report.note("an incidence matrix, with a row for each edge")
    if _looks_transposed(matrix):
        report.other_reading("every column has two 1s; if the columns are the edges, transpose it")
    return Graph([[names[column] for column, _ in row] for row in matrix.rows], names)


def are_mostly_bits(rows: list[list[str]]) -> bool:
    """Whether every row has three or more 0s and 1s, as in an incidence matrix with further
    columns. Read as an edge, such a row would name a vertex twice."""
    bits = (sum(vertex_name(cell).lower() in _BITS for cell in row) for row in rows)
    return len(rows) > 1 and min(map(len, rows)) > 3 and min(bits) > 2


def fit(sheet: Sheet, options: GraphOptions) -> Fit:
    def fit_of(part: Sheet) -> Fit:
        return fit_labelled(*_labelled(part, options, Report("")), options)

    start = sheet._replace(lines=sheet.lines[:_SAMPLE])
    with suppress(InputError):
        if found := fit_of(start) and fit_of(sheet):
            return found
    return Fit.POSSIBLE if are_mostly_bits([line.cells for line in start.lines[2:]]) else Fit.NONE


def read(sheet: Sheet, options: GraphOptions, report: Report) -> Graph:
    return graph_of_matrix(*_labelled(sheet, options, report), report)


def _labelled(sheet: Sheet, options: GraphOptions, report: Report) -> tuple[Matrix, list[str]]:
    """The matrix, and its vertices' names."""
    if not (lines := sheet.lines):
        return Matrix([], 0), []
    top, width = lines[0], len(lines[-1].cells)
    is_numbering = width > 2 and are_line_numbers(top.filled)
    has_header = options.header == "yes" or (
        options.header == "auto"
        and (len(top.cells) < width or is_numbering or not all(map(is_entry, top.cells[1:])))
    )
    body = lines[has_header:]
    side = [line.cells[0] for line in body]
    has_corner = has_header and (len(top.cells) < width or not top.cells[0])
    is_numbered = len(side) > 2 and are_line_numbers(side)
    has_side = options.index == "yes" or (
        options.index == "auto"
        and (has_corner or (has_header and is_numbered) or not any(map(is_entry, side)))
    )
    rows, width = [entries_of(line, has_side, width, report) for line in body], width - has_side
    names = [str(n + 1) for n in range(width)]
    if has_header:
        names = list(map(vertex_name, top.cells[-width:]))
        if len(names) != width or not are_distinct(names):
            raise report.error(top.number, "expected one label for each vertex, all different")
    return Matrix(rows, width), names
