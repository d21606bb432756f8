"""Reverse search over the bases, on a tableau of words. `geometry/dictionary.py` is the same in
integers of any size, and explains it.

The tableau's rows are the slacks outside the basis, then the coordinates, then the objective.
"""

from latdist.jit.vectors import Words, advance, inlined, stand_alone, subroutine
from latdist.jit.wide import divider, eliminate, eliminate_small, is_below, low, shifted, times
from latdist.methods.cones.kernels import layout as at
from latdist.methods.cones.kernels.places import region, row_at


@inlined
def draw(words: Words, count: int) -> int:
    """A random number below the count, from Knuth's linear congruential generator."""
    words[at.SEED] = low(times(words[at.SEED], 6364136223846793005) + times(1, 1442695040888963407))
    return (words[at.SEED] >> 33 & 0x7FFFFFFF) % count


@inlined
def _is_nearer(words: Words, tableau: Words, row: int, best: int, column: int) -> bool:
    """Whether the row's slack reaches 0 before that of row `best`. Both fall along the column."""
    d, bits = words[at.DIMENSION], words[at.LIMB_BITS]
    one, other = row_at(words, tableau, row), row_at(words, tableau, best)
    a, b = one[column], other[column]
    # A limb's cross product is below 2^125, and the carry into it is smaller still.
    zero = difference = times(0, 0)
    dropped = 0
    for k in range(d, d + words[at.LIMBS]):
        dropped |= low(difference) & ((1 << bits) - 1)
        difference = shifted(difference, bits) + times(one[k], b) - times(other[k], a)
    if is_below(difference, zero) or is_below(zero, difference) or dropped:
        return is_below(difference, zero)
    outside, basis = region(words, at.OUTSIDE), region(words, at.BASIS)
    first = min(outside[row], outside[best])
    for place in range(d):  # the first inequality whose ε tells them apart decides
        k = region(words, at.SORTED)[place]
        left, right = times(one[k], b), times(other[k], a)
        if basis[k] > first:
            break
        if is_below(left, right) | is_below(right, left):
            return is_below(left, right)
    return outside[best] < outside[row]


@subroutine
def _blocker(words: Words, tableau: Words, column: int) -> int:
    """The row at the other end of the column's edge; −1 if it has none."""
    stand_alone()
    falling, count = region(words, at.FALLING), 0
    for row in range(words[at.OTHERS]):  # with no branch, as it could not be predicted
        falling[count] = row
        count += row_at(words, tableau, row)[column] > 0
    best = falling[0] if count else -1
    for place in range(1, count):
        best = falling[place] if _is_nearer(words, tableau, falling[place], best, column) else best
    return best


@inlined
def _sort_in(columns: Words, basis: Words, column: int, d: int) -> None:
    """Keep the columns sorted by inequality, after this one has got a new inequality."""
    place = 0
    while columns[place] != column:
        place += 1
    while place > 0 and basis[columns[place - 1]] > basis[column]:
        columns[place], place = columns[place - 1], place - 1
    while place < d - 1 and basis[columns[place + 1]] < basis[column]:
        columns[place], place = columns[place + 1], place + 1
    columns[place] = column


@subroutine
def _pivot(words: Words, tableau: Words, row: int, column: int) -> bool:
    """False on overflow."""
    stand_alone()
    if row < 0:
        return False
    index, stride, limit = words[at.INDEX], words[at.STRIDE], words[at.LIMIT]
    pivot, size = row_at(words, tableau, row), words[at.SIZE]
    a, by, small = pivot[column], divider(index), limit // size
    for number in range(words[at.OTHERS] + words[at.DIMENSION] + 1):
        other = row_at(words, tableau, number)
        b = other[column]
        if number == row or (b == 0 and a == index):
            continue
        if a + abs(b) < small:  # then every numerator is below the limit
            for k in range(0, stride, at.WIDTH):
                size |= eliminate_small(advance(other, k), a, advance(pivot, k), b, by[0], by[1])
        elif eliminate(other, other, a, pivot, b, stride, index, by, limit):
            for k in range(stride):
                size |= abs(other[k])
        else:
            return False
        other[column] = -b
    words[at.SIZE] = max(size, index)
    pivot[column], words[at.INDEX] = index, a
    basis, outside = region(words, at.BASIS), region(words, at.OUTSIDE)
    basis[column], outside[row] = outside[row], basis[column]
    columns = region(words, at.COLUMN)
    columns[basis[column]], columns[outside[row]] = column, -1
    _sort_in(region(words, at.SORTED), basis, column, words[at.DIMENSION])
    return True


