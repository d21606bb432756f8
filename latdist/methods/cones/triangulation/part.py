"""The triangulation's part of a plan. Job folders store its fields, so they can never change."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from latdist.geometry.vectors import Rows
from latdist.limits import MAX_SERIES_DEGREE
from latdist.merge import DamagedSum
from latdist.methods.cones.kernels.layout import MOST_DIMENSION
from latdist.methods.cones.triangulation.kernels.layout import MOST_LISTED
from latdist.methods.parts import WholePart
from latdist.plans import Expansion, Goal, Invariants, PartSum
from latdist.support.wording import counted, in_figures


@dataclass(frozen=True, kw_only=True)
class HullPart(WholePart):
    """It works from a polytope's vertices, in integer coordinates of its own dimension."""

    method = "triangulation"

    points: Rows
    """Each as (q·x, q), in lowest terms. They may include some that are no vertices."""
    found: Any = field(default=None, compare=False)
    """The volume, if the planner's trial finished. It is not stored."""

    @property
    def dimension(self) -> int:
        return len(self.points[0]) - 1

    def whole(self, vector: PartSum) -> Expansion | Fraction:
        (volume,) = vector
        if volume <= 0:
            raise DamagedSum("the volume is not positive")
        return Fraction(int(volume.numerator), int(volume.denominator))

    def invariants(self) -> Invariants:
        yield from super().invariants()
        yield len(set(map(len, self.points))) == 1, "a point has the wrong length"
        yield 0 < self.dimension < min(len(self.points), MOST_DIMENSION), "it has too few points"
        yield all(point[-1] > 0 for point in self.points), "a denominator is not positive"


@dataclass(frozen=True, kw_only=True)
class TriangulationPart(HullPart):
    """An index is one of `starts`: the simplices from it up to the next, in the order of
    `geometry/dictionary.py`. The points are placed from the last to the first."""

    goal: Goal
    starts: tuple[tuple[int, ...], ...]
    scale: int
    """The polytope is so many times the points' hull. For a series they then have denominator 1."""
    largest_listed: int
    """A simplex of a larger index is split. 0 for a volume."""
    simplices: int
    """An estimate, for a dry run."""

    @property
    def size(self) -> int:
        return len(self.starts)

    @property
    def yields(self) -> Goal:
        return self.goal

    def value(self, vector: PartSum) -> int:
        from latdist.methods.cones.triangulation.series import values

        return values(vector[0], 2, self.scale)[1]

    def whole(self, vector: PartSum) -> Expansion | Fraction:
        from latdist.methods.cones.triangulation.series import expansion

        return expansion(vector[0], self.scale) if self.goal == "series" else super().whole(vector)

    def explain(self) -> Iterator[str]:
        yield (
            f"cut the hull of {counted(len(self.points), 'point')} in dimension {self.dimension} "
            f"into about {in_figures(self.simplices)} simplices"
        )
        if self.goal == "volume":
            yield "add up their determinants"
        else:
            yield "list the points of each one's parallelepiped, or split it if they are many"

    def invariants(self) -> Invariants:
        yield from super().invariants()
        count, size, degrees = len(self.points), self.dimension + 1, [p[-1] for p in self.points]
        are_bases = all(len(s) == size and set(s) <= set(range(count)) for s in self.starts)
        yield are_bases and count > size and bool(self.starts), "a start is not a simplex"
        yield set(self.starts[0]) == set(range(count - size, count)), "it misses the root"
        if self.goal == "volume":
            yield (self.scale, self.largest_listed) == (1, 0), "its goal does not fit"
        else:
            yield 0 < self.largest_listed <= MOST_LISTED, "its largest index is out of range"
            yield sum(sorted(degrees)[-size:]) <= MAX_SERIES_DEGREE, "its degrees are too high"
            yield self.scale == 1 or (self.scale > 1 == max(degrees)), "its scale does not fit"
