"""The part of a plan for a sweep's means. Job folders store its fields, so they can never
change."""

from collections.abc import Iterator
from dataclasses import dataclass

from latdist.methods.parts import RangedPart
from latdist.methods.sweep.sparse.steps import Steps
from latdist.plans import Goal, Invariants, PartSum


@dataclass(frozen=True, kw_only=True)
class SparseMeansPart(RangedPart):
    """It has one index. Its sum is the count, and then each column's sum."""

    method, variant = "sparse", "means"
    is_elastic = True

    order: tuple[int, ...]
    """Where each column's sum goes among the numbers that it yields."""

    @property
    def size(self) -> int:
        return 1

    @property
    def vector_length(self) -> int:
        return 1 + len(self.order)

    @property
    def yields(self) -> Goal:
        return "numbers"

    def numbers(self, vector: PartSum) -> list[int]:
        return [vector[0], *(moment for _, moment in sorted(zip(self.order, vector[1:])))]

    def invariants(self) -> Invariants:
        yield from super().invariants()
        yield sorted(self.order) == list(range(len(self.system.columns))), "its order is not one"
        yield not self.is_signed and Steps(self.ranged).fit_words, "its numbers are out of range"

    def explain(self) -> Iterator[str]:
        yield f"sweep {self.variables} forward and back, for the sum of each"
