"""The sparse method's part of a plan. Job folders store its fields, so they can never change."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from math import log2, prod

from latdist.methods.parts import RangedPart
from latdist.methods.sweep.costs import shared_speedup
from latdist.methods.sweep.sparse.steps import Steps
from latdist.plans import STORED_AS, Invariants
from latdist.support.wording import counted


@dataclass(frozen=True, kw_only=True)
class SparsePart(RangedPart):
    """An index is a value of the first `depth` variables, in lexicographic order. The later fields
    only say how to find a chunk's sum."""

    method = "sparse"
    is_elastic = True
    likes_long_chunks = True  # two chunks cannot merge their states

    depth: int
    backward: int = field(default=0, metadata={STORED_AS: "joined"})
    """For a meet in the middle: how many of the last variables are swept from the end."""
    is_compiled: bool = True
    milestones: tuple[int, ...] = ()
    uncertainty: float = field(default=1.0, metadata={STORED_AS: "doubt"})
    shortfall: float = field(default=1.0, compare=False)
    """The factors by which its cost may be too high and too low. The second is not stored."""

    @cached_property
    def size(self) -> int:
        return prod(cap + 1 for cap in self.system.caps[: self.depth])

    @property
    def seconds_range(self) -> tuple[float, float]:
        return self.seconds / self.uncertainty, self.seconds * self.shortfall

    @cached_property
    def can_be_shared(self) -> bool:
        """A chunk's own row has small numbers, so it suits the kernel if the part does."""
        steps = len(self.system.columns) - self.backward
        halves = [Steps(self.ranged, steps), Steps(self.ranged.turned(), self.backward)]
        return self.is_compiled and all(each.suit_kernel for each in halves)

    def speedup(self, threads: int) -> float:
        steps = len(self.system.columns)
        return shared_speedup(self.seconds, steps, threads) if self.is_compiled else 1.0

    @property
    def answer_bits(self) -> float:
        """From the weights alone, as the box would far overstate the number of points."""
        return sum(
            log2(abs(c.weight) or 1) * (c.upper or 0)
            for c in self.system.columns
            if abs(c.weight) > 1
        )

    def invariants(self) -> Invariants:
        yield from super().invariants()
        cut = len(self.system.columns) - self.backward
        yield 0 <= self.depth <= cut and self.backward >= 0, "the depth is out of range"
        yield self.ranged.slack_rows_across(cut) <= 1, "too many inequalities cross the middle"
        yield self.uncertainty >= 1, "the uncertainty is out of range"

    def explain(self) -> Iterator[str]:
        yield (
            f"sweep {self.variables} under {counted(len(self.system.y), 'row')}, keeping only the "
            "states that can be completed"
        )
        if self.backward:
            yield f"sweep the last {self.backward} from the other end, and meet in the middle"
        if not self.depth:
            yield "in one piece, as pieces could not merge their states"
