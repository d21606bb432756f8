"""A polynomial's sum over t·P, as a function of t."""

import operator
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from latdist.geometry.vectors import Entries
from latdist.limits import MAX_DILATIONS
from latdist.questions.dilations.function import Ehrhart, written_polynomials, written_series
from latdist.questions.dilations.polynomial import Polynomial
from latdist.questions.dilations.series import Series
from latdist.support.digits import decimal
from latdist.support.divisors import totient


@dataclass(frozen=True)
class DilatedSum:
    """A quasi-polynomial with rational values. Call it with t to evaluate it."""

    _series: Series
    _denominator: int

    @staticmethod
    def of(
        functions: Sequence[Ehrhart], columns: Sequence[Entries], denominator: int
    ) -> "DilatedSum":
        """A column has the coefficient of each power of t that multiplies its function. Each factor
        t raises the order of every pole by one."""
        orders: dict[int, int] = {}
        for function, column in zip(functions, columns, strict=True):
            for order, power in function._series.factors:
                orders[order] = max(orders.get(order, 0), power + max(column)[0])
        values = [0] * sum(totient(order) * power for order, power in orders.items())
        for function, column in zip(functions, columns):
            for t, count in enumerate(function._series.first(len(values))):
                values[t] += count * sum(a * t**power for power, a in column)
        return DilatedSum(Series.of(values, orders), denominator)

    @property
    def period(self) -> int:
        return self._series.period

    @cached_property
    def coefficients(self) -> tuple[Polynomial, ...] | None:
        """For each residue of t modulo the period, constant term first. None if there would be
        more than 20,000."""
        length = max((power for _, power in self._series.factors), default=1)
        if self.period * length > MAX_DILATIONS:
            return None
        return tuple(
            tuple(a / self._denominator for a in each)
            for each in self._series.polynomials(length - 1)
        )

    @property
    def series_numerator(self) -> tuple[Fraction, ...]:
        return tuple(Fraction(a, self._denominator) for a in self._series.numerator)

    @property
    def series_denominator(self) -> tuple[int, ...]:
        return self._series.denominator

    def __call__(self, t: int) -> int | Fraction:
        value = Fraction(self._series.at(operator.index(t)), self._denominator)
        return value.numerator if value.denominator == 1 else value

    def __repr__(self) -> str:
        return f"<latdist: a sum as a function of the dilation, period {decimal(self.period)}>"

    def __str__(self) -> str:
        polynomials = written_polynomials("S", self.coefficients)
        return "\n".join(
            [
                f"period {decimal(self.period)}",
                *polynomials,
                written_series(self.series_numerator, self._series),
            ]
        )
