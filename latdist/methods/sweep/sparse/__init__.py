"""Sweep the variables, keeping only the states that can still be completed:

    ways_l(r) = Σ_x w_l^x · ways_(l−1)(r + x·A_l),    r being what the open rows still need

Cost: the number of (state, value) pairs, whatever the size of the coefficients. Two sweeps from
opposite ends can be from_limbs, which takes the square root where no states merge.

Best for: grids, trees and other systems that keep few rows open; 0/1 knapsacks; tiny jobs.
"""

from latdist.methods.sweep.sparse.part import SparsePart
from latdist.planner.effort import planning_effort
from latdist.planner.method import Method
from latdist.problems.systems.presolve import Form
from latdist.problems.systems.system import System

_MANY_ROWS = 60
_SAMPLED_STEP, _FIRST_STEPS, _SAMPLE = 120e-6, 0.7e-3, 0.04


def _is_likeliest(form: Form) -> bool:
    """Many short rows with small needs, as in a grid or a tree."""
    system, rows = form.system, len(form.system.y)
    return rows > _MANY_ROWS and system.nonzeros <= 5 * rows and max(form.caps) < 3


def _look(system: System) -> float:
    steps = len(system.columns)
    return planning_effort(system) + max(_SAMPLED_STEP * steps, min(_FIRST_STEPS * steps, _SAMPLE))


METHOD = Method(SparsePart, takes_any_signs=True, is_likeliest=_is_likeliest, look=_look)
