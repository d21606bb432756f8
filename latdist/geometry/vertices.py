"""Vertices from inequalities and facets from vertices, by Motzkin's double description method.

A cone is cut out one constraint at a time, and its extreme rays are kept as primitive integer
vectors. Two rays are adjacent if no third meets all the constraints that both meet.
"""

from collections.abc import Sequence
from functools import reduce
from math import gcd
from operator import and_, mul
from typing import NamedTuple

from latdist.geometry.ranges import Range, halfspaces

HomogeneousPoint = tuple[int, ...]

PLAIN_WORK = 100_000
"""Past so many steps, a few milliseconds, it starts again on arrays."""


class Generators(NamedTuple):
    lines: list[HomogeneousPoint]
    rays: list[HomogeneousPoint]


class _Ray(NamedTuple):
    vector: HomogeneousPoint
    tight: int
    """The inequalities that it meets with equality, as a bit mask."""


def vertices(
    rows: Sequence[Range], lower: Sequence[int | None], upper: Sequence[int | None], work: int
) -> list[HomogeneousPoint] | None:
    """Of a bounded polytope, each with its denominator last. None past about `work` steps."""
    size, sides = len(lower), halfspaces(rows, lower, upper)
    if size * size * len(sides) > work:
        return None
    normals: dict[bool, list[HomogeneousPoint]] = {True: [], False: []}
    for entries, limit, is_equation in sides:
        dense = dict(entries)
        normals[is_equation].append((*(-dense.get(v, 0) for v in range(size)), limit))
    return vertices_of(normals[True], normals[False] or [(*[0] * size, 1)], work)


def vertices_of(
    equations: Sequence[HomogeneousPoint], inequalities: Sequence[HomogeneousPoint], work: float
) -> list[HomogeneousPoint] | None:
    """The same, from forms with their constants last. Taking the variables in turn keeps the cones
    on the way no larger than the last, at least for products and posets."""

    def last_variable(form: HomogeneousPoint) -> tuple[int, int, HomogeneousPoint]:
        """Bounds come last, when they may be redundant."""
        return max((v for v, a in enumerate(form[:-1]) if a), default=-1), form[:-1].count(0), form

    constant = (*[0] * (len(inequalities[0]) - 1), 1)
    found = generators(equations, [constant, *sorted(inequalities, key=last_variable)], work)
    return found and found.rays


def generators(
    equations: Sequence[HomogeneousPoint], inequalities: Sequence[HomogeneousPoint], work: float
) -> Generators | None:
    """Of the cone {x : equations·x = 0, inequalities·x ≥ 0}. None past about `work` steps."""
    is_long = work > 2 * PLAIN_WORK
    if (found := _plainly(equations, inequalities, PLAIN_WORK if is_long else work)) or not is_long:
        return found
    from latdist.geometry.many_rays import extreme_rays
    from latdist.jit.loader import can_run_kernels

    if not can_run_kernels():
        return _plainly(equations, inequalities, work)
    arrays = extreme_rays(equations, inequalities, work)
    return arrays and Generators(*(list(map(tuple, each.tolist())) for each in arrays))


def _plainly(
    equations: Sequence[HomogeneousPoint], inequalities: Sequence[HomogeneousPoint], work: float
) -> Generators | None:
    size = len(inequalities[0])
    lines = [tuple(int(i == j) for j in range(size)) for i in range(size)]
    rays: list[_Ray] = []
    seen = pointed = 0
    for number, normal in enumerate((*equations, *inequalities), -len(equations)):
        bit = 0 if number < 0 else 1 << number
        work -= size * (len(lines) + len(rays))
        if pivot := next((line for line in lines if _dot(normal, line)), None):
            lines.remove(pivot)
            pivot = pivot if _dot(normal, pivot) > 0 else tuple(-a for a in pivot)
            lines = [_cancel(pivot, line, normal) for line in lines]
            rays = [_Ray(_cancel(pivot, vector, normal), tight | bit) for vector, tight in rays]
            if bit:
                rays.append(_Ray(pivot, seen))
                pointed += 1
        else:
            rays, work = _cut(rays, normal, bit, pointed - 2, work)
        if work < 0:
            return None
        seen |= bit
    return Generators(lines, [ray.vector for ray in rays])


def _cut(
    rays: list[_Ray], normal: HomogeneousPoint, bit: int, least: int, work: float
) -> tuple[list[_Ray], float]:
    """The rays of the cone cut by normal·x ≥ 0, and the work left. Adjacent rays have at least
    `least` tight constraints in common."""
    slacks = [_dot(normal, ray.vector) for ray in rays]
    kept = [_Ray(v, tight | bit * (not s)) for (v, tight), s in zip(rays, slacks) if s >= 0]
    outside = [ray for ray, slack in zip(rays, slacks) if slack < 0]
    meeting: dict[int, int] = {}  # for each constraint, a mask of the rays that meet it
    for place, ray in enumerate(rays if outside else ()):
        for constraint in _bits(ray.tight):
            meeting[constraint] = meeting.get(constraint, 0) | 1 << place
    work -= 3 * sum(ray.tight.bit_count() for ray in rays) if outside else 0
    every = (1 << len(rays)) - 1
    for a in (ray for ray, slack in zip(rays, slacks) if slack > 0):
        near = [b for b in outside if (a.tight & b.tight).bit_count() >= least]
        for b in near:
            common = a.tight & b.tight
            if reduce(and_, map(meeting.__getitem__, _bits(common)), every).bit_count() == 2:
                kept.append(_Ray(_cancel(a.vector, b.vector, normal), common | bit))
        if (work := work - len(outside) - len(near) * 8 * len(normal)) < 0:
            break
    return kept, work


def _bits(mask: int) -> list[int]:
    found = []
    while mask:
        found.append(mask.bit_length() - 1)
        mask ^= 1 << found[-1]
    return found


def _dot(a: HomogeneousPoint, b: HomogeneousPoint) -> int:
    return sum(map(mul, a, b))


def _cancel(
    inside: HomogeneousPoint, other: HomogeneousPoint, normal: HomogeneousPoint
) -> HomogeneousPoint:
    """The primitive combination with slack 0 in which `other` has a positive coefficient."""
    p, q = _dot(normal, inside), _dot(normal, other)
    combined = [p * b - q * a for a, b in zip(inside, other)]
    divisor = gcd(*combined)
    return tuple(value // divisor for value in combined)
