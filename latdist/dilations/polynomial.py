"""The quasi-polynomial through the counted values, by Newton's interpolation in exact rationals."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import comb, factorial

from latdist.errors import InputError
from latdist.plans import Dilations
from latdist.support.digits import decimal
from latdist.support.divisors import divisors

Polynomial = tuple[Fraction, ...]


@dataclass(frozen=True)
class Ehrhart:
    """The number of integer points in t·P. Call it with t to evaluate it."""

    coefficients: tuple[Polynomial, ...]
    """For each residue of t modulo the period, constant term first."""
    dimension: int
    """−1 if the polytope is empty."""
    proof: str
    """Why the period is right."""

    @property
    def period(self) -> int:
        """The least one."""
        return len(self.coefficients)

    @property
    def h_star(self) -> tuple[int, ...] | None:
        """Σ L(t) z^t = h*(z) / (1 − z)^(d+1), without trailing zeros; None unless the period is
        1."""
        if self.period != 1:
            return None
        d = self.dimension
        values = [self(t) for t in range(d + 1)]
        h = [
            sum((-1) ** i * comb(d + 1, i) * values[k - i] for i in range(k + 1))
            for k in range(d + 1)
        ]
        while h and not h[-1]:
            h.pop()
        return tuple(h)

    @property
    def normalized_volume(self) -> int | None:
        """d! times the leading coefficient; None unless the period is 1."""
        if self.period != 1:
            return None
        return int(factorial(max(self.dimension, 0)) * self.coefficients[0][-1])

    def __call__(self, t: int) -> int:
        return int(_evaluate(self.coefficients[t % self.period], t))

    def __str__(self) -> str:
        lines = [f"dimension {self.dimension}", f"period {self.period} ({self.proof})"]
        for residue, polynomial in enumerate(self.coefficients):
            where = "" if self.period == 1 else f"for t ≡ {residue} mod {self.period}: "
            lines.append(_written(f"{where}L(t) =", polynomial))
        if self.h_star is not None and self.normalized_volume is not None:
            lines.append(f"h* = ({', '.join(map(decimal, self.h_star))})")
            lines.append(f"normalized volume = {decimal(self.normalized_volume)}")
        return "\n".join(lines)


def interpolate(dilations: Dilations, counts: Sequence[int]) -> Ehrhart:
    d, period = dilations.dimension, dilations.period
    if d < 0:
        return Ehrhart(((Fraction(0),),), d, dilations.proof)
    classes: list[list[tuple[int, int]]] = [[] for _ in range(period)]
    for t, count in zip(dilations.values, counts):
        classes[t % period].append((t, count if t >= 0 else (-1) ** d * count))
    polynomials = [_through(points[: d + 1]) for points in classes]
    for polynomial, points in zip(polynomials, classes):
        for t, value in points[d + 1 :]:
            if _evaluate(polynomial, t) != value:
                raise InputError(f"the period is not {period}: the count at t = {t} does not fit")
    least = next(p for p in divisors(period) if polynomials[p:] == polynomials[:-p])
    return Ehrhart(tuple(polynomials[:least]), d, dilations.proof)


def _through(points: Sequence[tuple[int, int]]) -> Polynomial:
    nodes = [t for t, _ in points]
    differences = [Fraction(value) for _, value in points]
    for order in range(1, len(nodes)):
        for i in reversed(range(order, len(nodes))):
            differences[i] = (differences[i] - differences[i - 1]) / (nodes[i] - nodes[i - order])
    result: list[Fraction] = []
    for node, difference in zip(reversed(nodes), reversed(differences)):
        result = [a - node * b for a, b in zip([difference, *result], [*result, Fraction(0)])]
    return tuple(result)


def _evaluate(polynomial: Polynomial, t: int) -> Fraction:
    value = Fraction(0)
    for coefficient in reversed(polynomial):
        value = value * t + coefficient
    return value


def _written(head: str, polynomial: Polynomial) -> str:
    """On one line if that is short, and otherwise a term to a line."""
    terms: list[str] = []
    for degree, coefficient in enumerate(polynomial):
        if coefficient:
            power = "" if degree == 0 else "t" if degree == 1 else f"t^{degree}"
            size = "" if abs(coefficient) == 1 and degree else decimal(abs(coefficient))
            sign = "- " if coefficient < 0 else "+ " if terms else ""
            terms.append(sign + f"{size} {power}".strip())
    line = " ".join([head, *(terms or ["0"])])
    return line if len(line) <= 100 else "\n  ".join([head, *terms])
