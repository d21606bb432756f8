"""A whole sweep by the kernel: within its memory, showing its progress, and saved as it goes.

If even the disk cannot take a step's states, those found so far are finished first. That only gives
up merging them with the rest.
"""

import contextlib
import hashlib
from bisect import bisect_right
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from typing import Any, BinaryIO, NamedTuple

import numpy as np

from latdist.methods.sweep.layers import (
    Layer,
    SpillFile,
    Stepper,
    first_layer,
    loaded,
    signed_counts,
)
from latdist.support import pacing
from latdist.support.digits import decimal, parse_integer
from latdist.support.journal import Journal
from latdist.support.scratch import free_disk
from latdist.version import fingerprint

# Divides the free disk: a step holds three copies of its states, and unfinished steps hold more.
_DISK_SHARE = 8
_LAST_SHARE = 0.99  # the most progress that is shown before the end


class PendingLayer(NamedTuple):
    done: int
    """The number of steps taken."""
    layer: Layer
    portion: float
    """This layer's share of all the states after that many steps."""


class SweepRun:
    def __init__(
        self, stepper: Stepper, milestones: Sequence[int] = (), merges: bool = True
    ) -> None:
        """The milestones are those of `SweepCost`. `merges=False` says that few states merge, so a
        step goes on in batches rather than merge them on disk."""
        self._stepper, self._milestones = stepper, milestones
        self._disk = merges * free_disk() // _DISK_SHARE
        self._stack = [PendingLayer(0, first_layer(stepper), 1.0)]
        self._total = 0

    def total(
        self, value: Callable[[np.ndarray], int] | None = None, name: Callable[[], str] = str
    ) -> int:
        """Σ value(states) over the last layer; by default the sum of the counts. `name` identifies
        the function `value` in the journal."""

        @cache
        def call() -> str:
            identity = f"{fingerprint()} {self._stepper.name()} {name()}"
            return hashlib.sha256(identity.encode()).hexdigest()[:32]

        pacer = pacing.current()
        if (journal := pacer.journal) and call() in journal.results:
            return journal.results[call()]
        if journal and journal.has_begun(call()):
            self._restore(journal)
        for states in self.last_states(call):
            self._total += (value or self._sum)(states)
        if journal := pacer.journal:
            journal.finish(call(), self._total)
        return self._total

    def last_states(self, call: Callable[[], str] | None = None) -> Iterator[np.ndarray]:
        """The last layer, in batches that may repeat a key. If `call` gives the run a name in the
        journal, it is saved as it goes."""
        stack, pacer = self._stack, pacing.current()
        while stack:
            if self._milestones:
                pacer.share = self._share(stack)
            journal = pacer.journal
            if call and journal and journal.is_due(sum(8 * a * b for a, b in self._shapes())):
                journal.save(call(), self._place(), self._pieces, pacer.share)
            if stack[-1].done == self._stepper.length:
                yield from map(loaded, stack.pop().layer.blocks)
            else:
                self._step()

    def at(self, done: int, layer: Layer) -> "SweepRun":
        """Begin with these states, which have taken so many steps."""
        self._stack = [PendingLayer(done, layer, 1.0)]
        return self

    def until(
        self, stop: int, sizes: list[int], is_enough: Callable[[int], bool]
    ) -> tuple[int, list[np.ndarray]]:
        """The steps done and the states then: at `stop`, or at a whole layer whose size is enough.
        Each step's states are added to its entry of `sizes`."""
        stack, start = self._stack, self._stack[-1].done
        blocks: list[np.ndarray] = []
        while stack:
            if (done := stack[-1].done) == stop:
                blocks += map(loaded, stack.pop().layer.blocks)
                continue
            sizes[done - start] += (size := self._step())
            if size and len(stack) == 1 and not blocks and is_enough(size):
                stop = done + 1
        return stop, blocks

    def _step(self) -> int:
        """Advance the top of the stack as far as there is room, and return the states made."""
        pacing.current().check()
        stack = self._stack
        done, layer, portion = stack.pop()
        size = layer.size
        following = self._stepper.advance(done, layer, self._disk >> len(stack))
        left = portion * layer.size / size
        if layer.blocks:
            layer.spill()
            stack.append(PendingLayer(done, layer, left))
        if following.blocks:
            stack.append(PendingLayer(done + 1, following, portion - left))
        return following.size

    def _sum(self, states: np.ndarray) -> int:
        return sum(signed_counts(states, self._stepper.words, self._stepper.is_signed).tolist())

    def _share(self, stack: Sequence[PendingLayer]) -> float:
        marks, left = (0, *self._milestones), 0.0
        for done, _, portion in stack:
            if (k := bisect_right(marks, done)) < len(marks):
                passed = k - 1 + (done - marks[k - 1]) / (marks[k] - marks[k - 1])
                left += portion * (1 - passed / (len(marks) - 1))
        return min(max(1 - left, 1e-9), _LAST_SHARE)

    def _shapes(self) -> list[tuple[int, ...]]:
        return [block.shape for frame in self._stack for block in frame.layer.blocks]

    def _pieces(self) -> Iterator[memoryview]:
        return (loaded(block).data for frame in self._stack for block in frame.layer.blocks)

    def _place(self) -> list[Any]:
        frames = [
            [done, portion, layer.bits, layer.skip, [block.shape for block in layer.blocks]]
            for done, layer, portion in self._stack
        ]
        return [decimal(self._total), frames]

    def _restore(self, journal: Journal) -> None:
        with (
            contextlib.suppress(OSError, ValueError, TypeError, OverflowError),
            journal.reopened() as ((total, frames), file),
        ):
            stack = [self._frame(file, *fields) for fields in frames]
            self._total, self._stack = parse_integer(total), stack

    def _frame(
        self, file: BinaryIO, done: int, portion: float, bits: int, skip: int, shapes: Any
    ) -> PendingLayer:
        """Read a saved frame. Its sizes are checked, since the kernel checks no bounds."""
        if done not in range(self._stepper.length + 1) or not 0 <= skip < 1 << 61 or not shapes:
            raise ValueError
        blocks, spill_file = [], SpillFile()
        for size, width in shapes:
            if width <= self._stepper.words or size <= 0:
                raise ValueError
            most = self._stepper.most_states(width)  # this machine may have less memory
            for first in range(0, size, most):
                count = min(most, size - first)
                content = np.frombuffer(file.read(8 * count * width), np.int64)
                blocks.append(spill_file.put(content.reshape(count, width)))
        return PendingLayer(int(done), Layer(blocks, int(bits), int(skip)), float(portion))
