"""The points in a range of pieces."""

from latdist.methods.search.branching.part import BranchingPart
from latdist.methods.search.branching.planner import Branching
from latdist.methods.search.branching.walk import Walk
from latdist.partition import Chunk


class Sum:
    def __init__(self, part: BranchingPart) -> None:
        self._part, self._tree = part, Branching(part.ranged, part.is_cover, part.cuts).tree()

    def __call__(self, chunk: Chunk) -> tuple[int]:
        return (Walk(self._tree).count(self._part.cut, self._part.pieces, chunk),)
