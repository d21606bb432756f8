"""Lawrence's formula: the normalised volume is Σ (w·b)^d / (D ∏ w_i) over the unsplit cones.

With primes, the vertices' denominators are tallied too, as they fix the volume's. With none, the
sum is in rationals, which is slower but suits a few vertices with huge denominators.
"""

from gmpy2 import mpq

from latdist.merge import Tally
from latdist.methods.cones.cone import ExactCone
from latdist.methods.cones.fractions import PairwiseSum
from latdist.methods.cones.memory import KernelSetting
from latdist.methods.cones.part import Cone
from latdist.methods.cones.reading import SPOILT, SUM
from latdist.methods.cones.walker import Walker
from latdist.plans import PartSum


class VolumeWalker(Walker):
    def __init__(self, setting: KernelSetting, is_probe: bool = False) -> None:
        super().__init__(setting, is_probe)
        self._sum = PairwiseSum()
        self._is_spoilt = False

    def total(self) -> PartSum:
        if not self._setting.primes:
            return (Tally({SUM: self._sum.total}),)
        tally = Tally({(period,): count for period, count in self.periods.items()})
        tally[SUM] = self._memory.combined(super().total())
        return (tally + Tally({SPOILT: 1}) if self._is_spoilt else tally,)

    def add(self, cone: Cone) -> None:
        self._pacer.check()
        exact, direction = ExactCone(cone), self._setting.direction
        self._charge(exact)
        self._periods[exact.apex[0]] += 1
        if self._is_probe:
            return
        for place, prime in enumerate(self._setting.primes):
            if exact.index % prime == 0:
                self._is_spoilt = True
            else:
                self._exact_total[place] += int(exact.volume(direction, prime))
        if not self._setting.primes:
            term = exact.volume(direction)
            self._sum.add(mpq(int(term.p), int(term.q)))
