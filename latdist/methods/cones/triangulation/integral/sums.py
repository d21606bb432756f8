"""The integral over a chunk's simplices."""

from math import lcm, prod

from gmpy2 import mpq

from latdist.methods.cones.fractions import PairwiseSum
from latdist.methods.cones.integral.quotients import Quotients
from latdist.methods.cones.part import Cone
from latdist.methods.cones.triangulation.integral.part import IntegralPart
from latdist.methods.cones.triangulation.sums import walked
from latdist.methods.cones.triangulation.walker import SimplexWalker
from latdist.partition import Chunk
from latdist.plans import PartSum


class _SimplexIntegrator(SimplexWalker):
    def __init__(self, part: IntegralPart) -> None:
        super().__init__(part.points)
        self.leave_all_to_python()
        self._images, self._integral = part.images, PairwiseSum()
        self._quotients = Quotients(part.terms, part.dimension)

    def add(self, cone: Cone) -> None:
        basis, degree = self.basis, self._quotients.degree
        images = [self._images[k] for k in basis]
        common = lcm(*(image[-1] for image in images))
        forms = tuple(tuple(a * (common // image[-1]) for a in image[:-1]) for image in images)
        powers = [common ** (degree - k) for k in range(degree + 1)]
        above = self.index * self._quotients(forms, [1] * len(powers), powers)
        self._integral.add(mpq(above, powers[0] * prod(self._points[k][-1] for k in basis)))

    def total(self) -> PartSum:
        return (self._integral.total / self._quotients.denominator,)


class Sum:
    def __init__(self, part: IntegralPart) -> None:
        self._part = part

    def __call__(self, chunk: Chunk) -> PartSum:
        return walked(_SimplexIntegrator(self._part), self._part, chunk)
