"""One step by the kernel, into a hash table of limited size.

A new count is at most (states) × (their largest count) × (the sum of the values' weights). That
gives its limbs before the step begins, so no sum can overflow.
"""

from collections.abc import Iterator

import numpy as np

from latdist.jit.loader import kernel
from latdist.methods.sweep.layers import Layer, limbs_for, loaded, to_limbs
from latdist.methods.sweep.sparse.kernels import layout as at
from latdist.methods.sweep.sparse.steps import Step
from latdist.support import pacing

LEAST_STATES = 512
_INDEX_BYTES = 16  # for each state: two slots
_COPIES = 3  # the old states, the new ones, and their copy when the table grows
_EDGE_ROOM = 1 << 14  # edges in a batch
_NOTHING: np.ndarray = np.zeros((0, 1), np.int64)


def most_states(memory: int, width: int) -> int:
    fitting = memory // (8 * _COPIES * width + _INDEX_BYTES)
    return min(max(LEAST_STATES, fitting), at.MOST_STATES)


class StateTable:
    def __init__(self, words: int, memory: int) -> None:
        self._kernel, self.words = kernel("methods.sweep.sparse.kernels.entry:sweep"), words
        self._memory, self._pacer = memory, pacing.current()
        self._alarm = np.frombuffer(self._pacer.alarm(), np.int64)
        self._batch = np.zeros(at.BATCH * (at.MOVE_WORDS + words), np.int64)
        self.call = np.zeros(at.CALL_WORDS, np.int64)
        self._states = self._index = _NOTHING

    def most_states(self, width: int) -> int:
        return most_states(self._memory, width)

    def begin(self, step: Step, parents: Layer, gap: int = 1) -> None:
        factor = at.TABULATED if step.weight != 1 else at.LENGTH if step.is_blind else at.ONE
        words = [step.cap, len(step.touches), factor, step.weight < 0, *step.congruence]
        for field, *rest in step.touches:
            words += (*field.words, *rest)
        self._step, self._factors, gain = np.array(words, np.int64), _NOTHING[:, :0], step.cap + 1
        if step.weight != 1:
            powers = [abs(step.weight) ** value for value in range(step.cap + 1)]
            self._factors, gain = to_limbs(powers), sum(powers)
        self.limbs = limbs_for(parents.bits + (parents.size * gain).bit_length())
        self.most = self.most_states(self.words + self.limbs)
        self.call[:] = 0
        self.call[: at.PARENTS] = self.words, 0, self.limbs, self._factors.shape[1]
        self.call[at.GAP] = gap

    def fill(self, parents: Layer) -> bool:
        """Use up the parents, or return False when the table is as full as it may be."""
        call, waiting = self.call, parents.size
        if not call[at.CAPACITY]:
            self._resize(2 * waiting + 4 * at.BATCH)
        while parents.blocks:
            block = loaded(parents.blocks.popleft())
            call[at.BITS] = 0 if parents.blocks else -1
            self._aim(block, parents.skip)
            while self._run(block) == at.FULL:
                if call[at.CAPACITY] == self.most:
                    parents.blocks.appendleft(block[call[at.PARENT] :])
                    parents.skip = int(call[at.VALUE])
                    return False
                done = waiting - parents.size - len(block) + int(call[at.PARENT])
                growth = min(max(1.2 * waiting / (done + 1), 1.5), 8)
                self._resize(int(growth * call[at.CAPACITY]))
            parents.skip = 0
        return True

    def take(self) -> Layer:
        """The new states. The table is left empty."""
        call, states = self.call, self._states[: self.call[at.SIZE]]
        if call[at.BITS] < 0 or call[at.PARENT] < call[at.PARENTS]:
            call[at.BITS] = -1
            self._aim(states[:0], 0)
            self._run(states[:0])
        self._states = self._index = _NOTHING
        call[at.SIZE] = call[at.CAPACITY] = 0
        return Layer([states], int(call[at.BITS]))

    def edges(self, step: Step, parents: np.ndarray, keys: np.ndarray) -> Iterator[np.ndarray]:
        """The moves from these states to these distinct keys, in batches."""
        self.begin(step, Layer([], 0))
        call, edges = self.call, np.empty((_EDGE_ROOM, at.MOVE_WORDS), np.int64)
        self._states = np.ascontiguousarray(keys)
        call[at.LIMBS], call[at.EDGE_ROOM] = 0, _EDGE_ROOM
        call[at.SIZE], call[at.CAPACITY] = len(keys), min(4 * len(keys), at.MOST_STATES)
        self._index = np.empty(2 * call[at.CAPACITY], np.int64)
        self._aim(parents, 0)
        outcome = at.FULL
        while outcome == at.FULL:
            call[at.EDGES] = 0
            outcome = self._run(parents, edges)
            yield edges[: call[at.EDGES]].copy()

    def _resize(self, capacity: int) -> None:
        call, capacity = self.call, min(capacity, self.most)
        old, self._index = self._states[: call[at.SIZE]], _NOTHING
        self._states = np.empty((capacity, self.words + self.limbs), np.int64)
        self._states[: len(old)] = old
        del old
        self._index = np.empty(2 * capacity, np.int64)
        call[at.CAPACITY], call[at.IS_INDEXED] = capacity, 0

    def _aim(self, block: np.ndarray, skip: int) -> None:
        self.call[at.PARENTS : at.VALUE + 1] = len(block), 0, skip
        self.call[at.PARENT_LIMBS] = block.shape[1] - self.words

    def _run(self, block: np.ndarray, edges: np.ndarray = _NOTHING) -> int:
        table = (self._states, self._index, self._batch, edges, self._alarm)
        while True:
            outcome = self._kernel(self.call, self._step, self._factors, block, *table)
            if outcome != at.PAUSED:
                return int(outcome)
            self._alarm[0] = 0
            self._pacer.check()
