"""A plan: plain data that fixes everything which decides a partial sum.

A plan's parts are independent sums, and its indices are theirs laid end to end. Each count it
yields is a product of the parts' values. Job folders store these classes field by field, so a
change to one needs a new folder format and a migration.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from math import prod
from typing import ClassVar, Literal, NamedTuple

from latdist.kernels.opcodes import LANES
from latdist.partition import RowClass, Segments, SortedPoints, UnitOrbits
from latdist.system import System

Engine = Literal["lanes", "table", "signs", "reference"]
"""lanes: 32 points at once; table: one point; signs: all moduli 2; reference: plain Python."""

_HUGE = 10**200


def saturated(count: int) -> float:
    """A count as a float that products of a few such cannot overflow. For estimates only."""
    return float(min(count, _HUGE))


@dataclass(frozen=True, kw_only=True)
class _Part:
    method: ClassVar[str]

    system: System
    """Its columns are in the order of the sweep."""
    unit_seconds: float
    """The modelled time for one index on one core."""
    memory: int
    """The most table memory a worker needs, in bytes."""

    @property
    def size(self) -> int:
        raise NotImplementedError

    @property
    def seconds(self) -> float:
        return self.unit_seconds * saturated(self.size)

    def round_up(self, index: int) -> int:
        """The next index at which ending a chunk wastes no work."""
        return index


@dataclass(frozen=True, kw_only=True)
class RingPart(_Part):
    """An index is a point of `orbits`. The system's rows are: kept, one for each coordinate,
    and (for the reference engine only) those whose coordinate a shift fixes at 0."""

    method = "ring"

    kept: int
    coordinates: int
    modulus: int
    engine: Engine
    twig: int
    """How many trailing coordinates share their prefix's table: 0 or 1."""
    bound: int
    """On the absolute value of any term at any root of unity."""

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
        step = self.modulus**self.twig * (LANES if self.modulus == 2 else 1)
        return min(index + -offset % step, self.orbits.segments.starts[segment + 1])


@dataclass(frozen=True, kw_only=True)
class ModularPart(_Part):
    """An index is a point of `points`; under the table engine, every point for the first prime,
    then every point for the second, and so on. The system's rows are: kept, then summed."""

    method = "modular"

    kept: int
    classes: tuple[RowClass, ...]
    split: int
    arc: int
    engine: Engine
    primes: tuple[int, ...]
    bound: int

    @cached_property
    def points(self) -> SortedPoints:
        return SortedPoints(self.classes, self.split, self.arc)

    @cached_property
    def point_count(self) -> int:
        # A shifted class has length coprime to N, so its sums are spread evenly over the residues.
        unshifted = (RowClass(length, modulus).run().size for length, modulus, _ in self.classes)
        return prod(unshifted) // prod(modulus for _, modulus, shifted in self.classes if shifted)

    @property
    def size(self) -> int:
        return self.point_count * (len(self.primes) if self.engine == "table" else 1)

    def round_up(self, index: int) -> int:
        return index if self.engine == "table" else self.points.round_up(index, LANES)


@dataclass(frozen=True, kw_only=True)
class HalvingPart(_Part):
    """An index is a prime."""

    method = "halving"

    primes: tuple[int, ...]
    bound: int

    @property
    def size(self) -> int:
        return len(self.primes)


@dataclass(frozen=True, kw_only=True)
class SparsePart(_Part):
    """An index is a value of the first `depth` variables, in lexicographic order.
    Row i asks for y_i − slack_i ≤ (A x)_i ≤ y_i, and every variable has an upper bound."""

    method = "sparse"

    slack: tuple[int, ...]
    depth: int

    @cached_property
    def size(self) -> int:
        return prod(cap + 1 for cap in self.system.caps[: self.depth])


Part = RingPart | ModularPart | HalvingPart | SparsePart


class Product(NamedTuple):
    """factor · ∏ (value of a part)^exponent."""

    factor: int
    powers: tuple[tuple[int, int], ...] = ()


@dataclass(frozen=True)
class Dilations:
    """What an Ehrhart job does with its counts. A negative t stands for the interior at −t."""

    values: tuple[int, ...]
    dimension: int
    period: int
    """0 when only the counts are wanted."""
    proof: str


@dataclass(frozen=True)
class Plan:
    parts: tuple[Part, ...]
    counts: tuple[Product, ...]
    recounts: tuple[Product, ...] = ()
    """The same numbers by another route, if they are to be verified."""
    unbounded: str | None = None
    """A variable that no row or bound limits: any solution then means infinitely many."""
    dilations: Dilations | None = None
    requested: str = "auto"
    """The method that was asked for."""

    @cached_property
    def segments(self) -> Segments:
        return Segments([part.size for part in self.parts])

    @property
    def size(self) -> int:
        return self.segments.size

    @cached_property
    def seconds(self) -> float:
        return sum(part.seconds for part in self.parts)

    @cached_property
    def memory(self) -> int:
        return max((part.memory for part in self.parts), default=0)

    @property
    def fixed_memory(self) -> int:
        """What it cannot do without: a sparse sweep only treats its memory as a ceiling."""
        return max((p.memory for p in self.parts if not isinstance(p, SparsePart)), default=0)

    @cached_property
    def main_part(self) -> Part | None:
        """The one with the most work, leaving verification aside."""
        parts = (self.parts[index] for count in self.counts for index, _ in count.powers)
        return max(parts, key=lambda part: part.seconds, default=None)

    @property
    def method(self) -> str:
        if self.main_part is not None:
            return self.main_part.method
        return "presolve" if self.requested == "auto" else self.requested

    def within(self, memory: int) -> "Plan":
        """The same sums, with the sparse sweeps under another memory limit."""
        parts = (replace(p, memory=memory) if isinstance(p, SparsePart) else p for p in self.parts)
        return replace(self, parts=tuple(parts))
