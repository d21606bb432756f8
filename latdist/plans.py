"""A plan: plain data that fixes everything which decides a partial sum.

A plan's parts are independent sums, and its indices are theirs laid end to end. Each count it
yields is a product of the parts' values. Job folders store these classes field by field, so a
change to one needs a new folder format and a migration.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from itertools import chain, islice
from math import isfinite
from typing import Any, ClassVar, Literal, NamedTuple

from latdist.geometry.vectors import Entries
from latdist.partition import Chunk, Profile, Segments

PartSum = tuple[Any, ...]
"""A partial sum of one part: exact numbers, which add entry by entry."""

Invariants = Iterator[tuple[bool, str]]
"""What must hold, and what is wrong if it does not. Each may rely on those before it."""

Goal = Literal["count", "series", "volume", "numbers"]

STORED_AS = "stored as"
"""The key, in a field's metadata, of the name that job folders have for it."""

_HUGE = 10**200


def saturated(count: int) -> float:
    """A count as a float that products of a few such cannot overflow. For estimates only."""
    return float(min(count, _HUGE))


class Expansion(NamedTuple):
    """An Ehrhart series, given by a multiple of its denominator and enough values to fix it."""

    values: list[int]
    """At consecutive dilations, as many as that multiple's degree."""
    orders: dict[int, int]
    """The multiple, as {n: power of the n-th cyclotomic polynomial}."""
    start: int = 0
    """The dilation of the first value, at most 0."""


@dataclass(frozen=True, kw_only=True)
class Part:
    """One sum over a range of indices. Each method has a subclass, in its folder's `part.py`."""

    method: ClassVar[str]
    variant: ClassVar[str] = ""
    """The subpackage of its method that it belongs to, if any."""
    is_elastic: ClassVar[bool] = False
    """Whether `memory` is only a ceiling, which may be changed at any time."""
    is_sampled: ClassVar[bool] = False
    """Whether its estimate comes from a sample already, so that timing chunks would add nothing."""
    likes_long_chunks: ClassVar[bool] = False
    """Whether cutting it adds to its work."""
    has_variants: ClassVar[bool] = False
    """Whether its own method may recount it: it then works differently, say with other primes, or
    proposes nothing."""
    most_threads: ClassVar[int] = 1
    """The most threads that one chunk can keep busy."""

    unit_seconds: float
    """The modelled time for one index on one core."""
    memory: int
    """The most table memory a worker needs, in bytes."""
    tried_seconds: float = field(default=0.0, compare=False)
    """The work on it that the planner has done already. It is not stored."""

    @property
    def size(self) -> int:
        raise NotImplementedError

    @property
    def vector_length(self) -> int:
        """The number of entries in a partial sum."""
        raise NotImplementedError

    @property
    def answer_bits(self) -> float:
        """The bits in a proven bound on its value, or 0 if it has none."""
        raise NotImplementedError

    def value(self, vector: PartSum) -> int:
        """Its count, from the sum over all its indices. Raises DamagedSum for an impossible sum."""
        raise NotImplementedError

    @property
    def yields(self) -> Goal:
        return "count"

    def whole(self, vector: PartSum) -> Expansion | Fraction:
        """The series or volume, from the sum over all its indices. Such a part has no `value`."""
        raise NotImplementedError

    def numbers(self, vector: PartSum) -> list[Any]:
        """For the goal "numbers": what a `Summary` takes from the sum over all its indices."""
        raise NotImplementedError

    def explain(self) -> Iterator[str]:
        """The lines of a dry run."""
        raise NotImplementedError

    def invariants(self) -> Invariants:
        """What its sum assumes. A part read from a file is checked for it."""
        is_in_range = isfinite(self.unit_seconds) and min(self.unit_seconds, self.memory) >= 0
        yield is_in_range, "the estimate is out of range"

    @property
    def seconds(self) -> float:
        return self.unit_seconds * saturated(self.size)

    @property
    def seconds_range(self) -> tuple[float, float]:
        """The least and the most that it may take, if its cost is uncertain. The most is infinite
        if only the least is known."""
        return self.seconds, self.seconds

    @cached_property
    def profile(self) -> Profile:
        """How its work is spread over its indices."""
        return Profile([self.size], [1.0])

    def seconds_of(self, chunk: Chunk) -> float:
        return self.seconds * (1.0 if chunk == (0, self.size) else self.profile.share(chunk))

    @property
    def computation(self) -> "Part":
        """The part without its estimates, so that two are equal if they compute the same way."""
        return replace(self, unit_seconds=0, memory=0)

    @property
    def can_be_shared(self) -> bool:
        """Whether the workers can sum one chunk together, given a `Crew`."""
        return False

    def speedup(self, threads: int) -> float:
        """How many times faster that would be on so many threads."""
        return 1.0

    def round_up(self, index: int) -> int:
        """The next index at which ending a chunk wastes no work."""
        return index

    @property
    def is_signed(self) -> bool:
        """Whether its value may be negative."""
        return False

    @property
    def moduli(self) -> tuple[int, ...]:
        """The primes or moduli that a second count should avoid."""
        return ()

    @property
    def settings(self) -> dict[str, int]:
        """The user's options that it has fixed, by name."""
        return {}

    def whole_sum(self, vector: PartSum) -> PartSum | None:
        """The sum over all its indices, if that means something to a user."""
        return None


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
    """0 when only the counts are wanted, or when a part yields the series or volume itself."""
    proof: str
    """In words, why the period is right."""
    gram: int = 0
    """For a volume: the square of the Euclidean volume of a cell of the lattice. 0 if unknown."""


