"""From the tally of the parallelepipeds' points to the series.

A key of the tally is a simplex's degrees q and then a point's degree k: the term z^k / ∏ (1 − z^q).
"""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from functools import reduce
from math import comb
from operator import or_

import numpy as np

from latdist.merge import DamagedSum, Tally
from latdist.plans import Expansion
from latdist.support.divisors import divisors, totient


def orders_of(denominators: Iterable[Sequence[int]]) -> dict[int, int]:
    """The least common multiple of these products of 1 − z^q, in cyclotomic polynomials."""
    each = (Counter(order for q in degrees for order in divisors(q)) for degrees in denominators)
    return dict(reduce(or_, each))


def degree_of(orders: Mapping[int, int]) -> int:
    return sum(totient(order) * power for order, power in orders.items())


def expansion(tally: Tally, scale: int) -> Expansion:
    orders = orders_of({key[:-1] for key in tally})
    return Expansion(values(tally, degree_of(orders), scale), orders)


def values(tally: Tally, count: int, scale: int) -> list[int]:
    """L(0), L(scale), L(2·scale), …, so many of them."""
    if sum(points for key, points in tally.items() if not key[-1]) != 1:
        raise DamagedSum("the simplices do not hold the origin once")
    if scale > 1:
        d = len(next(iter(tally))) - 2
        terms = [(key[-1], points) for key, points in tally.items()]
        return [sum(n * comb(scale * t + d - k, d) for k, n in terms) for t in range(count)]
    numerators: dict[tuple[int, ...], dict[int, int]] = {}
    for (*degrees, k), points in tally.items():
        if k < count:
            numerators.setdefault(tuple(q for q in degrees if q < count), {}).setdefault(k, 0)
            numerators[tuple(q for q in degrees if q < count)][k] += points
    return _summed(numerators, count).tolist()


def _summed(numerators: Mapping[tuple[int, ...], Mapping[int, int]], count: int) -> np.ndarray:
    """By Horner's rule: the terms that share their first degree are divided by it together."""
    total, groups = np.zeros(count, object), dict[int, dict[tuple[int, ...], Mapping[int, int]]]()
    for degrees, numerator in numerators.items():
        if degrees:
            groups.setdefault(degrees[0], {})[degrees[1:]] = numerator
        else:
            total[list(numerator)] += np.array(list(numerator.values()), object)
    for q, group in groups.items():
        padded = np.concatenate([_summed(group, count), np.zeros(-count % q, object)])
        total += padded.reshape(-1, q).cumsum(axis=0).ravel()[:count]
    return total
