"""What a sweep of variables costs, from sweeping two samples of its states side by side.

While no states have been dropped, their number is known. After that, samples of a and b states with
m in common stand for about a·b/m, as in the counting of fish. Where they have too few in common,
the samples' growth gives the number. That is too high if distant states merge, so it comes with a
doubt.
"""

from math import log2
from typing import Any, Protocol

from latdist.methods.sweep.costs import SweepCost, milestones
from latdist.methods.sweep.sparse import plain
from latdist.methods.sweep.sparse.steps import Step, Steps
from latdist.plans import saturated

KERNEL_STEP = 90e-6
"""Seconds of Python around each compiled step."""
SOME = 8
"""Keys of a sample that show how many values a state has."""
MOST_GROWTH = 40
"""A step of a sample may stop once it has made so many times the sample's size."""
_LOOK_EVERY = 3  # steps
_ENOUGH_IN_COMMON, _SURELY_IN_COMMON = 4, 20
_UNEVENNESS = 1.5  # states with many parents are caught more often, which makes a·b/m too low
_MOST_MOVES = 8  # for each state of a sample
_UNMERGED = 0.85  # fitted: 1 would say that a batch merges nothing
_STEADY, _STEADY_STEPS = 1.3, 50
_MOST = 1e120


class Probe(Protocol):
    """Sweeps a few states, in whatever form it holds them."""

    step_seconds: float
    first: Any

    def advance(self, step: Step, states: Any, gap: int) -> tuple[Any, float, float]:
        """With one in `gap` of each state's values. Also how many of the states it got to, and
        the seconds that this is priced at."""

    def thinned(self, states: Any, share: float, salt: int) -> Any: ...

    def some_keys(self, states: Any) -> list[int]: ...

    def common(self, first: Any, second: Any) -> int: ...

    def crowding(self, states: float, sample: Any, memory: int) -> tuple[float, float]:
        """By what factor the memory limit slows a step with so many states, and in how many
        batches they must go on."""


def bound_seconds(steps: Steps, step_seconds: float, move_seconds: float) -> list[float]:
    """For each step, if it has all the states that it can have."""
    before = [0.0, *steps.state_bits]
    moves = (old + (0 if s.is_blind else log2(s.cap + 1)) for s, old in zip(steps.steps, before))
    return [step_seconds + move_seconds * 2 ** min(bits, 390) for bits in moves]


class Survey:
    def __init__(self, steps: Steps, probe: Probe, size: int, memory: int) -> None:
        self._steps, self._probe, self._size, self._memory = steps, probe, size, memory
        self._samples = [probe.first]
        self._most = self._least = self._repeats = 1.0
        self._sizes: list[float] = []
        self.seconds: list[float] = []
        self.least_seconds = self.effort = 0.0
        self.is_exact, self._has_recaptured = True, False

    def price(self, give_up: float, effort: float) -> SweepCost | None:
        """None if it is surely above `give_up`. Once the effort is spent, the steps that are left
        are guessed."""
        steps = self._steps
        for number, step in enumerate(steps.steps):
            if self.least_seconds > give_up:
                return None
            if self.effort > effort or not any(map(len, self._samples)):
                self._extrapolate(number)
                break
            self._advance(number, step)
        total = sum(self.seconds)
        uncertainty = total / self.least_seconds if total else 1.0
        return SweepCost(total, milestones(self.seconds), uncertainty, self._most)

    def _advance(self, number: int, step: Step) -> None:
        probe, waiting, gap = self._probe, sum(map(len, self._samples)), self._gap(step)
        advanced = [probe.advance(step, each, gap) for each in self._samples]
        self._samples = [states for states, _, _ in advanced]
        before, spent = (sum(each[k] for each in advanced) for k in (1, 2))
        self.effort += 1.5 * spent + 2.5 * len(advanced) * probe.step_seconds
        self.is_exact &= gap == 1 and before == waiting
        size, weight = sum(map(len, self._samples)), min(saturated(gap), _MOST) / before
        each, growth = weight * spent, weight * max(size, 0.5)
        parents, fewest_parents = self._most, self._least
        self._most = min(parents * growth, 2 ** min(self._steps.state_bits[number], 390))
        is_known = self.is_exact or self._has_recaptured
        self._least = self._most if is_known else min(self._least * min(growth, 1), self._most)
        if len(advanced) > 1 and not number % _LOOK_EVERY:
            self._recapture()

        self._sizes.append(self._most)
        slowdown, batches = probe.crowding(self._most, self._samples[0], self._memory)
        self.seconds.append(
            min(probe.step_seconds + parents * each * slowdown * self._repeats, _MOST)
        )
        self.least_seconds += min(probe.step_seconds + fewest_parents * each, self.seconds[-1])
        if (batches := batches * self._repeats) > 1:
            # Of the merges, only those within a batch still happen.
            lost = max(1.0, parents * growth / self._most) ** (_UNMERGED * (1 - 1 / batches))
            self._repeats = min(self._repeats * lost, _MOST)
        if size > 1.5 * self._size * len(advanced):
            self.is_exact = False
            self._samples = [
                probe.thinned(states, self._size / max(len(states), 1), 2 * number + side)
                for side, states in enumerate((self._samples * 2)[:2])
            ]

    def _gap(self, step: Step) -> int:
        if step.cap < _MOST_MOVES or step.is_blind:
            return 1
        keys = [key for states in self._samples for key in self._probe.some_keys(states)]
        lengths = sum(plain.length(plain.values(step, key)) for key in keys)
        moves = lengths * max(map(len, self._samples)) // len(keys)
        return max(1, min(moves // (_MOST_MOVES * self._size), step.cap // step.congruence.stride))

    def _recapture(self) -> None:
        first, second = self._samples
        pairs, common = len(first) * len(second), self._probe.common(first, second)
        self._has_recaptured = common >= _ENOUGH_IN_COMMON
        if self._has_recaptured:
            seen = len(first) + len(second) - common
            found = seen + _UNEVENNESS * max(0.0, pairs / common - seen)
            # The fewer they share, the more a figure above their growth is just noise.
            self._least = self._most = min(found, self._most * (1 + common / _SURELY_IN_COMMON))
        else:
            self._least = min(max(self._least, pairs / (common + 2)), self._most)

    def _extrapolate(self, done: int) -> None:
        """Where the states have stopped growing, and their bound will not grow, they stay so."""
        bits, sizes, least = self._steps.state_bits, self._sizes, self._probe.step_seconds
        recent = done // 2 + 1
        each = (sum(self.seconds[-recent:]) - least * recent) / sum([1, *sizes][-recent - 1 : -1])
        states, now = max(sizes[-recent:]), max(bits[done - recent : done])
        is_dead = not any(map(len, self._samples))
        is_steady = done > _STEADY_STEPS and states < _STEADY * max(sizes[:-recent])
        typical = sum(sizes[-recent:]) / recent
        for step, later in zip(self._steps.steps[done:], bits[done:]):
            self.seconds.append(min(least + max(each, 0) * self._most * self._repeats, _MOST))
            self.least_seconds += (
                self.seconds[-1] if is_steady or (self.is_exact and is_dead) else least
            )
            if is_steady:
                most = typical * 2 ** min(max(later - now, 0), 300)
            else:
                most = self._most * (0.7 if is_dead else saturated(step.cap + 1))
            self._most = min(most, 2 ** min(later, 390))
