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
_LEAST_DEPTH, _LEAST_ROWS = 5, 24  # rows that a typical entry's column meets; rows in all
_MOST_PAIRS, _MOST_ENTRY = 4_000_000, 1 << 24  # of entries in one column; about a second's work
_MOST_KEPT = 0.6  # of the entries, for the new form to be worth planning


def _may_be_nested(system: System) -> bool:
    """Whether there are long rows that overlap deeply, and it is quick to compare them."""
    depths = [len(column.entries) for column in system.columns]
    pairs = sum([depth * depth for depth in depths]) // 2
    return (
        system.nonzeros >= _LEAST_LENGTH * len(system.y) > 0
        and _LEAST_DEPTH * system.nonzeros <= 2 * pairs <= 2 * _MOST_PAIRS
        and 2 * sum(depth == 1 for depth in depths) >= len(system.y)  # mostly inequalities
        and len(system.y) >= _LEAST_ROWS
        and all(abs(a) < _MOST_ENTRY for row in system.rows for _, a in row)
    )


def differences(form: Form) -> Form | None:
    """None unless it has far fewer entries."""
    if not _may_be_nested(form.system):
        return None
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
