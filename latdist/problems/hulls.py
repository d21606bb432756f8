"""Vertices, and Sage's polyhedra → Problem."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from math import ceil, floor, gcd
from typing import Any

from latdist.errors import InputError
from latdist.geometry.linear import primitive
from latdist.geometry.vertices import generators, vertices
from latdist.limits import MAX_HULL_DIMENSION, MAX_HULL_WORK
from latdist.problems import values
from latdist.problems.problem import Constraint, Number, Problem, build_problem, constraint
from latdist.problems.systems.region import ranges_of

_Facets = list[tuple[tuple[int, ...], bool]]
_TOO_MANY = "the convex hull has too many facets to list; give inequalities instead"
_MANY_FACETS = 100  # with so many, a bounding box saves more LP time than its degeneracy costs


def hull(points: Any) -> Problem:
    rows, width = values.matrix(points, "vertices")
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
    (x, 0) for a direction. A polytope keeps its points, as its facets may not be needed."""
    whole = tuple(sorted(set(map(_primitive, rays))))
    if whole and variables and all(ray[-1] > 0 for ray in whole):
        return replace(build_problem(variables, [], [None] * variables), points=whole)
    return _by_facets(facets(whole, variables + 1), variables)


def with_facets(problem: Problem) -> Problem:
    """The same polytope by its rows. Raises InputError if they are too many."""
    if (found := with_few_facets(problem, MAX_HULL_WORK)) is None:
        raise InputError(_TOO_MANY)
    return found


def with_few_facets(problem: Problem, work: float) -> Problem | None:
    """None if they take more than about so many steps to find."""
    if not (points := problem.points):
        return problem
    if (sides := _facets(points, problem.variables + 1, min(work, MAX_HULL_WORK))) is None:
        return None
    found = replace(
        problem, points=(), constraints=_by_facets(sides, problem.variables).constraints
    )
    if len(sides) < _MANY_FACETS:
        return found
    axes = [[Fraction(p[v], p[-1]) for p in points] for v in range(problem.variables)]
    lower, upper = tuple(floor(min(a)) for a in axes), tuple(ceil(max(a)) for a in axes)
    return replace(found, lower=lower, upper=upper)


def is_the_same_polytope(given: Problem, stored: Problem) -> bool:
    """Whether a problem with points is one that an older job folder holds by its rows."""
    if not given.points or stored.points or stored.strict or given.weights != stored.weights:
        return False
    try:
        both = [
            vertices(ranges_of(p), p.lower, p.upper, MAX_HULL_WORK)
            for p in (with_facets(given), stored)
        ]
    except InputError:
        return False
    return None not in both and set(both[0] or ()) == set(both[1] or ())


def _by_facets(sides: _Facets, variables: int) -> Problem:
    rows = [
        constraint(list(enumerate(normal[:-1])), "=" if is_equation else ">=", -normal[-1])
        for normal, is_equation in sides
    ]
    return build_problem(variables, rows, [None] * variables)


def facets(rays: Sequence[Sequence[Number]], size: int) -> _Facets:
    """Each a·x ≥ 0 that defines the rays' cone, as a and whether it is an equation."""
    if (found := _facets(rays, size, MAX_HULL_WORK)) is None:
        raise InputError(_TOO_MANY)
    return found


def _facets(rays: Sequence[Sequence[Number]], size: int, work: float) -> _Facets | None:
    found = generators([], [(0,) * size, *outermost_first(rays)], work)
    return found and [*((a, True) for a in found.lines), *((a, False) for a in found.rays)]


def outermost_first(rays: Sequence[Sequence[Number]]) -> list[tuple[int, ...]]:
    """Sort the points by falling distance from the centre, so that most later ones are inside the
    hull already. A cube's vertices tie and stay in lexicographic order, which suits a cube."""
    whole = sorted(set(map(_primitive, rays)))
    if not all(ray[-1] > 0 for ray in whole):
        return whole
    distances = [0.0] * len(whole)
    for v in range(len(whole[0]) - 1 if whole else 0):
        scale = 1 + max(abs(ray[v]) // ray[-1] for ray in whole)  # so that no float overflows
        axis = [ray[v] / (scale * ray[-1]) for ray in whole]
        centre, width = (min(axis) + max(axis)) / 2, max(axis) - min(axis) or 1
        distances = [old - round(((x - centre) / width) ** 2, 9) for old, x in zip(distances, axis)]
    return [ray for _, ray in sorted(zip(distances, whole))]


def _primitive(ray: Sequence[Number]) -> tuple[int, ...]:
    if all(type(a) is int for a in ray):
        divisor = gcd(*ray) or 1  # type: ignore[arg-type]
        return tuple([a // divisor for a in ray])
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
