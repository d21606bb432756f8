"""The monomials that divide a polynomial's, and its integral over many simplices at once."""

from collections.abc import Iterable, Sequence
from itertools import pairwise
from math import factorial, lcm, prod

import numpy as np
from gmpy2 import mpq

from latdist.geometry.vectors import Rows
from latdist.problems.polynomials import Monomial, degree_of
from latdist.support import pacing


def _lowered(monomial: Monomial, place: int) -> Monomial:
    variable, exponent = monomial[place]
    return (*monomial[:place], *[(variable, exponent - 1)] * (exponent > 1), *monomial[place + 1 :])


def divisors_by_degree(
    monomials: Iterable[Monomial], most: float
) -> list[dict[Monomial, int]] | None:
    """Each with its place in its degree. None if they are more than `most`."""
    given = list(monomials)
    levels: list[dict[Monomial, int]] = [
        {} for _ in range(max(map(degree_of, given), default=0) + 1)
    ]
    for monomial in ((), *given):
        (level := levels[degree_of(monomial)]).setdefault(monomial, len(level))
    for level, below in zip(levels[:0:-1], levels[-2::-1]):
        pacing.current().check()
        if (most := most - len(level)) < 0:
            return None
        for monomial in level:
            for place in range(len(monomial)):
                below.setdefault(_lowered(monomial, place), len(below))
    return levels


class Integrator:
    def __init__(self, terms: Sequence[tuple[Monomial, int]], d: int) -> None:
        levels = divisors_by_degree((monomial for monomial, _ in terms), np.inf) or []
        self.lengths = list(map(len, levels))
        self._steps: list[list[tuple[int, np.ndarray]]] = []
        """For each degree from 1 on: a variable, the monomials that have it, and those without."""
        for below, level in pairwise(levels):
            pairs: dict[int, list[tuple[int, int]]] = {}
            for monomial, number in level.items():
                for place, (variable, _) in enumerate(monomial):
                    pairs.setdefault(variable, []).append(
                        (number, below[_lowered(monomial, place)])
                    )
            self._steps.append([(v, np.array(own).T) for v, own in pairs.items()])
        self._denominator = factorial(len(levels) - 1 + d)
        self._coefficients = [np.zeros(length, object) for length in self.lengths]
        for monomial, a in terms:
            degree, above = degree_of(monomial), a * prod(factorial(n) for _, n in monomial)
            self._coefficients[degree][levels[degree][monomial]] += (
                above * self._denominator // factorial(degree + d)
            )

    def means(self, simplices: Sequence[Rows]) -> list[mpq]:
        """For each simplex, the integral over its normalised volume."""
        commons = np.array([lcm(*(image[-1] for image in each)) for each in simplices], object)
        images = np.array(simplices, object)
        vertices = (
            images[:, :, :-1] * (commons[:, None] // images[:, :, -1])[:, :, None]
        ).transpose(1, 2, 0)
        series = [np.zeros((length, len(simplices)), object) for length in self.lengths]
        series[0] += 1
        for vertex in vertices:
            for below, level, steps in zip(series, series[1:], self._steps):
                pacing.current().check()
                for variable, (places, lowered) in steps:
                    level[places] += below[lowered] * vertex[variable]
        totals = np.zeros(len(simplices), object)
        for coefficients, level in zip(self._coefficients, series):
            totals = totals * commons + coefficients[own := coefficients != 0] @ level[own]
        return [mpq(a, self._denominator * q ** len(self._steps)) for a, q in zip(totals, commons)]
