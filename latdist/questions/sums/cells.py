"""Find the values that some linear forms take, with counts alone.

A cell gives each form a range. A round counts the pieces of some cells, and those with a point wait
for a later round, until each is a single value. An optimum only follows the first such piece, and
its pieces start narrow at the bound of the linear programme. Only a single value is counted with
the weights, as they might cancel in a range.

Cost: a few counts for each value and each halving of its range.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from math import inf

from latdist.errors import InputError
from latdist.geometry.ranges import Range
from latdist.geometry.vectors import Entries
from latdist.planner.preferences import Preferences
from latdist.plans import Cell, Knowledge, Plan
from latdist.problems.problem import Problem
from latdist.problems.systems.region import constraints_of
from latdist.questions.sums.members import counts_of, joined

ROUND = 256
"""About the most counts in one round. Tests lower it."""
OPTIMUM_ROUND, _ROUND_SECONDS = 8, 0.1


def is_single(cell: Cell) -> bool:
    return all(low == high for low, high in cell)


def plan_round(within: Callable[[Cell], Problem], whole: Cell, preferences: Preferences) -> Plan:
    waiting, cells = list(preferences.known.waiting or [whole]), list[Cell]()
    most = max(2, ROUND // len(waiting))
    while waiting and len(cells) < ROUND:
        cells += pieces(waiting.pop(), most)
    member = counts_of(list(map(within, cells)), preferences)
    return joined([member], preferences, cells=tuple(cells), waiting=tuple(waiting))


def plan_optimum_round(
    within: Callable[[Cell], Problem], whole: Cell, preferences: Preferences
) -> Plan:
    """Higher cells are slower and less likely to be needed, so only quick ones join the first."""
    (((low, high),), *waiting), cells = preferences.known.waiting or [whole], list[Cell]()
    members, seconds, before = list[Plan](), 0.0, preferences.budget.spent
    while low <= high and len(cells) < OPTIMUM_ROUND and seconds < _ROUND_SECONDS / 4:
        width = min((high - low) // 2 + 1, max(1, low - whole[0][0]))
        cell = ((low, low + width - 1),)
        try:
            members.append(counts_of([within(cell)], preferences, _ROUND_SECONDS if cells else inf))
        except InputError:
            if not cells:
                raise
            break
        cells, low = [*cells, cell], low + width
        seconds = preferences.budget.spent - before + sum(each.seconds for each in members)
    waiting[:0] = [((low, high),)] * (low <= high)
    return joined(members, preferences, cells=tuple(cells), waiting=tuple(waiting))


def pieces(cell: Cell, most: int) -> Iterator[Cell]:
    """It is cut in its first form that has a range."""
    place = next((k for k, (low, high) in enumerate(cell) if low < high), None)
    if place is None:
        yield cell
        return
    low, high = cell[place]
    for first in range(low, high + 1, width := (high - low) // most + 1):
        yield (*cell[:place], (first, min(high, first + width - 1)), *cell[place + 1 :])


def restricted(problem: Problem, forms: Sequence[Entries], cell: Cell) -> Problem:
    rows = constraints_of(Range(form, *ends) for form, ends in zip(forms, cell))
    weights = problem.weights if is_single(cell) else tuple(int(bool(w)) for w in problem.weights)
    return replace(problem, constraints=problem.constraints + rows, weights=weights)


def learnt(
    known: Knowledge,
    cells: Sequence[Cell],
    counts: Sequence[int],
    waiting: Sequence[Cell],
    asked: str,
) -> Knowledge:
    """What is known after a round. Nothing waits once the tally is whole."""
    settled, found = dict(known.settled), [(cell, n) for cell, n in zip(cells, counts) if n]
    if asked == "optimum" and found:
        found, waiting = found[:1], ()
    for cell, count in found:
        if is_single(cell):
            key, value = (0, 1) if asked == "projection" else (cell[0][0], count)
            settled[key] = settled.get(key, 0) + value
    wide = [cell for cell, _ in found if not is_single(cell)]
    return replace(known, waiting=(*waiting, *wide), settled=tuple(settled.items()))