Cell = tuple[tuple[int, int], ...]
"""The least and the greatest value of each of some linear forms."""


@dataclass(frozen=True)
class Knowledge:
    """What the earlier rounds of a job have found."""

    optimum: tuple[int, int] | None = None
    """As a fraction."""
    is_empty: bool = False
    """Whether the search for it found no point."""
    waiting: tuple[Cell, ...] | None = None
    """The cells that are still to be split; None before the first round of cells."""
    settled: Entries = ()
    """The tally of the cells that are single values."""


class Scale(NamedTuple):
    """The key k of a tally stands for the value (origin + stride · k) / denominator."""

    origin: int = 0
    stride: int = 1
    denominator: int = 1


class Member(NamedTuple):
    """A plan within a plan. Its parts are the next so many of the outer one's."""

    parts: int
    plan: "Plan"


@dataclass(frozen=True)
class Summary:
    """How what the members yield makes a tally, and the tally an answer (`questions/sums`)."""

    members: tuple[Member, ...]
    asked: Literal[
        "count",
        "distribution",
        "optimum",
        "means",
        "projection",
        "sum",
        "integral",
        "values",
        "function",
    ] = "sum"
    columns: tuple[Entries, ...] = ()
    """For each number that the members yield, its coefficient under some keys."""
    digit_bits: int = 0
    """Or the keys are the places of one count's digits, of so many bits."""
    cells: tuple[Cell, ...] = ()
    """Or each count is that of a cell."""
    waiting: tuple[Cell, ...] = ()
    """The cells that this round leaves to later ones."""
    known: Knowledge = Knowledge()
    scale: Scale = field(default_factory=Scale)
    factor: int = 1
    denominator: int = 1
    """The tally's numbers are multiplied by the one and divided by the other."""
    keys: tuple[int, ...] = ()
    """The variables of means, or the dilations of values."""
    coefficients: tuple[int, ...] = ()
    """For a count: the coefficient of each value's number."""
    sense: int = 1
    """For an optimum: −1 if the values are those of the negated objective."""
    is_last: bool = True
    """For an optimum: whether only its count is wanted."""
    layout: str = ""
    """For means: how a point is shown, as JSON."""


@dataclass(frozen=True)
class Plan:
    parts: tuple[Part, ...]
    counts: tuple[Product, ...]
    recounts: tuple[Product, ...] = ()
    """The same numbers by another computation, if they are to be verified. Where none was found
    for a part, the recount reuses that part."""
    unbounded: str | None = None
    """A variable that no row or bound limits: any solution then means infinitely many."""
    dilations: Dilations | None = None
    requested: str = "auto"
    """The method that was asked for."""
    step: int = 0
    """If not 0, each part yields the whole series or the volume of step·P, and no count."""
    wants_volume: bool = False
    denominator: int = 1
    """What the plan's one count is divided by."""
    is_euclidean: bool = False
    """Whether the volume is wanted in the ordinary measure."""
    sums: tuple[tuple[Product, ...], ...] = ()
    """Sums of products of parts. A recount refers to sum i as if it were part len(parts) + i."""
    summary: Summary | None = None
    """If there is one, the plan has no counts of its own."""

    @cached_property
    def members(self) -> list["Plan"]:
        """With their parts."""
        parts, own = iter(self.parts), self.summary.members if self.summary else ()
        return [replace(each.plan, parts=tuple(islice(parts, each.parts))) for each in own]

    @property
    def has_recounts(self) -> bool:
        return bool(self.recounts) or any(member.recounts for member in self.members)

    @cached_property
    def segments(self) -> Segments:
        return Segments([part.size for part in self.parts])

    @property
    def size(self) -> int:
        return self.segments.size

    @cached_property
    def seconds(self) -> float:
        return sum(part.seconds for part in self.parts)

    def speedup(self, threads: int) -> float:
        """On so many threads: by its chunks, or by sharing those of its main part."""
        if self.size >= threads or self.main_part is None:
            return threads if self.size else 1
        return max(self.size, self.main_part.speedup(threads))

    @cached_property
    def memory(self) -> int:
        return max((part.memory for part in self.parts), default=0)

    @property
    def fixed_memory(self) -> int:
        """The most bytes that any part needs whose memory is not elastic."""
        return max((part.memory for part in self.parts if not part.is_elastic), default=0)

    @cached_property
    def main_part(self) -> Part | None:
        """The one with the most work, leaving verification aside."""
        parts: Iterator[Part] = (
            self.parts[index] for count in self.counts for index, _ in count.powers
        )
        parts = chain(parts, filter(None, (member.main_part for member in self.members)))
        return max(parts, key=lambda part: part.seconds + part.tried_seconds, default=None)

    @property
    def method(self) -> str:
        if self.main_part is not None:
            return self.main_part.method
        return "presolve" if self.requested == "auto" else self.requested

    @cached_property
    def is_verified(self) -> bool:
        """Whether every part has a second count that is not the same computation."""

        def computations(product: Product) -> set[Part]:
            own = (self.parts[index] for index, _ in product.powers if index < len(self.parts))
            return {part.computation for part in own}

        if self.summary:
            return bool(self.parts) and all(each.is_verified for each in self.members if each.parts)
        pairs = zip(map(computations, self.counts), map(computations, self.recounts))
        return bool(self.recounts and self.parts) and all(a.isdisjoint(b) for a, b in pairs)

    def within(self, memory: int) -> "Plan":
        """The same sums, with the elastic parts under another memory limit."""
        parts = (replace(p, memory=memory) if p.is_elastic else p for p in self.parts)
        return replace(self, parts=tuple(parts))
