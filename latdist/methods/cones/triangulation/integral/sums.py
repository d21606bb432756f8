"""The integral over a chunk's simplices."""

from math import prod

from gmpy2 import mpq

from latdist.methods.cones.part import Cone
from latdist.methods.cones.triangulation.integral.monomials import Integrator
from latdist.methods.cones.triangulation.integral.part import IntegralPart
from latdist.methods.cones.triangulation.sums import walked
from latdist.methods.cones.triangulation.walker import SimplexWalker, pairwise_sum
from latdist.partition import Chunk
from latdist.plans import PartSum

BATCH_NUMBERS = 1 << 16


class _Integrating(SimplexWalker):
    def __init__(self, part: IntegralPart, integrator: Integrator) -> None:
        super().__init__(part.points)
        self.leave_all_to_python()
        self._images, self._integrator = part.images, integrator
        self._waiting: list[tuple[tuple[int, ...], int]] = []
        self._terms: list[mpq] = []

    def add(self, cone: Cone) -> None:
        self._waiting.append((self.basis, self.index))
        if len(self._waiting) * sum(self._integrator.lengths) >= BATCH_NUMBERS:
            self._integrate()

    def _integrate(self) -> None:
        means = self._integrator.means(
            [tuple(self._images[k] for k in basis) for basis, _ in self._waiting]
        )
        volumes = (
            mpq(index, prod(self._points[k][-1] for k in basis)) for basis, index in self._waiting
        )
        self._terms.append(pairwise_sum([mean * volume for mean, volume in zip(means, volumes)]))
        self._waiting = []

    def total(self) -> PartSum:
        if self._waiting:
            self._integrate()
        return (pairwise_sum(self._terms),)


class Sum:
    def __init__(self, part: IntegralPart) -> None:
        self._part, self._integrator = part, Integrator(part.terms, part.dimension)

    def __call__(self, chunk: Chunk) -> PartSum:
        return walked(_Integrating(self._part, self._integrator), self._part, chunk)
