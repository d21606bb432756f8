"""The options and limits that the planner works under."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property

from latdist.geometry.primes import ascending_primes, descending_primes, enough_primes
from latdist.planner.budget import Budget
from latdist.plans import Knowledge, Part


@dataclass(frozen=True)
class Preferences:
    method: str = "auto"
    memory: int = 1 << 30
    """The bytes that one chunk's tables may take."""
    stable_set: tuple[int, ...] | None = None
    modulus: int | None = None
    verify: bool = False
    threads: int = 1
    tiny_primes: bool = False
    """For tests: the least primes that work, so that every reduction wraps round."""
    recounted: tuple[Part, ...] = ()
    """The parts that a second count is to check, and so must not repeat."""
    excluded: frozenset[str] = frozenset()
    """Methods that have proved far slower than estimated, or that a second count is to check."""
    least_denominator_bound: int = 0
    """The denominator bound that an earlier plan for a series or a volume turned out to need."""
    known: Knowledge = field(default_factory=Knowledge)
    budget: Budget = field(default_factory=Budget)
    """Copies made by `dataclasses.replace` share it, so they spend from the same total."""

    @property
    def is_forced(self) -> bool:
        return self.method != "auto"

    @cached_property
    def used_moduli(self) -> frozenset[int]:
        """The primes and moduli of the recounted parts."""
        return frozenset(modulus for part in self.recounted for modulus in part.moduli)

    def primes(self, order: int, bits: int, bound: int, above: int = 2) -> tuple[int, ...]:
        """Enough primes ≡ 1 mod `order` to recover a number up to `bound`. A recount gets other
        primes than the count."""
        supply: Iterator[int]
        supply = (
            ascending_primes(order, above) if self.tiny_primes else descending_primes(order, bits)
        )
        return enough_primes((prime for prime in supply if prime not in self.used_moduli), bound)
