"""What the cones cost, from a sample of the bases and random descents through their splitting."""

from collections import Counter
from math import comb, isqrt, log2
from typing import NamedTuple

from latdist.geometry.vectors import Rows
from latdist.methods.cones.kernels import layout as at
from latdist.methods.cones.memory import KernelSetting, lanes_for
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
_PRIME = 0.2e-3  # finding it, its root of unity and its tables
_READING = 0.1e-6
_FRACTION = 2e-6
_DESCENT = 50e-6
_DESCENT_SHARE = 0.03
_LEAST_DESCENDING, _MOST_DESCENDING = 0.006, 0.3
_LEAST_DESCENTS = 12
_COLLISIONS = 12
_FIRST_SAMPLES = 128
_GROWTH = 24
_HOPELESS = 1e9
_LONE_DESCENT = 100  # by which one may be further off
_CLEARLY = 4  # times the incumbent's time, which an error of the sample would not explain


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
        return self.geometry_seconds + self.vector_seconds * vectors + _PRIME * primes


def with_largest_leaf(setting: KernelSetting, memory: int) -> KernelSetting:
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


def rational_seconds(survey: ConeCosts, d: int) -> float:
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
    return steps * pivot_seconds(d, count) + probe.steps_taken * dictionary_seconds(d, count)


def survey(probe: Walker, rows: Rows, incumbent: float, allowance: float) -> ConeCosts | None:
    """None if it cannot beat the incumbent's time. It takes about the allowance at most."""
    d, count, root = len(rows[0]) - 1, len(rows), root_of(rows)
    # Each walk is longer than the last, if that one shows it to be affordable.
    budget, few = 1, max(FEW_BASES, 4 * count)
    while True:
        probe.forget()
        probe.move_to(root)
        spent, outcome = _python_seconds(probe, d, count), probe.walk(budget=budget)
        seen, each = probe.tally[at.BASES], (_python_seconds(probe, d, count) - spent) / budget
        if outcome == at.EXHAUSTED:
            while _wants_descents(probe, d, count, seen, incumbent, allowance):
                probe.move_to(root)
                probe.walk()
            return _priced(probe, d, count, seen)._replace(is_complete=True)
        so_far = _priced(probe, d, count, seen).seconds(1)
        if so_far > _CLEARLY * incumbent * (_LONE_DESCENT if budget == 1 else 1):
            return None
        longer = min(few, budget * _GROWTH, int(allowance / (each + 1e-9)))
        if longer < 2 * budget or so_far > _HOPELESS:
            break
        budget = longer

    bases = _number_of_bases(probe, d, count, _CLEARLY * incumbent * seen / so_far, allowance)
    if bases is None:
        return None
    if so_far <= _HOPELESS:
        # The first bases in the walk's order are all neighbours, so they are no fair sample.
        probe.forget()
        while _wants_descents(probe, d, count, max(bases, seen), incumbent, allowance):
            probe.wander(1)
            probe.walk(budget=1)
    return _priced(probe, d, count, max(bases, seen))


def _python_seconds(probe: Walker, d: int, count: int) -> float:
    steps = probe.steps_taken * dictionary_seconds(d, count)
    return steps + probe.cones_taken * exact_cone_seconds(d)


def _wants_descents(
    probe: Walker, d: int, count: int, bases: float, incumbent: float, allowance: float
) -> bool:
    """Their weights vary widely, so a longer job gets more."""
    made, spent = probe.tally[at.BASES], _python_seconds(probe, d, count)
    if made < min(_LEAST_DESCENTS, bases):
        return not made or spent < 3 * allowance
    if not (probe.tally[at.CHARACTER_COUNT] or probe.exact_cones):
        return False
    share = _DESCENT_SHARE * min(_priced(probe, d, count, bases).seconds(1), incumbent)
    spent += made * _DESCENT * (1 + d * d / 100)
    return spent < min(max(share, _LEAST_DESCENDING), _MOST_DESCENDING)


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


def _priced(probe: Walker, d: int, count: int, bases: float) -> ConeCosts:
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
    return ConeCosts(seconds, _PRODUCT * products, bases, leaves)
