"""Shorten rows by subtracting others from them, as when nested sums become their differences.

A row only ever loses a multiple of one that comes before it in a fixed order, so the new rows have
the same solutions. Where many long rows cross a cut of low rank, few of the short ones do.
"""

from collections import Counter
from fractions import Fraction

from latdist.geometry.linear import add_multiple
from latdist.problems.systems.presolve import Form
from latdist.problems.systems.system import Column, System

_LEAST_LENGTH = 5  # a shorter row has little to lose
_MOST_KEPT = 0.6  # of the entries, for the new form to be worth planning


def pairs_of_entries(system: System) -> int:
    """How many pairs `differences` looks at; 0 if the rows are too short to gain, or their entries
    too long for the floats that compare them."""
    is_huge = any(abs(a) >> 60 for row in system.rows for _, a in row)
    if is_huge or system.nonzeros < _LEAST_LENGTH * len(system.y) or len(system.y) < _LEAST_LENGTH:
        return 0
    return sum(len(column.entries) ** 2 for column in system.columns) // 2


def differences(form: Form) -> Form | None:
    """None unless it has far fewer entries."""
    system, rows, y = form.system, list(form.system.rows), list(form.system.y)
    earlier: list[list[tuple[int, int]]] = [[] for _ in system.columns]
    for row in sorted(range(len(rows)), key=lambda row: len(rows[row])):
        entries = system.rows[row]
        # Subtracting cancels the entries that match, and brings in the other row's own.
        matches = Counter([(other, a / b) for c, a in entries for other, b in earlier[c]])
        for column, a in entries:
            earlier[column].append((row, a))
        gains = ((2 * n - len(system.rows[other]), other, r) for (other, r), n in matches.items())
        gain, other, ratio = max(gains, default=(0, 0, 0.0))
        if gain > 0:
            # Any multiple is valid, so the float only has to suggest a good one.
            times, scale = Fraction(ratio).limit_denominator(1000).as_integer_ratio()
            shorter = {column: scale * a for column, a in entries}
            add_multiple(shorter, dict(system.rows[other]), -times)
            rows[row], y[row] = (
                tuple(sorted(shorter.items())),
                scale * y[row] - times * system.y[other],
            )
    if sum(map(len, rows)) > _MOST_KEPT * system.nonzeros:
        return None
    columns = tuple(Column((), most, c.weight) for c, most in zip(system.columns, form.caps))
    return form._replace(system=System(columns, ()).replace_rows(rows, y))
