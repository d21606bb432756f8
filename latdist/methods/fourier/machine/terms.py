"""The terms of a sum: a machine for each shape of partition.Patch, and the points in batches."""

from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np

from latdist.jit.loader import kernel
from latdist.methods.fourier.machine.blocks import Block, blocks_of
from latdist.methods.fourier.machine.engines import Engine
from latdist.methods.fourier.machine.runner import NO_COORDINATES, Machine
from latdist.methods.fourier.machine.term_program import term_program
from latdist.partition import Chunk, Grid, Patch
from latdist.problems.systems.system import System


class Terms:
    """The terms of a system whose first `kept` rows are kept and whose others are summed."""

    def __init__(self, system: System, kept: int, moduli: Sequence[int]) -> None:
        self.blocks: list[Block] = blocks_of(system, kept)
        self.y, self.moduli = system.y[kept:], moduli
        self._machines: dict[tuple[object, ...], Machine] = {}

    @cached_property
    def vanish(self) -> bool:
        return any(block.vanishes for block in self.blocks)

    def machine(self, patch: Patch, engine: Engine) -> Machine:
        prefix_runs, suffix_runs = (tuple(run.length for run in grid.runs) for grid in patch)
        key = (prefix_runs, suffix_runs, engine)
        if key not in self._machines:
            program = term_program(self.blocks, self.y, self.moduli, prefix_runs, suffix_runs)
            self._machines[key] = Machine(program, engine)
        return self._machines[key]


def point_batches(grid: Grid, chunk: Chunk, batch: int) -> Iterator[np.ndarray]:
    """The chunk's points, one to a row, at most `batch` at a time."""
    if not grid.length:
        yield NO_COORDINATES
        return
    rules: list[tuple[int, ...]] = []
    for run in grid.runs:
        first = len(rules)
        for place in range(1, run.length + 1):
            residue = run.residue if place == run.length and run.residue is not None else -1
            rules.append((run.low, run.high, first, run.modulus, residue))
    rule_words = np.array(rules, np.int64)

    following: Sequence[int] | np.ndarray = grid.point_at(chunk.start)
    for start in range(chunk.start, chunk.stop, batch):
        points = np.empty((min(batch + 1, chunk.stop - start), grid.length), np.int64)
        points[0] = following
        if len(points) > 1:
            kernel("methods.fourier.kernels.points:successors")(
                points, len(points), grid.length, rule_words
            )
        following = points[-1]
        yield points[:batch]
