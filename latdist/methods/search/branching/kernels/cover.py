"""A node of a cover: the columns that can still be taken, as the nonzero words of a bit set.

Its children take the first, second, … live column of one row, and exclude the row's earlier ones.
That row is the first with at most one child, or else the first with the fewest. Job folders rely on
this rule, so it can never change.
"""

from latdist.jit.bits import lowest_one, ones
from latdist.jit.vectors import Words, advance, inlined
from latdist.methods.search.branching.kernels import layout as at


@inlined
def _live(tree: Words, depth: int) -> Words:
    """The live columns at this depth, as pairs of a word's position and its bits."""
    return advance(tree, tree[at.LIVE] + 2 * depth * tree[at.COLUMN_WORDS])


@inlined
def _mask(tree: Words, row: int) -> Words:
    return advance(tree, tree[at.MASKS] + row * tree[at.COLUMN_WORDS])


@inlined
def _take(tree: Words, frame: Words, depth: int, child: int) -> int:
    """Writes the child's live columns, and returns how many words they have."""
    old, new, words = _live(tree, depth), _live(tree, depth + 1), frame[at.LIVE_WORDS]
    mask, column = _mask(tree, frame[at.ROW]), -1
    for k in range(0, 2 * words, 2):
        bits = old[k + 1]
        while column < 0 and bits & mask[old[k]]:
            bit = lowest_one(bits & mask[old[k]])
            if not child:
                column = 64 * old[k] + bit
            if child or tree[tree[at.IS_SINGLE] + column]:
                bits ^= 1 << bit
            child -= 1
        new[k + 1] = bits
    frame[at.CHOSEN] = column

    needs, open_, starts = (
        advance(tree, tree[at.NEEDS]),
        advance(tree, tree[at.OPEN]),
        advance(tree, tree[at.STARTS]),
    )
    for entry in range(starts[column], starts[column + 1]):
        row = tree[tree[at.ENTRIES] + entry]
        needs[row] -= 1
        if not needs[row]:
            open_[row >> 6] ^= 1 << (row & 63)
            mask, k = _mask(tree, row), 0
            while k < 2 * words:
                new[k + 1] &= ~mask[old[k]]
                k += 2
    kept = 0
    for k in range(0, 2 * words, 2):
        bits = new[k + 1]
        new[2 * kept], new[2 * kept + 1] = old[k], bits
        kept += bits != 0
    return kept


@inlined
def leave_cover(tree: Words, frame: Words) -> None:
    needs, starts = advance(tree, tree[at.NEEDS]), advance(tree, tree[at.STARTS])
    for entry in range(starts[frame[at.CHOSEN]], starts[frame[at.CHOSEN] + 1]):
        row = tree[tree[at.ENTRIES] + entry]
        tree[tree[at.OPEN] + (row >> 6)] |= 1 << (row & 63)
        needs[row] += 1


@inlined
def enter_cover(tree: Words, frame: Words, depth: int, child: int) -> tuple[int, int]:
    """Fills in the next frame. Returns the child's points, and the work."""
    below, live = advance(frame, at.FRAME_WORDS), _live(tree, depth + 1)
    words = _take(tree, frame, depth, child) if depth else tree[at.COLUMN_WORDS]
    fewest, best, work = at.MOST_COUNT, -1, 6 * words
    for word in range(tree[at.ROW_WORDS]):  # of the exact rows; the others come after these
        rows = tree[tree[at.OPEN] + word]
        while rows and fewest > 1:
            row = 64 * word + lowest_one(rows)
            rows ^= 1 << (row & 63)
            mask, children = _mask(tree, row), 0
            for k in range(words):
                children += ones(live[2 * k + 1] & mask[live[2 * k]])
            children -= (tree[tree[at.NEEDS] + row] - 1) * tree[tree[at.IS_SIMPLE] + row]
            best, fewest = row if children < fewest else best, min(children, fewest)
            work += words + 3
    below[at.ROW], below[at.LIVE_WORDS] = best, words
    below[at.CHILDREN] = 0 if best < 0 else fewest
    return int(best < 0), work
