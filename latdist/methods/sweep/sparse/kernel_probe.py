"""The survey's `Probe` for the compiled sweep."""

from math import inf, log10

import numpy as np

from latdist.jit.words import LIMB_BITS, WORD_BITS
from latdist.methods.sweep.costs import MOST_DISK
from latdist.methods.sweep.layers import Layer, fingerprints, limbs_for, loaded
from latdist.methods.sweep.sparse.kernels import layout as at
from latdist.methods.sweep.sparse.running_sums import COPIES
from latdist.methods.sweep.sparse.stepper import MOST_TABLES
from latdist.methods.sweep.sparse.steps import Step, Steps
from latdist.methods.sweep.sparse.survey import MOST_GROWTH, SOME_KEYS, Advance
from latdist.methods.sweep.sparse.table import StateTable, most_states
from latdist.planner import rates

_CACHED_STATES = 30_000  # about as many as the processor's cache holds
_RUNNING_STEPS = 6  # Python, around running sums, takes as long as around so many steps
_MOST_POOL = 4  # times the states that are to be kept
_RAKING = 0.1
"""Thinning weights a state by the rarity of its key's bytes, to this power. It was fitted to true
layers: 0 leaves the estimates up to 50 times too low, and more overshoots."""


class KernelProbe:
    def __init__(self, steps: Steps, size: int) -> None:
        self.step_seconds = rates.SWEEP_STEP
        memory = MOST_GROWTH * size * 24 * (steps.words + 3)
        self._table, self._words = StateTable(steps.words, memory), steps.words
        self.first = np.array([[0] * steps.words + [1]])

    def advance(self, step: Step, states: np.ndarray, gap: int) -> Advance:
        top = int(states[:, -1].max(initial=0)).bit_length()
        layer = Layer([states], top + LIMB_BITS * (states.shape[1] - self._words - 1))
        self._table.begin(step, layer, gap)
        self._table.fill(layer)
        moves, taken = int(self._table.call[at.MOVES]), self._table.take()
        width = self._words + limbs_for(taken.bits)
        new = np.ascontiguousarray(loaded(taken.blocks[0])[:, :width]) if moves else states[:0]
        touches, done = len(step.touches), max(len(states) - layer.size, min(len(states), 1))
        each = rates.MOVE + rates.MOVE_TOUCH * touches + rates.MOVE_WORD * width
        return Advance(new, done, moves, done * rates.STATE_TOUCH * touches + moves * each)

    def thinned(self, states: np.ndarray, share: float, salt: int) -> np.ndarray:
        """Stepping a sample drifts it towards the typical states, which have many parents. So a
        state is kept more readily the rarer the bytes of its key are in the sample."""
        if (size := int(share * len(states))) >= len(states):
            return states
        numbers = np.arange(len(states)) + (salt << 32)
        chances = fingerprints(fingerprints(numbers[:, None], 1)[:, None], 1)
        if _MOST_POOL * size < len(states):  # a plain sample first, as weighing all would be slow
            pool = np.sort(np.argpartition(chances, last := _MOST_POOL * size)[: last + 1])
            states, chances = states[pool], chances[pool]
        keys = np.ascontiguousarray(states[:, : self._words]).view(np.uint8)
        keys = keys[:, keys.any(axis=0)]
        cells = keys + 256 * np.arange(keys.shape[1])
        commonness = np.log1p(np.bincount(cells.ravel()))[cells].sum(axis=1)
        # Priority sampling (Duffield, Lund and Thorup), in logarithms.
        priorities = np.log1p(chances.astype(float)) + _RAKING * commonness
        return states[np.sort(np.argpartition(priorities, size)[:size])]

    def some_keys(self, states: np.ndarray) -> list[int]:
        rows = states[:: len(states) // SOME_KEYS + 1, : self._words].tolist()
        return [sum(word << WORD_BITS * k for k, word in enumerate(row)) for row in rows]

    def common(self, first: np.ndarray, second: np.ndarray) -> int:
        both = np.concatenate([fingerprints(each, self._words) for each in (first, second)])
        both.sort()
        return int(np.count_nonzero(both[1:] == both[:-1]))

    def crowding(self, states: float, sample: np.ndarray, memory: int) -> tuple[float, float]:
        width = sample.shape[1]
        if (tables := states / (most := most_states(memory, width))) <= 1:
            return rates.UNCACHED_MOVE * log10(max(states / _CACHED_STATES, 1)), 0.0
        extra = rates.SPILLED_MOVE + min(tables, MOST_TABLES) * rates.SWEEP_STEP / most
        return extra, max(2 * tables / MOST_TABLES, 8 * width * states / MOST_DISK)

    def running_sums(self, old: float, new: float, sample: np.ndarray, memory: int) -> float:
        width = sample.shape[1]
        if max(COPIES * old, new) > most_states(memory, width + 2):
            return inf
        return _RUNNING_STEPS * rates.SWEEP_STEP + rates.RUNNING_WORD * (old + new) * (width + 2)
