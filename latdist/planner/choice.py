"""What the planner is asked for, and what each method offers it."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from math import inf
from typing import NamedTuple

from latdist.geometry.primes import ascending_primes, descending_primes, enough_primes
from latdist.plans import Part
from latdist.problems.systems.presolve import NO_SOLUTION, Form


@dataclass(frozen=True)
class Preferences:
    method: str = "auto"
    memory: int = 1 << 30
    stable_set: tuple[int, ...] | None = None
    modulus: int | None = None
    verify: bool = False
    threads: int = 1
    tiny_primes: bool = False
    """For tests: the least primes that work, so that every reduction wraps round."""
    recounted: tuple[Part, ...] = ()
    """The parts that a second count is to check, and so must not repeat."""
    shunned: frozenset[str] = frozenset()
    """Methods that have proved far slower on this problem than their price."""
    least_denominator_bound: int = 0
    """What an earlier plan for a series or a volume turned out to need."""

    @cached_property
    def avoid(self) -> frozenset[int]:
        """The primes and moduli of those parts."""
        return frozenset(modulus for part in self.recounted for modulus in part.moduli)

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
    pieces: float = inf
    """The most threads that can share it."""
    is_saved: bool = False
    """Whether a long piece is saved as it goes."""
    form: Form = NO_SOLUTION
    """What it counts. The planner fills this in."""


class Choice:
    """The best candidate so far, and whether looking for a better one still pays.

    Effort is modelled, not timed, so the same input always gives the same plan.
    """

    _SHARE = 0.04
    _LEAST_SECONDS = 0.015
    _MOST_SECONDS = 4.0
    _LOOK_SHARE, _SHORT_JOB_SHARE, _SHORT_JOB_LOOKS = 0.06, 0.25, 0.07
    _SHARED_SECONDS = 5.0  # from here on a job is spread over the workers
    _LONGEST_PIECE_SECONDS = 60.0
    _LONG_PIECE_PENALTY = 3.0

    def __init__(
        self, memory: int, surcharge: float = 0.0, incumbent: float = inf, threads: int = 1
    ) -> None:
        self.memory, self._threads = memory, threads
        self.surcharge = surcharge
        """What using a compiled kernel at all adds to a candidate."""
        self.seconds = incumbent
        """The time to beat: the best candidate's, or that of another form of the problem."""
        self.best: Candidate | None = None
        self.least_memory: int | None = None
        """Of the candidates that did not fit."""
        self.known: int | None = None
        """The count itself, if pricing has happened to find it."""
        self._spent = self._looked = self._surcharged = 0.0

    @property
    def is_over(self) -> bool:
        """Whether the best takes less time than asking another method would."""
        is_quick = self.best is not None and self.seconds < self._LEAST_SECONDS
        return is_quick or self.known is not None

    def waive_surcharge(self) -> None:
        """Pricing has had to load a kernel."""
        if self.best is not None:
            self.seconds -= self._surcharged
            self.best = self.best._replace(seconds=self.seconds)
        self.surcharge = self._surcharged = 0.0

    def settle(self, count: int) -> None:
        self.known, self.best, self.seconds = count, None, 0.0

    def offer(self, candidate: Candidate, compiled: bool = True) -> None:
        seconds = candidate.seconds
        if seconds > self._SHARED_SECONDS:
            # Few pieces leave workers idle, and a crash loses a long piece whole.
            too_long = (
                not candidate.is_saved and seconds > self._LONGEST_PIECE_SECONDS * candidate.pieces
            )
            seconds *= max(1, self._threads / candidate.pieces) * (
                self._LONG_PIECE_PENALTY if too_long else 1
            )
        candidate = candidate._replace(seconds=seconds + self.surcharge * compiled)
        if candidate.memory > self.memory:
            self.least_memory = min(candidate.memory, self.least_memory or candidate.memory)
        elif candidate.seconds < self.seconds or (self.best is None and self.seconds == inf):
            self.best, self.seconds = candidate, candidate.seconds
            self._surcharged = self.surcharge * compiled

    def may_look(self, effort: float) -> bool:
        """Whether to ask one more method, whose first look takes so long; if so it is charged."""
        job = self.seconds - self._surcharged
        allowance = max(
            self._LOOK_SHARE * job, min(self._SHORT_JOB_SHARE * self.seconds, self._SHORT_JOB_LOOKS)
        )
        if self._looked + effort > allowance:
            return False
        self._looked += effort if self.seconds < inf else 0
        return True

    def affords(self, effort: float) -> bool:
        """Whether to spend this many more seconds on planning; if so they are charged."""
        allowance = min(max(self._SHARE * self.seconds, self._LEAST_SECONDS), self._MOST_SECONDS)
        if self._spent + (effort if self.seconds < inf else 0) > allowance:
            return False
        self._spent += effort
        return True
