"""The loop over the states and their values. It can stop after any batch, and go on from there."""

from latdist.jit.bits import prefetch, scrambled
from latdist.jit.vectors import Words, advance, inlined, is_set
from latdist.methods.sweep.sparse.kernels import layout as at
from latdist.methods.sweep.sparse.kernels.moves import choices, move
from latdist.methods.sweep.sparse.kernels.table import (
    hashed,
    home,
    longest_count,
    make_index,
    match,
    merge,
)


@inlined
def _fill(batch: Words, call: Words, words: int, step: Words, parents: Words, index: Words) -> int:
    """Fill the batch with moves, and return their number. Only the last batch is short."""
    parent, done, moves = call[at.PARENT], call[at.VALUE], 0
    width, slots = words + call[at.PARENT_LIMBS], 2 * call[at.CAPACITY]
    while parent < call[at.PARENTS] and moves < at.BATCH:
        old = advance(parents, parent * width)
        first, last = choices(step, old)
        if call[at.GAP] > 1:
            first += scrambled(parent) % call[at.GAP] * step[at.STRIDE]
        value, values = first + done, 1
        if step[at.FACTOR] == at.LENGTH and first < last:
            values, last = last - first + 1, first
        while value <= last and moves < at.BATCH:
            new = advance(batch, moves * (at.MOVE_WORDS + words))
            move(step, old, advance(new, at.MOVE_WORDS), words, value)
            new[at.FROM], new[at.BY], new[at.VALUES] = parent, value, values
            new[at.HASH] = hashed(advance(new, at.MOVE_WORDS), words)
            prefetch(advance(index, home(new[at.HASH], slots)))
            moves, value = moves + 1, value + call[at.GAP] * step[at.STRIDE]
        parent, done = (parent + 1, 0) if value > last else (parent, value - first)
    call[at.PARENT], call[at.VALUE] = parent, done
    call[at.MOVES] += moves
    return moves


def sweep(
    call: Words,
    step: Words,
    factors: Words,
    parents: Words,
    states: Words,
    index: Words,
    batch: Words,
    edges: Words,
    alarm: Words,
) -> float:
    """Merge the parents' moves into the table. If EDGE_ROOM is set, leave the table as it is, and
    list the moves that lead to its keys."""
    if not call[at.IS_INDEXED]:
        make_index(call, states, index)
    words = call[at.WORDS]
    while call[at.PARENT] < call[at.PARENTS]:
        if call[at.EDGE_ROOM]:
            if call[at.EDGES] + at.BATCH > call[at.EDGE_ROOM]:
                return at.FULL
            match(
                batch, _fill(batch, call, words, step, parents, index), call, states, index, edges
            )
        elif call[at.SIZE] + at.BATCH > call[at.CAPACITY]:
            return at.FULL
        elif words == 1 and call[at.LIMBS] == 1:  # compiled apart, without their loops
            moves = _fill(batch, call, 1, step, parents, index)
            merge(batch, moves, call, 1, 1, parents, factors, states, index)
        else:
            moves = _fill(batch, call, words, step, parents, index)
            merge(batch, moves, call, words, call[at.LIMBS], parents, factors, states, index)
        if is_set(alarm):
            return at.PAUSED
    if call[at.BITS] < 0:
        call[at.BITS] = longest_count(call, states)
    return at.DONE
