"""The public ways to make a Problem, from Python objects or from files."""

import logging
import os
from collections.abc import Hashable, Mapping
from typing import Any

from latdist import families, values
from latdist.errors import InputError
from latdist.formats.text import Source, display_name
from latdist.problem import Problem
from latdist.values import Matrix, NotANumber
from latdist.words import shown

_log = logging.getLogger("latdist")


def read(path: Source, *, format: str = "auto") -> Problem:
    """The polytope in a JSON, LattE, cdd or 4ti2 file. The path "-" is standard input."""
    from latdist.formats.polytopes import read_polytope

    return read_polytope(path, format)


def polytope(
    A: Any,
    y: Any,
    *,
    relations: Any = None,
    lower: Any = None,
    upper: Any = None,
    weights: Any = None,
) -> Problem:
    """The points with A x = y and x ≥ 0, unless the keywords say otherwise.

    `relations` is "=", "<=" or ">=", or one of them for each row. `lower`, `upper` and `weights`
    are one number or one for each variable; None in a list of bounds is no bound.
    """
    return families.polytope(A, y, relations, lower, upper, weights)


def tables(
    observed: Any = None,
    *,
    rows: Any = None,
    cols: Any = None,
    margins: Any = None,
    binary: bool = False,
    **reading: str,
) -> Problem:
    """Tables with these `rows` and `cols`, these one-way `margins`, or an observed table's.

    `observed` is a matrix, a pandas table or a path. `reading` takes `labels`, `totals`, `empty`
    and `thousands`, as on the command line.
    """
    two_way = rows is not None or cols is not None
    if (observed is not None) + two_way + (margins is not None) != 1 or (rows is None) != (
        cols is None
    ):
        raise InputError("give an observed table, or both rows and cols, or margins")
    if observed is not None:
        totals = families.margins_of(_grid(observed, "the table", reading, is_table=True))
    elif two_way:
        totals = [
            values.vector(rows, "rows", values.whole),
            values.vector(cols, "cols", values.whole),
        ]
    else:
        given = enumerate(values.items(margins, "margins"), 1)
        totals = [
            values.vector(margin, f"margin {number}", values.whole) for number, margin in given
        ]
        if not totals:
            raise InputError("give at least one margin")
    if reading and observed is None:
        raise InputError(f"{min(reading)} only applies to an observed table")
    if len(sums := {sum(margin) for margin in totals}) > 1:
        _log.warning(
            f"the margins' totals differ ({shown(min(sums))} and {shown(max(sums))}), so no "
            "table has them"
        )
    return families.tables(totals, binary)


def permanent(matrix: Any, **reading: str) -> Problem:
    """The permanent of a square integer matrix, or of the one in a file, as a weighted count."""
    grid = _grid(matrix, "the matrix", reading, is_table=False)
    try:
        return families.permanent(grid)
    except InputError as error:
        raise InputError(
            f"{display_name(matrix)}: {error}" if _is_path(matrix) else str(error)
        ) from None


def matchings(edges: Any, b: Any = 1, *, simple: bool = False, header: str = "auto") -> Problem:
    """Perfect b-matchings of a list of hyperedges, a NetworkX graph, or an edge list's path.

    `b` is one number, a mapping from vertex to number, or a path. With `simple`, an edge is used
    at most once.
    """
    vertices: list[Hashable] = []
    if _is_path(edges):
        from latdist.formats.edges import read_edges

        edges = read_edges(edges, header)
    elif hasattr(edges, "nodes") and hasattr(edges, "edges"):
        vertices, edges = list(edges.nodes), list(edges.edges())
    elif hasattr(edges, "itertuples"):
        ends = edges[["source", "target"]] if {"source", "target"} <= set(edges.columns) else edges
        if ends.isna().any(axis=None):
            raise InputError("the table of edges has missing values")
        edges = list(ends.itertuples(index=False, name=None))
    listed = [_edge(edge, number) for number, edge in enumerate(_members(edges, "edges"), 1)]
    degrees = _degrees(b)
    if isinstance(degrees, Mapping):
        known = {vertex for edge in listed for vertex in edge}.union(vertices)
        if strangers := [vertex for vertex in degrees if vertex not in known and degrees[vertex]]:
            _log.warning(
                f"b names {shown(strangers[0])}, which is in no edge, so there is no matching"
            )
    return families.matchings(listed, degrees, simple, vertices)


def _is_path(value: Any) -> bool:
    return isinstance(value, str | os.PathLike)


def _members(collection: Any, name: str) -> list[Any]:
    return (
        list(collection)
        if isinstance(collection, set | frozenset)
        else values.items(collection, name)
    )


def _edge(edge: Any, number: int) -> list[Hashable]:
    vertices = _members(edge, f"edge {number}")
    if not vertices or not all(isinstance(vertex, Hashable) for vertex in vertices):
        raise InputError(f"edge {number} must be a list of one or more vertices, not {shown(edge)}")
    return vertices


def _degrees(b: Any) -> int | dict[Hashable, int]:
    if _is_path(b) and not (isinstance(b, str) and values.looks_like_number(b)):
        from latdist.formats.degrees import read_degrees

        return read_degrees(b)
    result = {}
    for vertex, degree in b.items() if hasattr(b, "items") else [(None, b)]:
        try:
            result[vertex] = values.whole(degree)
        except NotANumber as reason:
            raise reason.at(
                "b" if vertex is None else f"b, vertex {shown(vertex)}", degree
            ) from None
    return result if hasattr(b, "items") else result[None]


def _grid(source: Any, name: str, reading: dict[str, str], is_table: bool) -> Matrix:
    from latdist.formats.grid import GridOptions, read_grid
    from latdist.formats.totals import find_totals

    options = GridOptions(**reading)
    if _is_path(source):
        return read_grid(source, options, is_table)
    if is_table and getattr(source, "ndim", 2) > 2:
        raise InputError("an observed table must have two dimensions; for more, give its margins")
    matrix = values.matrix(source, name, values.whole)
    if not hasattr(source, "itertuples"):
        return matrix
    # A pandas table may carry totals, as crosstab(margins=True) makes them; its labels tell.
    width = matrix.width or 0
    cells: list[list[Any]] = [
        [dict(row).get(column, 0) for column in range(width)] for row in matrix.rows
    ]
    labels = (list(map(str, source.index)), list(map(str, source.columns)))
    totals = find_totals(cells, labels, options.totals, False, _log.warning)
    rows = (row for index, row in enumerate(cells) if index not in totals.rows)
    kept = [[a for column, a in enumerate(row) if column not in totals.columns] for row in rows]
    return values.matrix(kept, name)._replace(width=width - len(totals.columns))
