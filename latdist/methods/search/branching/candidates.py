"""The candidate of the branching method, and its pieces."""

from functools import partial
from itertools import accumulate
from math import inf
from typing import TYPE_CHECKING

from latdist.methods.search.branching.cover import MOST_NEED, may_be_cover
from latdist.methods.search.branching.part import BranchingPart
from latdist.planner.budget import MOMENT
from latdist.planner.choice import Candidate, Choice, Later, Turn
from latdist.problems.systems.presolve import Form
from latdist.problems.systems.ranged import without_slacks

if TYPE_CHECKING:
    from latdist.methods.search.branching.planner import Branching
    from latdist.methods.search.branching.walk import Sample

_TINY_BOX = 20_000  # points that a plain sweep counts before the kernel could be loaded
_FORCED_PATIENCE = 0.5  # seconds, for a first sample where no other method is allowed
_MOST_LIFTED = 64  # variables, for project-and-lift
# Project-and-lift seldom wins under equations, so there it needs an incumbent slower than this.
_LONG_SECONDS = 130 * MOMENT
_MOST_TOP_NODES = 300_000  # above the depth `cut`, as every chunk walks them again
_NODES_A_PIECE = 16
_PIECES_A_SECOND, _LEAST_PIECES = 50, 256


def propose(form: Form, choice: Choice) -> Later | None:
    is_forced = choice.preferences.is_forced
    if not (is_forced or len(form.caps) <= 2 * _MOST_LIFTED or max(form.system.y) <= MOST_NEED):
        return None
    ranged = without_slacks(form)
    is_thin = len(ranged.system.caps) <= _MOST_LIFTED and (
        all(ranged.slack) or choice.seconds > _LONG_SECONDS
    )
    is_promising = ranged.box_size >= _TINY_BOX and (is_thin or may_be_cover(ranged.system))
    if not (is_forced or is_promising):
        return None
    from latdist.methods.search.branching.planner import TreePlanner, ordered

    branching, _ = ordered(ranged)
    if not (is_forced or is_thin or branching.cover):
        return None
    trees = TreePlanner(branching, choice)

    def consider(found: "tuple[Branching, Sample] | None") -> None:
        if found:
            choice.consider(Candidate(found[1].seconds, 0, partial(_build, *found), is_saved=True))

    def search() -> None:
        trees.search(choice.seconds)
        is_last_resort = is_forced and choice.seconds == inf
        consider(trees.best or (trees.unfinished if is_last_resort else None))

    trees.glance(choice.seconds, _FORCED_PATIENCE if is_forced else MOMENT)
    consider(trees.best)
    return Later(Turn.SEARCH, search)


def _build(branching: "Branching", sample: "Sample") -> BranchingPart:
    """Choose the depth `cut`, where the tree has enough nodes to deal into the wanted pieces."""
    wanted = _LEAST_PIECES + _PIECES_A_SECOND * sample.seconds
    cut, nodes = 0, sample.nodes
    for depth, above in enumerate(accumulate(nodes[:-1]), 1):
        # A chunk skips the other chunks' nodes at that depth without visiting them.
        if above > _MOST_TOP_NODES or nodes[cut] > _NODES_A_PIECE * wanted:
            break
        cut = depth if nodes[depth] > nodes[cut] else cut
    pieces = int(max(1, min(wanted, nodes[cut] / _NODES_A_PIECE, 1 << 40), min(nodes[cut], 16)))
    return BranchingPart(
        system=branching.ranged.system,
        slack=branching.ranged.slack,
        is_cover=bool(branching.cover),
        cuts=branching.cuts,
        cut=cut,
        pieces=pieces,
        unit_seconds=sample.seconds / pieces,
        memory=0,
    )
