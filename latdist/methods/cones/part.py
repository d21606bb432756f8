"""The cones method's part of a plan. Job folders store its fields, so they can never change."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

from latdist.geometry.vectors import Rows
from latdist.methods.cones.kernels.layout import DIRECTION_BITS, MOST_DIMENSION
from latdist.methods.parts import ResiduePart, prime_invariants
from latdist.plans import STORED_AS, Expansion, Goal, Invariants, PartSum
from latdist.support.wording import counted, in_figures


class Cone(NamedTuple):
    """The integer points that satisfy d independent inequalities, counted with a sign."""

    sign: int
    rows: Rows


@dataclass(frozen=True, kw_only=True)
class ConesPart(ResiduePart):
    """An index is one of `starts`: the bases from it up to the next, in the order of
    `geometry/dictionary.py`. Where the bases are few, it is one of `cones` instead."""

    method = "cones"
    is_sampled = True

    goal: Goal
    rows: Rows
    starts: tuple[tuple[int, ...], ...]
    cones: tuple[Cone, ...]
    direction: tuple[int, ...]
    """λ"""
    order: int
    """Every prime has roots of unity of this order."""
    denominator_bound: int = field(metadata={STORED_AS: "reach"})
    """What `bound` allows for: the degree of a series' denominator, or the bits of a volume's."""
    bases: int
    leaves: int
    """Estimates, for a dry run."""

    @property
    def size(self) -> int:
        return len(self.starts) + len(self.cones)

    @property
    def vector_length(self) -> int:
        return len(self.primes) if self.goal == "count" else 1

    @property
    def yields(self) -> Goal:
        return self.goal

    def whole(self, vector: PartSum) -> Expansion | Fraction:
        from latdist.methods.cones import reading

        if self.goal == "series":
            return reading.expansion(
                vector[0], self.primes, self.order, self.bound, self.denominator_bound
            )
        return reading.volume(
            vector[0], self.primes, len(self.direction), self.bound, self.denominator_bound
        )

    def explain(self) -> Iterator[str]:
        yield (
            f"add up the cones at about {in_figures(self.bases)} bases of "
            f"{len(self.rows)} inequalities in dimension {len(self.direction)}"
        )
        if self.leaves > self.bases:
            yield f"split them into about {in_figures(self.leaves)} cones of small index"
        if self.goal == "count":
            yield from super().explain()
        else:
            numbers = (
                f"modulo {counted(len(self.primes), 'prime')}" if self.primes else "in fractions"
            )
            yield f"one pass gives the {self.goal}, {numbers}"

    def invariants(self) -> Invariants:
        yield from super().invariants()
        d, count = len(self.direction), len(self.rows)
        rows = [*self.rows, *(row for cone in self.cones for row in cone.rows)]
        yield 0 < d < count and all(len(row) == d + 1 for row in rows), "a row has the wrong length"
        yield all(abs(sign) == 1 and len(own) == d for sign, own in self.cones), "a cone is not one"
        are_bases = all(
            len(start) == d and set(start) <= set(range(count)) for start in self.starts
        )
        yield are_bases and bool(self.starts) != bool(self.cones), "a start is not a basis"
        yield (
            all(set(start) == set(range(count - d, count)) for start in self.starts[:1]),
            "it misses the root",
        )
        is_small = d <= MOST_DIMENSION and all(0 <= a < 1 << DIRECTION_BITS for a in self.direction)
        yield is_small and self.order > 0, "the direction or the order is out of range"
        yield (
            self.denominator_bound >= 0 and (self.goal == "count" or not self.cones),
            "its goal does not fit",
        )
        if self.primes or self.goal != "volume":
            yield from prime_invariants(self.primes, self.bound, self.order, d + 1)
