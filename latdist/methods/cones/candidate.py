"""Bound a polytope's count, series or volume, and price its cones."""

import random
from functools import partial
from heapq import nlargest
from math import factorial, inf, lcm, prod

from latdist.errors import InputError
from latdist.geometry.ranges import Empty
from latdist.geometry.vectors import Rows
from latdist.kernels.cones import layout as at
from latdist.limits import MAX_ANSWER_BITS, MAX_SERIES_DEGREE
from latdist.methods.common.search import Candidate, Preferences, Search
from latdist.methods.cones import price
from latdist.methods.cones.bound import count_bound
from latdist.methods.cones.memory import Setting, lanes_for
from latdist.methods.cones.part import ConesPart
from latdist.methods.cones.pieces import cut
from latdist.methods.cones.polytope import inequalities
from latdist.methods.cones.reading import common_denominator
from latdist.methods.cones.sums import GOALS, WALKERS
from latdist.plans import Goal
from latdist.primes import PRIME_BITS, SPARE_BITS, descending_primes, prime_count
from latdist.support.divisors import divisors, totient
from latdist.systems.factors import check_answer_bits
from latdist.systems.presolve import Form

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
        search: Search,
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
        self._setting = Setting(rows, direction, (prime,), self._order, 0, GOALS[goal])
        setting = self._within_memory(primes)._replace(primes=(prime,))
        self.probe = WALKERS[goal](setting, is_probe=True)
        search.waive_surcharge()
        rival = min(search.seconds, ceiling)
        found = price.survey(self.probe, rows, rival, min(_SHARE * rival, _MOST_SAMPLING))
        self.survey = found if found and found.seconds(1) <= rival else None

    def _within_memory(self, primes: int) -> Setting:
        setting = self._setting._replace(primes=self._setting.primes * primes)
        return price.with_largest_leaf(setting, self._search.memory)

    def offer(self, seconds: float, bound: int, reach: int = 0, has_primes: bool = True) -> None:
        memory = self._within_memory(prime_count(bound) if has_primes else 0).bytes
        build = partial(self._build, seconds, memory, bound, reach, has_primes)
        self._search.offer(Candidate(seconds, memory, build))

    def _build(
        self, seconds: float, memory: int, bound: int, reach: int, has_primes: bool
    ) -> ConesPart:
        assert self.survey is not None
        preferences, is_count = self._preferences, self._goal == "count"
        starts, cones = cut(self._rows, self.probe, self.survey, seconds, may_split=is_count)
        above = price.MOST_PERIOD if self._goal == "volume" else self.d + 1
        return ConesPart(
            goal=self._goal,
            rows=self._rows,
            starts=starts,
            cones=cones,
            direction=self._setting.direction,
            order=self._order,
            primes=preferences.primes(self._order, PRIME_BITS, bound, above) if has_primes else (),
            bound=bound,
            reach=reach,
            bases=round(self.survey.bases),
            leaves=round(self.survey.leaves),
            unit_seconds=seconds / (len(starts) + len(cones)),
            memory=memory,
        )


def offer_count(form: Form, preferences: Preferences, search: Search, ceiling: float) -> None:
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
    if saving + _MOMENT > d * price.dictionary_seconds(d, len(rows)):
        bound = min(bound, count_bound(rows))
    return pricing.offer(survey.seconds(prime_count(bound)), bound)


def offer_series(rows: Rows, preferences: Preferences, search: Search) -> None:
    """A denominator of degree n needs the values from −n/2 to n/2, so n decides how many primes."""

    def bound_for(degree: int) -> int:
        return count_bound(tuple((*row[:-1], (degree // 2 + 1) * row[-1]) for row in rows))

    pricing = _Pricing(rows, "series", bound_for(MAX_SERIES_DEGREE), preferences, search)
    if (survey := pricing.survey) is None:
        return
    _check_degree(max(preferences.least_reach, *pricing.probe.periods))
    orders = {order for period in pricing.probe.periods for order in divisors(period)}
    _check_degree(degree := (pricing.d + 1) * sum(map(totient, orders)))
    reach = max(degree * (1 if survey.is_complete else _MARGIN), 2 * preferences.least_reach)
    bits = bound_for(reach).bit_length()
    # The primes that fill the last vector cost nothing.
    spare = (PRIME_BITS - 0.5) * lanes_for(prime_count(1 << bits)) - SPARE_BITS - 2 - bits
    reach = min(int(reach * 2 ** max(min(spare / pricing.d, 20), 0)), MAX_SERIES_DEGREE)
    bound = bound_for(reach)
    reading = price.reading_seconds(pricing.d, len(orders), min(degree, reach))
    pricing.offer(survey.seconds(prime_count(bound)) + reading, bound, reach)


def _check_degree(degree: int) -> None:
    if degree > MAX_SERIES_DEGREE:
        raise InputError(
            f"the series' denominator is past the limit of degree {MAX_SERIES_DEGREE:,}; count "
            "some dilations with --values"
        )


def offer_volume(rows: Rows, preferences: Preferences, search: Search) -> None:
    d = len(rows[0]) - 1
    most = factorial(d) * (count_bound(rows) + 1)  # that bound is one on the volume, rounded down
    pricing = _Pricing(rows, "volume", most, preferences, search)
    if (survey := pricing.survey) is None:
        return
    pricing.offer(price.rational_seconds(survey, d), most, has_primes=False)
    probe = pricing.probe
    reach = common_denominator(probe.periods, d).bit_length()
    if not survey.is_complete:
        reach = _MARGIN * (reach + _SPARE_PERIOD_BITS * (d + 1))
    if (reach := max(reach, preferences.least_reach)) < MAX_ANSWER_BITS:
        primes = prime_count(most << reach)
        slow = survey.bases * probe.exact_cones / probe.tally[at.BASES]
        seconds = survey.seconds(primes) + price.residue_seconds(slow, primes)
        pricing.offer(seconds, most << reach, reach)


def _order_for(primes: int) -> int:
    """The more indices divide it the less splitting is needed, but the fewer primes there are."""
    orders = (lcm(*range(1, last)) for last in range(29, 1, -1))
    return next(order for order in orders if order * _PRIME_GAP * primes < 1 << PRIME_BITS)
