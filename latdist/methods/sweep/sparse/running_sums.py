"""A step by running sums, for a variable with many values.

A state's values lead to consecutive keys on one line, whose direction is the variable's column. So
its count is added where that stretch begins and taken off where it ends, and the sums along each
line are the new counts. Cost: the old states and the new, and not their pairs.

`Step.suits_running_sums` keeps every product here below 2^61. Limbs are summed in halves of 31
bits, over fewer than 2^31 events.
"""

import numpy as np

from latdist.jit.words import LIMB_BITS
from latdist.methods.sweep.layers import Layer, limbs_for, loaded, read_field, widened
from latdist.methods.sweep.sparse.steps import LEAST_RUN, Step

_HALF_BITS = LIMB_BITS // 2
_HALF_MASK = (1 << _HALF_BITS) - 1
COPIES = 4  # of the old states that it holds, beside a table's


def by_running_sums(step: Step, parents: Layer, words: int, most: int) -> Layer | None:
    """The new states, among which a key may recur. None if there would be more than `most`, or if
    the values are too few for it to pay."""
    if not step.suits_running_sums or parents.skip or not 0 < COPIES * parents.size <= most:
        return None
    bits = parents.bits + parents.size.bit_length()
    width = words + limbs_for(bits)
    states = np.concatenate([widened(loaded(block)[:, :width], width) for block in parents.blocks])
    first, last = _values(step, states)
    lengths = np.maximum(last - first + 1, 0)
    if lengths.mean() < LEAST_RUN:
        return None
    states, first, last = (each[lengths > 0] for each in (states, first, last))

    lines, origins = _lines(step, states[:, :words])
    positions = np.concatenate([first - origins, last + 1 - origins])
    order = np.lexsort([positions, *np.tile(lines, (2, 1)).T])
    owners, signs = order % len(states), np.where(order < len(states), 1, -1)
    spans = np.where(signs.cumsum()[:-1] > 0, np.diff(positions := positions[order]), 0)
    if spans.sum(dtype=float) > min(most, lengths.sum(dtype=float) / 2):
        return None
    events = np.repeat(np.arange(len(spans)), spans)
    offsets = np.arange(len(events)) - (spans.cumsum() - spans)[events]
    # An event may end its owner's stretch, but the owner's line still gives the keys.
    values, new = positions[events] + offsets + origins[owners[events]], states[owners[events]]
    for field, a, offset, _, ceiling in step.touches:
        old, (word, shift, _) = read_field(new, field), field.words
        new[:, word] ^= (old ^ np.clip(old + offset - a * values, 0, ceiling)) << shift
    carry = np.zeros(len(order), np.int64)
    for limb in range(words, width):
        own = states[owners, limb]
        low = (signs * (own & _HALF_MASK)).cumsum() + carry
        high = (signs * (own >> _HALF_BITS)).cumsum() + (low >> _HALF_BITS)
        new[:, limb] = (low & _HALF_MASK | (high & _HALF_MASK) << _HALF_BITS)[events]
        carry = high >> _HALF_BITS
    return Layer([new], bits)


def _values(step: Step, states: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each state's first value and its last."""
    first, last = np.zeros(len(states), np.int64), np.full(len(states), step.cap)
    for field, a, offset, top, _ in step.touches:
        most = read_field(states, field) + offset
        least, most = (most - top, most) if a > 0 else (-most, top - most)
        first, last = np.maximum(first, -(-least // abs(a))), np.minimum(last, most // abs(a))
    return first, last


def _lines(step: Step, keys: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """A row of numbers that names each state's line, and the value that leads to its origin."""
    staying, rest = [touch for touch in step.touches if touch.ceiling], keys.copy()
    needs = [read_field(keys, touch.field) + touch.offset for touch in staying]
    origins = needs[0] // staying[0].a
    for touch in step.touches:
        word, shift, mask = touch.field.words
        rest[:, word] &= ~(mask << shift)
    at_origin = [need - touch.a * origins for need, touch in zip(needs, staying)]
    return np.column_stack([rest, *at_origin]), origins
