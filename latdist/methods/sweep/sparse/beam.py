"""Beam search for an order in which to close the rows, with a small weighted pathwidth.

Closing a row opens its neighbours. Of all ways to close one more row, the beam keeps those that
leave the least width open, as Inoue and Minato do. Cost: beam × rows × pairs of neighbours.
"""

from collections.abc import Sequence

import numpy as np

from latdist.planner import rates

_HISTORY = 0.3  # the weight of the cost so far in a score; the current width has weight 1
_CLOSED = 1e9  # bits, added to the score of a row that is closed already


def beam_effort(neighbours: Sequence[set[int]], beam: int) -> float:
    rows, pairs = len(neighbours), sum(map(len, neighbours))
    return rows * (rates.BEAM_TURN + beam * (rates.BEAM_PAIR * pairs + rates.BEAM_ROW * rows))


def beam_order(neighbours: Sequence[set[int]], widths: Sequence[float], beam: int) -> list[int]:
    """Each row must be among its own neighbours."""
    rows, width = len(neighbours), np.array(widths, np.float32)
    listed = np.array([row for near in neighbours for row in sorted(near)])
    starts = np.cumsum([0, *map(len, neighbours[:-1])])
    adjacent = np.zeros((rows, rows), bool)
    adjacent[np.repeat(range(rows), list(map(len, neighbours))), listed] = True
    # A set of closed rows is hashed as the sum of their marks, to drop repeats from the beam.
    marks = (np.arange(1, rows + 1, dtype=np.uint64) * np.uint64(0x9E3779B97F4A7C15)) ** 3
    marks ^= marks >> np.uint64(31)

    # A column for each partial order. Its cost is the logarithm of the sum of 2^width.
    unopened, closed = np.ones((rows, 1), bool), np.zeros((rows, 1), np.float32)
    now, cost, names, turns = np.zeros(1), np.zeros(1), np.zeros(1, np.uint64), []
    for _ in range(rows):
        growth = np.add.reduceat((unopened * width[:, None])[listed], starts) - width[:, None]
        scores = (growth + closed + (now + _HISTORY * cost)).ravel()
        most = min(3 * beam, len(scores))
        best = np.argpartition(scores, most - 1)[:most]
        best = best[scores[best] < _CLOSED / 2]
        row, parent = np.divmod(best[np.lexsort((best, scores[best]))], len(now))
        _, distinct = np.unique(names[parent] + marks[row], return_index=True)
        row, parent = (each[np.sort(distinct)[:beam]] for each in (row, parent))
        now, names = now[parent] + growth[row, parent], names[parent] + marks[row]
        cost = np.logaddexp2(cost[parent], now)
        unopened, closed = unopened[:, parent] & ~adjacent[row].T, closed[:, parent]
        closed[row, np.arange(len(row))] = _CLOSED
        turns.append((row, parent))

    order, place = [], 0
    for row, parent in reversed(turns):
        order.append(int(row[place]))
        place = parent[place]
    return order[::-1]
