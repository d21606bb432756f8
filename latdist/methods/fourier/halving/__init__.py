"""Read a coefficient by halving y, for a nonnegative A:

    [z^y] P(z) / ∏ (1 − w_l z^(A_l))  =  [z^y] P(z) ∏ (1 + w_l z^(A_l)) / ∏ (1 − w_l² z^(2 A_l))

The new denominator is even, so only the numerator's exponents ≡ y mod 2 matter: keep those, halve
them and y, and repeat until y = 0. P's degree in z_i stays below the sum of row i, so the cost is
log y passes for each column, over a table of ∏ (row sum), doubled for each row that is open.

Best for: few rows, small entries and a huge y.
"""

from latdist.methods.fourier.halving.part import HalvingPart
from latdist.planner.effort import planning_effort
from latdist.planner.method import Method

METHOD = Method(HalvingPart, look=lambda system: 2 * planning_effort(system))
