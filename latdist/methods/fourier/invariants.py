"""What the Fourier methods assume of their tables. A part read from a file is checked for it."""

from collections.abc import Sequence

from latdist.limits import MAX_RING_MODULUS
from latdist.methods.fourier.machine.engines import Engine
from latdist.plans import Invariants
from latdist.problems.systems.system import System

MOST_CELL_BITS = 50  # log2 of a table's cells, so that their addresses fit an int64


def table_invariants(
    system: System, kept: int, moduli: Sequence[int], engine: Engine
) -> Invariants:
    yield system.is_nonnegative, "an entry is negative"
    yield (
        kept >= 0 and kept + len(moduli) == len(system.y),
        "the kept and summed rows do not add up",
    )
    yield (
        all(0 <= y < n <= MAX_RING_MODULUS for y, n in zip(system.y[kept:], moduli)),
        "a modulus is out of range",
    )
    if engine == "reference":
        is_stable = all(row >= kept for column in system.columns for row, _ in column.entries[1:])
        yield is_stable and min(system.y, default=0) >= 0, "the kept rows are not a stable set"
        return
    yield all(c.entries[0][0] < kept for c in system.columns), "a column meets no kept row"
    if engine == "signs" or sum(y.bit_length() for y in system.y[:kept]) > MOST_CELL_BITS:
        from latdist.methods.fourier.machine.blocks import blocks_of
        from latdist.methods.fourier.machine.glynn_forms import glynn_program

        blocks = blocks_of(system, kept)
        yield (
            all(block.cells.bit_length() <= MOST_CELL_BITS for block in blocks),
            "a table is too large",
        )
        if engine == "signs":
            is_binary = set(moduli) == {2} and not any(block.vanishes for block in blocks)
            yield (
                is_binary and bool(glynn_program(blocks, system.y[kept:])),
                "its terms are not signs",
            )
