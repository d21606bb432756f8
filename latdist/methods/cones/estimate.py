"""Bound a polytope's count, series or volume, and estimate what its cones cost."""

import random
from functools import lru_cache, partial
from heapq import nlargest
from math import factorial, inf, lcm, prod

from latdist.errors import InputError
from latdist.geometry.primes import PRIME_BITS, SPARE_BITS, descending_primes, prime_count
from latdist.geometry.ranges import Empty
from latdist.geometry.vectors import Rows
from latdist.limits import MAX_ANSWER_BITS, MAX_SERIES_DEGREE
from latdist.methods.cones import costs
from latdist.methods.cones.bound import CountBound
from latdist.methods.cones.kernels import layout as at
from latdist.methods.cones.memory import KernelSetting, lanes_for
from latdist.methods.cones.part import ConesPart
from latdist.methods.cones.pieces import cut
from latdist.methods.cones.polytope import inequalities, rooted
from latdist.methods.cones.reading import common_denominator
from latdist.methods.cones.sums import GOALS, WALKERS
from latdist.methods.cones.survey import Surveyor
from latdist.planner.budget import FORM_SHARE, MOMENT
from latdist.planner.choice import Candidate, Choice
from latdist.plans import Goal
from latdist.problems.systems.factors import check_answer_bits
from latdist.problems.systems.presolve import Form
from latdist.support.divisors import divisors, totient

_PRIME_GAP = 64  # of the numbers k·order + 1 below 2^50, far more than one in so many is prime
_TINY_ORDER = 12  # of the roots of unity, when tests ask for tiny primes
_MARGIN = 4
"""The factor by which the denominator bound exceeds what a sample of the vertices shows. If the
whole sum exceeds even that, the job starts again."""
_SPARE_PERIOD_BITS = 8  # for each of d + 1 vertex denominators that a sample may have missed


class ConeEstimate:
    def __init__(
        self,
        rows: Rows,
        goal: Goal,
        most: int,
        choice: Choice,
        ceiling: float = inf,
    ) -> None:
        """Survey the cones. `most` is a first bound on the answer, which sizes the probe."""
        check_answer_bits(most.bit_length())
        self._rows, self._goal, self._choice, preferences = rows, goal, choice, choice.preferences
        self.d, primes = len(rows[0]) - 1, prime_count(most)
        order = _order_for(primes + len(preferences.used_moduli))
        self._order = 1 if goal == "volume" else _TINY_ORDER if preferences.tiny_primes else order
        prime = next(descending_primes(self._order, PRIME_BITS))
        generator = random.Random(len(preferences.recounted))
        direction = tuple(generator.getrandbits(at.DIRECTION_BITS) for _ in range(self.d))
        self._setting = KernelSetting(rows, direction, (prime,), self._order, 0, GOALS[goal])
        setting = self._within_memory(primes)._replace(primes=(prime,))
        self.probe = WALKERS[goal](setting, is_probe=True)
        choice.kernel_load = 0
        incumbent = min(choice.seconds, ceiling)
        found = Surveyor(self.probe, rows, incumbent, choice.account(FORM_SHARE / 2)).costs()
        self.survey = found if found and found.seconds(1) <= incumbent else None

    def _within_memory(self, primes: int) -> KernelSetting:
        setting = self._setting._replace(primes=self._setting.primes * primes)
        return costs.with_largest_leaf(setting, self._choice.memory)

    def propose(
        self, seconds: float, bound: int, denominator_bound: int = 0, has_primes: bool = True
    ) -> None:
        memory = self._within_memory(prime_count(bound) if has_primes else 0).bytes
        build = partial(self.part, seconds, memory, bound, denominator_bound, has_primes)
        self._choice.consider(Candidate(seconds, memory, build))

    def part(
        self, seconds: float, memory: int, bound: int, denominator_bound: int, has_primes: bool
    ) -> ConesPart:
        assert self.survey is not None
        preferences, is_count = self._choice.preferences, self._goal == "count"
        starts, cones = cut(self._rows, self.probe, self.survey, seconds, may_split=is_count)
        above = costs.MOST_PERIOD if self._goal == "volume" else self.d + 1
        return ConesPart(
            goal=self._goal,
            rows=self._rows,
            starts=starts,
            cones=cones,
            direction=self._setting.direction,
            order=self._order,
            primes=preferences.primes(self._order, PRIME_BITS, bound, above) if has_primes else (),
            bound=bound,
            denominator_bound=denominator_bound,
            bases=round(self.survey.bases),
            leaves=round(self.survey.leaves),
            unit_seconds=seconds / (len(starts) + len(cones)),
            memory=memory,
        )


