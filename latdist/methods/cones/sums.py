"""The sum of a chunk's cones, modulo each prime."""

from latdist.errors import InputError
from latdist.geometry.dictionary import Dictionary, Singular
from latdist.geometry.simplex import Ray
from latdist.kernels.cones.layout import AT_STOP, EXHAUSTED
from latdist.methods.cones.part import ConesPart
from latdist.methods.cones.price import largest_leaf
from latdist.methods.cones.walker import Walker
from latdist.partition import Chunk


class Sum:
    def __init__(self, part: ConesPart) -> None:
        self._part = part
        shape = (len(part.direction), len(part.rows), len(part.primes))
        self._leaf = largest_leaf(*shape, part.order, part.memory)

    def __call__(self, chunk: Chunk) -> tuple[int, ...]:
        part = self._part
        walker = Walker(part.rows, part.direction, part.primes, part.order, self._leaf)
        try:
            for cone in part.cones[chunk.start : chunk.stop]:
                walker.add(cone)
            if not part.starts or self._walk(walker, chunk):
                return walker.total()
        except (Singular, Ray):
            pass
        raise InputError("the plan is not valid: its cones are not those of a polytope")

    def _walk(self, walker: Walker, chunk: Chunk) -> bool:
        """As each walk must end where the next begins, together they meet every basis once."""
        part = self._part
        start = Dictionary(part.rows, part.starts[chunk.start])
        if not start.is_feasible:
            return False
        walker.move_to(start)
        if chunk.stop == part.size:
            return walker.walk() == EXHAUSTED
        return walker.walk(part.starts[chunk.stop]) == AT_STOP
