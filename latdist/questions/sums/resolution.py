"""Project variables away before a search, where that is cheap.

    pure        if all of a variable's rows gain from its rising, it may as well be at its top
    resolution  if a 0/1 variable is only in clauses, these give way to their resolvents on it
                (Davis and Putnam), unless that makes too many

What is left falls into components far sooner, as a search must take the kept variables first.
"""

import heapq
from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import replace

from latdist.geometry.ranges import Range
from latdist.problems.problem import Constraint, Problem
from latdist.problems.systems.region import Region, constraints_of
from latdist.support import pacing

Clause = frozenset[int]
"""Its literals: v for a variable at its top, ~v for one at its bottom."""

_MOST_PAIRS, _MOST_GROWTH, _LONGEST = 1000, 16, 12  # of clauses, for one variable; of a resolvent
_MOST_WORK = 3 * 10**6  # comparisons of clauses


class _Clauses:
    def __init__(self) -> None:
        self.of: dict[int, set[Clause]] = defaultdict(set)
        self.all: dict[Clause, None] = {}
        self.work = 0

    def _is_implied(self, clause: Clause) -> bool:
        self.work += sum(len(self.of[literal]) for literal in clause)
        return any(other <= clause for literal in clause for other in self.of[literal])

    def add(self, clause: Clause) -> None:
        self.all[clause] = None
        for literal in clause:
            self.of[literal].add(clause)

    def _remove(self, clause: Clause) -> None:
        del self.all[clause]
        for literal in clause:
            self.of[literal].remove(clause)

    def pairs(self, variable: int) -> int:
        return len(self.of[variable]) * len(self.of[~variable])

    def resolve(self, variable: int) -> set[int] | None:
        """The variables whose clauses have changed, or None if this one stays."""
        ups, downs = self.of[variable], self.of[~variable]
        self.work += self.pairs(variable)
        joined = {(up | down) - {variable, ~variable} for up in ups for down in downs}
        new = [c for c in joined if not any(~each in c for each in c) and not self._is_implied(c)]
        if len(new) > len(old := ups | downs) + _MOST_GROWTH or any(len(c) > _LONGEST for c in new):
            return None
        for clause in old:
            self._remove(clause)
        for clause in sorted(new, key=lambda each: (len(each), sorted(each))):
            if not self._is_implied(clause):
                for weaker in [c for c in self.of[min(clause, default=0)] if clause < c]:
                    self._remove(weaker)
                self.add(clause)
        return {max(literal, ~literal) for clause in old for literal in clause}


def _inequalities(
    region: Region, lower: list[int], upper: list[int]
) -> Iterator[tuple[Constraint, int]]:
    """Those that can fail, without their fixed variables, each with the most that it fails by."""
    for entries, low, high in region.rows:
        for own, y, _ in constraints_of([Range(entries, low, None), Range(entries, None, high)]):
            y -= sum(a * lower[v] for v, a in own if lower[v] == upper[v])
            own = tuple((v, a) for v, a in own if lower[v] < upper[v])
            if (excess := sum(a * (upper if a > 0 else lower)[v] for v, a in own) - y) > 0:
                yield Constraint(own, y, False), excess


def resolved(problem: Problem, kept: Collection[int]) -> Problem:
    """A problem with the same projection. Raises Empty or UnboundedError."""
    region, clauses, rows = Region.of(problem), _Clauses(), list[Constraint]()
    lower, upper = region.box()
    for row, excess in _inequalities(region, lower, upper):
        if all(upper[v] - lower[v] == 1 and abs(a) >= excess for v, a in row.entries):
            clauses.add(frozenset(~v if a > 0 else v for v, a in row.entries))
        else:
            rows.append(row)
    in_rows = {~v if a > 0 else v for row in rows for v, a in row.entries}
    waiting = {v for v in range(problem.variables) if lower[v] < upper[v]}.difference(kept)
    heap = sorted((clauses.pairs(v), v) for v in waiting)
    while heap and clauses.work < _MOST_WORK:
        pacing.current().check()
        pairs, v = heapq.heappop(heap)
        if v not in waiting or pairs != clauses.pairs(v) or pairs > _MOST_PAIRS:
            continue
        may_rise, may_fall = (~each not in in_rows and not clauses.of[~each] for each in (v, ~v))
        may_go = may_rise or may_fall or not {v, ~v} & in_rows
        if may_go and (changed := clauses.resolve(v)) is not None:
            lower[v] = upper[v] = upper[v] if may_rise else lower[v]
            waiting.remove(v)
            for other in changed & waiting:
                heapq.heappush(heap, (clauses.pairs(other), other))
    for clause in clauses.all:
        entries = tuple(sorted((~each, 1) if each < 0 else (each, -1) for each in clause))
        worst = sum(upper[v] if a > 0 else -lower[v] for v, a in entries)
        rows.append(Constraint(entries, worst - 1, False))
    return replace(
        problem, constraints=tuple(rows), strict=(), lower=tuple(lower), upper=tuple(upper)
    )
