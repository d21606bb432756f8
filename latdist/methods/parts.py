"""What the parts of several methods have in common."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from math import log2

from latdist.geometry.primes import PRIME_BITS, SPARE_BITS, is_prime
from latdist.merge import bounded_remainder
from latdist.plans import Invariants, Part, PartSum
from latdist.problems.systems.ranged import Ranged
from latdist.problems.systems.system import System
from latdist.support.digits import decimal
from latdist.support.wording import counted


@dataclass(frozen=True, kw_only=True)
class SystemPart(Part):
    """It counts a system in standard form."""

    system: System
    """Its columns are in the order in which the method takes them."""

    @property
    def variables(self) -> str:
        return counted(len(self.system.columns), "variable")

    @property
    def is_signed(self) -> bool:
        return any(column.weight < 0 for column in self.system.columns)

    def invariants(self) -> Invariants:
        yield from super().invariants()
        for entries, upper, _ in self.system.columns:
            rows = [-1, *(row for row, _ in entries), len(self.system.y)]
            yield all(a < b for a, b in pairwise(rows)), "a column's rows are out of order or range"
            yield bool(entries) and all(a for _, a in entries), "a column is empty or lists a 0"
            yield upper is None or upper >= 0, "a bound is negative"


@dataclass(frozen=True, kw_only=True)
class ResiduePart(Part):
    """A partial sum is a residue for each prime."""

    has_variants = True

    primes: tuple[int, ...]
    bound: int
    """A proven bound on the absolute value of the whole sum."""

    @property
    def vector_length(self) -> int:
        return len(self.primes)

    @property
    def answer_bits(self) -> float:
        return self.bound.bit_length()

    @property
    def moduli(self) -> tuple[int, ...]:
        return self.primes

    def value(self, vector: PartSum) -> int:
        return bounded_remainder(vector, self.primes, self.bound)

    def explain(self) -> Iterator[str]:
        yield (
            f"{counted(len(self.primes), 'prime')}, for a count proven to have at most "
            f"{len(decimal(self.bound))} digits"
        )


@dataclass(frozen=True, kw_only=True)
class WholePart(Part):
    """A partial sum is one integer, and the estimate comes from sampling or counting the work."""

    is_sampled = True

    @property
    def vector_length(self) -> int:
        return 1

    @property
    def answer_bits(self) -> float:
        return 0

    def value(self, vector: PartSum) -> int:
        (value,) = vector
        return value


@dataclass(frozen=True, kw_only=True)
class RangedPart(SystemPart, WholePart):
    """Row i asks for y_i − slack_i ≤ (A x)_i ≤ y_i, and every variable has an upper bound."""

    slack: tuple[int, ...]

    @property
    def ranged(self) -> Ranged:
        return Ranged(self.system, self.slack)

    def invariants(self) -> Invariants:
        yield from super().invariants()
        system = self.system
        yield all(system.rows), "a row is empty"
        yield all(column.upper is not None for column in system.columns), "a variable has no bound"
        yield (
            len(self.slack) == len(system.y) and min(self.slack, default=0) >= 0,
            "a slack is missing or negative",
        )


def prime_invariants(
    primes: Sequence[int], bound: int, order: int = 1, above: int = 2
) -> Invariants:
    yield (
        all(above < p < 1 << PRIME_BITS and is_prime(p) for p in primes),
        "a prime is out of range or not prime",
    )
    yield len(set(primes)) == len(primes), "a prime is repeated"
    yield all((p - 1) % order == 0 for p in primes), "a prime lacks the roots of unity"
    bits = sum(map(log2, primes))  # the 1 added below more than covers its rounding error
    yield (
        bound >= 0 and bits + 1 >= log2(2 * bound + 1) + SPARE_BITS,
        "the primes are too few for the bound",
    )
