"""Exact covers: every entry is 1, and a solution takes columns until each row has had its y.

This is Knuth's Algorithm X with multiplicities, on bit sets of the live columns in place of dancing
links. Exact rows are his primary items, and the others his secondary ones.
"""

from typing import TYPE_CHECKING, NamedTuple

from latdist.methods.search.branching.kernels import layout as at
from latdist.problems.systems.ranged import Ranged
from latdist.problems.systems.system import System

if TYPE_CHECKING:
    from latdist.methods.search.branching.walk import Tree

MOST_NEED = 8  # the largest y of a cover
_MOST_WORDS = 1 << 22  # of the kernel's memory


class Cover(NamedTuple):
    columns: list[list[int]]
    """The rows of each column. Columns past the system's own are slack variables."""
    is_single: list[bool]
    """Whether a column's bound lets it be taken only once."""
    needs: tuple[int, ...]
    is_exact: list[bool]
    """Whether a row must get all that it needs."""

    @property
    def depth(self) -> int:
        return sum(need for need, is_exact in zip(self.needs, self.is_exact) if is_exact)

    @property
    def words(self) -> int:
        """About how many words of memory the kernel needs."""
        return (len(self.columns) // 64 + 1) * (len(self.needs) + 64 + 2 * self.depth)


def cover_of(ranged: Ranged) -> Cover | None:
    (system, slack), y = ranged, ranged.system.y
    if min(y, default=0) < 1 or any(1 < room < need for room, need in zip(slack, y)):
        return None
    columns, is_single = [], []
    for (entries, _, weight), cap in zip(system.columns, system.caps):
        rows = [row for row, a in entries if a == 1]
        if weight != 1 or len(rows) < max(1, len(entries)) or not cap:
            return None
        if 1 < cap < min([y[row] for row in rows]):
            return None
        columns.append(rows)
        is_single.append(cap == 1)
    # The walk only branches on exact rows, so every column must meet one. An inequality that
    # has to be exact is filled up by a slack variable.
    is_exact = [room < need for room, need in zip(slack, y)]
    for rows in columns:
        if not any(map(is_exact.__getitem__, rows)):
            is_exact[rows[0]] = True
    for row, room in enumerate(slack):
        if room and is_exact[row]:
            columns.append([row])
            is_single.append(room == 1)
    cover = Cover(columns, is_single, y, is_exact)
    return cover if cover.words <= _MOST_WORDS else None


def may_be_cover(system: System) -> bool:
    """A quick test. With a larger y, project-and-lift takes a variable's values in fewer steps."""
    is_short = max(system.y, default=0) <= MOST_NEED
    return is_short and all(a == 1 for column in system.columns for _, a in column.entries)


def cover_tree(cover: Cover) -> "Tree":
    import numpy as np

    from latdist.methods.search.branching.walk import Tree

    def packed(bits: np.ndarray) -> np.ndarray:
        return np.packbits(bits, axis=-1, bitorder="little").view("<i8").astype(np.int64)

    is_exact, count = np.array(cover.is_exact), len(cover.columns)
    exact, column_words = int(is_exact.sum()), -(-count // 64)
    row_words = -(-exact // 64)
    places = np.where(is_exact, is_exact.cumsum() - 1, 64 * row_words + (~is_exact).cumsum() - 1)
    height = 64 * (row_words - (exact - len(places)) // 64)
    lengths, is_single = list(map(len, cover.columns)), np.array(cover.is_single)
    entries = places[[row for rows in cover.columns for row in rows]]
    owners = np.repeat(np.arange(count), lengths)

    masks = np.zeros((height, column_words), np.int64)
    np.bitwise_or.at(masks, (entries, owners >> 6), 1 << (owners & 63))
    needs, is_simple = np.zeros(height, np.int64), np.ones(height, np.int64)
    needs[places], is_simple[entries[~is_single[owners]]] = cover.needs, 0
    live = np.zeros((cover.depth + 2, column_words, 2), np.int64)
    live[1, :, 0], live[1, :, 1] = range(column_words), packed(np.arange(64 * column_words) < count)

    lists = [np.cumsum([0, *lengths]), entries, is_single, is_simple, masks.ravel(), needs]
    lists += [packed(needs > 0), live.ravel()]
    starts = np.cumsum([at.COVER_WORDS, *map(len, lists[:-1])])
    words = np.concatenate([[column_words, row_words], starts, *lists])
    return Tree(True, cover.depth, words, np.zeros(1))
