"""Search for a good order of the columns along the Fiedler vector and the next few eigenvectors.

Those are coordinates on a grid, a torus or a slab, whatever its numbering. A beam search grows a
region from one corner, and cannot see that a straight frontier would be narrower later. Sorting
along a direction in these coordinates gives such a frontier. Floating point only proposes orders.
"""

from collections.abc import Sequence

import numpy as np

from latdist.planner import rates
from latdist.problems.systems.system import System

_MODES = 4  # eigenvectors
_TRIES, _CLIMBS = 60, 200  # random directions, and then steps of hill climbing from the best


def spectral_effort(system: System) -> float:
    each = (
        rates.FRONT + rates.FRONT_ENTRY * system.nonzeros + rates.FRONT_COLUMN * len(system.columns)
    )
    return (
        rates.EIGEN_CUBE * min(len(system.y), len(system.columns)) ** 3
        + 2 * (_TRIES + _CLIMBS) * each
    )


def spectral_order(system: System, widths: Sequence[float]) -> list[int]:
    count, lengths = len(system.columns), np.array(list(map(len, system.rows)))
    columns = np.array([column for row in system.rows for column, _ in row])
    rows, starts = np.repeat(np.arange(len(lengths)), lengths), lengths.cumsum() - lengths
    row_modes, column_modes = _modes(rows, columns, lengths, count)

    def rank(order: np.ndarray) -> float:
        places = np.empty(count, np.int64)
        places[order] = np.arange(count)
        first, last = (end.reduceat(places[columns], starts) for end in (np.minimum, np.maximum))
        changes = np.bincount(first, widths, count + 1) - np.bincount(last + 1, widths, count + 1)
        open_ = changes.cumsum()
        return open_.max() + np.log2(np.exp2(open_ - open_.max()).sum())

    def best_along(direction: np.ndarray) -> tuple[float, np.ndarray]:
        """Sort the columns by their own coordinate, or by the least of their rows'."""
        own, first = column_modes @ direction, np.full(count, np.inf)
        np.minimum.at(first, columns, (row_modes @ direction)[rows])
        orders = own.argsort(kind="stable"), np.lexsort((own, first))
        return min(((rank(order), order) for order in orders), key=lambda pair: pair[0])

    generator, modes = np.random.default_rng(0), row_modes.shape[1]
    best, order, direction = np.inf, np.arange(count), np.zeros(modes)
    for turn in range(_TRIES + _CLIMBS):
        step = generator.normal(size=modes) * (np.arange(modes) <= max(1, turn % modes))
        trial = step if turn < _TRIES else direction + 0.5 ** (1 + turn % 5) * step
        if (found := best_along(trial))[0] < best:
            (best, order), direction = found, trial / np.linalg.norm(trial)
    return order.tolist()


def _modes(
    rows: np.ndarray, columns: np.ndarray, lengths: np.ndarray, count: int
) -> tuple[np.ndarray, np.ndarray]:
    """The leading nontrivial singular vectors of the normalised incidence matrix, for the rows and
    for the columns. A long row has little weight, as it says little about what is near."""
    weights = 1 / lengths[rows] ** 2
    sums = np.bincount(rows, weights), np.bincount(columns, weights, count) + 1e-12
    matrix = np.zeros((len(lengths), count), np.float32)
    matrix[rows, columns] = weights / np.sqrt(sums[0][rows] * sums[1][columns])
    short = matrix if len(lengths) <= count else matrix.T
    vectors = np.linalg.eigh((short @ short.T).astype(float))[1][:, ::-1][:, 1 : 1 + _MODES]
    sides = vectors, short.T @ vectors.astype(np.float32)
    of_rows, of_columns = sides if short is matrix else sides[::-1]
    return of_rows / np.sqrt(sums[0])[:, None], of_columns / np.sqrt(sums[1])[:, None]
