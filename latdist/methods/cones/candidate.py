"""Find a system's polytope, bound its count, and price its cones."""

import random
from heapq import nlargest
from math import lcm, prod

from latdist.geometry.ranges import Empty
from latdist.kernels.cones.layout import DIRECTION_BITS
from latdist.methods.common.search import Candidate, Preferences, Search
from latdist.methods.cones.bound import count_bound
from latdist.methods.cones.memory import bytes_needed
from latdist.methods.cones.part import ConesPart
from latdist.methods.cones.pieces import cut
from latdist.methods.cones.polytope import inequalities
from latdist.methods.cones.price import dictionary_seconds, largest_leaf, survey
from latdist.methods.cones.walker import Walker
from latdist.primes import PRIME_BITS, descending_primes, prime_count
from latdist.systems.factors import check_answer_bits
from latdist.systems.presolve import Form

_SHARE = 0.1  # of the time to beat, which sampling may take
_MOST_SAMPLING = 1.0
_MOMENT = 0.005
_PRIME_GAP = 64  # of the numbers k·order + 1 below 2^50, far more than one in so many is prime
_TINY_ORDER = 12


def offer_candidate(form: Form, preferences: Preferences, search: Search, ceiling: float) -> None:
    try:
        rows = inequalities(form.system)
    except Empty:
        return search.settle(0)
    if not rows:
        return search.settle(1)
    d, count = len(rows[0]) - 1, len(rows)
    bound = prod(most + 1 for most in nlargest(d, form.caps))  # some d variables fix the rest
    check_answer_bits(bound.bit_length())
    primes = prime_count(bound)
    order = _TINY_ORDER if preferences.tiny_primes else _order_for(primes + len(preferences.avoid))
    leaf = largest_leaf(d, count, primes, order, search.memory)
    probe = Walker(rows, [1] * d, [next(descending_primes(order, PRIME_BITS))], order, leaf, True)
    search.waive_surcharge()
    rival = min(search.seconds, ceiling)
    found = survey(probe, rows, rival, min(_SHARE * rival, _MOST_SAMPLING))
    if found is None or found.seconds(1) > rival:
        return None
    if found.seconds(primes) - found.seconds(1) + _MOMENT > d * dictionary_seconds(d, count):
        primes = prime_count(bound := min(bound, count_bound(rows)))
    seconds = found.seconds(primes)
    memory = bytes_needed(d, count, primes, order, leaf)

    def build() -> ConesPart:
        starts, cones = cut(rows, probe, found, seconds)
        generator = random.Random(sum(preferences.avoid))
        return ConesPart(
            rows=rows,
            starts=starts,
            cones=cones,
            direction=tuple(generator.getrandbits(DIRECTION_BITS) for _ in range(d)),
            order=order,
            primes=preferences.primes(order, PRIME_BITS, bound, above=d + 1),
            bound=bound,
            bases=round(found.bases),
            leaves=round(found.leaves),
            unit_seconds=seconds / (len(starts) + len(cones)),
            memory=memory,
        )

    return search.offer(Candidate(seconds, memory, build))


def _order_for(primes: int) -> int:
    """The more indices divide it the less splitting is needed, but the fewer primes there are."""
    orders = (lcm(*range(1, last)) for last in range(29, 1, -1))
    return next(order for order in orders if order * _PRIME_GAP * primes < 1 << PRIME_BITS)
