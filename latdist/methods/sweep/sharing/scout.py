"""Choose the rounds. Any choice gives the same count.

The scout sweeps a sample of the keys ahead of the workers, since a round's states are dealt by the
turns before it. A round goes on while its invariant still splits the sample finely enough.
"""

from collections.abc import Sequence
from math import ceil, exp, log
from typing import NamedTuple

import numpy as np

from latdist.methods.sweep.costs import USUAL_STEPS, best_shards
from latdist.methods.sweep.layers import Invariant, Layer, Stepper, fingerprints, loaded
from latdist.methods.sweep.sharing.dealing import Dealing, effective_classes
from latdist.methods.sweep.sharing.turns import TurnReport

LEAST_SHARD = 20_000
"""States. With fewer, a turn is mostly overhead. Tests lower it."""
ROUND_SECONDS = 5.0
"""About the longest that a round should take, as only its end can be saved."""
MOST_SHARDS = 4096
_SPARING = 5  # times the least shard, below which saving memory is not worth the further tasks
_EXCHANGE, _NARROW_EXCHANGE = 2.0, 0.7  # in steps: of a usual layer, and of an unusually small one
_UNMERGED = 1.5  # the factor on a step's work, if its states are not merged until the next
_SAMPLE_ERROR = 0.2  # relative, in the size of a class; the sample has been swept ahead
_KEYS_A_SHARD, _MOST_KEYS = 1024, 1 << 16
_COPIES = 6  # of a shard at its worker's peak: what came, what is leaving, and the table's three
_MOST_GROWTH = 4.0  # of a layer within a round, as far as its past shows
_TREND_STEPS = 8


class Round(NamedTuple):
    start: int
    stop: int
    shards: int = 1
    dealing: Dealing | None = None
    """How its first states get to their shards."""


def sample_size(shards: int) -> int:
    return min(_KEYS_A_SHARD * max(2, shards), _MOST_KEYS)


