"""The branching method's part of a plan. Job folders store its fields, so they can never change."""

from collections.abc import Iterator
from dataclasses import dataclass

from latdist.geometry.vectors import Rows
from latdist.methods.parts import RangedPart
from latdist.methods.search.branching.kernels.layout import MOST_SIZE
from latdist.plans import Invariants
from latdist.support.wording import counted


@dataclass(frozen=True, kw_only=True)
class BranchingPart(RangedPart):
    """An index is a piece: the nodes at depth `cut` that `kernels/entry.py` hashes to it."""

    method = "branching"

    is_cover: bool
    cuts: Rows
    """Cutting planes: inequalities in the first few variables, which follow from the rows."""
    cut: int
    """The depth at which the tree is dealt into pieces."""
    pieces: int

    @property
    def size(self) -> int:
        return self.pieces

    def invariants(self) -> Invariants:
        from latdist.methods.search.branching.cover import cover_of
        from latdist.methods.search.branching.project_and_lift import can_lift

        yield from super().invariants()
        if self.is_cover:
            yield cover_of(self.ranged) is not None, "it is not a cover"
        else:
            yield can_lift(self.ranged, self.cuts), "its numbers are out of range"
            yield self.cut < len(self.system.columns), "the cut is too deep"
        yield (
            0 <= self.cut < MOST_SIZE and 0 < self.pieces < MOST_SIZE,
            "its pieces are out of range",
        )

    def explain(self) -> Iterator[str]:
        rows = counted(len(self.system.y), "row")
        if self.is_cover:
            yield f"cover {rows} with {self.variables}, always taking the row with fewest choices"
        else:
            cuts = f" and {counted(len(self.cuts), 'learnt cut')}" if self.cuts else ""
            yield f"give {self.variables} their values in turn, within {rows}{cuts}"
