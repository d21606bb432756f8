"""Linear programming in exact rationals.

Floating-point solvers cannot hold our coefficients, which may have thousands of digits, and their
answers would need this arithmetic to be certified anyway. This is the bounded-variable simplex
method on a sparse tableau. It falls back on Bland's rule when it stalls, so it always ends.
"""

from collections.abc import Iterable, Sequence
from typing import Any

from gmpy2 import mpq

from latdist.geometry.linear import Combination, add_multiple
from latdist.geometry.ranges import Range

_PATIENCE = 20  # degenerate pivots before Bland's rule takes over


class Ray(Exception):
    """The objective can grow for ever."""


class Simplex:
    """A polyhedron, with one point of it that moves from optimum to optimum.

    The unknowns are the variables and then the rows' values; the tableau gives each basic unknown
    as a combination of the others.
    """

    def __init__(
        self, rows: Sequence[Range], lower: Sequence[int | None], upper: Sequence[int | None]
    ) -> None:
        self.lower = [*lower, *(row.low for row in rows)]
        self.upper = [*upper, *(row.high for row in rows)]
        self.values: list[Any] = [
            mpq((high or 0) if low is None else low) for low, high in zip(lower, upper)
        ]
        self._tableau: dict[int, Combination] = {}
        self.reduced_costs: Combination = {}
        """The last objective, in the nonbasic unknowns."""
        for row in rows:
            self._tableau[len(self.values)] = {key: mpq(a) for key, a in row.entries}
            self.values.append(self.value(row.entries))

    def value(self, entries: Iterable[tuple[int, Any]]) -> Any:
        return sum((a * self.values[key] for key, a in entries), mpq(0))

    def find_point(self) -> bool:
        """Move to a point of the polyhedron, or return False if it is empty."""
        if any(a is not None and b is not None and a > b for a, b in zip(self.lower, self.upper)):
            return False
        while violated := [key for key in self._tableau if self._excess(key)]:
            basic = min(violated)
            excess, row = self._excess(basic), self._tableau[basic]
            movable = [key for key, a in row.items() if self._room(key, -excess * a) != 0]
            if not movable:
                return False
            entering = min(movable)
            self._move(entering, -excess / row[entering])
            self._pivot(basic, entering)
        return True

    def maximise(self, entries: Iterable[tuple[int, Any]]) -> Any:
        """The greatest value of a combination of unknowns. `find_point` must have succeeded."""
        entries = list(entries)
        objective = self.reduced_costs = {}
        for key, a in entries:
            add_multiple(objective, self._tableau.get(key, {key: mpq(1)}), a)
        stalled = 0
        while improving := [key for key, a in objective.items() if self._room(key, a) != 0]:
            steepest = max(improving, key=lambda key: abs(objective[key]))
            entering = steepest if stalled < _PATIENCE else min(improving)
            direction = 1 if objective[entering] > 0 else -1
            limits = [(self._room(entering, direction), entering)]
            for basic, row in self._tableau.items():
                if (
                    entering in row
                    and (room := self._room(basic, direction * row[entering])) is not None
                ):
                    limits.append((room / abs(row[entering]), basic))
            limits = [limit for limit in limits if limit[0] is not None]
            if not limits:
                raise Ray
            distance, leaving = min(limits)
            stalled = 0 if distance else stalled + 1
            self._move(entering, direction * distance)
            if leaving != entering:
                self._pivot(leaving, entering)
                add_multiple(objective, self._tableau[entering], objective.pop(entering))
        return self.value(entries)

    def minimise(self, entries: Iterable[tuple[int, Any]]) -> Any:
        return -self.maximise((key, -a) for key, a in entries)

    def integer_limit(self, entries: Iterable[tuple[int, int]], sign: int) -> int:
        """The greatest value of sign · entries, rounded down."""
        return int(self.maximise((key, sign * a) for key, a in entries) // 1)

    def _excess(self, key: int) -> Any:
        value, low, high = self.values[key], self.lower[key], self.upper[key]
        if low is not None and value < low:
            return value - low
        return value - high if high is not None and value > high else 0

    def _room(self, key: int, direction: Any) -> Any:
        """How far an unknown may move that way; None if for ever."""
        bound = self.upper[key] if direction > 0 else self.lower[key]
        return None if bound is None else abs(bound - self.values[key])

    def _move(self, nonbasic: int, change: Any) -> None:
        self.values[nonbasic] += change
        for basic, row in self._tableau.items():
            if nonbasic in row:
                self.values[basic] += row[nonbasic] * change

    def _pivot(self, leaving: int, entering: int) -> None:
        old = self._tableau.pop(leaving)
        pivot = old.pop(entering)
        new = {key: -a / pivot for key, a in old.items()} | {leaving: 1 / pivot}
        for row in self._tableau.values():
            if entering in row:
                add_multiple(row, new, row.pop(entering))
        self._tableau[entering] = new
