"""Adding partial sums, and reading counts off the whole: divisor reduction, Chinese remainders."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import accumulate
from math import prod
from operator import mul
from typing import Any

from latdist.errors import RunError
from latdist.geometry.primes import centred
from latdist.partition import Chunk
from latdist.plans import Knowledge, PartSum, Plan, Product
from latdist.support.digits import decimal

FAN_IN = 8
"""The most partial sums that one task of the tree adds."""


class DamagedSum(RunError):
    def __init__(self, symptom: str) -> None:
        super().__init__(
            f"{symptom}: a partial sum was lost, doubled or damaged, so there is no answer"
        )


class Underestimated(RunError):
    """The plan's primes rested on a sample, and the whole sum shows that they are too few."""

    def __init__(self, denominator_bound: int) -> None:
        super().__init__("the denominators are larger than a sample showed; resuming plans again")
        self.denominator_bound = denominator_bound


class Unfinished(RunError):
    """The plan was one round of its job, and another must follow."""

    def __init__(self, known: Knowledge) -> None:
        super().__init__("one round of the job is done; resuming plans the next")
        self.known = known


class Tally(dict[tuple[int, ...], Any]):
    """A sparse vector as one entry of a partial sum, for when the plan cannot know the keys."""

    def __add__(self, other: "Tally") -> "Tally":
        return Tally(self | {key: self.get(key, 0) + value for key, value in other.items()})


@dataclass(frozen=True)
class PartialSum:
    ranges: tuple[Chunk, ...] = ()
    """The indices that it covers: sorted, disjoint and not touching."""
    values: dict[int, PartSum] = field(default_factory=dict)
    """By the part's position in the plan."""
    seconds: float = 0.0
    """The time that workers spent on it."""


def add(sums: Iterable[PartialSum]) -> PartialSum:
    chunks: list[Chunk] = []
    values: dict[int, PartSum] = {}
    seconds = 0.0
    for partial in sums:
        chunks += partial.ranges
        seconds += partial.seconds
        for part, vector in partial.values.items():
            if part in values:
                vector = tuple(a + b for a, b in zip(values[part], vector, strict=True))
            values[part] = vector
    ranges: list[Chunk] = []
    for chunk in sorted(chunks):
        if ranges and chunk.start < ranges[-1].stop:
            raise DamagedSum(f"index {decimal(chunk.start)} was summed twice")
        if ranges and chunk.start == ranges[-1].stop:
            chunk = Chunk(ranges.pop().start, chunk.stop)
        ranges.append(chunk)
    return PartialSum(tuple(ranges), values, seconds)


def divisor_reduction(coefficients: Sequence[Any]) -> int:
    """The value at a primitive N-th root of unity, with no complex number.

    The whole sum is the count plus rational multiples of 1 + s^i + s^2i + … for divisors i of N,
    each of which is 0 at such a root. Subtract them, least i first.
    """
    a, modulus = list(coefficients), len(coefficients)
    for i in range(1, modulus):
        if multiple := a[i]:
            if modulus % i:
                raise DamagedSum(f"the sum has a term s^{i}, and {i} does not divide {modulus}")
            for index in range(0, modulus, i):
                a[index] -= multiple
    if a[0].denominator != 1:
        raise DamagedSum("the sum reduces to a fraction")
    return int(a[0].numerator)


def bounded_remainder(residues: Sequence[int], primes: tuple[int, ...], bound: int) -> int:
    return within_bound(chinese_remainder(list(residues), primes), bound)


def within_bound(value: int, bound: int) -> int:
    if abs(value) > bound:
        raise DamagedSum("the sum lies above its proven bound")
    return value


def check_whole(plan: Plan, total: PartialSum) -> None:
    if total.ranges != ((Chunk(0, plan.size),) if plan.size else ()):
        raise DamagedSum("the sum does not cover every index")


def counts(plan: Plan, total: PartialSum) -> list[int]:
    """The plan's counts from the sum over all its indices."""
    check_whole(plan, total)
    values = [part.value(total.values[index]) for index, part in enumerate(plan.parts)]
    if any(value < 0 and not part.is_signed for part, value in zip(plan.parts, values)):
        raise DamagedSum("the count is negative")

    def value(product: Product) -> int:
        return product.factor * prod(values[part] ** power for part, power in product.powers)

    values += [sum(map(value, terms)) for terms in plan.sums]
    results = [value(product) for product in plan.counts]
    for first, second in zip(results, map(value, plan.recounts)):
        if first != second:
            raise RunError(
                f"verification failed: {decimal(first)} one way, {decimal(second)} the other"
            )
    return results


def chinese_remainder(residues: list[int], primes: tuple[int, ...]) -> int:
    """The integer of least absolute value with these residues, by Garner's algorithm."""
    value, modulus = 0, 1
    for residue, prime, inverse in zip(residues, primes, _inverses(primes), strict=True):
        value += modulus * ((residue - value % prime) * inverse % prime)
        modulus *= prime
    return centred(value, modulus)


@lru_cache(maxsize=8)
def _inverses(primes: tuple[int, ...]) -> list[int]:
    """For each prime, the inverse modulo it of the product of those before it."""
    products = accumulate(primes, mul, initial=1)
    return [pow(before % prime, -1, prime) for before, prime in zip(products, primes)]
