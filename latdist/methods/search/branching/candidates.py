"""The candidates of the branching method, and a walk's pieces."""

from collections.abc import Callable
from functools import cache, partial
from itertools import accumulate
from math import inf
from typing import TYPE_CHECKING

from latdist.methods.search.branching.caching.efforts import (
    HOPELESS_SECONDS,
    looks_like_a_model,
    may_fall_apart,
    network_effort,
)
from latdist.methods.search.branching.cover import MOST_NEED, may_be_cover
from latdist.methods.search.branching.part import BranchingPart
from latdist.planner.budget import MOMENT, SEARCH_SHARE
from latdist.planner.choice import Candidate, Choice, Later, Turn
from latdist.problems.systems.presolve import Form
from latdist.problems.systems.ranged import Ranged, without_slacks

if TYPE_CHECKING:
    from latdist.methods.search.branching.caching.candidates import SearchPlanner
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


def propose(form: Form, choice: Choice) -> list[Later]:
    system, is_forced = form.system, choice.preferences.is_forced
    ranged = cache(partial(without_slacks, form))
    searches: list[SearchPlanner] = []

    def search(stage: "Callable[[SearchPlanner], None]") -> None:
        # Another form of the same problem falls apart no better.
        if choice.is_repeat and choice.seconds < HOPELESS_SECONDS:
            return
        if not searches and network_effort(system) < SEARCH_SHARE * choice.likely_seconds:
            from latdist.methods.search.branching.caching.candidates import SearchPlanner

            searches.append(SearchPlanner(ranged(), choice))
        for each in searches:
            stage(each)

    is_model = looks_like_a_model(system, form.caps)
    # Algorithm X has a row to branch on only where every column meets an equation.
    is_search_first = is_model and not _is_exact_cover(ranged())
    if is_search_first:
        search(lambda each: each.glance())
    may_walk = is_forced or len(form.caps) <= 2 * _MOST_LIFTED or max(system.y) <= MOST_NEED
    later = _propose_walk(ranged(), choice) if may_walk and choice.is_open else []
    if is_model and not is_search_first:
        search(lambda each: each.glance())
    if is_model:
        later.insert(0, Later(Turn.SEARCH, partial(search, lambda each: each.rescue())))
        later.append(Later(Turn.ESTIMATE, partial(search, lambda each: each.pursue())))
    if is_forced or may_fall_apart(system):
        later.append(Later(Turn.LONG_SHOT, partial(search, lambda each: each.search())))
    return later


def _is_exact_cover(ranged: Ranged) -> bool:
    columns, slack = ranged.system.columns, ranged.slack
    return may_be_cover(ranged.system) and all(
        any(not slack[row] for row, _ in column.entries) for column in columns
    )


def _propose_walk(ranged: Ranged, choice: Choice) -> list[Later]:
    is_forced = choice.preferences.is_forced
    is_thin = len(ranged.system.caps) <= _MOST_LIFTED and (
        all(ranged.slack) or choice.seconds > _LONG_SECONDS
    )
    is_promising = ranged.box_size >= _TINY_BOX and (is_thin or may_be_cover(ranged.system))
    if not (is_forced or is_promising):
        return []
    from latdist.methods.search.branching.planner import TreePlanner, ordered

    branching, _ = ordered(ranged)
    if not (is_forced or is_thin or branching.cover):
        return []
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
    return [Later(Turn.SEARCH, search)]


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
