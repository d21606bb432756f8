"""What the cones cost, from a sample of the bases and random descents through their splitting."""

from collections import Counter
from math import comb, isqrt, log2
from typing import NamedTuple

from latdist.geometry.vectors import Rows
from latdist.kernels.cones import layout as at
from latdist.methods.cones.memory import Setting, lanes_for
from latdist.methods.cones.polytope import root_of
from latdist.methods.cones.walker import Walker
from latdist.plans import saturated

LEAF_INDEX = 200
"""The largest that is worth summing as it is, for one vector of primes. Tests lower it."""
FEW_BASES = 512
MOST_PERIOD = 2**16
"""Of a vertex that the kernel tallies for a volume."""

_ENTRY = 2.2e-9  # of the tableau, in a pivot
_PRODUCT = 3.2e-9  # modular, for one vector of primes
_CLASS_ENTRY = 3.0e-9
_REDUCTION = 12e-9  # times d³
_EXACT_ENTRY = 1.5e-6
_EXACT_CONE = 60e-6
_READING = 0.1e-6
_FRACTION = 2e-6
_DESCENT = 50e-6
_DEPTH = 4  # of one that is made in Python, roughly
_DESCENT_SHARE = 0.03
_LEAST_DESCENDING, _MOST_DESCENDING = 0.006, 0.3
_EXACT_DESCENTS = 12
_COLLISIONS = 24
_FIRST_SAMPLES = 128
_FIRST_BASES = 8
_CLEARLY = 4  # times the rival's time, which an error of the sample would not explain


class Survey(NamedTuple):
    geometry_seconds: float
    vector_seconds: float
    """For each vector of primes."""
    bases: float
    leaves: float
    is_complete: bool = False
    """Whether every basis has been seen."""

    def seconds(self, primes: int) -> float:
        return self.geometry_seconds + self.vector_seconds * lanes_for(primes) / at.WIDTH


def with_largest_leaf(setting: Setting, memory: int) -> Setting:
    """With more primes, splitting is cheaper by comparison; but a series avoids it if it can."""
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
    return _READING * degree * periods * (d + 1)


def rational_seconds(survey: Survey, d: int) -> float:
    """For a volume that is summed in fractions, which grow with the number of bases."""
    return survey.seconds(1) + survey.bases * (
        exact_cone_seconds(d) + _FRACTION * d * log2(survey.bases)
    )


def residue_seconds(cones: float, primes: int) -> float:
    """For the cones of a volume that are left to Python, and for the primes themselves."""
    return _EXACT_CONE * primes * (cones + 1 + primes / 1000)


def pivot_seconds(d: int, count: int) -> float:
    return 120e-9 + _ENTRY * count * d


def dictionary_seconds(d: int, count: int) -> float:
    """Finding one in Python."""
    return 50e-6 + _EXACT_ENTRY * count * d


def exact_cone_seconds(d: int) -> float:
    return _EXACT_CONE * (1 + d * d / 16)


def sampling_seconds(probe: Walker, d: int, count: int, samples: int, pivots: int = 0) -> float:
    steps = samples * (2 * d + 4) + pivots
    return steps * pivot_seconds(d, count) + 3 * probe.exact_steps * dictionary_seconds(d, count)


def survey(probe: Walker, rows: Rows, rival: float, allowance: float) -> Survey | None:
    """None if it cannot beat the rival's time. It takes about the allowance at most."""
    d, count, root = len(rows[0]) - 1, len(rows), root_of(rows)
    probe.move_to(root)
    probe.walk(budget=_FIRST_BASES)
    if _priced(probe, d, count, probe.tally[at.BASES]).seconds(1) > _CLEARLY * rival:
        return None
    is_slow = probe.exact_cones > 0
    probe.forget()
    probe.move_to(root)
    exact_step = dictionary_seconds(d, count) + exact_cone_seconds(d)
    few = max(FEW_BASES, 4 * count)
    few = min(few, 1 + int(allowance / exact_step)) if is_slow else few
    if probe.walk(budget=few) == at.EXHAUSTED:
        bases = probe.tally[at.BASES]
        while _wants_descents(probe, d, count, bases, rival):
            probe.move_to(root)
            probe.walk()
        return _priced(probe, d, count, bases)._replace(is_complete=True)

    first = _priced(probe, d, count, 1).seconds(1)
    bases = _number_of_bases(probe, d, count, _CLEARLY * rival / first, allowance)
    if bases is None:
        return None
    # The first bases in the walk's order are all neighbours, so they are no fair sample.
    probe.forget()
    while _wants_descents(probe, d, count, bases := max(bases, few), rival):
        probe.wander(1)
        probe.walk(budget=1)
    return _priced(probe, d, count, bases)


def _wants_descents(probe: Walker, d: int, count: int, bases: float, rival: float) -> bool:
    """Their weights vary widely, so a longer job gets more."""
    made = probe.tally[at.BASES]
    if made < (_EXACT_DESCENTS if probe.exact_cones or bases > made else 1):
        return True
    if not (probe.tally[at.CHARACTER_COUNT] or probe.exact_cones):
        return False
    each = _DESCENT * (1 + d * d / 100) + _DEPTH * exact_cone_seconds(d) * bool(probe.exact_cones)
    allowance = _DESCENT_SHARE * min(_priced(probe, d, count, bases).seconds(1), rival)
    return made * each < min(max(allowance, _LEAST_DESCENDING), _MOST_DESCENDING)


def _number_of_bases(
    probe: Walker, d: int, count: int, most: float, allowance: float
) -> float | None:
    """Among n uniform samples of N bases, about n²/2N pairs are equal. None if N is too large."""
    seen: Counter[int] = Counter()
    samples = pairs = 0
    while pairs < _COLLISIONS and sampling_seconds(probe, d, count, samples) < allowance:
        for key in probe.wander(max(_FIRST_SAMPLES, samples // 4)):
            samples, pairs = samples + 1, pairs + seen[key]
            seen[key] += 1
        if samples * (samples - 1) / (2 * (pairs + 4)) > most:
            return None
    # McMullen's bound on the vertices of a simple polytope
    ceiling = saturated(comb(count - (d + 1) // 2, d // 2) + comb(count - d // 2 - 1, (d - 1) // 2))
    return min(ceiling, samples * (samples - 1) / (2 * pairs)) if pairs else ceiling


def _priced(probe: Walker, d: int, count: int, bases: float) -> Survey:
    """For so many bases like those that have been probed."""
    tally = probe.tally.tolist()
    leaves, splits, classes = tally[at.LEAVES], tally[at.SPLITS], tally[at.CHARACTER_COUNT]
    products = leaves * (d + 4) ** 2 + classes * d + tally[at.POLE_WORK] + splits * 2 * d * d
    products = products if probe.goal != at.VOLUME else tally[at.BASES] * (4 * d + 20)
    seconds = _CLASS_ENTRY * classes * d
    seconds += _REDUCTION * splits * (d + 1) ** 3 + 3 * tally[at.BASES] * pivot_seconds(d, count)
    seconds += probe.exact_cones * exact_cone_seconds(d)
    seconds += probe.exact_steps * dictionary_seconds(d, count)
    share = bases / tally[at.BASES]
    seconds, products, leaves = (min(each * share, 1e250) for each in (seconds, products, leaves))
    return Survey(seconds, _PRODUCT * products, bases, leaves)
