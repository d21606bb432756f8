"""The Ehrhart quasi-polynomial as users get it, and in words."""

import operator
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING

from latdist.limits import MAX_DILATIONS
from latdist.questions.dilations.polynomial import Polynomial, evaluate
from latdist.support.digits import decimal
from latdist.support.divisors import divisors

if TYPE_CHECKING:
    from latdist.questions.dilations.series import Series

_MOST_PRINTED = 200  # coefficients, unless the period is 1
_LINE = 100  # characters


@dataclass(frozen=True, init=False)
class Ehrhart:
    """The number of integer points in t·P. Call it with t to evaluate it."""

    _series: "Series"
    dimension: int
    """−1 if the polytope is empty."""
    proof: str
    """Why the period is right."""

    def __init__(
        self, coefficients: "Sequence[Polynomial] | Series", dimension: int, proof: str
    ) -> None:
        from latdist.questions.dilations.series import Series

        if not isinstance(coefficients, Series):
            period, power = len(coefficients), dimension + 1
            values = [int(evaluate(coefficients[t % period], t)) for t in range(period * power)]
            series = Series.of(values, dict.fromkeys(divisors(period), power))
            if {len(each) for each in coefficients} == {power}:  # which spares finding them again
                vars(self)["coefficients"] = tuple(
                    tuple(map(Fraction, each)) for each in coefficients[: series.period]
                )
            coefficients = series
        vars(self).update(_series=coefficients, dimension=dimension, proof=proof)

    @property
    def period(self) -> int:
        """The least period."""
        return self._series.period

    @cached_property
    def coefficients(self) -> tuple[Polynomial, ...] | None:
        """For each residue of t modulo the period, constant term first. None if there would be
        more than 20,000."""
        if self.period * (self.dimension + 1) > MAX_DILATIONS:
            return None
        return self._series.polynomials(max(self.dimension, 0))

    @property
    def series_numerator(self) -> tuple[int, ...]:
        """The numerator of Σ L(t) z^t in lowest terms, constant term first."""
        return self._series.numerator

    @property
    def series_denominator(self) -> tuple[int, ...]:
        return self._series.denominator

    @property
    def h_star(self) -> tuple[int, ...] | None:
        """Σ L(t) z^t = h*(z) / (1 − z)^(d+1); None unless the period is 1."""
        if self.period != 1:
            return None
        return self.series_numerator if self.dimension >= 0 else ()

    @property
    def normalized_volume(self) -> int | Fraction:
        """d! times the leading coefficient on the multiples of the period. An int if it is whole,
        as it is for period 1."""
        volume = self._series.volume(self.dimension)
        return volume.numerator if volume.denominator == 1 else volume

    def __call__(self, t: int) -> int:
        if self.coefficients is None:
            return self._series.at(operator.index(t))
        return int(evaluate(self.coefficients[t % self.period], t))

    def __repr__(self) -> str:
        return f"<latdist.Ehrhart: dimension {self.dimension}, period {decimal(self.period)}>"

    def __str__(self) -> str:
        lines = [f"dimension {self.dimension}", f"period {decimal(self.period)} ({self.proof})"]
        if self.period == 1 or self.period * (self.dimension + 1) <= _MOST_PRINTED:
            lines += written_polynomials("L", self.coefficients)
        if self.h_star is not None:
            lines.append(f"h* = ({', '.join(map(decimal, self.h_star))})")
        lines.append(f"normalized volume = {decimal(self.normalized_volume)}")
        return "\n".join([*lines, written_series(self.series_numerator, self._series)])


def written_polynomials(name: str, polynomials: Sequence[Polynomial] | None) -> Iterator[str]:
    """A line for each residue, unless they are too many."""
    period = len(polynomials or ())
    if polynomials and (period == 1 or period * len(polynomials[0]) <= _MOST_PRINTED):
        for residue, polynomial in enumerate(polynomials):
            where = "" if period == 1 else f"for t ≡ {residue} mod {period}: "
            yield _fitted([f"{where}{name}(t) =", *_terms(polynomial, "t")])


def written_series(numerator: Sequence[int | Fraction], series: "Series") -> str:
    above, below = _terms(numerator, "z"), []
    if len(above) > 1:
        above[0], above[-1] = f"({above[0]}", f"{above[-1]})"
    for is_binomial, order, power in series.grouped():
        factor = f"(1 - {_power('z', order)})" if is_binomial else f"Φ_{order}(z)"
        below.append(_power(factor, power))
    over = " ".join(below) if len(below) == 1 else f"({' '.join(below)})"
    return _fitted(["series =", *above, *[f"/ {over}"] * bool(below)])


def _power(base: str, exponent: int) -> str:
    return "" if exponent == 0 else base if exponent == 1 else f"{base}^{exponent}"


def _terms(polynomial: Sequence[int | Fraction], variable: str) -> list[str]:
    terms: list[str] = []
    for degree, coefficient in enumerate(polynomial):
        if coefficient:
            size = "" if coefficient in (1, -1) and degree else decimal(coefficient).lstrip("-")
            sign = "- " if coefficient < 0 else "+ " if terms else ""
            terms.append(sign + f"{size} {_power(variable, degree)}".strip())
    return terms or ["0"]


def _fitted(pieces: list[str]) -> str:
    """On one line if that is short, and otherwise a piece to a line."""
    line = " ".join(pieces)
    return line if len(line) <= _LINE else "\n  ".join(pieces)
