"""The part of a plan for a table's means. Job folders store its fields, so they can never
change."""

from collections.abc import Iterator
from dataclasses import dataclass

from latdist.methods.sweep.histogram.part import HistogramPart
from latdist.plans import Goal, Invariants, PartSum


@dataclass(frozen=True, kw_only=True)
class HistogramMeansPart(HistogramPart):
    """Its sum is the count, and then each cell's."""

    variant = "means"

    cells: tuple[tuple[int, int], ...]
    """The sums of each one's line and of its member."""

    @property
    def can_be_shared(self) -> bool:
        return False

    def speedup(self, threads: int) -> float:
        return 1.0

    @property
    def vector_length(self) -> int:
        return 1 + len(self.cells)

    @property
    def yields(self) -> Goal:
        return "numbers"

    def numbers(self, vector: PartSum) -> list[int]:
        return list(vector)

    def invariants(self) -> Invariants:
        yield from super().invariants()
        lines, members = set(self.histogram.lines), set(self.histogram.members)
        yield (
            bool(lines) and all(a in lines and b in members for a, b in self.cells),
            "a cell is not the table's",
        )

    def explain(self) -> Iterator[str]:
        yield from super().explain()
        yield "go back with one of them marked, for the sum of each cell"
