"""A polytope in integer coordinates of its own dimension, with nothing rounded.

The affine hull of t·P holds integer points only if t is a multiple of some step. Those of
s·step·P are then s·x0 + B·u for u in Z^d, and u lies in s times one polytope.
"""

from fractions import Fraction
from math import gcd

from latdist.geometry.lattices import dot, homogeneous_solutions, reduced
from latdist.geometry.ranges import Halfspace, Range
from latdist.geometry.vectors import Rows
from latdist.questions.dilations.interior import Geometry


def in_own_coordinates(geometry: Geometry) -> tuple[int, Rows]:
    """The step, and that polytope's inequalities."""
    problem = geometry.problem
    sides = {
        (key, sign): Halfspace(((key, sign),), sign * end)
        for sign, ends in ((-1, problem.lower), (1, problem.upper))
        for key, end in enumerate(ends)
        if end is not None
    }
    rows = enumerate(problem.constraints, problem.variables)
    sides |= {(key, 1): Halfspace(row.entries, row.y) for key, row in rows}
    tight = [Range(e, y, y) for side, (e, y, _) in sides.items() if side not in geometry.proper]
    step, origin, basis = homogeneous_solutions(tight, problem.variables)
    basis = basis and reduced(basis)

    limits: dict[tuple[int, ...], Fraction] = {}
    for entries, y, _ in map(sides.__getitem__, sorted(geometry.proper)):
        normal = [dot(entries, vector) for vector in basis]
        if divisor := gcd(*normal):
            key = tuple(a // divisor for a in normal)
            limit = Fraction(step * y - dot(entries, origin), divisor)
            limits[key] = min(limit, limits.get(key, limit))
    return step, tuple(
        (*(a * b.denominator for a in key), b.numerator) for key, b in limits.items()
    )
