"""The tally of a range of cubes."""

from collections import Counter

from latdist.merge import Tally
from latdist.methods.search.branching.caching import sums
from latdist.methods.search.branching.caching.circuit import Circuit
from latdist.methods.search.branching.caching.points import recorded
from latdist.methods.search.branching.caching.search import Search
from latdist.methods.search.branching.summing.moments import moments
from latdist.partition import Chunk
from latdist.plans import PartSum


def _written(tally: Counter[int]) -> PartSum:
    return (Tally({(key,): ways for key, ways in tally.items() if ways}),)


def sum_of(search: Search) -> PartSum:
    """Of a search that is done."""
    return _written(
        moments(Circuit(search)) if search.network.aim.kind == "means" else search.tally
    )


class Sum(sums.Sum):
    def _sum(self, chunk: Chunk) -> PartSum:
        part, total = self._part, Counter[int]()
        if part.aim.kind != "means":
            return _written(self._tally(chunk))
        for cube in self._cubes[chunk.start : chunk.stop]:
            for search in recorded(self._network, part.degree_weight, part.memory, cube):
                total.update(moments(Circuit(search)))
        return _written(total)
