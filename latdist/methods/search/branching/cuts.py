"""Learn cutting planes that end dead branches early, from a sample of a walk's nodes.

A node is dead if no real values of the later variables satisfy B x ≤ b. The values that minimise
the sum of squared violations leave violations λ ≥ 0 with λ·B = 0 on the later variables. That is a
Farkas certificate: λ·B x ≤ λ·b cuts the node off. Floating point only proposes λ. The cut is then
made in integers, and as x ≥ 0 it stays true when it is divided by a power of 2 and rounded down.
"""

import numpy as np

from latdist.geometry.vectors import Rows
from latdist.methods.search.branching.kernels.layout import MOST_SIZE
from latdist.methods.search.branching.project_and_lift import inequalities, levels
from latdist.planner import rates
from latdist.problems.systems.ranged import Ranged

_ROUNDS = 8  # of Newton's method
_RIDGE = 1e-9  # keeps lengths above 0 and Newton's matrix invertible
_LEAST_VIOLATION = 1e-6  # a distance, where the box is the unit cube
_MULTIPLIER_BITS = 40  # of the least multiplier, when λ is rounded to integers
_SAMPLES_A_CUT = 6  # at each depth, at most one cut for so many sampled nodes


def cuts_effort(ranged: Ranged, nodes: int) -> float:
    count = len(ranged.system.columns)
    cells = (2 * len(ranged.system.y) + 5 * count) * count * count / 8 + 300 + nodes / _ROUNDS
    return count * (rates.CUT_LEVEL + rates.CUT_CELL * _ROUNDS * nodes * cells)


def learnt_cuts(ranged: Ranged, nodes: int, most_nodes: float) -> Rows | None:
    """From a sample of `nodes` at each depth. None if, even with the cuts, some depth would have
    more than `most_nodes`."""
    caps, generator = ranged.system.caps, np.random.default_rng(nodes)
    matrix, limits = inequalities(ranged)
    identity = np.eye(len(caps), dtype=np.int64)
    matrix, limits = np.vstack([matrix, identity, -identity]), np.r_[limits, caps, [0] * len(caps)]
    # In these coordinates the box is a cube, and every row has length 1.
    lengths = np.linalg.norm(matrix * np.array(caps, float), axis=1) + _RIDGE
    scaled, room = matrix * np.array(caps, float) / lengths[:, None], limits / lengths

    cuts: list[tuple[int, ...]] = []
    sample, weight = np.zeros((1, 0)), 1.0
    for k, level in enumerate(levels(ranged)[:-1]):
        sample, share = _children(sample, *level, caps[k], nodes, generator)
        if (weight := weight / share) * len(sample) > 100 * most_nodes:
            return None
        slack = room - sample / np.maximum(caps[: k + 1], 1) @ scaled[:, : k + 1].T
        multipliers = _violations(slack, scaled[:, k + 1 :])
        is_alive = np.ones(len(sample), bool)
        for chosen in _covering(multipliers, slack, nodes // _SAMPLES_A_CUT):
            cut = _cut(multipliers[chosen] / lengths, matrix, limits, caps, k)
            if cut[-2] and (holds := sample @ np.array(cut[:-1], float) <= cut[-1]).any():
                cuts.append(cut)
                is_alive &= holds
        if not len(sample := sample[is_alive]):
            break
        if weight * len(sample) > most_nodes:
            return None
    return tuple(cuts)


def _children(
    sample: np.ndarray,
    matrix: np.ndarray,
    limits: np.ndarray,
    cap: int,
    most: int,
    generator: np.random.Generator,
) -> tuple[np.ndarray, float]:
    """An even sample of at most `most` of the nodes' children, and its share of them all."""
    ends = (limits - sample @ matrix[:, :-1].T) / matrix[:, -1]
    last = np.floor(ends.min(axis=1, where=matrix[:, -1] > 0, initial=cap))
    first = np.ceil(ends.max(axis=1, where=matrix[:, -1] < 0, initial=0))
    stops = np.maximum(last - first + 1, 0).cumsum()
    share = min(1.0, most / max(stops[-1], 1))
    picks = np.arange(min(most, stops[-1]))
    picks = np.minimum(np.floor((picks + generator.random(len(picks))) / share), stops[-1] - 1)
    parents = stops.searchsorted(picks, side="right")
    return np.column_stack([sample[parents], last[parents] + 1 + picks - stops[parents]]), share


def _violations(slack: np.ndarray, later: np.ndarray) -> np.ndarray:
    """λ for each node, by damped Newton steps; 0 if it is alive or they did not converge."""
    count = later.shape[1]
    squares = (later[:, :, None] * later[:, None, :]).reshape(len(later), -1)
    excess = 0.5 * later.sum(axis=1) - slack
    for _ in range(_ROUNDS):
        curvature = ((excess > 0) @ squares).reshape(-1, count, count) + _RIDGE * np.eye(count)
        slope = np.maximum(excess, 0) @ later
        change = np.linalg.solve(curvature, slope[:, :, None])[:, :, 0] @ later.T
        trials = excess - np.array([1, 0.5, 0.2, 0.05])[:, None, None] * change
        excess = trials[(np.maximum(trials, 0) ** 2).sum(axis=2).argmin(axis=0), range(len(slack))]
    violations = np.maximum(excess, 0)
    size = (violations**2).sum(axis=1)
    is_settled = abs(violations @ later).sum(axis=1) < 0.05 * size
    return violations * (is_settled & (size > _LEAST_VIOLATION**2))[:, None]


def _covering(multipliers: np.ndarray, slack: np.ndarray, most: int) -> list[int]:
    """Greedy set cover: up to `most` nodes whose cuts end the most nodes of the sample."""
    ends = multipliers @ slack.T < 0
    gains, is_left = ends.sum(axis=1), np.ones(len(slack), bool)
    chosen: list[int] = []
    while len(chosen) < most and gains.max(initial=0):
        chosen.append(int(gains.argmax()))
        ended = ends[chosen[-1]] & is_left
        gains -= ends[:, ended].sum(axis=1)
        is_left &= ~ended
    return chosen


def _cut(
    multipliers: np.ndarray, matrix: np.ndarray, limits: np.ndarray, caps: tuple[int, ...], k: int
) -> tuple[int, ...]:
    """The integer inequality in x_0 … x_k. What rounding leaves of later terms is bounded away."""
    rows = np.flatnonzero(multipliers > 0)
    scale = 2.0**_MULTIPLIER_BITS / multipliers[rows].min()
    whole = np.array([int(each * scale) for each in multipliers[rows]], object)
    normal, limit = (
        (whole @ matrix[rows].astype(object)).tolist(),
        whole @ limits[rows].astype(object),
    )
    limit -= sum(min(a, 0) * cap for a, cap in zip(normal[k + 1 :], caps[k + 1 :]))
    size = abs(limit) + sum(abs(a) * (cap + 1) for a, cap in zip(normal[: k + 1], caps))
    shift = max(0, size.bit_length() - MOST_SIZE.bit_length() + 3)
    return (*(a >> shift for a in normal[: k + 1]), limit >> shift)
