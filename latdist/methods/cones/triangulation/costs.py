"""What a triangulation costs, from the number of its simplices and the lengths of their indices."""

from collections.abc import Mapping
from math import log2

from latdist.methods.cones.costs import dictionary_seconds, pivot_seconds
from latdist.methods.cones.triangulation.kernels.layout import MOST_LISTED
from latdist.methods.cones.triangulation.walker import LEAF_INDEX
from latdist.planner import rates

_PIVOTS, _EXACT_PIVOTS = 6, 2  # a simplex's ratio tests and pivots, in the kernel; in Python
_SHORTER_BITS = 2.5  # by which a child's index falls below Minkowski's bound, as measured
_WORD_BITS = 62


def walking_seconds(size: int, count: int, bits: int) -> float:
    """For one simplex among `count` points."""
    if bits > _WORD_BITS:
        return _EXACT_PIVOTS * dictionary_seconds(size, count)
    return _PIVOTS * pivot_seconds(size, count)


def listing_seconds(size: int, bits: float) -> float:
    return rates.LISTED_ENTRY * size * (0.75 * 2**bits + 2 * size * min(bits, 4))


def splitting_seconds(size: int, bits: float) -> float:
    d, leaves = size - 1, 1.0
    while bits > log2(LEAF_INDEX):
        bits, leaves = bits * (d - 1) / d - _SHORTER_BITS, min(leaves * d, 1e100)
    leaf = rates.SPLIT_PRODUCT * (2 ** max(bits, 0) * 3 * d + d**3 * 6 + 400)
    return size * (dictionary_seconds(size, 3 * size) + leaves * leaf)


def largest_listed(size: int, is_lattice: bool) -> int:
    """From where on splitting is faster. Only a lattice simplex can be split."""
    lengths = range(1, MOST_LISTED.bit_length())
    slower = (n for n in lengths if listing_seconds(size, n + 1) > splitting_seconds(size, n + 1))
    return 1 << next(slower, lengths[-1]) if is_lattice else MOST_LISTED


def mean_seconds(size: int, count: int, lengths: Mapping[int, int], listed: int) -> float:
    """For one simplex, from a sample of the indices' bit lengths. `listed` is 0 for a volume."""

    def each(bits: int) -> float:
        summing = listing_seconds if 1 << bits <= 2 * listed else splitting_seconds
        return walking_seconds(size, count, bits) + (summing(size, bits) if listed else 0)

    return sum(each(bits) * n for bits, n in lengths.items()) / sum(lengths.values())
