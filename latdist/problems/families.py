"""Polytopes, tables, matchings, graphs and permanents → Problem."""

from collections.abc import Container, Hashable, Mapping, Sequence
from dataclasses import replace
from itertools import combinations
from math import comb, lcm, prod
from typing import Any, NamedTuple

from latdist.errors import InputError
from latdist.limits import MAX_ANSWER_BITS
from latdist.problems import values
from latdist.problems.problem import (
    Constraint,
    Number,
    Problem,
    Relation,
    build_problem,
    check_size,
    constraint,
)
from latdist.problems.values import Matrix
from latdist.problems.views import Cells, Edges
from latdist.support.wording import shown

_RELATIONS: dict[str, Relation] = {
    "=": "=",
    "==": "=",
    "<=": "<=",
    "≤": "<=",
    ">=": ">=",
    "≥": ">=",
    "<": "<",
    ">": ">",
}


class Margin(NamedTuple):
    axes: tuple[int, ...]
    """In increasing order."""
    sums: Sequence[int]


def polytope(A: Any, y: Any, relations: Any, lower: Any, upper: Any, weights: Any) -> Problem:
    rows, width = values.matrix(A, "A")
    right = values.vector(y, "y")
    if len(right) != len(rows):
        raise InputError(f"A has {len(rows)} rows, but y has {len(right)} entries")
    lists = {
        name: values.items(given, name)
        for name, given in (("lower", lower), ("upper", upper), ("weights", weights))
        if given is not None and not _is_scalar(given)
    }
    if width is None:
        width = max(map(len, lists.values()), default=0)

    def per_variable(name: str, given: Any, convert: Any) -> list[Any] | None:
        if given is None:
            return None
        result = values.vector(lists.get(name, [given] * width), name, convert)
        if len(result) != width:
            raise InputError(f"{name} has {len(result)} entries, but there are {width} variables")
        return result

    signs = _relations(relations, len(rows))
    problem = build_problem(
        width,
        [constraint(row, sign, wanted) for row, sign, wanted in zip(rows, signs, right)],
        per_variable("lower", lower, lambda value: _bound(value, -float("inf"))),
        per_variable("upper", upper, lambda value: _bound(value, float("inf"))),
        per_variable("weights", weights, values.whole),
    )
    return replace(problem, strict=tuple(r for r, sign in enumerate(signs) if sign in ("<", ">")))


def _is_scalar(value: Any) -> bool:
    return isinstance(value, str) or not hasattr(value, "__iter__")


def _bound(value: Any, infinity: float) -> Number | None:
    return (
        None if value is None or (_is_scalar(value) and value == infinity) else values.exact(value)
    )


def _relations(given: Any, count: int) -> list[Relation]:
    given = "=" if given is None else given
    signs = [given] * count if isinstance(given, str) else values.items(given, "relations")
    if len(signs) != count:
        raise InputError(f"A has {count} rows, but relations has {len(signs)} entries")
    for index, sign in enumerate(signs):
        if not isinstance(sign, str) or sign not in _RELATIONS:
            raise InputError(
                f"relations, entry {index + 1}: {shown(sign)} is not one of =, <=, >=, <, >"
            )
    return [_RELATIONS[sign] for sign in signs]


def tables(shape: Sequence[int], margins: Sequence[Margin], binary: bool) -> Problem:
    """The rows of the system are the margins in the order given; the cells, and each margin's sums,
    are in row-major order."""
    cells = prod(shape)
    check_size(sum(len(sums) for _, sums in margins), cells)
    constraints: list[Constraint] = []
    for axes, sums in margins:
        places = [0]
        for axis, length in enumerate(shape):
            stride = prod(shape[other] for other in axes if other > axis) * (axis in axes)
            places = [place + index * stride for place in places for index in range(length)]
        lines: list[list[tuple[int, int]]] = [[] for _ in sums]
        for variable, place in enumerate(places):
            lines[place].append((variable, 1))
        constraints += (Constraint(tuple(line), total) for line, total in zip(lines, sums))
    problem = build_problem(cells, constraints, upper=[1] * cells if binary else None)
    return replace(problem, view=Cells(tuple(shape)))


def matchings(
    edges: Sequence[Sequence[Hashable]],
    b: int | Mapping[Hashable, int],
    simple: bool,
    vertices: Sequence[Hashable],
    weights: Sequence[int] | None,
    secondary: Container[Hashable] = (),
) -> Problem:
    """The rows are the vertices in order of appearance. A vertex named twice is met twice, and a
    secondary one at most b times."""
    check_size(0, len(edges))
    rows: dict[Hashable, dict[int, int]] = {vertex: {} for vertex in vertices}
    for variable, edge in enumerate(edges):
        for vertex in edge:
            row = rows.setdefault(vertex, {})
            row[variable] = row.get(variable, 0) + 1
    if isinstance(b, Mapping):
        for vertex in rows:
            if vertex not in b:
                raise InputError(f"b gives no number for vertex {shown(vertex)}")
        rows |= {vertex: {} for vertex in b if vertex not in rows}
    constraints = [
        Constraint(tuple(row.items()), b[v] if isinstance(b, Mapping) else b, v not in secondary)
        for v, row in rows.items()
    ]
    upper = [1] * len(edges) if simple else None
    problem = build_problem(len(edges), constraints, upper=upper, weights=weights)
    return replace(problem, view=Edges(tuple(map(tuple, edges))))


def graphs(degrees: Sequence[int], is_multi: bool) -> Problem:
    """The edges are the pairs of vertices, in lexicographic order."""
    check_size(len(degrees), comb(len(degrees), 2))
    vertices = range(1, len(degrees) + 1)
    edges = list(combinations(vertices, 2))
    return matchings(edges, dict(zip(vertices, degrees)), not is_multi, vertices, None)


def permanent(matrix: Matrix) -> Problem:
    """A term matches each line of the shorter side to its own line of the other, and is weighted by
    those entries. It has one entry from each such line, so a line's denominators factor out."""
    height, width = len(matrix.rows), matrix.width or 0
    entries = [(row, column, a) for row, line in enumerate(matrix.rows) for column, a in line]
    lines: list[list[tuple[int, int]]] = [[] for _ in range(height + width)]
    side, scales = int(width < height), [1] * min(height, width)
    for variable, (row, column, a) in enumerate(entries):
        lines[row].append((variable, 1))
        lines[height + column].append((variable, 1))
        if a.denominator != 1:
            line = column if side else row
            scales[line] = lcm(scales[line], a.denominator)
            if scales[line].bit_length() * len(entries) > 8 * MAX_ANSWER_BITS:
                raise InputError("the matrix has too many different denominators to clear them")
    is_full = [height <= width] * height + [width <= height] * width
    constraints = [Constraint(tuple(line), 1, full) for line, full in zip(lines, is_full)]
    weights = [int(a * scales[column if side else row]) for row, column, a in entries]
    view = Edges(tuple((row + 1, column + 1) for row, column, _ in entries))
    problem = build_problem(len(entries), constraints, weights=weights)
    return replace(problem, denominator=prod(scales), view=view)
