"""About how many states a sweep of histograms has, without making any.

Between two lines, the states are nearly all the partitions that obey a few bounds on each c_l and
on each tail c_l + c_(l+1) + …, and a table over (c_l, tail) counts those. All of it is floating
point, and only a cost estimate depends on it.
"""

from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from latdist.methods.sweep.histogram.steps import Histogram, TableLine

# About so many lines, and greatest needs of a graph, are counted. The rest are interpolated.
_COUNTED_LINES, _COUNTED_NEEDS = 9, 5


class _Bounds(NamedTuple):
    """On each level's c, and on its tail."""

    least: Sequence[int]
    most: Sequence[int]
    least_tail: Sequence[int]
    most_tail: Sequence[int]


def states_after(histogram: Histogram, lines: list[TableLine]) -> np.ndarray:
    """The estimated number of states after each line."""
    total = sum(histogram.members)
    by_number = np.linspace(0, len(lines) - 1, _COUNTED_LINES // 2)
    placed = np.cumsum(histogram.lines or histogram.members)
    by_amount = placed.searchsorted(np.linspace(0, 0.9 * total, _COUNTED_LINES))
    counted = sorted({*by_number.astype(int).tolist(), *by_amount.tolist()})
    count = _of_table if histogram.lines else _of_graph
    logarithms = [np.log1p(count(histogram, lines[number], number + 1)) for number in counted]
    return np.exp(np.interp(range(len(lines)), counted, logarithms))


def _of_table(histogram: Histogram, line: TableLine, done: int) -> float:
    heights, amounts = histogram.heights, histogram.lines[:done]
    if histogram.is_binary:
        needs = np.array(histogram.members[::-1])
        for amount in amounts:  # serving the greatest needs leaves the least tails (Ryser)
            needs[-amount:] -= 1
            needs.sort()
        least = heights[done:] + [0] * done
        tails = _tails([int(np.count_nonzero(needs > level)) for level in range(len(heights))])
    else:
        least, tails = [0] * len(heights), [tail - sum(amounts) for tail in _tails(heights)]
    return _partitions(_Bounds(least, heights, tails, line.spare))


def _of_graph(histogram: Histogram, line: TableLine, done: int) -> float:
    """Summed over the greatest need that is left, as no vertex taken out so far needed less."""
    taken, rest = histogram.members[:done], histogram.members[done:]
    if len(rest) < 2:
        return 1.0
    heights, total = histogram._replace(members=rest).heights, sum(histogram.members)
    greatest = min(rest[0], len(rest) - 1) if histogram.is_binary else rest[0]
    least = heights[done:] + [0] * done if histogram.is_binary else [0] * len(heights)
    least_tails = [tail - sum(taken) for tail in _tails(heights)]
    needs = sorted({*np.linspace(1, greatest, _COUNTED_NEEDS).round().astype(int).tolist()})
    counts = []
    for need in needs:
        edges = sum(max(need, d - k if histogram.is_binary else 0) for k, d in enumerate(taken))
        lowest = [max(c, 1) for c in least[:need]]
        counts.append(
            _partitions(_Bounds(lowest, heights, least_tails, [total - 2 * edges] * need))
        )
    return np.interp(range(1, greatest + 1), needs, counts).sum() / 2  # totals are even


def _tails(heights: Sequence[int]) -> list[int]:
    return list(accumulate(reversed(heights)))[::-1]


def _partitions(bounds: _Bounds) -> float:
    """The number of sequences c_1 ≥ c_2 ≥ … within the bounds."""
    ways, offset = np.ones((1, 1)), 0  # by the last c, and the tail less the offset
    for least, most, least_tail, most_tail in reversed(list(zip(*bounds))):
        ways, (tallest, tails) = ways.cumsum(axis=0), ways.shape
        # Reading the array back with rows one cell shorter shifts row c by c: c joins the tail.
        padded = np.zeros((most + 1, tails + most + 1))
        padded[least:tallest, :tails] = ways[least : most + 1]
        padded[max(least, tallest) :, :tails] = ways[-1]
        shifted = padded.ravel()[: -most - 1].reshape(most + 1, -1)
        first = max(0, least_tail - offset)
        ways, offset = shifted[:, first : max(0, most_tail - offset + 1)], offset + first
        if not ways.size:
            return 0.0
    return float(ways.sum())
