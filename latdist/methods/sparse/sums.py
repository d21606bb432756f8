"""A chunk's count. The chunk is one more row: start ≤ (the first variables' rank) < stop.

When a step's states outgrow the memory limit, those found so far are finished first; that only
gives up merging them with the rest.
"""

from collections.abc import Iterator
from math import prod

import numpy as np

from latdist.methods.sparse import states as st
from latdist.methods.sparse.part import SparsePart
from latdist.methods.sparse.states import States, Step
from latdist.partition import Chunk
from latdist.support import pacing

_SLICE = 1 << 19  # states made at once
_STREAMED_SLICE = 1 << 15
_MIN_BATCH = 32
_INDEX_BYTES = 48  # a new state's parent, value, hash and place in the order
_COPIES = 4  # merging holds its input, the joined batch, the sorted one and the result


class Sum:
    def __init__(self, part: SparsePart) -> None:
        self._part = part

    def __call__(self, chunk: Chunk) -> tuple[int]:
        part = self._part
        system, slack = part.system, part.slack
        if chunk != (0, part.size):
            sides = [cap + 1 for cap in system.caps[: part.depth]]
            rank = tuple((index, prod(sides[index + 1 :])) for index in range(part.depth))
            system = system.replace_rows((*system.rows, rank), (*system.y, chunk.stop - 1))
            slack = (*slack, chunk.stop - 1 - chunk.start)
        return (_sweep(st.steps_of(system, slack), st.initial_states(system, slack), part.memory),)


def _sweep(steps: list[Step], start: States, memory: int) -> int:
    total = 0
    # Each unfinished step: its index, the batches it has yet to give, and the bytes still free.
    stack = [(-1, iter([(start, True)]), memory)]
    while stack:
        pacing.current().check()
        index, batches, free = stack[-1]
        states, is_last = next(batches)
        if is_last:
            stack.pop()
            free = stack[-1][2] if stack else memory
        if index + 1 == len(steps):
            total += sum(states.counts.tolist())
        elif states.size:
            step = steps[index + 1]
            batch = batch_size(states, step, free, len(stack))
            held = states.size * _state_bytes(states, step)
            stack.append((index + 1, _successors(step, states, batch), max(0, free - held)))
    return total


def batch_size(states: States, step: Step, free: int, depth: int = 0) -> int:
    """Deep in a stack, take ever smaller shares, so that some memory is always left."""
    return max(_MIN_BATCH, free // (_state_bytes(states, step) * (_COPIES + 2 + 2 * depth)))


def _state_bytes(states: States, step: Step) -> int:
    def item(values: np.ndarray) -> int:
        if values.dtype != object or not values.size:
            return values.itemsize
        return 64 + 2 * int(abs(values).max()).bit_length() // 7

    count = item(states.counts) + (step.weight != 1) * step.cap * step.weight.bit_length() // 7
    # An int64 count may become an object in this very step.
    return item(states.needs) * max(step.width, len(states.needs)) + max(count, 48) + _INDEX_BYTES


def _successors(step: Step, states: States, batch: int) -> Iterator[tuple[States, bool]]:
    """The next states, in batches of about this size, each with whether it is the last."""
    first, lengths, stride = st.choices(step, states)
    if step.weight == 1 and step.width == len(step.untouched):
        yield st.merged([st.count_choices(step, states, lengths)]), True
        return
    most = min(batch // 2, _STREAMED_SLICE if step.is_streamed else _SLICE)

    def made() -> Iterator[States]:
        for parents, offsets in _slices(lengths, most):
            pacing.current().check()
            values = first[parents] + offsets.astype(first.dtype) * stride
            yield st.advance(step, states, parents, values)

    found: list[States] = []
    size = settled = 0
    for fresh in made():
        if found and step.is_streamed:
            yield found.pop(), False  # small batches stay in the cache, and nothing is lost
        elif size > min(batch // 2, 2 * settled + 4 * _SLICE):
            found = [st.merged(found) if step.can_merge else st.joined(found)]
            size = settled = found[0].size
            if size > batch // 3:
                yield found.pop(), False
                size = settled = 0
        found.append(fresh)
        size += fresh.size
    if not found:
        yield States(states.needs[:0, :0], states.counts[:0]), True
    else:
        yield st.merged(found) if step.can_merge else st.joined(found), True


def _slices(lengths: np.ndarray, most: int) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """Every (state, offset) with offset < the state's length, at most `most` at a time."""
    for parent in np.flatnonzero(lengths > most):
        for start in range(0, int(lengths[parent]), most):
            offsets = np.arange(start, min(start + most, int(lengths[parent])))
            yield np.full(len(offsets), parent), offsets
    short = np.where(lengths > most, 0, lengths).astype(np.int64)
    ends = np.cumsum(short)  # each length is at most 2^19, so 2^44 states would fit
    begin = done = 0
    while done < ends[-1]:
        end = int(np.searchsorted(ends, done + most, side="right"))
        parents = np.repeat(np.arange(begin, end), short[begin:end])
        yield parents, np.arange(done, done + len(parents)) - (ends[parents] - short[parents])
        begin, done = end, done + len(parents)
