"""The quasi-polynomial through the counted values, by Newton's interpolation in exact rationals."""

from collections.abc import Sequence
from fractions import Fraction

from latdist.errors import InputError
from latdist.plans import Dilations

Polynomial = tuple[Fraction, ...]


def interpolate(dilations: Dilations, counts: Sequence[int]) -> list[Polynomial]:
    d, period = dilations.dimension, dilations.period
    if d < 0:
        return [(Fraction(0),)]
    classes: list[list[tuple[int, int]]] = [[] for _ in range(period)]
    for t, count in zip(dilations.values, counts):
        classes[t % period].append((t, count if t >= 0 else (-1) ** d * count))
    polynomials = [_through(points[: d + 1]) for points in classes]
    for polynomial, points in zip(polynomials, classes):
        for t, value in points[d + 1 :]:
            if evaluate(polynomial, t) != value:
                raise InputError(f"the period is not {period}: the count at t = {t} does not fit")
    return polynomials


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


def evaluate(polynomial: Polynomial, t: int) -> Fraction:
    value = Fraction(0)
    for coefficient in reversed(polynomial):
        value = value * t + coefficient
    return value
