"""Bostan and Mori's algorithm: read a coefficient by halving y, for a nonnegative A:

    [z^y] P(z) / ∏ (1 − w_l z^(A_l))  =  [z^y] P(z) ∏ (1 + w_l z^(A_l)) / ∏ (1 − w_l² z^(2 A_l))

The new denominator is even, so only the numerator's exponents ≡ y mod 2 matter: keep those, halve
them and y, and repeat until y = 0. P's degree in z_i stays below the sum of row i, so the cost is
log y passes for each column, over a table of ∏ (row sum), doubled for each row that is open.

Best for: few rows, small entries and a huge y. `row/` has a single row, with any bounds.
"""

from typing import TYPE_CHECKING

from latdist.planner.choice import Choice, Proposer, Prospect
from latdist.planner.effort import estimate_effort
from latdist.planner.method import Method, lazily
from latdist.problems.systems.dependencies import relations
from latdist.problems.systems.presolve import Form
from latdist.problems.systems.system import System

if TYPE_CHECKING:
    from latdist.problems.affine_hull import AffineHull

MOST_AXES = 400  # every row and every bound is an axis of the table, all the time
_LEAST_Y = 4  # below this, its table is no smaller than the modular method's
_LARGE_TABLE = 10**7  # cells, for a single row
_MOST_WIDE_ROWS = 64  # independent rows with y > 1, each of which at least doubles the table


def _may_be_one_row(system: System) -> bool:
    return (
        sum(len(row) > 2 for row in system.rows) <= 2
        and len(system.y) <= len(system.columns) / 2 + 2
    )


def _prospect(form: Form, choice: Choice) -> Prospect | None:
    system = form.system
    axes = len(system.y) + sum(column.upper is not None for column in system.columns)
    wide_rows = sum(y > 1 for y in system.y) - len(relations(system))
    is_useless = max(system.y) < _LEAST_Y or wide_rows > _MOST_WIDE_ROWS
    if max(system.y) >= _LEAST_Y and _may_be_one_row(system):
        is_long = max(system.y) * len(system.columns) > _LARGE_TABLE
        return Prospect(estimate_effort(system), is_long)
    if axes > MOST_AXES or (is_useless and not choice.preferences.is_forced):
        return None
    return Prospect(2 * estimate_effort(system))


def _row_prospect(hull: "AffineHull", _: Choice) -> Prospect | None:
    rows = sum(len(row.entries) > 1 for row in hull.problem.constraints)
    return Prospect(is_likely=True) if 0 < rows <= 2 else None


METHOD = Method(
    __name__,
    {
        "count": Proposer(lazily(f"{__name__}.candidates:propose"), _prospect),
        "series": Proposer(lazily(f"{__name__}.row.candidates:propose_series"), _row_prospect),
        "volume": Proposer(lazily(f"{__name__}.row.candidates:propose_volume"), _row_prospect),
    },
    variants=("row",),
)
