"""Bostan and Mori's algorithm: read a coefficient by halving y, for a nonnegative A:

    [z^y] P(z) / ∏ (1 − w_l z^(A_l))  =  [z^y] P(z) ∏ (1 + w_l z^(A_l)) / ∏ (1 − w_l² z^(2 A_l))

The new denominator is even, so only the numerator's exponents ≡ y mod 2 matter: keep those, halve
them and y, and repeat until y = 0. P's degree in z_i stays below the sum of row i, so the cost is
log y passes for each column, over a table of ∏ (row sum), doubled for each row that is open.

Best for: few rows, small entries and a huge y.
"""

from latdist.planner.choice import Choice, Proposer, Prospect
from latdist.planner.effort import estimate_effort
from latdist.planner.method import Method, lazily
from latdist.problems.systems.dependencies import relations
from latdist.problems.systems.presolve import Form

_MOST_ROWS = 400  # every row and every bound is an axis of the table, all the time
_LEAST_Y = 4  # below this, its table is no smaller than the modular method's
_MOST_WIDE_ROWS = 64  # independent rows with y > 1, each of which at least doubles the table


def _prospect(form: Form, choice: Choice) -> Prospect | None:
    system = form.system
    axes = len(system.y) + sum(column.upper is not None for column in system.columns)
    wide_rows = sum(y > 1 for y in system.y) - len(relations(system))
    is_useless = max(system.y) < _LEAST_Y or wide_rows > _MOST_WIDE_ROWS
    if axes > _MOST_ROWS or (is_useless and not choice.preferences.is_forced):
        return None
    return Prospect(2 * estimate_effort(system))


METHOD = Method(__name__, {"count": Proposer(lazily(f"{__name__}.candidates:propose"), _prospect)})
