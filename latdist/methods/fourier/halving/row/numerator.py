"""Products of binomials (1 − c·z^e)^m, up to z^y."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from math import comb, gcd, prod
from typing import NamedTuple

from flint import fmpz_poly

from latdist.methods.fourier.halving.row.coins import Coin
from latdist.support import pacing

DENSE = 16
"""With a term for one exponent in so many, a polynomial is held by all its coefficients."""


class Binomial(NamedTuple):
    exponent: int
    coefficient: int
    power: int

    def terms(self, y: int) -> Iterator[tuple[int, int]]:
        for k in range(self.length(y)):
            yield k * self.exponent, comb(self.power, k) * (-self.coefficient) ** k

    def length(self, y: int) -> int:
        return min(self.power, y // self.exponent) + 1


def binomials(coins: Iterable[Coin], y: int, is_volume: bool) -> list[Binomial]:
    """For the bounds that matter. Plans index their first terms, so their order is fixed."""
    ends = Counter((a, u + (not is_volume), w) for a, u, w in coins if u is not None)
    equal: Counter[tuple[int, int]] = Counter()
    for (a, end, weight), power in ends.items():
        if a * end <= y:
            equal[a * end, weight**end] += power
    return [Binomial(*key, power) for key, power in sorted(equal.items())]


def most_terms(factors: Sequence[Binomial], y: int) -> int:
    lengths = [each.length(y) for each in factors]
    taken = min(y // factors[0].exponent, sum(lengths)) if factors else 0
    few = comb(len(factors) + taken, taken)  # no term has more than `taken` of the factors
    return min(prod(lengths), few, y // (gcd(*(each.exponent for each in factors)) or y + 1) + 1)


def is_dense(factors: Sequence[Binomial], y: int) -> bool:
    return DENSE * most_terms(factors, y) > y > 0


def sparse_product(factors: Iterable[Binomial], y: int) -> dict[int, int]:
    product = {0: 1}
    for factor in factors:
        pacing.current().check()
        before, product = product, {}
        for shift, b in factor.terms(y):
            for exponent, a in before.items():
                if (key := exponent + shift) <= y:
                    product[key] = product.get(key, 0) + a * b
    return product


def dense_product(factors: Sequence[Binomial], y: int) -> fmpz_poly:
    pacing.current().check()
    if len(factors) > 1:
        first, second = (dense_product(half, y) for half in (factors[::2], factors[1::2]))
        return (first * second).truncate(y + 1)
    product = fmpz_poly([1])
    for exponent, coefficient in reversed(list(factors[0].terms(y))) if factors else ():
        product[exponent] = coefficient
    return product
