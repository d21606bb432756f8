"""The points in a range of cubes."""

import hashlib
from collections import Counter
from functools import cache, cached_property

from latdist.methods.search.branching.caching import idle
from latdist.methods.search.branching.caching.cubes import Cube, cubes
from latdist.methods.search.branching.caching.network import Network
from latdist.methods.search.branching.caching.part import CachingPart
from latdist.methods.search.branching.caching.search import Search
from latdist.partition import Chunk
from latdist.plans import PartSum
from latdist.support import pacing
from latdist.support.digits import decimal, parse_integer


class Sum:
    def __init__(self, part: CachingPart) -> None:
        self._part = part

    @cached_property
    def _network(self) -> Network:
        return Network(self._part.ranged, self._part.carried, self._part.aim)

    @cached_property
    def _cubes(self) -> list[Cube]:
        return list(cubes(self._part.splits, self._part.system.caps))

    def __call__(self, chunk: Chunk) -> PartSum:
        if self._part.found is not None and chunk == (0, self._part.size):
            return self._part.found
        return self._sum(chunk)

    def _sum(self, chunk: Chunk) -> PartSum:
        return (self._tally(chunk).total(),)

    def _tally(self, chunk: Chunk) -> Counter[int]:
        part = self._part
        search = idle.take(part) or Search(self._network, part.degree_weight, part.memory)
        search.cache.allow(part.memory)
        total = _count(search, self._cubes[chunk.start : chunk.stop])
        if chunk != (0, part.size):
            idle.keep(search)
        return total


def _count(search: Search, own: list[Cube]) -> Counter[int]:
    """A journal gets the path that the search is on, without the cache."""
    pacer = pacing.current()

    @cache
    def name() -> str:
        network = search.network
        rule = search.degree_weight, network.carried.bias, network.aim.kind
        words = search.kernel.fingerprint, *rule, own
        return hashlib.sha256(repr(words).encode() + network.graph.data).hexdigest()[:32]

    done, total, is_under_way = 0, Counter[int](), False
    if (journal := pacer.journal) and journal.has_begun(name()):
        try:
            with journal.reopened() as (place, file):
                search.begin(own[place[0]])
                search.restore(file)
            total = Counter({key: parse_integer(ways) for key, ways in place[1]})
            done, is_under_way = place[0], True
        except OSError:
            pass
    for number in range(done, len(own)):
        if not is_under_way:
            search.begin(own[number])
        is_under_way = False
        while not search.run():
            pacer.share = (number + search.share) / len(own)
            if (journal := pacer.journal) and journal.is_due(0):
                place = [number, [[key, decimal(ways)] for key, ways in total.items()]]
                journal.save(name(), place, search.snapshot, pacer.share)
        total.update(search.tally)
    return total
