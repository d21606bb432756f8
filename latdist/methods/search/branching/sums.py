"""The points in a range of pieces."""

from latdist.methods.search.branching.cover import cover_of
from latdist.methods.search.branching.part import BranchingPart
from latdist.methods.search.branching.planner import Branching
from latdist.methods.search.branching.walk import Walk
from latdist.partition import Chunk


class Sum:
    def __init__(self, part: BranchingPart) -> None:
        cover = cover_of(part.ranged) if part.is_cover else None
        self._part, self._tree = part, Branching(part.ranged, cover, part.cuts).tree()

    def __call__(self, chunk: Chunk) -> tuple[int]:
        return (Walk(self._tree).count(self._part.cut, self._part.pieces, chunk),)
