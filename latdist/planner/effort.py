"""What the steps of planning itself take, in seconds."""

from latdist.planner import rates
from latdist.problems.systems.nonnegative import MOST_LP_CELLS
from latdist.problems.systems.region import Region
from latdist.problems.systems.system import System


def estimate_effort(system: System) -> float:
    """The seconds to estimate the cost of one candidate for this system."""
    return rates.ESTIMATE + rates.ESTIMATE_ENTRY * (system.nonzeros + len(system.columns))


def lp_effort(programs: int, rows: int, variables: int) -> float:
    """The seconds to solve so many exact linear programmes of this size."""
    return rates.LP_CELL * programs * rows * variables


def reduction_effort(region: Region) -> float:
    """The seconds to find LLL-reduced coordinates. They include importing FLINT, which takes about
    as long as loading a kernel."""
    variables, sides = len(region.lower), len(region.rows) + len(region.lower)
    return rates.KERNEL_LOAD + lp_effort(sides, sides, variables)


def conversion_effort(system: System) -> float:
    """The seconds to rewrite the system with nonnegative rows."""
    if len(system.y) * len(system.columns) > MOST_LP_CELLS:
        return estimate_effort(system)
    signed_rows = sum(any(a < 0 for _, a in row) for row in system.rows)
    return lp_effort(signed_rows, len(system.y), len(system.columns))


def dictionary_effort(rows: int, dimension: int) -> float:
    """The seconds to prune and bound a polytope with many sides, by exact pivots; else 0."""
    return rates.EXACT_ENTRY * rows * dimension**3 * (rows > 3 * dimension)
