"""The ring method's part of a plan. Job folders store its fields, so they can never change."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property

from latdist.limits import MAX_RING_MODULUS
from latdist.merge import divisor_reduction, within_bound
from latdist.methods.fourier.invariants import table_invariants
from latdist.methods.fourier.kernels.opcodes import LANES
from latdist.methods.fourier.machine.engines import IN_WORDS, Engine
from latdist.methods.parts import SystemPart
from latdist.partition import UnitOrbits
from latdist.plans import STORED_AS, Invariants, PartSum
from latdist.support.wording import counted


@dataclass(frozen=True, kw_only=True)
class RingPart(SystemPart):
    """An index is a point of `orbits`. The system's rows are: kept, one for each coordinate,
    and (for the reference engine only) those whose coordinate a shift fixes at 0."""

    method = "ring"
    has_variants = True

    kept: int
    coordinates: int
    modulus: int
    engine: Engine
    suffix: int = field(metadata={STORED_AS: "twig"})
    """How many trailing coordinates share their prefix's table: 0 or 1."""
    bound: int
    """A proven bound on the absolute value of any term at any root of unity."""

    @cached_property
    def orbits(self) -> UnitOrbits:
        return UnitOrbits(self.coordinates, self.modulus)

    @property
    def size(self) -> int:
        return self.orbits.size

    def round_up(self, index: int) -> int:
        if index >= self.size:
            return index
        segment, offset = self.orbits.segments.locate(index)
        step = self.modulus**self.suffix * (LANES if self.modulus == 2 else 1)
        return min(index + -offset % step, self.orbits.segments.starts[segment + 1])

    def invariants(self) -> Invariants:
        yield from super().invariants()
        summed = len(self.system.y) - self.kept
        is_whole = self.coordinates == summed or self.engine == "reference"
        yield (
            is_whole
            and 0 <= self.suffix <= min(1, self.coordinates)
            and self.coordinates <= summed <= len(self.system.y),
            "the coordinates do not fit the rows",
        )
        yield (
            self.bound >= 0 and 1 <= self.modulus <= MAX_RING_MODULUS,
            "the bound or modulus is out of range",
        )
        yield from table_invariants(self.system, self.kept, [self.modulus] * summed, self.engine)

    @property
    def vector_length(self) -> int:
        return self.modulus

    @property
    def answer_bits(self) -> float:
        return self.bound.bit_length()

    @property
    def moduli(self) -> tuple[int, ...]:
        return (self.modulus,)

    @property
    def settings(self) -> dict[str, int]:
        return {"modulus": self.modulus}

    def value(self, vector: PartSum) -> int:
        return within_bound(divisor_reduction(vector), self.bound)

    def whole_sum(self, vector: PartSum) -> PartSum:
        return vector

    def explain(self) -> Iterator[str]:
        yield (
            f"keep {counted(self.kept, 'row')} in a table, and sum over "
            f"{counted(self.coordinates, 'other')} in Q[Z/{self.modulus}Z]"
        )
        yield "visit one point of each orbit under the shifts and the units"
        yield IN_WORDS[self.engine]
