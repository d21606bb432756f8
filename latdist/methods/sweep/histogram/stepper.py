"""The steps of a histogram, run by the kernel on all the chunk's threads.

A first pass counts the new states of each segment of old ones, which tells each thread where to
write. A new count is at most (states) × (their largest count) × (the largest binomial). That gives
its limbs before the step begins, so no sum can overflow.
"""

from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import lru_cache
from math import comb

import numpy as np

from latdist.jit.loader import kernel
from latdist.jit.words import WORD_BITS
from latdist.methods.sweep.fields import Fields
from latdist.methods.sweep.histogram.kernels import layout as at
from latdist.methods.sweep.histogram.steps import Histogram, LevelStep, TableLine
from latdist.methods.sweep.histogram.vertices import without_vertex
from latdist.methods.sweep.layers import (
    Invariant,
    Layer,
    Slab,
    SpillFile,
    limbs_for,
    loaded,
    read_field,
    to_limbs,
    untouched_bits,
    widened,
)
from latdist.problems.points.batches import slices
from latdist.support import pacing

LEAST_STATES = 512
MOST_GROUPS = 512
"""Memory loads that one step may spill. Past that, the states so far are finished first."""
_COPIES = 3  # old states, new ones, and a copy for concatenating or sorting
_SEGMENT = 1 << 14  # old states in one call of the kernel


