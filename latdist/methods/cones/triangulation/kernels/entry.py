"""Walk the simplices, and tally each under its generators' degrees.

A row of the cones' tableau, negated and over the index, is a point or a unit vector in the
simplex's barycentric coordinates.
"""

from latdist.jit.bits import scrambled, word_length
from latdist.jit.vectors import Doubles, Words, advance, inlined, is_set, subroutine
from latdist.methods.cones.kernels import layout as cones
from latdist.methods.cones.kernels.places import region, row_at
from latdist.methods.cones.kernels.walk import climb, is_at_stop, step, wander
from latdist.methods.cones.triangulation.kernels import layout as at
from latdist.methods.cones.triangulation.kernels.listing import list_degrees, part
from latdist.methods.cones.triangulation.kernels.splitting import split


@inlined
def _is_seen(words: Words, tableau: Words, column: int) -> bool:
    """Whether the generic point has a negative coordinate there. It is the sum of the root's
    generators, plus ε times the first of them, plus ε² times the second, and so on."""
    size, others = words[cones.DIMENSION], words[cones.OTHERS]
    entry = row_at(words, tableau, others + size)[column]
    for point in range(others, others + size):
        if entry:
            break
        if region(words, cones.COLUMN)[point] >= 0:
            entry = -(region(words, cones.COLUMN)[point] == column)
        else:
            row = 0
            while region(words, cones.OUTSIDE)[row] != point:
                row += 1
            entry = row_at(words, tableau, row)[column]
    return entry > 0


@subroutine
def _tally(simplex: Words, size: int, index: int) -> int:
    key, hashed = part(simplex, at.COUNTERS), 0
    for j in range(size):
        own, place = part(simplex, at.OWN)[j], j
        while place and key[place - 1] > own:
            key[place], place = key[place - 1], place - 1
        key[place] = own
    for j in range(size if simplex[at.SLOTS] > 1 else 0):
        hashed = scrambled(hashed ^ key[j])
    simplex[at.SLOT] = hashed % simplex[at.SLOTS]
    slot = advance(part(simplex, at.TABLE), simplex[at.SLOT] * simplex[at.SLOT_WORDS])
    for j in range(size):
        if slot[size] and (slot[j] != key[j] or slot[size] >= at.MOST_SIMPLICES):
            return at.SLOT_TAKEN
        slot[j] = key[j]
    slot[size] += 1
    if simplex[at.IS_SERIES]:
        list_degrees(simplex, size, index, advance(slot, size + 1))
    else:
        slot[size + 1] += index & 0x7FFFFFFF
        slot[size + 2] += index >> 31
    return cones.DONE


@inlined
def _visit(words: Words, tableau: Words, simplex: Words) -> int:
    size, index = words[cones.DIMENSION], words[cones.INDEX]
    if simplex[at.IS_SERIES] and index > simplex[at.LARGEST_LISTED]:
        return cones.CONE_FAILED
    for j in range(size):
        part(simplex, at.OWN)[j] = part(simplex, at.CLASSES)[region(words, cones.BASIS)[j]]
    for j in range(size if simplex[at.IS_SERIES] else 0):
        part(simplex, at.EXCLUDED)[j] = _is_seen(words, tableau, j)
        unit = row_at(words, tableau, words[cones.OTHERS] + j)
        for k in range(size if index > 1 else 0):
            part(simplex, at.GENERATORS)[j * size + k] = unit[k]
    outcome = _tally(simplex, size, index)
    part(simplex, at.BY_LENGTH)[word_length(index)] += outcome == cones.DONE
    return outcome


@inlined
def _walk(words: Words, tableau: Words, simplex: Words, alarm: Words) -> int:
    while True:
        if words[cones.IS_NEW]:
            if is_at_stop(words):
                return cones.AT_STOP
            outcome = _visit(words, tableau, simplex)
            if outcome != at.SLOT_TAKEN:
                words[cones.IS_NEW], words[cones.BUDGET] = 0, words[cones.BUDGET] - 1
        elif words[cones.BUDGET] == 0:
            return cones.DONE
        else:
            outcome = step(words, tableau)
            words[cones.IS_NEW] = outcome == cones.DONE
        if outcome != cones.DONE:
            return outcome
        if is_set(alarm):
            return cones.PAUSED


def simplices(
    command: int,
    words: Words,
    scratch: Doubles,
    tableau: Words,
    out: Words,
    alarm: Words,
    simplex: Words,
) -> float:
    """For LIST, the index is the first of `out`."""
    if command == cones.WANDER:
        return wander(words, tableau, out)
    if command == cones.CLIMB:
        return climb(words, tableau, out)
    if command == at.LIST:
        return _tally(simplex, words[cones.DIMENSION], out[0])
    if command == at.SPLIT:
        return split(simplex, words[cones.DIMENSION] - 1, scratch, alarm)
    return _walk(words, tableau, simplex, alarm)