@inlined
def _objective(words: Words, tableau: Words) -> Words:
    return row_at(words, tableau, words[at.OTHERS] + words[at.DIMENSION])


@inlined
def _way_up(words: Words, tableau: Words) -> int:
    """The column that leads to the parent; −1 at the root."""
    objective, columns = _objective(words, tableau), region(words, at.SORTED)
    for place in range(words[at.DIMENSION]):
        if objective[columns[place]] > 0:
            return columns[place]
    return -1


@inlined
def _leads_back(words: Words, tableau: Words, row: int, column: int) -> bool:
    """The test of reverse search: whether Bland's rule would undo this pivot."""
    objective, pivot = _objective(words, tableau), row_at(words, tableau, row)
    basis, entering = region(words, at.BASIS), region(words, at.OUTSIDE)[row]
    for place in range(words[at.DIMENSION]):
        k = region(words, at.SORTED)[place]
        if basis[k] > entering:
            break
        if is_below(times(objective[column], pivot[k]), times(objective[k], pivot[column])):
            return False
    return True


@subroutine
def step(words: Words, tableau: Words) -> int:
    """Go on to the next basis in depth-first order."""
    stand_alone()
    columns, objective = region(words, at.COLUMN), _objective(words, tableau)
    while True:
        for inequality in range(words[at.CURSOR], words[at.DIMENSION] + words[at.OTHERS]):
            column = columns[inequality]
            if column >= 0 and objective[column] < 0:
                row = _blocker(words, tableau, column)
                if row < 0 and words[at.GOAL] == at.SIMPLICES:
                    continue
                if row < 0 or _leads_back(words, tableau, row, column):
                    if not _pivot(words, tableau, row, column):
                        return at.OVERFLOW
                    words[at.CURSOR] = 0
                    return at.DONE
        column = _way_up(words, tableau)
        if column < 0:
            return at.EXHAUSTED
        if not _pivot(words, tableau, _blocker(words, tableau, column), column):
            return at.OVERFLOW
        words[at.CURSOR] = region(words, at.BASIS)[column] + 1


@inlined
def is_at_stop(words: Words) -> bool:
    stop, basis, met = region(words, at.STOP), region(words, at.BASIS), 0
    for column in range(words[at.DIMENSION]):
        met += stop[basis[column]]
    return met == words[at.DIMENSION]


@inlined
def wander(words: Words, tableau: Words, keys: Words) -> int:
    """Walk along random edges, and note a hash of the basis every 2d + 4 or 2d + 5 steps. The
    random parity keeps a bipartite graph from hiding half of its bases."""
    d = words[at.DIMENSION]
    while words[at.BUDGET] > 0:
        for _ in range(2 * d + 4 + draw(words, 2)):
            column = draw(words, d)
            row = _blocker(words, tableau, column)
            is_skipped = row < 0 and words[at.GOAL] == at.SIMPLICES
            if not (is_skipped or _pivot(words, tableau, row, column)):
                return at.OVERFLOW
        key = 0
        for column in range(d):
            key ^= region(words, at.KEYS)[region(words, at.BASIS)[column]]
        words[at.BUDGET] -= 1
        keys[words[at.BUDGET]] = key
    return at.DONE


@inlined
def climb(words: Words, tableau: Words, path: Words) -> int:
    """Go up to the root and back. `path` gets the depth, and the way down in reverse."""
    depth, column = 0, _way_up(words, tableau)
    while column >= 0:
        depth += 1
        row = _blocker(words, tableau, column)
        if depth >= words[at.BUDGET] or not _pivot(words, tableau, row, column):
            return at.OVERFLOW
        path[depth], column = region(words, at.BASIS)[column], _way_up(words, tableau)
    path[0] = depth
    for level in range(depth, 0, -1):
        column = region(words, at.COLUMN)[path[level]]
        _pivot(words, tableau, _blocker(words, tableau, column), column)  # it fitted on the way up
    return at.DONE
