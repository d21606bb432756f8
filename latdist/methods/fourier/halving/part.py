"""The halving method's part of a plan. Job folders store its fields, so they can never change."""

from collections.abc import Iterator
from dataclasses import dataclass

from latdist.methods.fourier.invariants import MOST_CELL_BITS
from latdist.methods.parts import ResiduePart, SystemPart, prime_invariants
from latdist.plans import Invariants


@dataclass(frozen=True, kw_only=True)
class HalvingPart(SystemPart, ResiduePart):
    """An index is a prime."""

    method = "halving"

    @property
    def size(self) -> int:
        return len(self.primes)

    def invariants(self) -> Invariants:
        from latdist.methods.fourier.halving.program import steady_round

        yield from super().invariants()
        system = self.system
        yield system.is_nonnegative and min(system.y, default=-1) >= 0, "an entry is negative"
        yield all(system.rows), "a row is empty"
        yield all(column.upper is None for column in system.columns), "a variable has a bound"
        yield steady_round(system).cells.bit_length() <= MOST_CELL_BITS, "a table is too large"
        yield from prime_invariants(self.primes, self.bound)

    def explain(self) -> Iterator[str]:
        rounds = max(self.system.y).bit_length()
        yield f"halve the right-hand side {rounds} times, multiplying in {self.variables} each time"
        yield from super().explain()
