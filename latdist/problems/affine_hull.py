"""A polytope in integer coordinates of its own dimension, with nothing rounded.

The affine hull of t·P holds integer points only if t is a multiple of some step. Those of
s·step·P are then s·x0 + B·u for u in Z^d, and u lies in s times one polytope.
"""

from collections.abc import Sequence
from functools import cached_property
from math import gcd
from typing import NamedTuple

from flint import fmpz_mat

from latdist.geometry.lattices import homogeneous_solutions, in_coordinates, reduced, rows_of
from latdist.geometry.ranges import Halfspace, Range
from latdist.geometry.vectors import Rows
from latdist.geometry.vertices import generators, vertices_of
from latdist.limits import MAX_HULL_WORK
from latdist.problems.hulls import outermost_first
from latdist.problems.interior import Geometry
from latdist.problems.polynomials import Expression
from latdist.problems.problem import Problem


class AffineHull:
    def __init__(self, source: Geometry | Problem) -> None:
        """From the geometry of a polytope that is not empty, or from a problem that has points."""
        self.problem = source.problem if isinstance(source, Geometry) else source
        tight, self._sides = _sides(source) if isinstance(source, Geometry) else (_span(source), [])
        self.step, self._origin, self._basis = homogeneous_solutions(tight, self.problem.variables)
        self.dimension = len(self._basis)
        self._generators: Rows | None = None
        self._tried = 0.0

    @cached_property
    def _reduced(self) -> list[list[int]]:
        return self._basis and reduced(self._basis)

    @property
    def gram(self) -> int:
        """The square of the Euclidean volume of one cell of its lattice."""
        shown = self.problem.variables - self.problem.auxiliary
        basis = fmpz_mat([vector[:shown] for vector in self._basis])
        return int((basis * basis.transpose()).det())

    @cached_property
    def inequalities(self) -> Rows:
        """In the coordinates u. There are none if the problem has points."""
        sides = (side._replace(limit=self.step * side.limit) for side in self._sides)
        limits = in_coordinates(sides, self._origin, self._reduced)
        return tuple((*(a * b.denominator for a in key), b.numerator) for key, b in limits.items())

    def generators(self, work: float) -> Rows | None:
        """Points whose hull it is, each as (q·u, q) in lowest terms. None if finding them takes
        more than about `work` steps of the double description method."""
        if self.problem.points:
            return self._points
        if self._generators is None and (work := min(work, MAX_HULL_WORK)) > 2 * self._tried:
            found, self._tried = vertices_of([], self.forms(0) or (), work), work
            self._generators = (found and tuple(found)) or None
        return self._generators

    def forms(self, work: float) -> Rows | None:
        """Forms that are at least 0 on the generators, and include the facets. None likewise."""
        if not self.problem.points:
            return tuple((*(-a for a in row[:-1]), row[-1]) for row in self.inequalities)
        found = generators([], outermost_first(self._points), min(work, MAX_HULL_WORK))
        return found and tuple(found.rays)

    def images(self, points: Rows, variables: Sequence[int]) -> Rows:
        """Some of the problem's variables at these generators, with a denominator last."""
        lattice = [*self._reduced, self._origin]
        return tuple(
            (
                *(sum(a * vector[v] for a, vector in zip(point, lattice)) for v in variables),
                point[-1] * self.step,
            )
            for point in points
        )

    @cached_property
    def _points(self) -> Rows:
        lattice = fmpz_mat(
            [*([*vector, 0] for vector in self._reduced), [*self._origin, self.step]]
        )
        given = fmpz_mat(list(map(list, self.problem.points)))
        solution = (lattice * lattice.transpose()).solve(lattice * given.transpose())
        points = rows_of(solution.transpose().numer_denom()[0])
        return tuple(tuple(a // gcd(*point) for a in point) for point in points)


class Integrand(NamedTuple):
    """The expression's numerator is integrated over step·P, as a function on P."""

    hull: AffineHull
    expression: Expression


def _sides(geometry: Geometry) -> tuple[list[Range], list[Halfspace]]:
    """Those that always hold with equality, and the others."""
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
    return tight, [sides[side] for side in sorted(geometry.proper)]


def _span(problem: Problem) -> list[Range]:
    """The equations that the points satisfy."""
    kernel, count = fmpz_mat(list(map(list, problem.points))).nullspace()
    normals = [[a // gcd(*row) for a in row] for row in rows_of(kernel.transpose())[:count]]
    return [Range(tuple(enumerate(normal[:-1])), -normal[-1], -normal[-1]) for normal in normals]
