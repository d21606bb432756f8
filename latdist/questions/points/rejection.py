"""Rejection sampling: draw from the bounding box until enough points are inside."""

import numpy as np

from latdist.planner import rates
from latdist.planner.choice import Candidate, Choice
from latdist.problems.points.chance import Chance, Draws
from latdist.problems.points.space import kind_for

_BATCH_CELLS, _LEAST_TRIES = 1 << 18, 125  # a batch's array cells, and the fewest draws it may hold
_LONG_NUMBER_SLOWDOWN = 30  # how many times slower Python's integers are than int64
# Limits on the trial run that estimates the acceptance rate.
_LEAST_HITS, _ENOUGH_HITS, _MOST_TRIAL_BATCHES = 3, 12, 8


def propose_rejection(draws: Draws, choice: Choice) -> None:
    (system, slack), caps = draws.ranged, draws.ranged.system.caps
    cells = len(caps) * (1 + len(system.y) / 4)  # the work for one point
    has_weights = any(column.weight != 1 for column in system.columns)
    if (
        has_weights
        or cells * _LEAST_TRIES > _BATCH_CELLS
        or (slack and choice.preferences.is_forced)
    ):
        return
    kind = kind_for(draws.ranged.largest_number())
    matrix = np.zeros((len(caps), len(system.y)), kind)
    for variable, column in enumerate(system.columns):
        for row, a in column.entries:
            matrix[variable, row] = a
    cells *= 1 if kind == np.int64 else _LONG_NUMBER_SLOWDOWN
    y, sides = np.array(system.y, kind), np.array(caps, kind) + 1
    tries = int(_BATCH_CELLS / cells) + 1

    def hits(chance: Chance) -> np.ndarray:
        values = chance.below(np.tile(sides, (tries, 1))).astype(kind)
        room = y - values @ matrix
        return values[((room >= 0) & (room <= np.array(slack, kind))).all(axis=1)]

    def draw() -> np.ndarray:
        found, missing = [], draws.size
        while missing:
            found.append(hits(draws.chance)[:missing])
            missing -= len(found[-1])
        return np.concatenate(found)

    trial, seen, batches = Chance(0), 0, 0
    while seen < _ENOUGH_HITS and batches < _MOST_TRIAL_BATCHES:
        seen, batches = seen + len(hits(trial)), batches + 1
    if seen >= _LEAST_HITS:
        seconds = draws.size * batches / seen * tries * cells * rates.ARRAY_CELL
        choice.consider(Candidate(seconds, 0, draw, is_compiled=False))
