"""Primes with roots of unity, and how many of them pin down a bounded integer."""

from collections.abc import Iterator
from functools import lru_cache
from itertools import count

from latdist.support.divisors import factorisation

PRIME_BITS = 50
"""Residues are held in doubles; `jit/residues.py` proves that exact for p < 2^50."""

DOT_PRIME_BITS = 47
"""The same for programs with dot products, which postpone their reductions."""

SPARE_BITS = 16
"""Of the primes' product, beyond the bound: a damaged sum passes for a count once in 2^16."""


def is_prime(number: int) -> bool:
    from gmpy2 import is_bpsw_prp

    # The Baillie–PSW test has been checked to make no mistake below 2^64.
    return number > 1 and is_bpsw_prp(number)


def descending_primes(order: int, bits: int) -> Iterator[int]:
    """The primes p < 2^bits with p ≡ 1 mod order, largest first."""
    step = order if order % 2 == 0 else 2 * order
    return filter(is_prime, range(((1 << bits) - 2) // step * step + 1, 2, -step))


def ascending_primes(order: int, above: int) -> Iterator[int]:
    return (p for p in count(order + 1, order) if p > max(above, 2) and is_prime(p))


def enough_primes(supply: Iterator[int], bound: int) -> tuple[int, ...]:
    """Primes whose product tells apart all integers in [−bound, bound], with bits to spare."""
    primes: list[int] = []
    product, needed = 1, (2 * bound + 1) << SPARE_BITS
    while product < needed:
        primes.append(next(supply))
        product *= primes[-1]
    return tuple(primes)


@lru_cache(maxsize=1024)
def root_of_unity(order: int, prime: int) -> int:
    """An element of exactly this order mod the prime.

    It is g^((p−1)/order) for the least g that gives one. Recorded partial sums depend on the
    choice, so it can never change.
    """
    from gmpy2 import jacobi

    factors = [q for q, _ in factorisation(order)]
    # A square cannot give an element of exactly this order if the order is even.
    bases = (base for base in range(1, prime) if order % 2 or jacobi(base, prime) < 0)
    roots = (pow(base, (prime - 1) // order, prime) for base in bases)
    return next(r for r in roots if all(pow(r, order // q, prime) != 1 for q in factors))


def centred(value: int, modulus: int) -> int:
    """The representative of least absolute value."""
    return (value + modulus // 2) % modulus - modulus // 2


def prime_count(bound: int) -> int:
    """About how many primes of PRIME_BITS bits `enough_primes` takes."""
    return (bound.bit_length() + SPARE_BITS) // PRIME_BITS + 1
