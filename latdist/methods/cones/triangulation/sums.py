"""The sum of a chunk's simplices."""

from contextlib import suppress

from latdist.errors import InputError
from latdist.geometry.dictionary import Dictionary, Singular
from latdist.methods.cones.kernels import layout as at
from latdist.methods.cones.triangulation.part import TriangulationPart
from latdist.methods.cones.triangulation.walker import SimplexWalker, as_inequalities
from latdist.partition import Chunk
from latdist.plans import PartSum


class Sum:
    def __init__(self, part: TriangulationPart) -> None:
        self._part = part

    def __call__(self, chunk: Chunk) -> PartSum:
        part = self._part
        if part.found is not None and chunk == (0, part.size):
            return (part.found,)
        return walked(SimplexWalker(part.points, part.largest_listed), part, chunk)


def walked(walker: SimplexWalker, part: TriangulationPart, chunk: Chunk) -> PartSum:
    """As each walk must end where the next begins, together they meet every simplex once."""
    stop, outcome = (
        ((), at.EXHAUSTED) if chunk.stop == part.size else (part.starts[chunk.stop], at.AT_STOP)
    )
    with suppress(Singular):
        start = Dictionary(as_inequalities(part.points), part.starts[chunk.start], is_open=True)
        walker.move_to(start)
        if start.is_feasible and walker.walk(stop) == outcome:
            return walker.total()
    raise InputError("the plan is not valid: its starts are not simplices of its triangulation")
