"""The sparse method's part of a plan. Job folders store its fields, so they can never change."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from math import log2, prod

from latdist.methods.common.parts import SystemPart
from latdist.plans import Demands, Vector
from latdist.support.wording import counted


@dataclass(frozen=True, kw_only=True)
class SparsePart(SystemPart):
    """An index is a value of the first `depth` variables, in lexicographic order.
    Row i asks for y_i − slack_i ≤ (A x)_i ≤ y_i, and every variable has an upper bound."""

    method = "sparse"
    is_elastic = is_sampled = True
    likes_long_chunks = True  # two chunks cannot merge their states

    slack: tuple[int, ...]
    depth: int

    @cached_property
    def size(self) -> int:
        return prod(cap + 1 for cap in self.system.caps[: self.depth])

    @property
    def answer_bits(self) -> float:
        """Its weights alone: the number of points is far below the box's."""
        return sum(
            log2(abs(c.weight) or 1) * (c.upper or 0)
            for c in self.system.columns
            if abs(c.weight) > 1
        )

    def demands(self) -> Demands:
        yield from super().demands()
        system = self.system
        yield all(system.rows), "a row is empty"
        yield all(column.upper is not None for column in system.columns), "a variable has no bound"
        yield (
            len(self.slack) == len(system.y) and min(self.slack, default=0) >= 0,
            "a slack is missing or negative",
        )
        yield 0 <= self.depth <= len(system.columns), "the depth is out of range"

    @property
    def vector_length(self) -> int:
        return 1

    def value(self, vector: Vector) -> int:
        (value,) = vector
        return value

    def explain(self) -> Iterator[str]:
        yield (
            f"sweep {self.variables} under {counted(len(self.system.y), 'row')}, keeping only the "
            "states that can be completed"
        )
