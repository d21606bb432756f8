"""Miller and Harrison's dynamic programme, over histograms of what interchangeable rows still need:

    ways(c_1, …, c_l − t, …) += C(c_l − c_(l+1), t) · ways(c),    c_l = #{rows that need at least l}

Cost: about the number of partitions that fit under the margins, for each line and level.

Best for: two-way tables with many small margins, and graphs with given degrees.
"""

from latdist.planner.choice import Choice, Proposer, Prospect
from latdist.planner.method import Method, lazily
from latdist.problems.systems.presolve import Form

_TINY_VARIABLES, _TINY_CAP = 16, 4  # a plain sweep counts these before a kernel could be loaded


def _prospect(form: Form, choice: Choice) -> Prospect | None:
    """Every variable of a table or a graph meets two rows."""
    is_tiny = len(form.caps) <= _TINY_VARIABLES and max(form.caps) < _TINY_CAP
    is_tiny |= len(form.system.y) == 1
    if form.system.nonzeros > 2 * len(form.caps) or (is_tiny and not choice.preferences.is_forced):
        return None
    return Prospect()


METHOD = Method(
    __name__,
    {
        "count": Proposer(lazily(f"{__name__}.candidates:propose"), _prospect),
        "list": Proposer(lazily(f"{__name__}.points:propose_list")),
        "sample": Proposer(lazily(f"{__name__}.points:propose_sample")),
        "means": Proposer(lazily(f"{__name__}.points:propose_means")),
    },
    takes_weights=False,
    variants=("means",),
)
