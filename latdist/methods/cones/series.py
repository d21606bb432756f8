"""The cones of all dilations at once.

Dilating by t moves each apex v to t·v and changes nothing else. So each class of an unsplit cone
gives a wave ζ^t · (a polynomial in t). A cone that must be split is taken for each residue r of t
modulo v's denominator q, and gives a polynomial in s = (t − r) / q.
"""

from fractions import Fraction

from latdist.limits import MAX_SERIES_DEGREE
from latdist.merge import Tally
from latdist.methods.cones.cone import ExactCone
from latdist.methods.cones.kernels import layout as at
from latdist.methods.cones.memory import KernelSetting
from latdist.methods.cones.part import Cone
from latdist.methods.cones.reading import RESIDUE, SPOILT, WAVE
from latdist.methods.cones.walker import Walker
from latdist.plans import PartSum, saturated


class SeriesWalker(Walker):
    def __init__(self, setting: KernelSetting, is_probe: bool = False) -> None:
        super().__init__(setting, is_probe)
        self._total = Tally()
        self._place, self._move = (0, 0), [0]

    def total(self) -> PartSum:
        for exponent in self._memory.region(at.HAS_TABLE).nonzero()[0].tolist():
            first = self._memory.region(at.FIRST_SLOT)[exponent]
            for power in range(exponent):
                turn = Fraction(power, exponent)
                polynomial = self._memory.take_slot(first + power)
                assert polynomial is not None  # the kernel adds no wave whose denominator is 0
                self._note((WAVE, turn.denominator, turn.numerator), polynomial)
        return (self._total,)

    def _note(self, place: tuple[int, ...], polynomial: list[int]) -> None:
        for degree, coefficient in enumerate(polynomial):
            key = (*place, degree)
            self._total[key] = (self._total.get(key, 0) + coefficient) % self._memory.modulus

    def add(self, cone: Cone) -> None:
        period, self._move = ExactCone(cone).apex
        self._periods[period] += 1
        if self._is_probe:
            return self._split(cone, saturated(period))
        if period > MAX_SERIES_DEGREE:
            self._total[SPOILT] = 1
            return None
        for residue in range(period):
            self._place = (period, residue)
            self._split(Cone(1, tuple((*row[:-1], residue * row[-1]) for row in cone.rows)))
        return None

    def _kernel_takes(self, cone: ExactCone) -> bool:
        if not self._memory.load_cone(cone, self._move):
            return False
        self._words[at.GOAL] = at.POLYNOMIAL
        outcome, polynomial = self._run(at.SPLIT), self._memory.take_slot(0)
        self._words[at.GOAL] = at.WAVES
        if outcome != at.DONE or polynomial is None:
            return False
        self._note((RESIDUE, *self._place), polynomial)
        return True

    def _add_unimodular(self, cone: ExactCone) -> None:
        terms = [cone.term(self._setting.direction, p, self._move) for p in self._setting.primes]
        self._note((RESIDUE, *self._place), list(map(self._memory.combined, zip(*terms))))