def most_states(histogram: Histogram, memory: int, width: int) -> int:
    sorting = 0 if histogram.lines else 6 * histogram.members[0] + 32
    return max(LEAST_STATES, memory // (8 * _COPIES * width + sorting))


class HistogramStepper:
    is_signed = False

    def __init__(self, histogram: Histogram, memory: int) -> None:
        self._histogram, self._memory, self._pacer = histogram, memory, pacing.current()
        fields, heights, count = Fields(), histogram.heights, len(histogram.members)
        self.left = fields.take(histogram.most_placed)
        self.levels = list(map(fields.take, heights))
        self.words, self.steps = fields.words, list(histogram.steps())
        self.start = sum(height << field.place for height, field in zip(heights, self.levels))
        self.length = len(self.steps)
        self.binomials = _binomials(count, histogram.most_moved)
        self._kernel = kernel("methods.sweep.histogram.kernels.entry:lower")
        self._ladder = lru_cache(1)(self._new_ladder)
        self._pool = ThreadPoolExecutor(self._pacer.threads) if self._pacer.threads > 1 else None

    def name(self) -> str:
        return repr(self._histogram)

    def most_states(self, width: int) -> int:
        return most_states(self._histogram, self._memory, width)

    def advance(self, number: int, parents: Layer, disk: int) -> Layer:
        step, count = self.steps[number], len(self._histogram.members)
        gain = parents.size * comb(count, min(step.line.most, count // 2))
        width = self.words + limbs_for(parents.bits + gain.bit_length())
        states, ends, bits = self._group(step, parents, width)
        if not parents.blocks:
            return Layer([states], bits)
        spill_file, groups = SpillFile(), 1
        by_height: list[list[Slab]] = [[] for _ in ends]
        while True:
            for blocks, own in zip(by_height, np.split(states, ends[:-1])):
                if len(own):
                    blocks.append(spill_file.put(own))
            del states, own
            if not parents.blocks or spill_file.bytes >= disk or groups == MOST_GROUPS:
                return Layer((block for blocks in by_height for block in blocks), bits)
            states, ends, more_bits = self._group(step, parents, width)
            bits, groups = max(bits, more_bits), groups + 1

    def _group(
        self, step: LevelStep, parents: Layer, width: int
    ) -> tuple[np.ndarray, np.ndarray, int]:
        """Step as many parents as fit in memory. Returns the new states, sorted by their new
        height; where each height ends among them; and the bits of their largest count."""
        self._pacer.check()
        most = self.most_states(max(width, parents.blocks[0].shape[1]))
        old = _taken(parents, most)
        if step.level < 0:
            levels = self.levels[: step.line.most]
            new = without_vertex(old, levels, self._histogram.is_binary)
            return new, np.array([len(new)]), parents.bits
        words, ladder = self._words(step, old.shape[1], width), self._ladder(step.line)
        length = min(
            _SEGMENT, max(1, most // (min(step.line.most, self._histogram.most_moved) + 1))
        )
        segments = list(slices(old, length))
        places = np.zeros((len(segments), self.levels[step.level].mask + 1), np.int64)

        def run(new: np.ndarray, writes: bool) -> float:
            def call(segment: np.ndarray, own: np.ndarray) -> float:
                arguments = (words, ladder, self.binomials, segment, len(segment), new, own)
                return self._kernel(*arguments, writes)

            return max(self._map(len(places))(call, segments, places))

        run(old, writes=False)
        if len(places) > 1:
            fitting = max(1, int(places.sum(axis=1).cumsum().searchsorted(most, side="right")))
            if fitting < len(places):
                places = places[:fitting]
                parents.blocks.appendleft(old[fitting * length :])
        ends = places.T.cumsum().reshape(-1, len(places))
        places = np.ascontiguousarray(ends.T - places)
        new = np.empty((ends[-1, -1], width), np.int64)
        return new, ends[:, -1], int(run(new, writes=True))

    def _map(self, tasks: int) -> Callable[..., Iterable[float]]:
        return self._pool.map if self._pool and tasks > 1 else map

    def _words(self, step: LevelStep, old_width: int, width: int) -> np.ndarray:
        line, histogram = step.line, self._histogram
        return np.array(
            [
                *(self.words, old_width, width, step.level, line.levels, histogram.is_binary),
                *(line.amount * step.is_first, 0 if step.is_last else line.most, self.left.mask),
                *(len(histogram.members), histogram.most_moved, self.binomials.shape[1]),
                *self.untouched(step),
            ]
        )

    def untouched(self, step: LevelStep) -> list[int]:
        """For each word of a key, the bits that the step leaves alone."""
        place, mask = self.levels[step.level]
        return untouched_bits(mask << place | self.left.mask, self.words)

    def invariants(self, start: int) -> Iterator[tuple[int, Invariant, bool]]:
        """The levels that have not moved, up to the end of the line, where the layer is smallest.
        That is worth a last step whose states are only merged in the next round."""
        touched = self.left.mask
        for stop, step in enumerate(self.steps[start : start + len(self.levels) + 1], start + 1):
            before = touched
            if step.level >= 0:  # taking out a vertex lowers all levels alike, and merges little
                touched |= self.levels[step.level].mask << self.levels[step.level].place
            yield stop, Invariant(untouched_bits(touched, self.words)), step.is_last
            if step.is_last:
                yield stop, Invariant(untouched_bits(before, self.words)), True
                return

    def arranged(self, number: int, blocks: list[np.ndarray]) -> list[np.ndarray]:
        """Sorted as the kernel's passes would have left them. Any order gives the same count."""
        if number == self.length or (step := self.steps[number]).level < 0:
            return blocks
        levels = self.levels[: step.line.levels][:: 1 if self._histogram.is_binary else -1]
        turn = step.level if self._histogram.is_binary else len(levels) - 1 - step.level
        keys = np.concatenate([block[:, : self.words] for block in blocks])
        digits = [read_field(keys, field) for field in levels]
        if self._histogram.lines:
            digits = digits[turn:] + digits[:turn]
        else:  # what all vertices still need is not the same in every state
            remaining = sum(digits, self.left.mask - read_field(keys, self.left))
            digits = [*digits[turn:], remaining, *digits[:turn]]
        places = np.empty(len(keys), np.int64)
        places[_lexicographic_order(digits)] = np.arange(len(keys))
        return [_scattered(blocks, places)]

    def _new_ladder(self, line: TableLine) -> np.ndarray:
        rungs = [(*field.words, spare) for field, spare in zip(self.levels, line.spare)]
        return np.array([*rungs, (0,) * at.LEVEL_WORDS])


def _lexicographic_order(digits: list[np.ndarray]) -> np.ndarray:
    """The last is the most significant. They are packed into as few words as hold them, since a
    stable sort of one word merely merges the sorted runs."""
    words, bits = [np.zeros(len(digits[0]), np.int64)], 0
    for digit in digits:
        width = int(digit.max(initial=0)).bit_length()
        if bits + width >= WORD_BITS:
            words, bits = [*words, np.zeros_like(words[0])], 0
        words[-1] |= digit << bits
        bits += width
    return np.lexsort(words) if words[1:] else words[0].argsort(kind="stable")


def _scattered(blocks: list[np.ndarray], places: np.ndarray) -> np.ndarray:
    """One array, with each of the blocks' states at its place, and widened to the widest."""
    width = max(block.shape[1] for block in blocks)
    states = np.empty((len(places), width), np.int64)
    row = np.dtype((np.void, 8 * width))  # so that NumPy moves a whole state at once
    for block, own in zip(blocks, np.split(places, np.cumsum(list(map(len, blocks)))[:-1])):
        states.view(row)[:, 0][own] = widened(block, width).view(row)[:, 0]
    return states


def _taken(layer: Layer, most: int) -> np.ndarray:
    """Remove the layer's first blocks, about `most` states, and return them as one array."""
    blocks: list[np.ndarray] = []
    width = layer.blocks[0].shape[1]
    while most and layer.blocks and layer.blocks[0].shape[1] == width:
        if blocks and layer.blocks[0].shape[0] > most:
            break
        blocks.append(block := loaded(layer.blocks.popleft()))
        most = max(0, most - len(block))
    return blocks[0] if len(blocks) == 1 else np.concatenate(blocks)


@lru_cache(maxsize=2)
def _binomials(count: int, most: int) -> np.ndarray:
    row, table = [1] + [0] * most, []
    for _ in range(count + 1):
        table += row
        row = [a + b for a, b in zip(row, [0, *row])]
    return to_limbs(table)
