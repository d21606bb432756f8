"""What the planner is asked for, and what each method offers it."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from math import inf
from typing import NamedTuple

from latdist.plans import Part
from latdist.primes import ascending_primes, descending_primes, enough_primes

METHODS = ("auto", "ring", "modular", "halving", "sparse")


@dataclass(frozen=True)
class Preferences:
    method: str = "auto"
    memory: int = 1 << 30
    stable_set: tuple[int, ...] | None = None
    modulus: int | None = None
    verify: bool = False
    tiny_primes: bool = False
    """For tests: the least primes that work, so that every reduction wraps round."""
    avoid: frozenset[int] = frozenset()
    """Primes and ring moduli that the count being verified has used."""

    def primes(self, order: int, bits: int, bound: int, above: int = 2) -> tuple[int, ...]:
        supply: Iterator[int]
        supply = (
            ascending_primes(order, above) if self.tiny_primes else descending_primes(order, bits)
        )
        return enough_primes((prime for prime in supply if prime not in self.avoid), bound)


class Candidate(NamedTuple):
    """A priced way to count one system. Only the winner's part is built."""

    seconds: float
    memory: int
    build: Callable[[], Part]


class Search:
    """The best candidate so far, and whether looking for a better one still pays.

    Effort is modelled, not timed, so the same input always gives the same plan.
    """

    _SHARE = 0.04
    _LEAST_SECONDS = 0.015
    _MOST_SECONDS = 6.0

    def __init__(self, memory: int, surcharge: float = 0.0, rival: float = inf) -> None:
        self.memory = memory
        self.surcharge = surcharge
        """What using a compiled kernel at all adds to a candidate."""
        self.seconds = rival
        """The time to beat: the best candidate's, or that of another form of the problem."""
        self.best: Candidate | None = None
        self.least_memory: int | None = None
        """Of the candidates that did not fit."""
        self._spent = 0.0

    def offer(self, candidate: Candidate | None, compiled: bool = True) -> None:
        if candidate is None:
            return
        if compiled:
            candidate = candidate._replace(seconds=candidate.seconds + self.surcharge)
        if candidate.memory > self.memory:
            self.least_memory = min(candidate.memory, self.least_memory or candidate.memory)
        elif candidate.seconds < self.seconds or (self.best is None and self.seconds == inf):
            self.best, self.seconds = candidate, candidate.seconds

    def affords(self, effort: float) -> bool:
        """Whether to spend this many more seconds on planning; if so they are charged."""
        allowance = min(max(self._SHARE * self.seconds, self._LEAST_SECONDS), self._MOST_SECONDS)
        if self._spent + (effort if self.seconds < inf else 0) > allowance:
            return False
        self._spent += effort
        return True
