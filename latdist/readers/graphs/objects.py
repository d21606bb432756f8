"""Graphs as Python holds them. They are told apart by the same evidence as files are."""

from collections.abc import Hashable, Mapping
from numbers import Integral, Real
from typing import Any

from latdist.errors import InputError
from latdist.problems import values
from latdist.problems.problem import check_size
from latdist.problems.values import Matrix, NotANumber
from latdist.readers.graphs import adjacency, incidence
from latdist.readers.graphs.adjlist import graph_of_lists
from latdist.readers.graphs.edges import looks_like_matrix
from latdist.readers.graphs.graph import Graph, GraphOptions
from latdist.readers.graphs.markup import graph_of_networkx
from latdist.readers.graphs.names import roles_of
from latdist.readers.report import Report
from latdist.readers.shapes import Fit, Shape, choose
from latdist.support.wording import shown


def graph_of_object(source: Any, options: GraphOptions, first: int, report: Report) -> Graph:
    """The vertices of a matrix with no labels are numbered from `first`."""
    if options.format not in ("auto", "edges", "adjacency", "adjlist", "incidence"):
        raise report.error(None, f"it is not a file in {options.format} format")
    if type(source).__module__.startswith("networkx") or hasattr(source, "nodes"):
        options.refuse_layout("a NetworkX graph", report, "auto")
        if hasattr(source, "nodes"):
            return graph_of_networkx(source, report)
        if "Edge" in type(source).__name__:
            return _view(source)
    if isinstance(source, Mapping):
        options.refuse_layout("a mapping", report, "adjlist")
        return _of_mapping(source, report)
    if isinstance(source, Matrix) or hasattr(source, "tocoo"):
        matrix = values.matrix(source, report.name, _entry)
        is_incidence = options.format == "incidence" or (
            options.format == "auto" and incidence.fit_matrix(matrix) == Fit.SETTLED
        )
        options.refuse_layout(
            "a sparse matrix", report, "incidence" if is_incidence else "adjacency"
        )
        read = incidence.graph_of_matrix if is_incidence else adjacency.graph_of_matrix
        return read(matrix, range(first, first + (matrix.width or 0)), report)
    return _Rows(source, options, first, report).graph(report)


def _view(view: Any) -> Graph:
    """G.edges in any of its forms, where all that follows the two ends is a key or data."""
    listed = list(view)
    has_data = getattr(view, "_data", False) is not False
    return Graph(
        [e[:2] for e in listed], (), [_weight(e[-1]) for e in listed] if has_data else None
    )


def _weight(data: Any) -> Any:
    return data.get("weight") if isinstance(data, Mapping) else data


def _of_mapping(source: Mapping[Hashable, Any], report: Report) -> Graph:
    lists = [
        [vertex, *_members(near, f"vertex {shown(vertex)}")] for vertex, near in source.items()
    ]
    graph = graph_of_lists(lists, report)
    if not all(isinstance(near, Mapping) for near in source.values()):
        return graph
    return graph._replace(weights=[_weight(source[u][v]) for u, v in graph.edges])


def _members(collection: Any, name: str) -> list[Any]:
    if isinstance(collection, set | frozenset | Mapping):
        return list(collection)
    return values.items(collection, name)


def _entry(value: Any) -> Any:
    """A matrix's entry. Floats pass, as a weight need only be exact if it is used."""
    if isinstance(value, Real) and value == value:
        return value
    if isinstance(value, str):
        raise NotANumber("is not a number")
    return values.exact(value)


