"""The candidate of the branching method, and its pieces."""

from functools import partial
from itertools import accumulate
from math import inf, prod
from typing import TYPE_CHECKING

from latdist.methods.search.branching.cover import MOST_NEED, is_short_cover
from latdist.methods.search.branching.part import BranchingPart
from latdist.planner.choice import Candidate, Choice, Preferences
from latdist.planner.method import Later, Turn
from latdist.problems.systems.presolve import Form
from latdist.problems.systems.ranged import without_slacks

if TYPE_CHECKING:
    from latdist.methods.search.branching.planner import Branching
    from latdist.methods.search.branching.walk import Sample

_TINY_BOX = 20_000  # points that a plain sweep lists before the kernel could be loaded
_FORCED_PATIENCE = 0.5
_MOST_LIFTED = 64
_LONG_SECONDS = 2.0  # lifting seldom wins under equations, but then it is worth a look
_MOST_TOP_NODES = 300_000  # which every chunk walks
_NODES_A_PIECE = 16
_PIECES_A_SECOND, _LEAST_PIECES = 50, 256


def offer(form: Form, preferences: Preferences, search: Choice) -> Later | None:
    is_forced = preferences.method != "auto"
    is_small = len(form.caps) <= 2 * _MOST_LIFTED
    if not (is_forced or is_small or max(form.system.y) <= MOST_NEED):
        return None
    ranged = without_slacks(form)
    caps = ranged.system.caps
    is_cover = is_short_cover(ranged)
    is_thin = len(caps) <= _MOST_LIFTED and (all(ranged.slack) or search.seconds > _LONG_SECONDS)
    if not (is_forced or is_cover or is_thin):
        return None
    if not is_forced and prod(cap + 1 for cap in caps[:_MOST_LIFTED]) < _TINY_BOX:
        return None
    from latdist.methods.search.branching.planner import Branching, TreePlanner, good_order

    ranged = ranged.with_columns(good_order(ranged, is_cover))
    trees = TreePlanner(Branching(ranged, is_cover))
    search.waive_surcharge()

    def offer_best() -> None:
        if found := trees.best or (is_forced and search.seconds == inf and trees.unfinished):
            search.offer(Candidate(found[1].seconds, 0, partial(_build, *found), is_saved=True))

    def look_further() -> None:
        trees.search(search.seconds)
        offer_best()

    trees.glance(search.seconds, _FORCED_PATIENCE * is_forced)
    if trees.best:
        offer_best()
    return Later(Turn.SEARCH, look_further)


def _build(branching: "Branching", sample: "Sample") -> BranchingPart:
    wanted = _LEAST_PIECES + _PIECES_A_SECOND * sample.seconds
    cut, nodes = 0, sample.nodes
    for depth, above in enumerate(accumulate(nodes[:-1]), 1):
        # The nodes at the cut itself are skipped without being visited.
        if above > _MOST_TOP_NODES or nodes[cut] > _NODES_A_PIECE * wanted:
            break
        cut = depth if nodes[depth] > nodes[cut] else cut
    pieces = int(max(1, min(wanted, nodes[cut] / _NODES_A_PIECE, 1 << 40), min(nodes[cut], 16)))
    return BranchingPart(
        system=branching.ranged.system,
        slack=branching.ranged.slack,
        is_cover=branching.is_cover,
        cuts=branching.cuts,
        cut=cut,
        pieces=pieces,
        unit_seconds=sample.seconds / pieces,
        memory=0,
    )
