"""A polytope in integer coordinates of its own dimension, with nothing rounded.

The affine hull of t·P holds integer points only if t is a multiple of some step. Those of
s·step·P are then s·x0 + B·u for u in Z^d, and u lies in s times one polytope.
"""

from latdist.geometry.lattices import homogeneous_solutions, in_coordinates, reduced
from latdist.geometry.ranges import Halfspace, Range
from latdist.geometry.vectors import Rows
from latdist.problems.interior import Geometry


class AffineHull:
    def __init__(self, geometry: Geometry) -> None:
        """The polytope must not be empty."""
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
        self.step, self._origin, self._basis = homogeneous_solutions(tight, problem.variables)
        self._sides = [sides[side] for side in sorted(geometry.proper)]

    def inequalities(self) -> Rows:
        """The polytope's inequalities in the coordinates u."""
        sides = (side._replace(limit=self.step * side.limit) for side in self._sides)
        limits = in_coordinates(sides, self._origin, self._basis and reduced(self._basis))
        return tuple((*(a * b.denominator for a in key), b.numerator) for key, b in limits.items())