def estimate_count(form: Form, choice: Choice, ceiling: float) -> None:
    try:
        rows = inequalities(form.system)
    except Empty:
        return choice.settle(0)
    if not rows:
        return choice.settle(1)
    if (d := len(rows[0]) - 1) > at.MOST_DIMENSION:
        return None
    bound = prod(most + 1 for most in nlargest(d, form.caps))  # some d variables fix the rest
    estimate = ConeEstimate(rows, "count", bound, choice, ceiling)
    if (survey := estimate.survey) is None:
        return None
    saving = survey.seconds(prime_count(bound)) - survey.seconds(1)
    effort = d * costs.dictionary_seconds(d, len(rows))
    if saving + MOMENT / 3 > effort and choice.preferences.budget.admits(effort, saving):
        bound = min(bound, CountBound(rows).at(1))
    return estimate.propose(survey.seconds(prime_count(bound)), bound)


@lru_cache(maxsize=1)  # a volume is first tried with a short time to beat, and then with a long one
def _prepared(rows: Rows, dilation: int) -> tuple[Rows, CountBound]:
    rows = rooted(rows)
    return rows, CountBound(rows, dilation)


def estimate_series(rows: Rows, choice: Choice) -> None:
    """A denominator of degree n needs the values from −n/2 to n/2, so n decides how many primes."""
    rows, bounds = _prepared(rows, MAX_SERIES_DEGREE)

    def bound_for(degree: int) -> int:
        return bounds.at(degree // 2 + 1)

    estimate = ConeEstimate(rows, "series", bound_for(MAX_SERIES_DEGREE), choice)
    if (survey := estimate.survey) is None:
        return
    needed = choice.preferences.least_denominator_bound
    _check_degree(max(needed, *estimate.probe.periods))
    orders = {order for period in estimate.probe.periods for order in divisors(period)}
    _check_degree(degree := (estimate.d + 1) * sum(map(totient, orders)))
    most_degree = max(degree * (1 if survey.is_complete else _MARGIN), 2 * needed)
    bits = bound_for(most_degree).bit_length()
    # The primes that fill the last vector cost nothing.
    spare = (PRIME_BITS - 0.5) * lanes_for(prime_count(1 << bits)) - SPARE_BITS - 2 - bits
    most_degree = min(
        int(most_degree * 2 ** max(min(spare / estimate.d, 20), 0)), MAX_SERIES_DEGREE
    )
    bound = bound_for(most_degree)
    reading = costs.reading_seconds(estimate.d, len(orders), min(degree, most_degree))
    estimate.propose(survey.seconds(prime_count(bound)) + reading, bound, most_degree)


def _check_degree(degree: int) -> None:
    if degree > MAX_SERIES_DEGREE:
        raise InputError(
            f"the series' denominator is past the limit of degree {MAX_SERIES_DEGREE:,}; count "
            "some dilations with --values"
        )


def estimate_volume(rows: Rows, choice: Choice) -> None:
    (rows, bounds), d = _prepared(rows, 1), len(rows[0]) - 1
    most = factorial(d) * (bounds.at(1) + 1)  # that bound is one on the volume, rounded down
    estimate = ConeEstimate(rows, "volume", most, choice)
    if (survey := estimate.survey) is None:
        return
    estimate.propose(costs.rational_seconds(survey, d), most, has_primes=False)
    probe = estimate.probe
    bits = common_denominator(probe.periods, d).bit_length()
    if not survey.is_complete:
        bits = _MARGIN * (bits + _SPARE_PERIOD_BITS * (d + 1))
    if (bits := max(bits, choice.preferences.least_denominator_bound)) < MAX_ANSWER_BITS:
        primes = prime_count(most << bits)
        slow = survey.bases * probe.exact_cones / probe.tally[at.BASES]
        seconds = survey.seconds(primes) + costs.residue_seconds(slow, primes)
        estimate.propose(seconds, most << bits, bits)


def _order_for(primes: int) -> int:
    """The order of the roots of unity: the largest lcm(1, …, n) that leaves enough primes ≡ 1. The
    more indices divide it, the less splitting is needed."""
    orders = (lcm(*range(1, last)) for last in range(29, 1, -1))
    return next(order for order in orders if order * _PRIME_GAP * primes < 1 << PRIME_BITS)
