"""The sparse method's part of a plan. Job folders store its fields, so they can never change."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from math import log2, prod

from latdist.methods.parts import RangedPart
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
    joined: int = 0
    """So many of the last variables are swept from the other end."""
    is_compiled: bool = True
    milestones: tuple[int, ...] = ()
    uncertainty: float = field(default=1.0, metadata={STORED_AS: "doubt"})

    @cached_property
    def size(self) -> int:
        return prod(cap + 1 for cap in self.system.caps[: self.depth])

    @property
    def least_seconds(self) -> float:
        return self.seconds / self.uncertainty

    @property
    def answer_bits(self) -> float:
        """Its weights alone: the number of points is far below the box's."""
        return sum(
            log2(abs(c.weight) or 1) * (c.upper or 0)
            for c in self.system.columns
            if abs(c.weight) > 1
        )

    def invariants(self) -> Invariants:
        yield from super().invariants()
        cut = len(self.system.columns) - self.joined
        yield 0 <= self.depth <= cut and self.joined >= 0, "the depth is out of range"
        yield self.ranged.slack_rows_across(cut) <= 1, "too many inequalities cross the join"
        yield self.uncertainty >= 1, "the price is out of range"

    def explain(self) -> Iterator[str]:
        yield (
            f"sweep {self.variables} under {counted(len(self.system.y), 'row')}, keeping only the "
            "states that can be completed"
        )
        if self.joined:
            yield f"sweep the last {self.joined} from the other end, and join the two lists"
        if not self.depth:
            yield "in one piece, as pieces could not merge their states"
