"""Random choices that are exactly fair, whatever the size of the numbers."""

import random
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from latdist.geometry.ranges import Empty
from latdist.jit.words import WORD_LIMIT
from latdist.problems.points.batches import Stream
from latdist.problems.systems.ranged import Ranged


class Chance:
    def __init__(self, seed: int | None) -> None:
        self._numbers = random.Random(seed)
        self.arrays = np.random.default_rng(self._numbers.getrandbits(128))

    def below(self, limits: Sequence[int] | np.ndarray) -> np.ndarray:
        """For each limit, a uniform integer in [0, limit)."""
        limits = np.asarray(limits, None if isinstance(limits, np.ndarray) else object)
        if limits.max(initial=1) < WORD_LIMIT:
            return self.arrays.integers(limits.astype(np.int64))
        draws = map(self._numbers.randrange, limits.ravel().tolist())
        return np.array(list(draws), object).reshape(limits.shape)

    def among(self, groups: np.ndarray, weights: np.ndarray, wanted: np.ndarray) -> np.ndarray:
        """For each wanted group, the index of a member drawn in proportion to its weight.
        The weights are Python's integers."""
        order = groups.argsort(kind="stable")
        first, last = (groups[order].searchsorted(wanted, side) for side in ("left", "right"))
        if len(open_ := np.flatnonzero(last - first > 1)):
            sums = np.concatenate([[0], weights[order].cumsum()])
            low, high = first[open_], last[open_]
            draws = sums[low] + self.below(sums[high] - sums[low]).astype(object)
            while len(undecided := np.flatnonzero(high - low > 1)):
                middle = (low[undecided] + high[undecided]) // 2
                is_above = sums[middle] <= draws[undecided]
                low[undecided[is_above]] = middle[is_above]
                high[undecided[~is_above]] = middle[~is_above]
            first[open_] = low
        return order[first]


def numbered(rows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The distinct rows, and which of them each row is."""
    order = np.lexsort(rows.T)
    is_first = np.ones(len(rows), bool)
    is_first[1:] = (rows[order[1:]] != rows[order[:-1]]).any(axis=1)
    numbers = np.empty(len(rows), np.int64)
    numbers[order] = is_first.cumsum() - 1
    return rows[order[is_first]], numbers


class Draws(NamedTuple):
    """A request for `size` independent random points of a system."""

    ranged: Ranged
    size: int
    chance: Chance

    def from_list(self, stream: Stream) -> np.ndarray:
        """Draw uniformly from a stream: one pass counts and a second picks. Raises Empty."""
        if not (total := sum(map(len, stream()))):
            raise Empty
        ranks, seen = self.chance.below(np.full(self.size, total)), 0
        points = np.zeros((self.size, len(self.ranged.system.columns)), np.int64)
        ranks = ranks[order := ranks.argsort()]
        for batch in stream():
            first, last = ranks.searchsorted([seen, seen + len(batch)])
            points[order[first:last]] = batch[ranks[first:last] - seen]
            seen += len(batch)
        return points
