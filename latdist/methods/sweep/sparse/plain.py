"""The sweep of variables in plain Python: for tiny jobs, and for numbers that no word holds."""

from collections.abc import Iterator, Sequence
from itertools import islice

from latdist.methods.sweep.sparse.steps import Step, Steps
from latdist.support import pacing

States = dict[int, int]
"""The count of each key."""

_LEAST_STATES = 32
_STATE_BYTES = 200
_CHECK_MOVES = 1 << 14  # between two checks of whether to stop


def values(step: Step, key: int) -> range:
    first, last = 0, step.cap
    for (place, mask), a, offset, top, _ in step.touches:
        most = (key >> place & mask) + offset
        least, most = (most - top, most) if a > 0 else (-most, top - most)
        first, last = max(first, -(-least // abs(a))), min(last, most // abs(a))
    residue, common, stride, inverse = step.congruence
    if stride == 1:
        return range(first, last + 1)
    place, mask = step.touches[0].field
    need, rest = divmod((key >> place & mask) + residue, common)
    return range(0) if rest else range(first + (need * inverse - first) % stride, last + 1, stride)


def length(choices: range) -> int:
    """`len`, for a range of any size."""
    return max(0, -((choices.start - choices.stop) // choices.step))


def moved(step: Step, key: int, value: int) -> int:
    for (place, mask), a, offset, _, ceiling in step.touches:
        old = key >> place & mask
        key ^= (old ^ min(old + offset - a * value, ceiling)) << place
    return key


def moves(step: Step, states: States) -> Iterator[tuple[int, int]]:
    """Each new key, with a part of its count."""
    is_blind, weight = step.is_blind, step.weight
    for key, count in states.items():
        choices = values(step, key)
        if is_blind and choices:
            yield moved(step, key, choices[0]), count * length(choices)
        else:
            for value in choices:
                yield moved(step, key, value), count * weight**value


def batch_size(words: int, memory: int, held: Sequence[int] = (0,)) -> int:
    """The states for one batch, while unfinished steps hold `held`. The deeper that stack, the
    smaller the share, so that some memory is always left."""
    room = memory // (_STATE_BYTES + 16 * words) - sum(held)
    return max(_LEAST_STATES, room // (2 + 2 * len(held)))


def last_states(sweep: Steps, memory: int) -> Iterator[States]:
    """In batches that may repeat a key. When the states outgrow the memory, those found so far are
    finished first, which only gives up merging them with the rest."""
    pacer = pacing.current()
    stack: list[tuple[int, Iterator[tuple[int, int]], int]] = [(0, iter([(0, 1)]), 0)]
    while stack:
        done, pending, _ = stack[-1]
        most = batch_size(sweep.words, memory, [held for *_, held in stack])
        states: States = {}
        while len(states) < most:
            pacer.check()
            if not (batch := list(islice(pending, min(most - len(states), _CHECK_MOVES)))):
                stack.pop()
                break
            for key, count in batch:
                states[key] = states.get(key, 0) + count
        if done == len(sweep.steps):
            yield states
        elif states:
            stack.append((done + 1, moves(sweep.steps[done], states), len(states)))