class _Rows:
    """Nested lists, an array or a pandas table."""

    def __init__(self, source: Any, options: GraphOptions, first: int, report: Report) -> None:
        self._options, self._first = options, first
        self._header: list[Any] | None = None
        self._side: list[Any] | None = None
        self._are_sets = False
        if hasattr(source, "itertuples"):
            self._header, self._side = list(source.columns), list(source.index)
            cells = source.astype(object).where(source.notna(), None)
            rows = cells.to_numpy().tolist()
        else:
            given = (
                list(source)
                if isinstance(source, set | frozenset)
                else values.rows_of(source, "edges")
            )
            check_size(0, len(given) - (options.header == "yes"))
            self._are_sets = any(isinstance(row, set | frozenset) for row in given)
            rows = [_members(row, f"edge {number}") for number, row in enumerate(given, 1)]
            if options.header == "yes" and rows:
                self._header, *rows = rows
        if options.index == "yes":
            self._side, rows = [row[0] for row in rows if row], [row[1:] for row in rows]
            self._header = self._header and self._header[1:]
        self._rows: list[list[Any]] = rows

    def graph(self, report: Report) -> Graph:
        shapes = {
            "edges": Shape("a row for each edge", self._fit_edges, self._edges),
            "adjacency": Shape("an adjacency matrix", self._fit_adjacency, self._adjacency),
            "adjlist": Shape("an adjacency list", lambda: Fit.NONE, self._adjlist),
            "incidence": Shape("an incidence matrix", self._fit_incidence, self._incidence),
        }
        return choose(shapes, self._options.format, report)

    def _fit_edges(self) -> Fit:
        sample = [list(map(str, row)) for row in self._rows[:20]]
        is_matrix = looks_like_matrix([x[1:] for x in sample]) or incidence.are_mostly_bits(sample)
        return Fit.POSSIBLE if is_matrix or self._fit_incidence() else Fit.USUAL

    def _fit_incidence(self) -> Fit:
        cells = (cell for row in self._rows for cell in row)
        if self._are_sets or not all(isinstance(cell, Real) and cell in (0, 1) for cell in cells):
            return Fit.NONE
        if len(set(map(len, self._rows))) > 1 or self._fit_adjacency() == Fit.SETTLED:
            return Fit.NONE
        matrix = values.matrix(self._rows, "the matrix", _entry)
        return incidence.fit_labelled(matrix, list(map(str, self._header or ())), self._options)

    def _incidence(self, report: Report) -> Graph:
        matrix = values.matrix(self._rows, "the matrix", _entry)
        names = self._header or range(self._first, self._first + (matrix.width or 0))
        if len(set(names)) != (matrix.width or 0):
            raise report.error(None, "expected one label for each vertex, all different")
        return incidence.graph_of_matrix(matrix, names, report)

    def _fit_adjacency(self) -> Fit:
        if self._are_sets or any(len(row) != len(self._rows) for row in self._rows):
            return Fit.NONE
        try:
            matrix = self._matrix()
        except InputError:
            return Fit.NONE
        return Fit.SETTLED if self._has_vertex_labels else adjacency.fit_matrix(matrix)

    @property
    def _has_vertex_labels(self) -> bool:
        numbered = list(range(len(self._rows)))
        return bool(self._side) and set(self._side or ()) == set(self._header or ()) != set(
            numbered
        )

    def _matrix(self) -> Matrix:
        rows, side, header = self._rows, self._side, self._header
        if side and header and side != header and set(side) == set(header):
            order = [header.index(name) for name in side]
            rows = [[row[place] for place in order] for row in rows]
        return values.matrix(rows, "the matrix", _entry)

    def _adjacency(self, report: Report) -> Graph:
        numbered = list(range(len(self._rows)))
        labels = [each for each in (self._side, self._header) if each and each != numbered]
        if len({frozenset(map(str, each)) for each in labels}) > 1:
            raise report.error(
                None, "its rows and columns name different vertices; to match them, use permanent"
            )
        names = labels[0] if labels else [n + self._first for n in numbered]
        report.note("an adjacency matrix")
        return adjacency.graph_of_matrix(self._matrix(), names, report)

    def _adjlist(self, report: Report) -> Graph:
        return graph_of_lists(
            [[v for v in row if v is not None] for row in self._rows if row], report
        )

    def _edges(self, report: Report) -> Graph:
        rows, header = self._rows, list(map(str, self._header or ()))
        ignored, weight, has_index = roles_of(header)
        if has_index and self._options.index == "auto":
            report.note("column 1 for the rows' names")
            ignored.add(0)
        if weight is None and rows and not self._are_sets:
            weight = self._unnamed_weight(ignored, report)
        edges = [[v for p, v in enumerate(row) if p not in ignored and p != weight] for row in rows]
        for number, edge in enumerate(edges, 1):
            if any(vertex is None for vertex in edge) and self._header:
                raise report.error(number, "it has missing values")
            if not edge or not all(isinstance(vertex, Hashable) for vertex in edge):
                raise InputError(
                    f"edge {number} must be a list of one or more vertices, not {shown(edge)}"
                )
        return Graph(edges, (), None if weight is None else [_weight(row[weight]) for row in rows])

    def _unnamed_weight(self, ignored: set[int], report: Report) -> int | None:
        rows, last = self._rows, len(self._rows[0]) - 1
        ends = [place for place in range(last) if place not in ignored]
        is_asked = self._options.weights != "auto"
        if len(ends) < 2 or any(len(row) != last + 1 for row in rows):
            if is_asked and not self._header and max(map(len, rows)) > 2:
                raise report.error(None, "with weights, every edge must have the same length")
            return None
        cells = [row[last] for row in rows]
        if not all(cell is None or isinstance(cell, Real | Mapping) for cell in cells):
            return None
        if is_asked or last in ignored:
            return last if is_asked else None

        def is_data(cell: Any) -> bool:
            return cell is None or (
                isinstance(cell, Real | Mapping) and not isinstance(cell, Integral)
            )

        def is_fraction(cell: Any) -> bool:
            return isinstance(cell, Real) and cell % 1 != 0

        named = [row[place] for row in rows for place in ends]
        if any(
            any(map(test, cells)) and not any(map(test, named)) for test in (is_data, is_fraction)
        ):
            report.mention(f"column {last + 1} for weights")
            return last
        if len(ends) == 2:
            report.other_reading(
                f"if column {last + 1} holds weights and not vertices, pass --weights use or "
                "--weights ignore"
            )
        return None
