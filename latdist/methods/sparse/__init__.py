"""Sweep the variables, keeping only the states that can still be completed:

    ways_l(r) = Σ_x w_l^x · ways_(l−1)(r + x·A_l),    r being what the open rows still need

Cost: the number of (state, value) pairs, whatever the size of the coefficients.

Best for: many inequalities, huge entries with few solutions, and tiny jobs.
"""

from latdist.methods.common.method import Method
from latdist.methods.sparse.part import SparsePart

METHOD = Method(SparsePart, takes_any_signs=True)
