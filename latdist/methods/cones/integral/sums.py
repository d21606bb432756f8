"""The integral over a chunk's cones."""

from collections.abc import Sequence
from math import comb, gcd, lcm, prod

from flint import fmpz_mat
from gmpy2 import mpq

from latdist.errors import RunError
from latdist.geometry.lattices import rows_of
from latdist.geometry.vectors import Rows
from latdist.methods.cones import sums
from latdist.methods.cones.cone import ExactCone
from latdist.methods.cones.fractions import PairwiseSum
from latdist.methods.cones.integral.part import ConesIntegralPart
from latdist.methods.cones.integral.quotients import Quotients, Terms
from latdist.methods.cones.memory import KernelSetting
from latdist.methods.cones.part import Cone
from latdist.methods.cones.walker import Walker
from latdist.plans import PartSum
from latdist.problems.polynomials import degree_of


def by_degree(terms: Terms) -> list[Terms]:
    degrees = sorted({degree_of(monomial) for monomial, _ in terms})
    return [tuple(term for term in terms if degree_of(term[0]) == each) for each in degrees]


class ConeForms:
    """A cone's ℓ(apex)^K / ∏ ℓ(edge), with t scaled so that each factor below starts with 1."""

    def __init__(self, cone: ExactCone, generic: Sequence[int], images: Rows) -> None:
        *axes, origin = images
        linear = fmpz_mat([[a, *image[:-1]] for a, image in zip(generic, axes)])
        edges = cone.rays.transpose() * linear
        (apex,) = rows_of(fmpz_mat([[row[-1] for row in cone.cone.rows]]) * edges)
        apex = [a + cone.index * b for a, b in zip(apex, (0, *origin[:-1]))]
        if not all(edge[0] for edge in rows_of(edges)):
            raise RunError(
                "by a chance of one in a billion, λ is not generic; try method triangulation"
            )
        short = [
            [a // divisor for a in edge] for edge in rows_of(edges) for divisor in [gcd(*edge)]
        ]
        self._scale, self._common = lcm(*(edge[0] for edge in short)), gcd(*apex) or 1
        self._below = prod(edge[0] for edge in rows_of(edges))
        self._height, *top = (a // self._common for a in apex)
        self._d, self._index, self._step = len(axes), cone.index, origin[-1]
        self._forms = (
            tuple(a * self._scale for a in top),
            *(tuple(-a * (self._scale // edge[0]) for a in edge[1:]) for edge in short),
        )

    def bits(self, degree: int) -> int:
        """Roughly, of its term's denominator."""
        return (degree + 1) * (self._scale * self._index).bit_length()

    def term(self, quotients: Quotients) -> mpq:
        degree, power = quotients.degree, quotients.degree + self._d
        first = [comb(power, k) * self._height ** (degree - k) for k in range(degree + 1)]
        above = quotients(self._forms, first, [0] * degree + [1]) * self._height**self._d
        below = (self._scale * self._index * self._step) ** degree * self._index * self._below
        return mpq(above * self._common**power, below * quotients.denominator)


class _ConeIntegrator(Walker):
    def __init__(self, setting: KernelSetting, part: ConesIntegralPart) -> None:
        super().__init__(setting)
        self._part, self._integral = part, PairwiseSum()
        self._quotients = [Quotients(terms, len(part.generic)) for terms in by_degree(part.terms)]

    def add(self, cone: Cone) -> None:
        forms = ConeForms(ExactCone(cone), self._part.generic, self._part.images)
        self._integral.add(sum(map(forms.term, self._quotients)))

    def total(self) -> PartSum:
        return (self._integral.total,)


class Sum(sums.Sum):
    _part: ConesIntegralPart

    def _walker(self) -> Walker:
        return _ConeIntegrator(self._setting, self._part)
