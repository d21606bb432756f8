"""Chosen coefficients of a product of geometric series in several variables, as an exact integer:

    Σ_m c_m · last_|m| · [t^m] (Σ_k first_k · ⟨t, g_0⟩^k) / ∏_(j > 0) (1 − ⟨t, g_j⟩)

Each factor is one pass over the monomials that divide the wanted ones, modulo enough primes.
"""

from collections.abc import Sequence
from functools import lru_cache
from itertools import chain, islice
from math import comb, factorial, inf, log2, prod

import numpy as np
from gmpy2 import invert, mpz

from latdist.geometry.primes import PRIME_BITS, centred, descending_primes
from latdist.geometry.vectors import Rows
from latdist.jit.loader import kernel
from latdist.limits import MAX_DEGREE
from latdist.methods.cones.integral.kernels.layout import LANES, LIMB_BITS
from latdist.planner import rates
from latdist.plans import Invariants
from latdist.problems.polynomials import Expression, Monomial, degree_of
from latdist.support import pacing

Terms = tuple[tuple[Monomial, int], ...]

MOST_DIVISORS = 10**6
DIVISOR_BYTES = 400 + 8 * LANES  # in Python while the table is laid out, and in the table
_CALL_LINKS = 10**7  # links × passes × blocks in one call of the kernel: about 50 ms
_BLOCK_BITS = (PRIME_BITS - 1) * LANES


def _lowered(monomial: Monomial, place: int) -> Monomial:
    variable, exponent = monomial[place]
    return (*monomial[:place], *[(variable, exponent - 1)] * (exponent > 1), *monomial[place + 1 :])


@lru_cache(maxsize=2)
def divisors_of(terms: Terms, most: float = MOST_DIVISORS) -> list[Monomial] | None:
    """By rising degree. None if they are more than `most`."""
    if any(prod(n + 1 for _, n in monomial) > most for monomial, _ in terms):
        return None
    degree = max(degree_of(monomial) for monomial, _ in terms)
    levels: list[dict[Monomial, None]] = [{} for _ in range(degree + 1)]
    for monomial, _ in terms:
        levels[degree_of(monomial)][monomial] = None
    for level, below in zip(levels[:0:-1], levels[-2::-1]):
        pacing.current().check()
        if (most := most - len(level)) < 0:
            return None
        below.update({_lowered(each, k): None for each in level for k in range(len(each))})
    return list(chain(*levels))


def renumbered(expression: Expression) -> tuple[list[int], Terms]:
    """Its variables, and its terms in their places."""
    variables = sorted({v for monomial, _ in expression.terms for v, _ in monomial})
    places = {variable: place for place, variable in enumerate(variables)}
    return variables, tuple((tuple((places[v], n) for v, n in m), a) for m, a in expression.terms)


def term_invariants(terms: Terms, images: Rows) -> Invariants:
    """An image has the polynomial's variables, and one more number."""
    widths, powers = set(map(len, images)), [power for m, _ in terms for power in m]
    yield bool(terms) and len(widths) == 1 and min(widths) > 0, "a term or an image is missing"
    yield all(0 <= v < min(widths) - 1 and n > 0 for v, n in powers), "a monomial is out of range"
    yield all(degree_of(m) <= MAX_DEGREE for m, _ in terms), "its degree is too high"


