"""Exact linear dependencies between a system's rows, by sparse elimination."""

from functools import lru_cache

from latdist.geometry.linear import Combination, add_multiple, echelon, primitive, quotient
from latdist.problems.systems.system import System

# The limit on elimination, in updates of one coefficient.
_WORK_PER_ENTRY = 30
_BASE_WORK = 300_000


@lru_cache(maxsize=8)
def relations(system: System) -> tuple[dict[int, int], ...]:
    """A basis of the λ with λ·A = 0. Empty too if finding it would take more than linear time:
    nothing depends on knowing every relation."""
    # λ_row as a combination of the unknowns still free; each column's equation removes one.
    value: list[Combination] = [{row: 1} for row in range(len(system.y))]
    users: dict[int, set[int]] = {row: {row} for row in range(len(system.y))}
    work = _BASE_WORK + _WORK_PER_ENTRY * system.nonzeros
    # A column of one entry takes its row out at no cost, so those go first.
    for column in sorted(system.columns, key=lambda column: len(column.entries) > 1):
        equation: Combination = {}
        for row, a in column.entries:
            add_multiple(equation, value[row], a)
            work -= len(value[row])
        if not equation:
            continue
        unknown = min(equation, key=lambda key: (len(users[key]), abs(equation[key])))
        for row in users.pop(unknown):
            if unknown in value[row]:
                factor = quotient(-value[row][unknown], equation[unknown])
                add_multiple(value[row], equation, factor)
                work -= len(equation) * (1 if isinstance(factor, int) else 10)
                for key in equation.keys() - {unknown}:
                    users[key].add(row)
        if work < 0 or not users:
            return ()
    return tuple(
        primitive({row: value[row][unknown] for row in sorted(rows) if unknown in value[row]})
        for unknown, rows in users.items()
    )


def is_consistent(relation: dict[int, int], system: System) -> bool:
    return sum(weight * system.y[row] for row, weight in relation.items()) == 0


def independent_rows(system: System, dispensable_first: list[int]) -> list[int]:
    """The rows left after dropping those that the others imply, earliest in the list first."""
    rank = {row: place for place, row in enumerate(dispensable_first)}
    known = [relation for relation in relations(system) if is_consistent(relation, system)]
    dropped = echelon([{rank[row]: weight for row, weight in each.items()} for each in known])
    return [row for row in range(len(system.y)) if rank[row] not in dropped]