class Scout:
    def __init__(self, stepper: Stepper) -> None:
        self._stepper = stepper
        self.done = self._sampled = -1
        """The steps that the workers are known to have taken, and those that the sample has."""
        self._sample = np.zeros((0, stepper.words + 1), np.int64)
        self._records: list[int] = []
        """After each of the last steps, the most states that any layer has had."""
        self._peak, self._width = 1, stepper.words + 1
        self._step_seconds, self._steps = 0.0, USUAL_STEPS

    @property
    def is_informed(self) -> bool:
        return self.done >= 0

    @property
    def bytes(self) -> int:
        """Of the largest layer lately."""
        return 8 * self._width * self._peak

    @property
    def limits(self) -> list[float]:
        """The states and the seconds at which a lone turn should report back."""
        return [2 * max(LEAST_SHARD, self._peak), ROUND_SECONDS]

    def observe(self, reports: Sequence[TurnReport]) -> None:
        """Of all the turns of one round."""
        self.done = self._sampled = reports[0]["done"]
        sizes = list(map(sum, zip(*(report["sizes"] for report in reports))))
        self._peak = max([1, sum(report["size"] for report in reports), *sizes])
        self._width = max(report["width"] for report in reports)
        for size in sizes:
            self._records.append(max([1, size, *self._records[-1:]]))
        del self._records[: -_TREND_STEPS - 1]
        if sizes:
            # For the largest layer, as the next ones are more like that than like the mean.
            seconds = sum(report["seconds"] for report in reports)
            self._step_seconds = seconds * self._peak / max(1, sum(sizes))
        # A larger shard has thinned its keys more, so the others' are thinned to match.
        rate = min((len(r["sample"]) / r["size"] for r in reports if r["size"]), default=0)
        parts = [_thinned(r["sample"], ceil(rate * r["size"])) for r in reports]
        blocks = self._stepper.arranged(self.done, [self._counted(keys) for keys in parts])
        self._sample = np.concatenate(blocks)

    def shards_at(self, start: int, threads: int, memory: int) -> int:
        """As many as pay, or more if each would not fit so many bytes."""
        ahead = self._growth_until(start)
        most = int(ahead * self._peak // LEAST_SHARD)
        shards = best_shards(ahead * self._step_seconds * self._steps, min(threads, most))
        most_bytes = _COPIES * self.bytes * self._growth_until(start + self._steps)
        if (needed := min(ceil(most_bytes / memory), most // _SPARING)) <= shards:
            return shards
        return min(threads * ceil(needed / threads), 2 * needed, MOST_SHARDS)

    def round_from(self, start: int, shards: int, threads: int) -> Round:
        """A round of one shard has no set end: its turn stops when the layer has grown."""
        longest = self._stepper.length - start
        if shards == 1:
            return Round(start, start + longest)
        if (growth := self._growth()) > 1:
            longest = min(longest, ceil(log(_MOST_GROWTH) / log(growth)))
        seconds = self._growth_until(start) * self._step_seconds / min(shards, threads)
        longest = min(longest, 1 + int(ROUND_SECONDS / (seconds + 1e-9)))
        self._advance(start, sample_size(shards))
        stop, invariant = self._cheapest(start, start + longest, shards)
        self._steps = max(stop - start, (self._steps + 1) // 2)
        return Round(start, stop, shards, Dealing.balanced(self._sample, invariant, shards))

    def _growth_until(self, step: int) -> float:
        """Trends do not last, so it has a limit."""
        return exp(min(log(self._growth()) * (step - self.done), log(_MOST_GROWTH)))

    def _growth(self) -> float:
        """The factor by which the largest layer has lately grown in a step."""
        records = self._records
        return (records[-1] / records[0]) ** (1 / len(records[1:])) if records[1:] else 1.0

    def _cheapest(self, start: int, limit: int, shards: int) -> tuple[int, Invariant]:
        """A later stop means fewer exchanges, but fewer classes to share out evenly. If no
        invariant will do, one step is taken from any split, and its states are merged in the next
        round."""
        least, best = (
            _UNMERGED * (1 + _EXCHANGE),
            (start + 1, Invariant((-1,) * self._stepper.words)),
        )
        coarse_at = limit
        for stop, invariant, is_narrow in self._stepper.invariants(start):
            if stop > coarse_at:
                break
            coarseness = shards / max(effective_classes(self._sample, invariant), 1)
            imbalance = _SAMPLE_ERROR * coarseness**0.5 + coarseness**2
            exchange = _NARROW_EXCHANGE if is_narrow else _EXCHANGE
            if (cost := (1 + imbalance) * (1 + exchange / (stop - start))) < least:
                least, best = cost, (stop, invariant)
            coarse_at = stop if coarseness > 1 else coarse_at
        return best

    def _advance(self, stop: int, size: int) -> None:
        """What does not fit the stepper's memory is simply left out of the sample."""
        stepper, sample = self._stepper, _thinned(self._sample, size)
        for number in range(self._sampled, stop):
            if len(sample):
                blocks = stepper.advance(number, Layer([sample], 1), 0).blocks or [sample[:0]]
                sample = self._counted(_thinned(np.concatenate(list(map(loaded, blocks))), size))
        self._sample, self._sampled = sample, stop

    def _counted(self, states: np.ndarray) -> np.ndarray:
        """The keys, each with the count 1."""
        counted = np.ones((len(states), self._stepper.words + 1), np.int64)
        counted[:, :-1] = states[:, : self._stepper.words]
        return counted


def _thinned(states: np.ndarray, size: int) -> np.ndarray:
    """About so many of them at random, in their old order."""
    if len(states) <= size:
        return states
    chances = fingerprints(np.arange(len(states))[:, None] + (len(states) << 32), 1)
    return states[chances >> np.uint64(32) < (size << 32) // len(states)]
