"""Make congruences on the summed rows as good as equations, by fixing their totals.

A group is a set of summed rows whose total Σ w_i (A x)_i, with all w_i > 0, the kept rows fix. Let
every row i of a group but one, d, be ≡ y_i modulo an N_i > y_i. Then each is at least y_i; and if
also w_i·N_i > w_d·y_d, none can be more without making row d negative. So one row of each group
needs no coordinate, a saving that we call the shift. Rows in no group get a new kept row, their
sum: the variable t of the paper.
"""

from collections.abc import Sequence
from math import gcd
from typing import NamedTuple

from latdist.geometry.linear import Combination, echelon, primitive
from latdist.problems.systems.dependencies import is_consistent, relations
from latdist.problems.systems.system import System

Group = dict[int, int]
"""{row: positive weight}"""

_MAX_RELATIONS = 64  # linear dependencies between rows that are searched for groups


class Split(NamedTuple):
    system: System
    """The given system, perhaps with t as one more row."""
    kept: tuple[int, ...]
    groups: list[Group]
    """They partition the summed rows."""
    totalled: tuple[int, ...]
    """The rows that needed t."""


def split_rows(system: System, kept: Sequence[int], unit_weights: bool = False) -> Split:
    """Put the rows that are not kept into groups. With `unit_weights` every w_i is 1, which
    preserves the paper's whole sum f(s) and not just the count."""
    summed = set(range(len(system.y))) - set(kept)
    known: list[Combination] = [
        {row: weight for row, weight in relation.items() if row in summed}
        for relation in relations(system)[:_MAX_RELATIONS]
        if is_consistent(relation, system)
    ]
    groups = _disjoint_groups(known, unit_weights)
    rest = sorted(summed.difference(*groups))
    if not rest:
        return Split(system, tuple(kept), groups, ())
    finer = _disjoint_groups([*known, dict.fromkeys(rest, 1)], unit_weights)
    if summed.difference(*finer) or len(finer) <= len(groups):
        finer = [*groups, dict.fromkeys(rest, 1)]
    return Split(_with_total(system, kept, rest), (*kept, len(system.y)), finer, tuple(rest))


def _disjoint_groups(vectors: list[Combination], unit_weights: bool) -> list[Group]:
    groups: list[Group] = []
    used: set[int] = set()
    for group in sorted(map(primitive, echelon(vectors).values()), key=len):
        weights = set(group.values())
        if (weights == {1} if unit_weights else min(weights) > 0) and used.isdisjoint(group):
            groups.append(group)
            used.update(group)
    return groups


def _with_total(system: System, kept: Sequence[int], rows: Sequence[int]) -> System:
    total = [0] * len(system.columns)
    wanted = sum(system.y[row] for row in rows)
    for row in rows:
        for column, a in system.rows[row]:
            total[column] += a
    # Subtracting kept rows shortens t's axis, and often leaves it no column in common with them.
    for row in kept:
        multiple = min((total[column] // a for column, a in system.rows[row]), default=0)
        wanted -= multiple * system.y[row]
        for column, a in system.rows[row]:
            total[column] -= multiple * a
    if wanted < 0:  # no solution; a table has no negative exponents, so ask for even = 1 instead
        total, wanted = [2 * a for a in total], 1
    divisor = gcd(wanted, *total) or 1
    entries = tuple((column, a // divisor) for column, a in enumerate(total) if a)
    return system.replace_rows((*system.rows, entries), (*system.y, wanted // divisor))
