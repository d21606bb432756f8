"""The descent's part of a plan. Job folders store its fields, so they can never change."""

from collections.abc import Iterator
from dataclasses import dataclass

from latdist.geometry.vectors import Rows
from latdist.methods.cones.triangulation.part import HullPart
from latdist.plans import Goal, Invariants
from latdist.support.wording import counted, in_figures


@dataclass(frozen=True, kw_only=True)
class DescentPart(HullPart):
    """It has one index, as pieces could not merge their faces."""

    variant = "descent"
    is_elastic = True

    rows: Rows
    """Forms that are at least 0 on the points, and include the facets."""
    faces: int
    """An estimate, for a dry run."""

    @property
    def size(self) -> int:
        return 1

    @property
    def yields(self) -> Goal:
        return "volume"

    def explain(self) -> Iterator[str]:
        yield (
            f"descend through about {in_figures(self.faces)} faces of a polytope with "
            f"{counted(len(self.points), 'point')} and {counted(len(self.rows), 'side')}"
        )

    def invariants(self) -> Invariants:
        yield from super().invariants()
        yield set(map(len, self.rows)) == {self.dimension + 1}, "a row has the wrong length"
