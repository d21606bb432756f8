"""Interchangeable rows: swapping two of them only permutes the columns."""

from collections import Counter
from collections.abc import Iterable, Sequence

from latdist.problems.systems.system import Column, System


class Symmetry:
    """Sorts rows into classes when asked. Being interchangeable is an equivalence relation."""

    def __init__(self, system: System) -> None:
        self._system = system
        self._columns = Counter(system.columns)
        self._leaders: dict[object, list[int]] = {}
        self._leader_of: dict[int, int] = {}

    def classes(self, rows: Iterable[int]) -> list[list[int]]:
        found: dict[int, list[int]] = {}
        for row in rows:
            found.setdefault(self._leader(row), []).append(row)
        return list(found.values())

    def _leader(self, row: int) -> int:
        if row not in self._leader_of:
            met = ((a, self._system.columns[column]) for column, a in self._system.rows[row])
            profile = Counter((a, len(c.entries), c.upper, c.weight) for a, c in met)
            # Interchangeable rows have the same neighbours, with or without themselves.
            columns = (self._system.columns[column] for column, _ in self._system.rows[row])
            near = frozenset([other for column in columns for other, _ in column.entries])
            kind = self._system.y[row], frozenset(profile.items())
            lists = [self._leaders.setdefault((kind, key), []) for key in (near, near - {row})]
            leader = next((o for each in lists for o in each if self._swappable(row, o)), row)
            for leaders in lists if leader == row else ():
                leaders.append(row)
            self._leader_of[row] = leader
        return self._leader_of[row]

    def _swappable(self, first: int, second: int) -> bool:
        swap = {first: second, second: first}
        for index, _ in (*self._system.rows[first], *self._system.rows[second]):
            column = self._system.columns[index]
            entries = tuple(sorted((swap.get(row, row), a) for row, a in column.entries))
            if self._columns[Column(entries, column.upper, column.weight)] != self._columns[column]:
                return False
        return True


def orbits(system: System, slack: Sequence[int]) -> list[list[int]]:
    """The columns, in sets that interchanging rows with equal slack maps onto each other."""
    classes = Symmetry(system).classes(range(len(system.y)))
    class_of = {row: (number, slack[row]) for number, rows in enumerate(classes) for row in rows}
    found: dict[object, list[int]] = {}
    for number, (entries, upper, weight) in enumerate(system.columns):
        kind = tuple(sorted((class_of[row], a) for row, a in entries))
        found.setdefault((kind, upper, weight), []).append(number)
    return list(found.values())
