"""Count, sample or list a tree with the kernel."""

import hashlib
from collections.abc import Iterator
from functools import cache, partial
from typing import Any, NamedTuple

import numpy as np

from latdist.jit.loader import kernel
from latdist.methods.search.branching.kernels import layout as at
from latdist.partition import Chunk
from latdist.planner import rates
from latdist.support import pacing

_FIRST_LEAVES, _MOST_LEAF_WORDS = 16, 1 << 17  # a batch: its first size; its most words


class Tree(NamedTuple):
    is_cover: bool
    depth: int
    """No path makes more choices."""
    words: np.ndarray
    numbers: np.ndarray


class Sample(NamedTuple):
    seconds: float
    points: float
    nodes: list[float]
    """At each depth, the root's first."""
    effort: float
    """The seconds that sampling took, as modelled."""
    is_whole: bool
    """False if sampling was given up. The estimates then cover only a part of the tree."""


class Walk:
    """One pass over a tree. It cannot be used again."""

    def __init__(self, tree: Tree) -> None:
        self._tree, self._kernel = tree, kernel("methods.search.branching.kernels.entry:walk")
        self._call = np.zeros(at.CALL_WORDS, np.int64)
        self._call[[at.IS_COVER, at.PIECES, at.STOP]] = tree.is_cover, 1, 1
        self._frames = np.zeros((tree.depth + 2, at.FRAME_WORDS), np.int64)
        self._frames[0, at.CHILDREN] = 1
        self._tallies = np.zeros((tree.depth + 4, at.TALLY_WORDS))
        self._memory = tree.words.copy(), tree.numbers.copy()

    def _run(self, leaves: np.ndarray | None = None) -> int:
        pacer, call = pacing.current(), self._call
        alarm = np.frombuffer(pacer.alarm(), np.int64)
        arrays = (self._frames, *self._memory, self._tallies, call if leaves is None else leaves)
        outcome, alarm[0] = self._kernel(call, *arrays, alarm), 0
        pacer.check()
        return int(outcome)

    def count(self, cut: int, pieces: int, chunk: Chunk) -> int:
        call, pacer, total = self._call, pacing.current(), 0
        call[[at.CUT, at.PIECES, at.START, at.STOP]] = cut, pieces, *chunk
        name = cache(partial(self._name, call.copy()))
        if (journal := pacer.journal) and journal.has_begun(name()):
            total = self._resume(journal.restore(memoryview(bytearray())))
        while True:
            outcome = self._run()
            total, call[at.POINTS] = total + int(call[at.POINTS]), 0
            if outcome == at.DONE:
                return total
            if (journal := pacer.journal) and journal.is_due(0):
                journal.save(name(), [total, self._path()])

    def sample(self, size: int, give_up: float, effort: float) -> Sample:
        """Knuth's estimate from about `size` nodes at each depth. It stops once the estimate passes
        `give_up` seconds, or sampling has taken `effort` seconds."""
        call, tallies, budget = self._call, self._tallies, int(effort / rates.TREE_WORK)
        call[[at.SAMPLE, at.SEED, at.WORK_LEFT]] = size, size << 32, budget
        tallies[0, at.MOST_WORK], tallies[1, at.WEIGHT] = min(give_up, 1e100) / rates.TREE_WORK, 1
        while (outcome := self._run()) == at.PAUSED:
            pass
        work, points, _ = tallies[0].tolist()
        spent = rates.TREE_WORK * (budget - int(call[at.WORK_LEFT]))
        nodes = tallies[2:, at.NODES].tolist()
        return Sample(rates.TREE_WORK * work, points, nodes, spent, outcome == at.DONE)

    def leaves(self) -> Iterator[np.ndarray]:
        """A row for each: its number of points, its depth, what was chosen on the way to it, and
        its first value. The first batches are short, so that they come at once."""
        call, width, room = self._call, self._tree.depth + 3, _FIRST_LEAVES
        outcome = at.PAUSED
        while outcome != at.DONE:
            leaves = np.zeros((room, width), np.int64)
            call[[at.POINTS, at.LEAF_ROOM, at.LEAF_WORDS, at.LEAVES]] = 0, room, width, 0
            with pacing.Pacer():  # its alarm ends a batch that is slow to fill
                outcome = self._run(leaves)
            if call[at.LEAVES]:
                yield leaves[: call[at.LEAVES]]
            room = max(1, min(4 * room, _MOST_LEAF_WORDS // width))

    def _name(self, call: np.ndarray) -> str:
        digest = hashlib.sha256(self._kernel.fingerprint.encode())
        for numbers in (call, self._tree.words, self._tree.numbers):
            digest.update(numbers.data)
        return digest.hexdigest()[:32]

    def _path(self) -> list[int]:
        """The child to take at each depth, to get back to where the walk is."""
        frames, depth = self._frames, int(self._call[at.DEPTH])
        depth -= frames[depth, at.CHILDREN] <= 0  # a leaf has been counted already
        above, coming = frames[:depth, at.NEXT] - 1, frames[depth + 1 :, at.RESUME]
        return [*above.tolist(), int(frames[depth, at.NEXT]), *coming.tolist()]

    def _resume(self, place: Any) -> int:
        match place:
            case [int(total), list(path)] if len(path) == len(self._frames) and all(
                type(child) is int and 0 <= child < at.MOST_COUNT for child in path
            ):
                self._frames[1:, at.RESUME], self._frames[0, at.NEXT] = path[1:], path[0]
                return total
        return 0
