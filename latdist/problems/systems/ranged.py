"""Systems whose rows are ranges, for the methods that need no slack variables."""

from math import prod
from typing import NamedTuple

from latdist.geometry.vectors import Entries
from latdist.problems.systems.presolve import Form
from latdist.problems.systems.system import Column, System

_TINY_BOX = 2000  # points


class Ranged(NamedTuple):
    """y_i − slack_i ≤ (A x)_i ≤ y_i, and every variable has an upper bound."""

    system: System
    slack: tuple[int, ...]

    @property
    def is_tiny(self) -> bool:
        """Whether plain Python lists its whole box in a few milliseconds."""
        return self.box_size <= _TINY_BOX

    @property
    def box_size(self) -> int:
        """The number of points in the box of the first 64 variables: a lower bound if there are
        more."""
        return prod(cap + 1 for cap in self.system.caps[:64])

    def with_columns(self, columns: list[int]) -> "Ranged":
        return Ranged(self.system.with_columns(columns), self.slack)

    def with_row(self, entries: Entries, y: int, slack: int) -> "Ranged":
        system = self.system.replace_rows((*self.system.rows, entries), (*self.system.y, y))
        return Ranged(system, (*self.slack, slack))

    def slack_rows_across(self, cut: int) -> int:
        """How many rows with slack have variables both before the cut and after it."""
        rows = zip(self.system.rows, self.slack)
        return sum(bool(slack) and row[0][0] < cut <= row[-1][0] for row, slack in rows)

    def turned(self) -> "Ranged":
        """The same system with its columns in reverse order."""
        return self.with_columns(list(reversed(range(len(self.system.columns)))))

    def largest_number(self) -> int:
        """A bound on every variable, and on |y| + slack + Σ |a·x| for every row."""
        caps = self.system.caps
        terms = (sum(abs(a) * (caps[c] or 1) for c, a in row) for row in self.system.rows)
        sums = (abs(y) + extra + t for y, extra, t in zip(self.system.y, self.slack, terms))
        return max([0, *sums, *caps])


def without_slacks(form: Form) -> Ranged:
    """Turn equations into ranges. An unweighted variable that meets only one row, with entry ±1,
    can be dropped as that row's slack."""
    system, caps = form.system, form.caps
    is_single = [len(c.entries) == 1 and c.weight == 1 for c in system.columns]
    bounded = tuple(Column(c.entries, most, c.weight) for c, most in zip(system.columns, caps))
    if not any(is_single):
        return Ranged(System(bounded, system.y), (0,) * len(system.y))
    rows, y, slack, absorbed = [], [], [], set()
    for entries, wanted in zip(system.rows, system.y):
        singles = [(caps[c], c, a) for c, a in entries if is_single[c] and abs(a) == 1]
        room, column, sign = max(singles) if singles and len(entries) > 1 else (0, -1, 1)
        absorbed.add(column)
        rows.append(tuple((c, sign * a) for c, a in entries if c != column))
        y.append(sign * wanted)
        slack.append(room)
    staying = (column for column in range(len(caps)) if column not in absorbed)
    return Ranged(System(bounded, ()).replace_rows(rows, y).with_columns(staying), tuple(slack))


class Marked(NamedTuple):
    """A system, and a form or a set of variables that a question is about."""

    ranged: Ranged
    entries: Entries
