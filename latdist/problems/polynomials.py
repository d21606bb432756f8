"""Polynomials in a problem's variables, with rational coefficients."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from math import gcd, lcm

from latdist.geometry.vectors import Entries

Monomial = Entries
"""(variable, exponent), by increasing variable."""
Terms = dict[Monomial, Fraction | int]


@dataclass(frozen=True)
class Expression:
    """Σ coefficient · monomial, over one denominator, in lowest terms."""

    terms: tuple[tuple[Monomial, int], ...] = ()
    denominator: int = 1

    @staticmethod
    def of(terms: Mapping[Monomial, Fraction | int]) -> "Expression":
        common = lcm(*(a.denominator for a in terms.values()))
        return Expression(
            tuple(sorted((m, int(a * common)) for m, a in terms.items() if a)), common
        )

    @staticmethod
    def linear(
        entries: Iterable[tuple[int, Fraction | int]], constant: Fraction | int = 0
    ) -> "Expression":
        return Expression.of({(): constant, **{((variable, 1),): a for variable, a in entries}})

    @property
    def fractions(self) -> Terms:
        return {monomial: Fraction(a, self.denominator) for monomial, a in self.terms}

    @property
    def degree(self) -> int:
        return max((degree_of(monomial) for monomial, _ in self.terms), default=0)

    def as_form(self) -> tuple[Entries, int, int]:
        """Of degree at most 1: (primitive entries, their factor, the constant), over the
        denominator."""
        entries = [(monomial[0][0], a) for monomial, a in self.terms if monomial]
        factor = gcd(*(a for _, a in entries)) or 1
        return tuple((v, a // factor) for v, a in entries), factor, dict(self.terms).get((), 0)

    def negated(self) -> "Expression":
        return Expression(tuple((monomial, -a) for monomial, a in self.terms), self.denominator)


@dataclass(frozen=True)
class Objective:
    form: Expression
    is_maximised: bool = False

    @property
    def cost(self) -> Expression:
        """What is minimised."""
        return self.form.negated() if self.is_maximised else self.form


def degree_of(monomial: Monomial) -> int:
    return sum(exponent for _, exponent in monomial)


def times(first: Terms, second: Terms) -> Terms:
    product: Terms = {}
    for left, a in first.items():
        for right, b in second.items():
            exponents = dict(left)
            for variable, exponent in right:
                exponents[variable] = exponents.get(variable, 0) + exponent
            key = tuple(sorted(exponents.items()))
            product[key] = product.get(key, 0) + a * b
    return {monomial: a for monomial, a in product.items() if a}
