"""The public ways to make a Problem, from Python objects or from files."""

import logging
import os
from collections.abc import Hashable
from typing import Any

from latdist.errors import InputError
from latdist.problems import families, obstacles, values
from latdist.problems.problem import Problem
from latdist.problems.values import NotANumber
from latdist.readers.text import Source
from latdist.support.wording import shown

_log = logging.getLogger("latdist")


def read(
    path: Source, *, format: str = "auto", vrep: bool = False, integer: bool = False
) -> Problem:
    """The polytope in a JSON, LattE, cdd, 4ti2, Normaliz, LP, MPS or OPB file. The path "-" is
    standard input.

    With `vrep`, the rows of LattE's or cdd's file are vertices. With `integer`, a model's
    continuous variables are taken as integers.
    """
    from latdist.readers.polytopes import read_polytope

    return read_polytope(path, format, vrep, integer)


def hull(vertices: Any) -> Problem:
    """The convex hull of some points, which are the rows of a matrix of rational numbers."""
    from latdist.problems import hulls

    return hulls.hull(vertices)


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

    `relations` is "=", "<=", ">=", "<" or ">", or one of them for each row. `lower`, `upper` and
    `weights` are one number or one for each variable; None in a list of bounds is no bound.
    """
    return families.polytope(A, y, relations, lower, upper, weights)


def tables(
    observed: Any = None,
    *,
    rows: Any = None,
    cols: Any = None,
    margins: Any = None,
    binary: bool = False,
    hold: Any = None,
    format: str | None = None,
    labels: str | None = None,
    totals: str | None = None,
    empty: str | None = None,
    thousands: str | None = None,
    sheet: str | None = None,
) -> Problem:
    """Tables with these `rows` and `cols`, these one-way `margins`, or an observed table's.

    `observed` is an array of two or more dimensions, a pandas table or a path. `hold` names the
    margins that it keeps: "2-way", or lists of factors by name or by number from 0. The keywords
    from `format` on say how to read it, as on the command line.
    """
    reading = _given(
        format=format, labels=labels, totals=totals, empty=empty, thousands=thousands, sheet=sheet
    )
    two_way = rows is not None or cols is not None
    if (observed is not None) + two_way + (margins is not None) != 1 or (rows is None) != (
        cols is None
    ):
        raise InputError("give an observed table, or both rows and cols, or margins")
    if observed is not None:
        from latdist.readers.tables import read_table
        from latdist.readers.tables.table import TableOptions

        table = read_table(observed, TableOptions(**reading))
        if binary and (largest := max(table.cells.values(), default=0)) > 1:
            _log.warning(
                f"the table has entries up to {shown(largest)}, so it is not among the 0/1 tables "
                "that are counted; they have its margins as they stand, not those of its presences"
            )
        if hold is not None:
            from latdist.readers.tables.held import held_margins

            return families.tables(table.shape, held_margins(table, hold), binary)
        sums = [table.margin((axis,)).sums for axis in range(len(table.shape))]
    elif reading or hold is not None:
        raise InputError(f"{min(reading, default='hold')} only applies to an observed table")
    elif two_way:
        sums = [
            values.vector(rows, "rows", values.whole),
            values.vector(cols, "cols", values.whole),
        ]
    else:
        given = enumerate(values.items(margins, "margins"), 1)
        sums = [values.vector(margin, f"margin {number}", values.whole) for number, margin in given]
        if not sums:
            raise InputError("give at least one margin")
    one_way = [families.Margin((axis,), each) for axis, each in enumerate(sums)]
    problem = families.tables(list(map(len, sums)), one_way, binary)
    return _explained(problem, obstacles.against_tables(sums, binary))


def permanent(
    matrix: Any,
    *,
    labels: str | None = None,
    totals: str | None = None,
    empty: str | None = None,
    thousands: str | None = None,
    sheet: str | None = None,
) -> Problem:
    """The permanent of a rational matrix of any shape, or of a file's, as a weighted count."""
    from latdist.readers.tables import read_table
    from latdist.readers.tables.table import TableOptions

    reading = _given(labels=labels, totals=totals, empty=empty, thousands=thousands, sheet=sheet)
    grid = read_table(matrix, TableOptions(**reading, holds_counts=False)).matrix()
    return _explained(families.permanent(grid), obstacles.against_permanent(grid))


def matchings(
    edges: Any,
    b: Any = 1,
    *,
    simple: bool = False,
    all: bool = False,
    header: str = "auto",
    index: str = "auto",
    format: str = "auto",
    weights: str = "auto",
    sheet: str | None = None,
) -> Problem:
    """Perfect b-matchings of a hypergraph. With `all`, a vertex is met at most b times.

    `edges` is a list of hyperedges, an adjacency or incidence matrix, a mapping, a NetworkX graph,
    a pandas table or a path. `b` is one number, a mapping from vertex to number, or a path. With
    `simple`, an edge is used at most once. With `weights="use"`, a matching counts as the product
    of its edges' weights. The other keywords say how to read the graph, as on the command line.
    """
    from latdist.readers.graphs import read_graph
    from latdist.readers.graphs.graph import GraphOptions

    graph = read_graph(edges, GraphOptions(format, header, index, weights, sheet))
    arguments = (graph.edges, degrees := _degrees(b), simple, graph.vertices)
    named = degrees if isinstance(degrees, dict) else ()
    secondary = set(graph.vertices).union(named, *graph.edges) if all else graph.secondary
    problem = families.matchings(*arguments, graph.weights, secondary)
    return problem if secondary else _explained(problem, obstacles.against_matchings(*arguments))


def graphs(degrees: Any, *, multi: bool = False) -> Problem:
    """Labelled graphs with these degrees and no loops. With `multi`, edges may be parallel."""
    wanted = values.vector(degrees, "degrees", values.whole)
    return _explained(families.graphs(wanted, multi), obstacles.against_graphs(wanted, multi))


def _given(**options: str | None) -> dict[str, Any]:
    return {name: value for name, value in options.items() if value is not None}


def _explained(problem: Problem, obstacle: str | None) -> Problem:
    """The problem, after logging the reason why its count is 0, if one was found."""
    if obstacle:
        _log.warning(obstacle)
    return problem


def _is_path(value: Any) -> bool:
    return isinstance(value, str | os.PathLike)


def _degrees(b: Any) -> int | dict[Hashable, int]:
    if _is_path(b) and not (isinstance(b, str) and values.looks_like_number(b)):
        from latdist.readers.graphs.degrees import read_degrees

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