def _limbs(numbers: Sequence[int]) -> np.ndarray:
    length = max(map(int.bit_length, numbers)) // LIMB_BITS + 1
    data = b"".join([abs(a).to_bytes((length + 1) * LIMB_BITS // 8, "big") for a in numbers])
    limbs = np.frombuffer(data, ">u4").astype(float).reshape(-1, length + 1)
    limbs[:, 0] = [-1 if a < 0 else 1 for a in numbers]
    return limbs


@lru_cache(maxsize=64)
def _primes(blocks: int) -> tuple[np.ndarray, mpz, np.ndarray]:
    """The primes by blocks, their product, and the basis of the Chinese remainder theorem."""
    primes = list(islice(descending_primes(1, PRIME_BITS), blocks * LANES))
    modulus = prod(map(mpz, primes))
    basis = [modulus // p * invert(modulus // p, p) for p in primes]
    return np.array(primes, float).reshape(-1, LANES), modulus, np.array(basis, object)


class Quotients:
    def __init__(self, terms: Terms, d: int) -> None:
        """c_m is the term's coefficient times m! / (|m| + d)!, times `denominator`."""
        divisors = divisors_of(terms, inf) or []
        place_of = {monomial: place for place, monomial in enumerate(divisors)}
        links = [(v, place_of[_lowered(m, k)]) for m in divisors for k, (v, _) in enumerate(m)]
        self._links = LANES * np.array(links, np.int64).ravel()
        self._link_ends = 2 * np.cumsum([len(monomial) for monomial in divisors], dtype=np.int64)
        self._degrees = np.array(list(map(degree_of, divisors)), np.int64)
        self.degree = degree_of(divisors[-1])
        self.denominator = factorial(self.degree + d)
        coefficients = [
            a * prod(factorial(n) for _, n in m) * self.denominator // factorial(degree_of(m) + d)
            for m, a in terms
        ]
        self._coefficient_bits = max(map(int.bit_length, coefficients))
        self._places = np.array([place_of[monomial] for monomial, _ in terms], np.int64)
        self._coefficients, self._table = _limbs(coefficients), np.empty(LANES * len(divisors))
        self._kernel = kernel("methods.cones.integral.kernels.passes:passes")

    def _bits(self, forms: Rows, first: Sequence[int], last: Sequence[int]) -> int:
        """The sum is below 2 to this. It has one product for each way to share out a degree among
        the forms, and the coefficients of ⟨t, g⟩^k add up to at most (Σ |g|)^k in size."""
        own, *others = (sum(map(abs, form)).bit_length() for form in forms)
        most = max(others, default=0)
        early = max(a.bit_length() + k * (own - most) for k, a in enumerate(first))
        late = max(a.bit_length() + k * most for k, a in enumerate(last) if a)
        ways = comb(self.degree + len(forms), len(forms))
        return self._coefficient_bits + early + late + ways.bit_length()

    def __call__(self, forms: Rows, first: Sequence[int], last: Sequence[int]) -> mpz:
        primes, modulus, basis = _primes((self._bits(forms, first, last) + 1) // _BLOCK_BITS + 1)
        numbers, totals = _limbs([*chain(*forms), *first, *last]), np.empty_like(primes)
        small, step = (
            np.empty(LANES * len(numbers)),
            _CALL_LINKS // (len(forms) * len(self._links) + 1) + 1,
        )
        for start in range(0, len(primes), step):
            pacing.current().check()
            own = primes[start : start + step]
            self._kernel(
                *(self._degrees, self._link_ends, self._links, len(self._degrees)),
                *(self._places, self._coefficients, *self._coefficients.shape),
                *(numbers, numbers.shape[1], len(forms), len(forms[0]), small, self._table),
                *(np.concatenate([own, 1 / own]), totals[start:], len(own)),
            )
        return centred(basis @ totals.ravel().astype(np.int64).astype(object), modulus)


def quotient_seconds(divisors: Sequence[Monomial], forms: int, bits: float) -> float:
    """For one call whose answer has so many bits."""
    vectors = (bits // _BLOCK_BITS + 1) * LANES / 8
    products = forms * sum(map(len, divisors)) + 2 * len(divisors)
    numbers = forms * max(map(len, divisors)) + 2 * degree_of(divisors[-1])
    return (
        rates.MACHINE_CALL
        + numbers * rates.PLAIN_STEP / 2
        + vectors * products * rates.VECTOR_PRODUCT
    )


def adding_seconds(bits: float, most: float) -> float:
    """For fractions with so many bits together, whose sum has at most `most`. Each level of the
    tree takes greatest common divisors, at about log² steps a bit."""
    return rates.LONG_NUMBER_BIT * bits * log2(2 + min(bits, most)) ** 3
