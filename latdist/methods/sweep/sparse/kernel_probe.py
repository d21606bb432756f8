"""Samples of the compiled sweep."""

from math import log10

import numpy as np

from latdist.jit.words import LIMB_BITS, WORD_BITS
from latdist.methods.sweep.costs import MOST_DISK
from latdist.methods.sweep.layers import Layer, fingerprints, limbs_for, loaded
from latdist.methods.sweep.sparse.kernels import layout as at
from latdist.methods.sweep.sparse.stepper import MOST_TABLES
from latdist.methods.sweep.sparse.steps import Step, Steps
from latdist.methods.sweep.sparse.survey import KERNEL_STEP, MOST_GROWTH, SOME
from latdist.methods.sweep.sparse.table import StateTable, most_states

_STATE_TOUCH, _MOVE, _MOVE_TOUCH, _MOVE_WORD = 5e-9, 18e-9, 4e-9, 4e-9
_CACHED_STATES = 30_000
_UNCACHED = 0.6  # how much slower a move gets with each further factor of ten
_SPILLED = 4.0


class KernelProbe:
    step_seconds = KERNEL_STEP

    def __init__(self, steps: Steps, size: int) -> None:
        memory = MOST_GROWTH * size * 24 * (steps.words + 3)
        self._table, self._words = StateTable(steps.words, memory), steps.words
        self.first = np.array([[0] * steps.words + [1]])

    def advance(self, step: Step, states: np.ndarray, gap: int) -> tuple[np.ndarray, float, float]:
        top = int(states[:, -1].max(initial=0)).bit_length()
        layer = Layer([states], top + LIMB_BITS * (states.shape[1] - self._words - 1))
        self._table.begin(step, layer, gap)
        self._table.fill(layer)
        moves, taken = int(self._table.call[at.MOVES]), self._table.take()
        width = self._words + limbs_for(taken.bits)
        new = np.ascontiguousarray(loaded(taken.blocks[0])[:, :width]) if moves else states[:0]
        each = _MOVE + _MOVE_TOUCH * len(step.touches) + _MOVE_WORD * width
        done = max(len(states) - layer.size, min(len(states), 1))
        return new, done, done * _STATE_TOUCH * len(step.touches) + moves * each

    def thinned(self, states: np.ndarray, share: float, salt: int) -> np.ndarray:
        numbers = np.arange(len(states)) + (salt << 32)
        twice = fingerprints(fingerprints(numbers[:, None], 1)[:, None], 1)
        return states[twice < min(share, 0.999) * 2.0**WORD_BITS]

    def some_keys(self, states: np.ndarray) -> list[int]:
        rows = states[:: len(states) // SOME + 1, : self._words].tolist()
        return [sum(word << WORD_BITS * k for k, word in enumerate(row)) for row in rows]

    def common(self, first: np.ndarray, second: np.ndarray) -> int:
        both = np.concatenate([fingerprints(each, self._words) for each in (first, second)])
        both.sort()
        return int(np.count_nonzero(both[1:] == both[:-1]))

    def crowding(self, states: float, sample: np.ndarray, memory: int) -> tuple[float, float]:
        width = sample.shape[1]
        if (tables := states / (most := most_states(memory, width))) <= 1:
            return 1 + _UNCACHED * max(0.0, log10(max(states, 1) / _CACHED_STATES)), 0.0
        blocks = min(tables, MOST_TABLES) * KERNEL_STEP / (most * _MOVE)
        return _SPILLED + blocks, max(2 * tables / MOST_TABLES, 8 * width * states / MOST_DISK)
