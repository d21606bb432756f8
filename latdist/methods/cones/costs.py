"""What the cones cost, from the operations that a probe has tallied."""

from math import isqrt, log2
from typing import NamedTuple

from latdist.methods.cones.kernels import layout as at
from latdist.methods.cones.memory import KernelSetting, lanes_for
from latdist.methods.cones.walker import Walker
from latdist.planner import rates

LEAF_INDEX = 200
"""The largest index that is summed without splitting, for one vector of primes. Tests lower it."""
MOST_PERIOD = 2**16
"""The largest denominator of a vertex that the kernel tallies for a volume."""


class ConeCosts(NamedTuple):
    geometry_seconds: float
    vector_seconds: float
    """For each vector of primes."""
    bases: float
    leaves: float
    is_complete: bool = False
    """Whether every basis has been seen."""

    def seconds(self, primes: int) -> float:
        vectors = lanes_for(primes) / at.WIDTH
        return self.geometry_seconds + self.vector_seconds * vectors + rates.PRIME * primes


def with_largest_leaf(setting: KernelSetting, memory: int) -> KernelSetting:
    """Set `leaf` within the memory. A count's falls with the number of primes, since a split is
    shared by all of them and a class is not."""
    leaf = LEAF_INDEX
    if setting.goal == at.COUNT:
        leaf = max(1, leaf // isqrt(setting.lanes // at.WIDTH))
    elif setting.goal == at.VOLUME:
        leaf = MOST_PERIOD if setting.primes else 0
    while leaf > 1 and setting._replace(leaf=leaf).bytes > memory:
        leaf //= 2
    return setting._replace(leaf=leaf)


def reading_seconds(d: int, periods: int, degree: int) -> float:
    """From the tally to the series."""
    return rates.SERIES_TERM * degree * periods * (d + 1)


def rational_seconds(survey: ConeCosts, d: int) -> float:
    """For a volume that is summed in fractions, which grow with the number of bases."""
    return survey.seconds(1) + survey.bases * (
        exact_cone_seconds(d) + rates.FRACTION_SUM * d * log2(survey.bases)
    )


def residue_seconds(cones: float, primes: int) -> float:
    """For the cones of a volume that are left to Python, and for the primes themselves."""
    return rates.EXACT_CONE * primes * (cones + 1 + primes / 1000)


def pivot_seconds(d: int, count: int) -> float:
    return rates.PIVOT + rates.PIVOT_ENTRY * count * d


def dictionary_seconds(d: int, count: int) -> float:
    """To compute one dictionary of `count` inequalities in Python."""
    return rates.EXACT_DICTIONARY + rates.EXACT_ENTRY * count * d


def exact_cone_seconds(d: int) -> float:
    return rates.EXACT_CONE * (1 + d * d / 16)


def descent_seconds(d: int) -> float:
    return rates.DESCENT * (1 + d * d / 100)


def sampling_seconds(probe: Walker, d: int, count: int, samples: int, pivots: int = 0) -> float:
    steps = samples * (2 * d + 4) + pivots
    return steps * pivot_seconds(d, count) + probe.steps_taken * dictionary_seconds(d, count)


def extrapolated(probe: Walker, d: int, count: int, bases: float) -> ConeCosts:
    """The probe's tally, scaled up to this number of bases."""
    tally = probe.tally.tolist()
    leaves, splits, classes = tally[at.LEAVES], tally[at.SPLITS], tally[at.CHARACTER_COUNT]
    products = leaves * (d + 4) ** 2 + classes * d + tally[at.POLE_WORK] + splits * 2 * d * d
    products = products if probe.goal != at.VOLUME else tally[at.BASES] * (4 * d + 20)
    walking = 3 * tally[at.BASES] * pivot_seconds(d, count)
    seconds = rates.CLASS_ENTRY * classes * d
    seconds += rates.REDUCTION_CUBE * splits * (d + 1) ** 3 + walking
    seconds += probe.exact_cones * exact_cone_seconds(d)
    seconds += probe.exact_steps * dictionary_seconds(d, count)
    share = bases / tally[at.BASES]
    seconds, products, leaves = (min(each * share, 1e250) for each in (seconds, products, leaves))
    return ConeCosts(seconds, rates.VECTOR_PRODUCT * products, bases, leaves)
