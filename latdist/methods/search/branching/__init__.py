"""Walk a tree of partial solutions, depth first:

    count(node) = Σ count(child)

A cover branches on the row with the fewest live columns. Any other system is lifted: its variables
take their values in turn, within learnt cuts. Cost: the number of nodes, and next to no memory.

Best for: exact covers whose states seldom merge, and thin polytopes with few points.
"""

from latdist.methods.search.branching.part import BranchingPart
from latdist.planner.effort import planning_effort
from latdist.planner.method import Method
from latdist.problems.systems.presolve import Form

_MANY_ROWS = 45  # fewer make a short sum over signs
_SAMPLE = 0.02


def _is_likeliest(form: Form) -> bool:
    """Many rows that each take one column, and columns that meet several of them."""
    system = form.system
    is_cover = system.is_nonnegative and max(system.y) == 1
    return is_cover and len(system.y) > _MANY_ROWS and system.nonzeros > 2.5 * len(system.columns)


METHOD = Method(
    BranchingPart,
    takes_any_signs=True,
    takes_weights=False,
    is_likeliest=_is_likeliest,
    look=lambda system: _SAMPLE + planning_effort(system) / 2,
)
