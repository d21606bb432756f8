"""The series Σ L(t) z^t of a quasi-polynomial: a numerator over cyclotomic polynomials.

A denominator of degree n and the first n values give the numerator. Cost: a few products of
polynomials of that degree, and log t of them for one far value.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from math import gcd, lcm, prod

from flint import fmpq_mat, fmpq_poly, fmpz_mat, fmpz_poly

from latdist.questions.dilations.polynomial import Polynomial
from latdist.support.divisors import divisors, factorisation

Factors = tuple[tuple[int, int], ...]


@dataclass(frozen=True)
class Series:
    """A rational function in lowest terms."""

    numerator: tuple[int, ...]
    factors: Factors
    """(m, the power of the m-th cyclotomic polynomial), with 1 − z for m = 1."""

    @staticmethod
    def of(values: Sequence[int], orders: Mapping[int, int], start: int = 0) -> "Series":
        """From a multiple of the denominator, and as many values as its degree from t = start."""
        below = _product(tuple(orders.items()))
        above, factors = (below * fmpz_poly(list(values))).truncate(below.degree()), []
        for order, power in sorted(orders.items()):
            factor = _cyclotomic(order)
            while power and _has_root(above, order):
                above, power = above // factor, power - 1
            factors += [(order, power)] * bool(power)
        series = Series(_numbers(above) or (0,), tuple(factors))
        if start:
            return Series.of(series.first(series._below.degree() - start)[-start:], dict(factors))
        return series

    @cached_property
    def _below(self) -> fmpz_poly:
        return _product(self.factors)

    @property
    def denominator(self) -> tuple[int, ...]:
        return _numbers(self._below)

    @property
    def period(self) -> int:
        return lcm(*(order for order, _ in self.factors))

    def stretched(self, step: int) -> "Series":
        """The series with z^step substituted for z."""
        numerator = [0] * (step * (len(self.numerator) - 1) + 1)
        numerator[::step] = self.numerator
        factors = (
            (each, power)
            for order, power in self.factors
            for each in divisors(order * step)
            if each == order * gcd(each, step)
        )
        return Series(tuple(numerator), tuple(sorted(factors)))

    def first(self, count: int) -> list[int]:
        """L(0), …, L(count − 1), by Newton's iteration for the denominator's inverse."""
        inverse, known = fmpz_poly([1]), 1
        while known < count:
            known = min(2 * known, count)
            inverse = (inverse * (2 - (self._below * inverse).truncate(known))).truncate(known)
        values = _numbers((inverse * fmpz_poly(list(self.numerator))).truncate(count))
        return [*values, *[0] * (count - len(values))]

    def at(self, t: int) -> int:
        """L(t), by Bostan and Mori's algorithm. For negative t, 1/z is substituted for z."""
        above, below = list(self.numerator), list(self.denominator)
        if t < 0:
            above += [0] * (len(below) - len(above))
            above, below, t = [-a for a in reversed(above)], below[::-1], -t
        while t:
            mirrored = fmpz_poly([-a if n % 2 else a for n, a in enumerate(below)])
            above = (fmpz_poly(above) * mirrored).coeffs()[t % 2 : t + 1 : 2]
            below, t = (fmpz_poly(below) * mirrored).coeffs()[: t + 1 : 2], t // 2
        return int(above[0] * below[0]) if above else 0  # below[0] is ±1, so this divides

    def polynomials(self, d: int) -> tuple[Polynomial, ...]:
        """The polynomial, of degree at most d, for each residue of t modulo the period."""
        period, steps = self.period, range(d + 1)
        values = fmpz_mat(d + 1, period, self.first(period * (d + 1)))
        in_steps = fmpq_mat([[s**j for j in steps] for s in steps]).solve(fmpq_mat(values))
        polynomials = (
            fmpq_poly(own)(fmpq_poly([-residue, 1], period))
            for residue, own in enumerate(in_steps.transpose().tolist())
        )
        return tuple(tuple(Fraction(int(p[j].p), int(p[j].q)) for j in steps) for p in polynomials)

    def volume(self, d: int) -> Fraction:
        """d! times the leading coefficient on the multiples of the period. The pole at 1 gives the
        mean over all t, and only the multiples of some step have one that is not 0."""
        step = max((order for order, power in self.factors if power == d + 1), default=0)
        primes = ((factorisation(order), power) for order, power in self.factors)
        at_one = prod(own[0][0] ** power for own, power in primes if len(own) == 1)
        return Fraction(step * sum(self.numerator), at_one)

    def grouped(self) -> Iterator[tuple[bool, int, int]]:
        """(whether it is 1 − z^m, m, power): as many such binomials as fit, then the rest."""
        left, binomials = dict(self.factors), []
        for order in sorted(left, reverse=True):
            if power := min(left.get(each, 0) for each in divisors(order)):
                binomials.append((True, order, power))
                left |= {each: left[each] - power for each in divisors(order)}
        yield from reversed(binomials)
        yield from ((False, order, power) for order, power in left.items() if power)


def _numbers(polynomial: fmpz_poly) -> tuple[int, ...]:
    return tuple(map(int, polynomial.coeffs()))


def _cyclotomic(order: int) -> fmpz_poly:
    return fmpz_poly.cyclotomic(order) * (-1 if order == 1 else 1)


def _product(factors: Factors) -> fmpz_poly:
    return prod((_cyclotomic(order) ** power for order, power in factors), start=fmpz_poly([1]))


def _has_root(polynomial: fmpz_poly, order: int) -> bool:
    """Whether the polynomial vanishes at the primitive roots of unity of this order."""
    coefficients = polynomial.coeffs()
    folded = fmpz_poly([sum(coefficients[r::order]) for r in range(min(order, len(coefficients)))])
    return folded % _cyclotomic(order) == 0
