"""A series or a volume, read off the tally of all cones. Job folders store these keys.

A series' keys are (WAVE, m, e, j) for ζ_m^(e·t) · t^j / j!, and (RESIDUE, q, r, j) for s^j / j! at
t = r + q·s. A volume's are SUM, and (q,) for the number of bases whose apex has the denominator q.
Sums are modulo the product of the primes.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from fractions import Fraction
from math import factorial, gcd, lcm, prod

import numpy as np

from latdist.geometry.primes import centred, root_of_unity
from latdist.limits import MAX_ANSWER_BITS, MAX_SERIES_DEGREE
from latdist.merge import DamagedSum, Tally, Underestimated, chinese_remainder, within_bound
from latdist.plans import Expansion
from latdist.support.divisors import divisors, totient

WAVE, RESIDUE = 0, 1
SUM = (0,)
SPOILT = (0, 0)
"""Present if a cone was left out: a prime divides its index, or its period is past the limit."""


def expansion(
    tally: Tally, primes: tuple[int, ...], order: int, bound: int, denominator_bound: int
) -> Expansion:
    """The series. `bound` holds if its denominator's degree is at most `denominator_bound`."""
    if SPOILT in tally:
        raise Underestimated(MAX_SERIES_DEGREE + 1)
    modulus, orders = prod(primes), dict[int, int]()
    tables = _tables(tally, modulus, _root(order, primes), order)
    for (kind, period), table in tables.items():
        for each in [period] if kind == WAVE else divisors(period):
            orders[each] = max(orders.get(each, 0), len(table))
    degree = sum(totient(each) * power for each, power in orders.items())
    if degree > denominator_bound:
        raise Underestimated(degree)

    start = -(degree // 2)
    t, total = np.arange(start, start + degree), np.zeros(degree, object)
    for (kind, period), table in tables.items():
        variable, values = (t if kind == WAVE else t // period).astype(object), 0 * total
        for j in reversed(range(len(table))):
            coefficients = np.array(table[j], object) * pow(factorial(j), -1, modulus) % modulus
            values = values * variable + coefficients[t % period]
        total += values
    counts = [within_bound(centred(value, modulus), bound) for value in total.tolist()]
    if counts[-start : 1 - start] != [1] or min(counts[-start:]) < 0:
        raise DamagedSum("the series is not that of a polytope")
    return Expansion(counts, orders, start)


def _root(order: int, primes: tuple[int, ...]) -> int:
    return chinese_remainder([root_of_unity(order, prime) for prime in primes], primes)


def _tables(
    tally: Tally, modulus: int, root: int, order: int
) -> dict[tuple[int, int], list[list[int]]]:
    """For each kind and period: coefficient j at each residue of t."""
    tables: dict[tuple[int, int], list[list[int]]] = defaultdict(list)
    powers: dict[int, list[int]] = {}
    for (kind, period, place, j), value in tally.items():
        table = tables[kind, period]
        table += [[0] * period for _ in range(len(table), j + 1)]
        if kind == RESIDUE:
            table[j][place] = value
            continue
        if period not in powers:
            own = pow(root, order // period, modulus)
            powers[period] = [pow(own, n, modulus) for n in range(period)]
        table[j] = [a + value * powers[period][place * r % period] for r, a in enumerate(table[j])]
    return tables


def common_denominator(periods: Mapping[int, int], d: int) -> int:
    """A multiple of the volume's denominator, from the number of vertices with each denominator. In
    a triangulation, a simplex's volume is an integer over those of d + 1 different vertices."""
    every = prod(period ** min(count, d + 1) for period, count in periods.items())
    return gcd(every, lcm(*periods) ** (d + 1))


def volume(
    tally: Tally, primes: Sequence[int], d: int, bound: int, denominator_bound: int
) -> Fraction:
    """The bound holds for the volume times a denominator of up to `denominator_bound` bits."""
    total = tally[SUM]
    if SPOILT in tally:
        raise Underestimated(MAX_ANSWER_BITS)
    if primes:
        denominator = common_denominator({key[0]: n for key, n in tally.items() if key != SUM}, d)
        if denominator.bit_length() > denominator_bound:
            raise Underestimated(denominator.bit_length())
        total = Fraction(centred(total * denominator, prod(primes)), denominator)
    result = Fraction(int(total.numerator), int(total.denominator))
    if not 0 < result <= bound >> denominator_bound:
        raise DamagedSum("the volume lies outside its proven bounds")
    return result
