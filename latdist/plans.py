"""A plan: plain data that fixes everything which decides a partial sum.

A plan's parts are independent sums, and its indices are theirs laid end to end. Each count it
yields is a product of the parts' values. Job folders store these classes field by field, so a
change to one needs a new folder format and a migration.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from math import gcd, isfinite, lcm, log2, prod
from typing import ClassVar, Literal, NamedTuple

from latdist.kernels.opcodes import LANES
from latdist.limits import MAX_RING_MODULUS
from latdist.partition import RowClass, Segments, SortedPoints, UnitOrbits
from latdist.primes import PRIME_BITS, SPARE_BITS, is_prime
from latdist.system import System

Engine = Literal["lanes", "table", "signs", "reference"]
"""lanes: 32 points at once; table: one point; signs: all moduli 2; reference: plain Python."""

Demands = Iterator[tuple[bool, str]]
"""What must hold, and what is wrong if it does not. Each may rely on those before it."""

_MOST_CELL_BITS = 50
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
    def vector_length(self) -> int:
        """Of a partial sum."""
        return getattr(self, "modulus", 0) or len(getattr(self, "primes", "1"))

    @property
    def seconds(self) -> float:
        return self.unit_seconds * saturated(self.size)

    def round_up(self, index: int) -> int:
        """The next index at which ending a chunk wastes no work."""
        return index

    @property
    def answer_bits(self) -> float:
        """In the proven bound on its value."""
        return getattr(self, "bound", 0).bit_length()

    def demands(self) -> Demands:
        """What its sum takes for granted."""
        yield (
            isfinite(self.unit_seconds) and min(self.unit_seconds, self.memory) >= 0,
            "the price is out of range",
        )
        for entries, upper, _ in self.system.columns:
            rows = [-1, *(row for row, _ in entries), len(self.system.y)]
            yield all(a < b for a, b in pairwise(rows)), "a column's rows are out of order or range"
            yield bool(entries) and all(a for _, a in entries), "a column is empty or lists a 0"
            yield upper is None or upper >= 0, "a bound is negative"


def prime_demands(primes: Sequence[int], bound: int, order: int = 1, above: int = 2) -> Demands:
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


def sweep_demands(system: System, kept: int, moduli: Sequence[int], engine: Engine) -> Demands:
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
    if engine == "signs" or sum(y.bit_length() for y in system.y[:kept]) > _MOST_CELL_BITS:
        from latdist.programs.blocks import blocks_of
        from latdist.programs.signs import sign_program

        blocks = blocks_of(system, kept)
        yield (
            all(block.cells.bit_length() <= _MOST_CELL_BITS for block in blocks),
            "a table is too large",
        )
        if engine == "signs":
            is_binary = set(moduli) == {2} and not any(block.vanishes for block in blocks)
            yield (
                is_binary and bool(sign_program(blocks, system.y[kept:])),
                "its terms are not signs",
            )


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

    def demands(self) -> Demands:
        yield from super().demands()
        summed = len(self.system.y) - self.kept
        is_whole = self.coordinates == summed or self.engine == "reference"
        yield (
            is_whole
            and 0 <= self.twig <= min(1, self.coordinates)
            and self.coordinates <= summed <= len(self.system.y),
            "the coordinates do not fit the rows",
        )
        yield (
            self.bound >= 0 and 1 <= self.modulus <= MAX_RING_MODULUS,
            "the bound or modulus is out of range",
        )
        yield from sweep_demands(self.system, self.kept, [self.modulus] * summed, self.engine)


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

    def demands(self) -> Demands:
        yield from super().demands()
        classes, lengths = self.classes, [each.length for each in self.classes]
        yield (
            all(0 < length <= len(self.system.y) for length in lengths),
            "a class is empty or too long",
        )
        moduli = [modulus for length, modulus, _ in classes for _ in range(length)]
        yield (
            self.engine != "reference" and (self.engine != "signs" or set(lengths) == {1}),
            "the engine does not fit",
        )
        yield from sweep_demands(self.system, self.kept, moduli, self.engine)
        yield (
            all(gcd(n, modulus) == 1 for n, modulus, shifted in classes if shifted),
            "a class cannot be shifted",
        )
        yield 0 <= self.split <= len(classes) - bool(self.arc), "the split is out of range"
        yield not self.arc or 0 < self.arc < classes[self.split].modulus, "the arc is out of range"
        yield from prime_demands(self.primes, self.bound, lcm(*moduli), max([2, *lengths]))


@dataclass(frozen=True, kw_only=True)
class HalvingPart(_Part):
    """An index is a prime."""

    method = "halving"

    primes: tuple[int, ...]
    bound: int

    @property
    def size(self) -> int:
        return len(self.primes)

    def demands(self) -> Demands:
        from latdist.programs.halving import steady_round

        yield from super().demands()
        system = self.system
        yield system.is_nonnegative and min(system.y, default=-1) >= 0, "an entry is negative"
        yield all(system.rows), "a row is empty"
        yield all(column.upper is None for column in system.columns), "a variable has a bound"
        yield steady_round(system).cells.bit_length() <= _MOST_CELL_BITS, "a table is too large"
        yield from prime_demands(self.primes, self.bound)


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

    @property
    def answer_bits(self) -> float:
        """Its weights alone: the number of points is far below the box's."""
        return sum(
            log2(abs(c.weight) or 1) * (c.upper or 0)
            for c in self.system.columns
            if abs(c.weight) > 1
        )

    def demands(self) -> Demands:
        yield from super().demands()
        system = self.system
        yield all(system.rows), "a row is empty"
        yield all(column.upper is not None for column in system.columns), "a variable has no bound"
        yield (
            len(self.slack) == len(system.y) and min(self.slack, default=0) >= 0,
            "a slack is missing or negative",
        )
        yield 0 <= self.depth <= len(system.columns), "the depth is out of range"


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
