"""The steps of variables, run by the kernel, even where their states outgrow its table.

Each time the table is full, its states are dealt by their hash into buckets in a temporary file.
Equal states land in one bucket, and each bucket is then merged alone: external hash aggregation.
"""

from collections.abc import Iterator
from math import ceil

import numpy as np

from latdist.methods.sweep.layers import (
    Invariant,
    Layer,
    Slab,
    SpillFile,
    fingerprints,
    limbs_for,
    loaded,
    split,
    untouched_bits,
)
from latdist.methods.sweep.sparse.conserved import ConservedSums
from latdist.methods.sweep.sparse.kernels.layout import BATCH
from latdist.methods.sweep.sparse.running_sums import by_running_sums
from latdist.methods.sweep.sparse.steps import Step, Steps
from latdist.methods.sweep.sparse.table import StateTable
from latdist.problems.points.batches import slices

MOST_TABLES = 64
"""About how many full tables a step may spill. Past that, the states so far are finished first."""
_STAY = Step(0, ())  # changes no state, so it only merges equal ones
_DEALT_STATES = 1 << 18  # at a time


class VariableStepper:
    start = 0

    def __init__(self, steps: Steps, memory: int) -> None:
        """`steps.fit_words` must hold."""
        self.words, self.is_signed, self.length = steps.words, steps.is_signed, len(steps.steps)
        self.steps, self.table = steps.steps, StateTable(steps.words, memory)

    def name(self) -> str:
        return repr([step._replace(weight=0) for step in self.steps]) + "".join(
            hex(step.weight) for step in self.steps
        )

    def most_states(self, width: int) -> int:
        return self.table.most_states(width)

    def advance(self, number: int, parents: Layer, disk: int) -> Layer:
        step = self.steps[number]
        # With two limbs to spare, the table surely holds all that the running sums give.
        most = self.most_states(self.words + limbs_for(parents.bits) + 2) - BATCH
        if summed := by_running_sums(step, parents, self.words, most):
            parents.blocks.clear()
            parents, step = summed, _STAY
        return _advanced(self.table, step, parents, disk)

    def invariants(self, start: int) -> Iterator[tuple[int, Invariant, bool]]:
        touched, sums = int(self.is_signed), ConservedSums()
        for stop in range(start + 1, self.length + 1):
            for touch in (touches := self.steps[stop - 1].touches):
                touched |= touch.field.mask << touch.field.place
            sums.take_step(touches)
            yield stop, Invariant(untouched_bits(touched, self.words), sums.terms()), False

    def arranged(self, number: int, blocks: list[np.ndarray]) -> list[np.ndarray]:
        return blocks


def _advanced(table: StateTable, step: Step, parents: Layer, disk: int) -> Layer:
    waiting = parents.size
    table.begin(step, parents)
    is_whole = table.fill(parents)
    tables = min(MOST_TABLES, disk // (8 * table.most * (table.words + table.limbs)))
    if is_whole or tables < 2:
        return table.take()
    expected = waiting / max(1, waiting - parents.size)
    buckets: list[list[Slab]] = [[] for _ in range(ceil(min(1.3 * expected, tables)) + 1)]
    spill_file = SpillFile()
    bits = _deal(table.take(), table.words, buckets, spill_file)
    for _ in range(len(buckets) * 3 // 2):
        if parents.blocks:
            table.fill(parents)
            bits = max(bits, _deal(table.take(), table.words, buckets, spill_file))

    merged, spill_file = Layer([], 0), SpillFile()
    for bucket in (Layer(blocks, bits) for blocks in buckets):
        table.begin(_STAY, bucket)
        while bucket.blocks:
            table.fill(bucket)
            _append(merged, table.take(), spill_file)
    return merged


def _deal(layer: Layer, words: int, buckets: list[list[Slab]], spill_file: SpillFile) -> int:
    for block in map(loaded, layer.blocks):
        for states in slices(block, _DEALT_STATES):
            numbers = (fingerprints(states, words) % np.uint64(len(buckets))).astype(np.uint8)
            for bucket, own in zip(buckets, split(states, numbers, len(buckets))):
                if len(own):
                    bucket.append(spill_file.put(own))
    return layer.bits


def _append(layer: Layer, more: Layer, spill_file: SpillFile) -> None:
    layer.blocks += (spill_file.put(loaded(block)) for block in more.blocks)
    layer.bits = max(layer.bits, more.bits)
