"""What planning itself costs, in the seconds of the cost model."""

from latdist.problems.systems.nonnegative import MOST_LP_CELLS
from latdist.problems.systems.region import Region
from latdist.problems.systems.system import System

KERNEL_LOAD = 0.1
"""Loading the kernels. A first run also compiles them, so a job this short does better without."""
_PLANNING_ENTRY = 10e-6
_LP_CELL = 12e-6


def planning_effort(system: System) -> float:
    """Pricing one candidate."""
    return 200e-6 + _PLANNING_ENTRY * (system.nonzeros + len(system.columns))


def lp_effort(programs: int, rows: int, variables: int) -> float:
    return _LP_CELL * programs * rows * variables


def reduction_effort(region: Region) -> float:
    variables, sides = len(region.lower), len(region.rows) + len(region.lower)
    return KERNEL_LOAD + lp_effort(sides, sides, variables)


def conversion_effort(system: System) -> float:
    if len(system.y) * len(system.columns) > MOST_LP_CELLS:
        return planning_effort(system)
    signed_rows = sum(any(a < 0 for _, a in row) for row in system.rows)
    return lp_effort(signed_rows, len(system.y), len(system.columns))
