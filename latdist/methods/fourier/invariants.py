"""What several methods take for granted of a part, to be checked in one that comes from a file."""

from collections.abc import Sequence
from math import log2

from latdist.geometry.primes import PRIME_BITS, SPARE_BITS, is_prime
from latdist.limits import MAX_RING_MODULUS
from latdist.methods.fourier.machine.engines import Engine
from latdist.plans import Invariants
from latdist.problems.systems.system import System

MOST_CELL_BITS = 50


def prime_invariants(
    primes: Sequence[int], bound: int, order: int = 1, above: int = 2
) -> Invariants:
    yield (
        all(above < p < 1 << PRIME_BITS and is_prime(p) for p in primes),
        "a prime is out of range or not prime",
    )
    yield len(set(primes)) == len(primes), "a prime is repeated"
    yield all((p - 1) % order == 0 for p in primes), "a prime lacks the roots of unity"
    bits = sum(map(log2, primes))  # rounded by far less than the bit that is allowed for
    yield (
        bound >= 0 and bits + 1 >= log2(2 * bound + 1) + SPARE_BITS,
        "the primes are too few for the bound",
    )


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
