"""Factoring by trial division, which is quick if all but the largest prime factor are small."""

from collections import Counter
from functools import lru_cache
from math import prod


@lru_cache(maxsize=1024)
def factorisation(number: int) -> tuple[tuple[int, int], ...]:
    """(prime, exponent)"""
    exponents: Counter[int] = Counter()
    trial = 2
    while number > 1:
        if number % trial:
            trial = trial + 1 if trial * trial < number else number
        else:
            exponents[trial] += 1
            number //= trial
    return tuple(exponents.items())


def divisors(number: int) -> list[int]:
    found = [1]
    for prime, exponent in factorisation(number):
        found = [d * prime**n for d in found for n in range(exponent + 1)]
    return sorted(found)


def totient(number: int) -> int:
    return prod((prime - 1) * prime ** (power - 1) for prime, power in factorisation(number))
