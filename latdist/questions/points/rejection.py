"""Rejection sampling: draw from the bounding box, evenly or not, until enough points are inside."""

from collections.abc import Callable

import numpy as np

from latdist.planner import rates
from latdist.planner.choice import Candidate, Choice
from latdist.problems.points.chance import Chance, Draws
from latdist.problems.points.space import kind_for
from latdist.questions.points.tilting import MOST_NUMBER, TiltedBox

_BATCH_CELLS, _LEAST_TRIES = 1 << 18, 125  # a batch's array cells, and the fewest draws it may hold
_MOST_TILTED_ROWS = 4  # with more, leaning towards one seldom helps
_LONG_NUMBER_SLOWDOWN = 30  # how many times slower Python's integers are than int64
_TILTING_SLOWDOWN = 8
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

    def is_inside(values: np.ndarray) -> np.ndarray:
        room = y - values @ matrix
        return ((room >= 0) & (room <= np.array(slack, kind))).all(axis=1)

    def from_box(chance: Chance) -> np.ndarray:
        values = chance.below(np.tile(sides, (tries, 1))).astype(kind)
        return values[is_inside(values)]

    def from_tilted_box(chance: Chance) -> np.ndarray:
        values, weights = tilted.draw(chance, tries)
        inside = is_inside(values)
        return values[inside][tilted.keeps(weights[inside], chance)]

    batch_seconds = tries * cells * rates.ARRAY_CELL
    if (
        not _propose(draws, choice, from_box, batch_seconds)
        and 0 < len(slack) <= _MOST_TILTED_ROWS
        and draws.ranged.largest_number() < MOST_NUMBER
    ):
        tilted = TiltedBox(draws.ranged)
        _propose(draws, choice, from_tilted_box, _TILTING_SLOWDOWN * batch_seconds)


def _propose(
    draws: Draws, choice: Choice, hits: Callable[[Chance], np.ndarray], batch_seconds: float
) -> bool:
    """Whether a trial's first batch had enough hits."""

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
        seconds = draws.size * batches / seen * batch_seconds
        choice.consider(Candidate(seconds, 0, draw, is_compiled=False))
    return batches == 1
