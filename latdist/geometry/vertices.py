"""The least common denominator of a polytope's vertices, by Motzkin's double description method.

The cone {(x, h): h ≥ 0, a·x ≤ h·y} is cut out one constraint at a time. Its extreme rays, as
primitive integer vectors, are the vertices (x/h), so the period divides the lcm of their h.
"""

from collections.abc import Callable, Sequence
from functools import partial
from math import gcd
from typing import NamedTuple

from latdist.geometry.ranges import Halfspace, Range, halfspaces

_MAX_WORK = 40_000_000  # pairs and rays compared: some seconds

Vector = tuple[int, ...]


class _Ray(NamedTuple):
    vector: Vector
    tight: int
    """The inequalities that it meets with equality, as a bit mask."""


def vertex_denominators(
    rows: Sequence[Range], lower: Sequence[int | None], upper: Sequence[int | None]
) -> list[int] | None:
    """One for each vertex of a bounded polytope; None if there are too many to list."""
    size = len(lower) + 1
    constraints = sorted(halfspaces(rows, lower, upper), key=lambda row: not row.is_equation)
    if size * size * len(constraints) > _MAX_WORK:
        return None
    # To begin with, the cone is the half-space h ≥ 0, which is inequality 0.
    *lines, height = (tuple(int(i == j) for j in range(size)) for i in range(size))
    rays, seen, pointed, work = [_Ray(height, 0)], 1, 1, 0
    for number, row in enumerate(constraints, 1):
        slack, is_equation = partial(_slack, row), row.is_equation
        bit = 0 if is_equation else 1 << number
        if pivot := next((line for line in lines if slack(line)), None):
            lines.remove(pivot)
            pivot = pivot if slack(pivot) > 0 else tuple(-a for a in pivot)
            lines = [_cancel(pivot, line, slack) for line in lines]
            rays = [_Ray(_cancel(pivot, vector, slack), tight | bit) for vector, tight in rays]
            if not is_equation:
                rays.append(_Ray(pivot, seen))
                pointed += 1
        else:
            slacks = [slack(ray.vector) for ray in rays]
            inside = [ray for ray, value in zip(rays, slacks) if value > 0]
            outside = [ray for ray, value in zip(rays, slacks) if value < 0]
            fresh = [_Ray(v, tight | bit) for (v, tight), value in zip(rays, slacks) if not value]
            for a in inside:
                near = [b for b in outside if (a.tight & b.tight).bit_count() >= pointed - 2]
                for b in near:
                    common = a.tight & b.tight
                    if not any(
                        c.tight & common == common and c is not a and c is not b for c in rays
                    ):
                        fresh.append(_Ray(_cancel(a.vector, b.vector, slack), common | bit))
                work += len(outside) + len(near) * (len(rays) // 2 + size)
                if work > _MAX_WORK:
                    return None
            rays = fresh + inside  # an equation only gets here when it cuts nothing off
        seen |= bit
    return [ray.vector[-1] for ray in rays]


def _slack(row: Halfspace, vector: Vector) -> int:
    return row.limit * vector[-1] - sum(a * vector[variable] for variable, a in row.entries)


def _cancel(inside: Vector, other: Vector, slack: Callable[[Vector], int]) -> Vector:
    """The primitive combination with slack 0 in which `other` has a positive coefficient."""
    p, q = slack(inside), slack(other)
    combined = [p * b - q * a for a, b in zip(inside, other)]
    divisor = gcd(*combined)
    return tuple(value // divisor for value in combined)
