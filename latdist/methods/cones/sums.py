"""The sum of a chunk's cones."""

from latdist.errors import InputError
from latdist.geometry.dictionary import Dictionary, Singular
from latdist.geometry.simplex import Ray
from latdist.methods.cones.costs import with_largest_leaf
from latdist.methods.cones.kernels import layout as at
from latdist.methods.cones.memory import KernelSetting
from latdist.methods.cones.part import ConesPart
from latdist.methods.cones.series import SeriesWalker
from latdist.methods.cones.volume import VolumeWalker
from latdist.methods.cones.walker import Walker
from latdist.partition import Chunk
from latdist.plans import PartSum

GOALS = {"count": at.COUNT, "series": at.WAVES, "volume": at.VOLUME}
WALKERS: dict[str, type[Walker]] = {"count": Walker, "series": SeriesWalker, "volume": VolumeWalker}


class Sum:
    def __init__(self, part: ConesPart) -> None:
        self._part = part
        setting = KernelSetting(
            part.rows, part.direction, part.primes, part.order, 0, GOALS[part.goal]
        )
        self._setting = with_largest_leaf(setting, part.memory)

    def __call__(self, chunk: Chunk) -> PartSum:
        part, walker = self._part, self._walker()
        try:
            for cone in part.cones[chunk.start : chunk.stop]:
                walker.add(cone)
            if not part.starts or self._walk(walker, chunk):
                return walker.total()
        except (Singular, Ray):
            pass
        raise InputError("the plan is not valid: its cones are not those of a polytope")

    def _walker(self) -> Walker:
        return WALKERS[self._part.goal](self._setting)

    def _walk(self, walker: Walker, chunk: Chunk) -> bool:
        """As each walk must end where the next begins, together they meet every basis once."""
        part = self._part
        start = Dictionary(part.rows, part.starts[chunk.start])
        if not start.is_feasible:
            return False
        walker.move_to(start)
        if chunk.stop == part.size:
            return walker.walk() == at.EXHAUSTED
        return walker.walk(part.starts[chunk.stop]) == at.AT_STOP
