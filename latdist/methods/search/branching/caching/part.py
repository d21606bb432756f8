"""The search's part of a plan. Job folders store its fields, so they can never change."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from math import inf

from latdist.methods.parts import RangedPart
from latdist.methods.search.branching.caching.aims import COUNT, Aim
from latdist.methods.search.branching.caching.carried import can_search
from latdist.methods.search.branching.caching.cubes import LEAF, Splits, is_tree
from latdist.plans import Invariants, PartSum
from latdist.support.wording import counted

MOST_DEGREE_WEIGHT = 100.0


@dataclass(frozen=True, kw_only=True)
class CachingPart(RangedPart):
    """An index is a cube: a leaf of `splits`. The later fields only say how to count one."""

    method, variant = "branching", "caching"
    is_elastic = True

    splits: Splits
    carried: tuple[int, ...]
    degree_weight: float
    """What a live neighbour adds to a variable's score. Its place in the order adds 0 to 1."""
    aim: Aim = COUNT
    found: PartSum | None = field(default=None, compare=False)
    """Its whole sum, if the planner's trial finished. It is not stored."""

    @cached_property
    def size(self) -> int:
        return self.splits.count(LEAF)

    @property
    def seconds_range(self) -> tuple[float, float]:
        if self.tried_seconds and self.found is None:
            return min(self.tried_seconds, self.seconds), inf
        return self.seconds, self.seconds

    def invariants(self) -> Invariants:
        yield from super().invariants()
        yield (self.aim == COUNT) == (self.yields == "count"), "it has the wrong aim"
        rows = range(len(self.system.y))
        yield is_tree(self.splits, self.system.caps), "its cubes do not make a tree"
        yield list(self.carried) == [r for r in rows if r in self.carried], "it carries no such row"
        yield can_search(self.ranged, self.carried), "its numbers are out of range"
        yield 0 <= self.degree_weight <= MOST_DEGREE_WEIGHT, "its branching rule is out of range"

    def explain(self) -> Iterator[str]:
        rows = counted(len(self.system.y), "row")
        yield f"branch on {self.variables} under {rows}, and cache the components that are left"
        if long := len(self.carried) - self.aim.is_tallied:
            yield f"carry {counted(long, 'long row')} along in a polynomial"
