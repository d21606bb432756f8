"""Frontier dynamic programming over the variables, keeping the states that may be completed:

    ways_l(r) = Σ_x w_l^x · ways_(l−1)(r + x·A_l),    r being what the open rows still need

Cost: the number of (state, value) pairs, whatever the size of the coefficients. That is exponential
in the rows that are open at once, so at best in the pathwidth. Two sweeps from opposite ends can
meet in the middle, which takes the square root where no states merge.

Best for: grids, trees and other systems that keep few rows open; 0/1 knapsacks; tiny jobs.
"""

from typing import TYPE_CHECKING

from latdist.planner import rates
from latdist.planner.budget import MOMENT
from latdist.planner.choice import Choice, Proposer, Prospect
from latdist.planner.effort import estimate_effort
from latdist.planner.method import Method, lazily
from latdist.problems.systems.presolve import Form
from latdist.problems.systems.ranged import Marked, Ranged
from latdist.problems.systems.system import System

if TYPE_CHECKING:
    from latdist.problems.points.chance import Draws

_TINY_BITS = 16  # of all the variables together
_MANY_ROWS, _SHORT_ROW = 60, 5  # rows; entries in a row
_FIRST_STEPS = 8  # a survey's step takes as long as so many calls of the kernel
_FIRST_SURVEY_SECONDS = 3 * MOMENT


def _effort(system: System) -> float:
    steps = rates.SWEEP_STEP * len(system.columns)
    return estimate_effort(system) + max(
        1.3 * steps, min(_FIRST_STEPS * steps, _FIRST_SURVEY_SECONDS)
    )


def _prospect(form: Form, _: Choice) -> Prospect:
    """Likely for many short rows with small needs, as in a grid or a tree; and for a tiny system,
    which plain Python counts before any other method is even imported."""
    system, rows = form.system, len(form.system.y)
    is_thin = rows > _MANY_ROWS and system.nonzeros <= _SHORT_ROW * rows and max(form.caps) < 3
    is_tiny = sum(cap.bit_length() for cap in form.caps) <= _TINY_BITS
    return Prospect(_effort(system), is_thin or is_tiny)


def _listing_prospect(ranged: Ranged, _: Choice) -> Prospect:
    return Prospect(0.0, True) if ranged.is_tiny else Prospect(_effort(ranged.system))


def _sampling_prospect(draws: "Draws", _: Choice) -> Prospect:
    return Prospect(_effort(draws.ranged.system))


def _means_prospect(marked: Marked, _: Choice) -> Prospect | None:
    system = marked.ranged.system
    return None if any(c.weight < 0 for c in system.columns) else Prospect(_effort(system))


METHOD = Method(
    __name__,
    {
        "count": Proposer(lazily(f"{__name__}.candidates:propose"), _prospect),
        "list": Proposer(lazily(f"{__name__}.points:propose_list"), _listing_prospect),
        "sample": Proposer(lazily(f"{__name__}.points:propose_sample"), _sampling_prospect),
        "means": Proposer(lazily(f"{__name__}.points:propose_means"), _means_prospect),
    },
    takes_any_signs=True,
    variants=("means",),
)
