"""Bound a polytope's count, series or volume, and price its cones."""

import random
from functools import partial
from heapq import nlargest
from math import factorial, inf, lcm, prod

from latdist.errors import InputError
from latdist.geometry.primes import PRIME_BITS, SPARE_BITS, descending_primes, prime_count
from latdist.geometry.ranges import Empty
from latdist.geometry.vectors import Rows
from latdist.limits import MAX_ANSWER_BITS, MAX_SERIES_DEGREE
from latdist.methods.cones import costs
from latdist.methods.cones.bound import count_bound
from latdist.methods.cones.kernels import layout as at
from latdist.methods.cones.memory import KernelSetting, lanes_for
from latdist.methods.cones.part import ConesPart
from latdist.methods.cones.pieces import cut
from latdist.methods.cones.polytope import inequalities
from latdist.methods.cones.reading import common_denominator
from latdist.methods.cones.sums import GOALS, WALKERS
from latdist.planner.choice import Candidate, Choice, Preferences
from latdist.plans import Goal
from latdist.problems.systems.factors import check_answer_bits
from latdist.problems.systems.presolve import Form
from latdist.support.divisors import divisors, totient

_SHARE = 0.1  # of the time to beat, which sampling may take
_MOST_SAMPLING = 1.0
_MOMENT = 0.005
_PRIME_GAP = 64  # of the numbers k·order + 1 below 2^50, far more than one in so many is prime
_TINY_ORDER = 12
_MARGIN = 4
"""On what a sample shows of the denominators. If the whole sum shows more, the job starts again."""
_SPARE_PERIOD_BITS = 8


class _Pricing:
    def __init__(
        self,
        rows: Rows,
        goal: Goal,
        most: int,
        preferences: Preferences,
        search: Choice,
        ceiling: float = inf,
    ) -> None:
        """`most` is a first bound, which the later ones may only improve."""
        check_answer_bits(most.bit_length())
        self._rows, self._goal, self._preferences, self._search = rows, goal, preferences, search
        self.d, primes = len(rows[0]) - 1, prime_count(most)
        order = _order_for(primes + len(preferences.avoid))
        self._order = 1 if goal == "volume" else _TINY_ORDER if preferences.tiny_primes else order
        prime = next(descending_primes(self._order, PRIME_BITS))
        generator = random.Random(len(preferences.recounted))
        direction = tuple(generator.getrandbits(at.DIRECTION_BITS) for _ in range(self.d))
        self._setting = KernelSetting(rows, direction, (prime,), self._order, 0, GOALS[goal])
        setting = self._within_memory(primes)._replace(primes=(prime,))
        self.probe = WALKERS[goal](setting, is_probe=True)
        search.waive_surcharge()
        incumbent = min(search.seconds, ceiling)
        found = costs.survey(self.probe, rows, incumbent, min(_SHARE * incumbent, _MOST_SAMPLING))
        self.survey = found if found and found.seconds(1) <= incumbent else None

    def _within_memory(self, primes: int) -> KernelSetting:
        setting = self._setting._replace(primes=self._setting.primes * primes)
        return costs.with_largest_leaf(setting, self._search.memory)

    def offer(
        self, seconds: float, bound: int, denominator_bound: int = 0, has_primes: bool = True
    ) -> None:
        memory = self._within_memory(prime_count(bound) if has_primes else 0).bytes
        build = partial(self._build, seconds, memory, bound, denominator_bound, has_primes)
        self._search.offer(Candidate(seconds, memory, build))

    def _build(
        self, seconds: float, memory: int, bound: int, denominator_bound: int, has_primes: bool
    ) -> ConesPart:
        assert self.survey is not None
        preferences, is_count = self._preferences, self._goal == "count"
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


def offer_count(form: Form, preferences: Preferences, search: Choice, ceiling: float) -> None:
    try:
        rows = inequalities(form.system)
    except Empty:
        return search.settle(0)
    if not rows:
        return search.settle(1)
    if (d := len(rows[0]) - 1) > at.MOST_DIMENSION:
        return None
    bound = prod(most + 1 for most in nlargest(d, form.caps))  # some d variables fix the rest
    pricing = _Pricing(rows, "count", bound, preferences, search, ceiling)
    if (survey := pricing.survey) is None:
        return None
    saving = survey.seconds(prime_count(bound)) - survey.seconds(1)
    if saving + _MOMENT > d * costs.dictionary_seconds(d, len(rows)):
        bound = min(bound, count_bound(rows))
    return pricing.offer(survey.seconds(prime_count(bound)), bound)


def offer_series(rows: Rows, preferences: Preferences, search: Choice) -> None:
    """A denominator of degree n needs the values from −n/2 to n/2, so n decides how many primes."""

    def bound_for(degree: int) -> int:
        return count_bound(tuple((*row[:-1], (degree // 2 + 1) * row[-1]) for row in rows))

    pricing = _Pricing(rows, "series", bound_for(MAX_SERIES_DEGREE), preferences, search)
    if (survey := pricing.survey) is None:
        return
    _check_degree(max(preferences.least_denominator_bound, *pricing.probe.periods))
    orders = {order for period in pricing.probe.periods for order in divisors(period)}
    _check_degree(degree := (pricing.d + 1) * sum(map(totient, orders)))
    denominator_bound = max(
        degree * (1 if survey.is_complete else _MARGIN), 2 * preferences.least_denominator_bound
    )
    bits = bound_for(denominator_bound).bit_length()
    # The primes that fill the last vector cost nothing.
    spare = (PRIME_BITS - 0.5) * lanes_for(prime_count(1 << bits)) - SPARE_BITS - 2 - bits
    denominator_bound = min(
        int(denominator_bound * 2 ** max(min(spare / pricing.d, 20), 0)), MAX_SERIES_DEGREE
    )
    bound = bound_for(denominator_bound)
    reading = costs.reading_seconds(pricing.d, len(orders), min(degree, denominator_bound))
    pricing.offer(survey.seconds(prime_count(bound)) + reading, bound, denominator_bound)


def _check_degree(degree: int) -> None:
    if degree > MAX_SERIES_DEGREE:
        raise InputError(
            f"the series' denominator is past the limit of degree {MAX_SERIES_DEGREE:,}; count "
            "some dilations with --values"
        )


def offer_volume(rows: Rows, preferences: Preferences, search: Choice) -> None:
    d = len(rows[0]) - 1
    most = factorial(d) * (count_bound(rows) + 1)  # that bound is one on the volume, rounded down
    pricing = _Pricing(rows, "volume", most, preferences, search)
    if (survey := pricing.survey) is None:
        return
    pricing.offer(costs.rational_seconds(survey, d), most, has_primes=False)
    probe = pricing.probe
    denominator_bound = common_denominator(probe.periods, d).bit_length()
    if not survey.is_complete:
        denominator_bound = _MARGIN * (denominator_bound + _SPARE_PERIOD_BITS * (d + 1))
    if (
        denominator_bound := max(denominator_bound, preferences.least_denominator_bound)
    ) < MAX_ANSWER_BITS:
        primes = prime_count(most << denominator_bound)
        slow = survey.bases * probe.exact_cones / probe.tally[at.BASES]
        seconds = survey.seconds(primes) + costs.residue_seconds(slow, primes)
        pricing.offer(seconds, most << denominator_bound, denominator_bound)


def _order_for(primes: int) -> int:
    """The more indices divide it the less splitting is needed, but the fewer primes there are."""
    orders = (lcm(*range(1, last)) for last in range(29, 1, -1))
    return next(order for order in orders if order * _PRIME_GAP * primes < 1 << PRIME_BITS)
