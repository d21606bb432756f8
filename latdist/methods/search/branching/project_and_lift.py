"""Project-and-lift: give the variables their values in turn, each within an interval.

The projections onto the first variables are not computed but relaxed. A row bounds a variable as if
the later ones took their most helpful values. A cut (`cuts.py`) is a further inequality that
follows from the rows, and only bounds its last variable.
"""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from latdist.geometry.vectors import Rows
from latdist.methods.search.branching.kernels import layout as at
from latdist.problems.systems.ranged import Ranged

if TYPE_CHECKING:
    import numpy as np

    from latdist.methods.search.branching.walk import Tree

_MOST_CELLS = 1 << 22  # of the dense matrix


def can_lift(ranged: Ranged, cuts: Rows = ()) -> bool:
    """Whether the exactness argument of `kernels/lifting.py` covers it, and its tables fit."""
    system, caps = ranged.system, ranged.system.caps
    sizes = (
        abs(cut[-1]) + sum(abs(a) * (cap or 1) for a, cap in zip(cut[:-1], caps)) for cut in cuts
    )
    return (
        0 < len(caps) * max(1, len(system.y)) <= _MOST_CELLS
        and 2 * at.WIDTH * sum(len(row) ** 2 for row in system.rows) <= 4 * _MOST_CELLS
        and all(column.weight == 1 for column in system.columns)
        and max([ranged.largest_number(), *sizes]) < at.MOST_SIZE
        and all(1 < len(cut) <= len(caps) + 1 and cut[-2] for cut in cuts)
    )


def inequalities(ranged: Ranged) -> tuple["np.ndarray", "np.ndarray"]:
    """B and b of B x ≤ b, without the sides that the caps imply."""
    import numpy as np

    system, caps = ranged.system, np.array(ranged.system.caps, np.int64)
    matrix = np.zeros((len(system.y), len(caps)), np.int64)
    for row, entries in enumerate(system.rows):
        matrix[row, [column for column, _ in entries]] = [a for _, a in entries]
    y = np.array(system.y, np.int64)
    matrix, limits = np.vstack([matrix, -matrix]), np.concatenate([y, ranged.slack - y])
    binds = np.maximum(matrix, 0) @ caps > limits
    return matrix[binds], limits[binds].astype(np.int64)


def levels(ranged: Ranged) -> list[tuple["np.ndarray", "np.ndarray"]]:
    """For each variable, the inequalities in it and those before it."""
    import numpy as np

    matrix, limits = inequalities(ranged)
    help_ = np.minimum(matrix, 0) * np.array(ranged.system.caps, np.int64)
    limits = limits[:, None] - (help_.sum(axis=1)[:, None] - help_.cumsum(axis=1))
    met = map(np.flatnonzero, matrix.T)
    return [(matrix[rows, : k + 1], limits[rows, k]) for k, rows in enumerate(met)]


def lifting_tree(ranged: Ranged, cuts: Rows = ()) -> "Tree":
    import numpy as np

    from latdist.methods.search.branching.walk import Tree

    caps = ranged.system.caps
    heads, supports, numbers = [len(caps)], [], [np.zeros(len(caps) + at.WIDTH)]
    words, size = 1 + len(caps) * at.LEVEL_WORDS, len(numbers[0])
    for k, (matrix, limits) in enumerate(levels(ranged)):
        if own := [cut for cut in cuts if len(cut) == k + 2]:
            matrix = np.vstack([matrix, [cut[:-1] for cut in own]])
            limits = np.concatenate([limits, [cut[-1] for cut in own]])
        support = np.flatnonzero(matrix[:, :k].any(axis=0))
        table = np.column_stack([abs(matrix[:, k]), limits, -matrix[:, support]])
        sides = [_in_groups(table[sign * matrix[:, k] > 0]) for sign in (1, -1)]
        heads += (caps[k], size, *map(len, sides), words, len(support), 0)
        supports.append(support)
        numbers += (side.ravel() for side in sides)
        words, size = words + len(support), size + sum(side.size for side in sides)
    numbers.append(np.zeros(at.WIDTH))
    return Tree(False, len(caps), np.concatenate([heads, *supports]), np.concatenate(numbers))


def favouring(tree: "Tree", favourites: Sequence[int]) -> "Tree":
    """The same tree, walked from these values of the variables on."""
    words = tree.words.copy()
    words[1 + at.FAVOURITE :: at.LEVEL_WORDS][: len(favourites)] = favourites
    return tree._replace(words=words)


def _in_groups(table: "np.ndarray") -> "np.ndarray":
    """The inequalities in groups of one vector's width. The last is repeated to fill its group."""
    rows: Sequence[int] = [*range(len(table)), *[len(table) - 1] * (-len(table) % at.WIDTH)]
    return table[list(rows)].reshape(-1, at.WIDTH, table.shape[1]).transpose(0, 2, 1)
