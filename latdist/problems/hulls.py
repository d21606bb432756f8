"""Vertices, and Sage's polyhedra → Problem."""

from collections.abc import Sequence
from fractions import Fraction
from math import ceil, floor
from typing import Any

from latdist.errors import InputError
from latdist.geometry.linear import primitive
from latdist.geometry.vertices import generators
from latdist.limits import MAX_HULL_DIMENSION, MAX_HULL_WORK
from latdist.problems import values
from latdist.problems.problem import Constraint, Number, Problem, build_problem, constraint

_MANY_FACETS = 100  # with so many, a bounding box saves more LP time than its degeneracy costs


def hull(vertices: Any) -> Problem:
    rows, width = values.matrix(vertices, "vertices")
    if width is None:
        raise InputError("give at least one vertex")
    check_dimension(width)
    return generated([[*dense(row, width), 1] for row in rows], width)


def dense(row: values.SparseRow, width: int) -> list[Number]:
    entries = dict(row)
    return [entries.get(column, 0) for column in range(width)]


def check_dimension(dimension: int) -> None:
    if dimension > MAX_HULL_DIMENSION:
        raise InputError(f"vertices may have at most {MAX_HULL_DIMENSION} coordinates")


def generated(rays: Sequence[Sequence[Number]], variables: int) -> Problem:
    """The polyhedron with these homogeneous generators: (c·x, c) with c > 0 for a point x, and
    (x, 0) for a direction."""
    rows = [
        constraint(list(enumerate(normal[:-1])), "=" if is_equation else ">=", -normal[-1])
        for normal, is_equation in facets(rays, variables + 1)
    ]
    if len(rows) < _MANY_FACETS or not all(ray[-1] > 0 for ray in rays):
        return build_problem(variables, rows, [None] * variables)
    axes = [[Fraction(ray[v]) / ray[-1] for ray in rays] for v in range(variables)]
    return build_problem(
        variables, rows, [floor(min(a)) for a in axes], [ceil(max(a)) for a in axes]
    )


def facets(rays: Sequence[Sequence[Number]], size: int) -> list[tuple[tuple[int, ...], bool]]:
    """Each a·x ≥ 0 that defines the rays' cone, as a and whether it is an equation."""
    found = generators([], [(0,) * size, *_outermost_first(rays)], MAX_HULL_WORK)
    if found is None:
        raise InputError("the convex hull has too many facets to list; give inequalities instead")
    return [*((line, True) for line in found.lines), *((ray, False) for ray in found.rays)]


def _outermost_first(rays: Sequence[Sequence[Number]]) -> list[tuple[int, ...]]:
    """Sort the points by falling distance from the centre, so that most later ones are inside the
    hull already. A cube's vertices tie and stay in lexicographic order, which suits a cube."""
    whole = sorted(set(map(_primitive, rays)))
    if not all(ray[-1] > 0 for ray in whole):
        return whole
    distances = [Fraction(0)] * len(whole)
    for v in range(len(whole[0]) - 1 if whole else 0):
        axis = [Fraction(ray[v], ray[-1]) for ray in whole]
        centre, width = (min(axis) + max(axis)) / 2, max(axis) - min(axis) or 1
        distances = [old - ((x - centre) / width) ** 2 for old, x in zip(distances, axis)]
    return [ray for _, ray in sorted(zip(distances, whole))]


def _primitive(ray: Sequence[Number]) -> tuple[int, ...]:
    whole = primitive({place: a for place, a in enumerate(ray) if a})
    return tuple(whole.get(place, 0) for place in range(len(ray)))


def from_sage(polyhedron: Any) -> Problem:
    if not polyhedron.base_ring().is_exact():
        raise InputError("the polyhedron is over floating-point numbers; make it over QQ")
    rows: list[Constraint] = []
    for number, side in enumerate(polyhedron.Hrepresentation(), 1):
        words = [str(a) for a in (*side.A(), side.b())]
        *normal, b = values.vector(words, f"the polyhedron, which must be rational, row {number}")
        rows.append(constraint(list(enumerate(normal)), "=" if side.is_equation() else ">=", -b))
    variables = int(polyhedron.ambient_dim())
    return build_problem(variables, rows, [None] * variables)
