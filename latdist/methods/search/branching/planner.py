"""The cheapest tree of a system that is worth looking for."""

from math import inf
from typing import NamedTuple

from latdist.geometry.vectors import Rows
from latdist.methods.search.branching.cover import cover_of, cover_tree
from latdist.methods.search.branching.project_and_lift import can_lift, lifting_tree
from latdist.methods.search.branching.walk import Sample, Tree, Walk
from latdist.problems.systems.ranged import Ranged

_SHARE = 0.04  # of the best price so far, which a sample may take
_LEAST_EFFORT, _GLANCE_EFFORT, _MOST_EFFORT = 0.02, 0.06, 5.0
_DOUBT = 3.0  # by which a sample may be too high
_VAST_SECONDS = 1e8
_FIRST_SAMPLE, _MOST_GROWTH = 24, 200
_MOST_CUT_VARIABLES = 64
_CUT_NODES = (150, 600, 2400)
_CUT_SHARE = 0.1
_CUT_NODE_SECONDS = 100e-9


class Branching(NamedTuple):
    ranged: Ranged
    is_cover: bool
    cuts: Rows = ()

    def tree(self) -> Tree:
        if not self.is_cover:
            return lifting_tree(self.ranged, self.cuts)
        cover = cover_of(self.ranged)
        assert cover is not None
        return cover_tree(cover)


def good_order(ranged: Ranged, is_cover: bool) -> list[int]:
    """A cover's columns that share long rows lie together, so that whole words die at once.
    Otherwise the last variable's values cost no nodes, so it should have many."""
    system = ranged.system
    if not is_cover:
        return sorted(range(len(system.caps)), key=system.caps.__getitem__)
    keys = [sorted([(-len(system.rows[r]), r) for r, _ in c.entries]) for c in system.columns]
    return sorted(range(len(keys)), key=keys.__getitem__)


class TreePlanner:
    def __init__(self, plain: Branching) -> None:
        self._plain, self._is_possible = plain, plain.is_cover or can_lift(plain.ranged)
        self._seconds = inf
        self.best: tuple[Branching, Sample] | None = None
        self.unfinished: tuple[Branching, Sample] | None = None
        """The last whose sample was given up."""

    def glance(self, incumbent: float, patience: float = 0.0) -> None:
        """The sample may take so many seconds, if that is more than usual."""
        self._seconds = incumbent
        if self._is_possible:
            self._try(self._plain, max(patience, _LEAST_EFFORT), _GLANCE_EFFORT)

    def search(self, incumbent: float, most_effort: float = 10 * _MOST_EFFORT) -> None:
        """Learn cuts, or finish a sample that took too long, if the job is worth it."""
        self._seconds, ranged = min(self._seconds, incumbent), self._plain.ranged
        if not self._is_possible:
            return
        is_open = self.unfinished is not None and self.unfinished[1].seconds < self._seconds
        if self._plain.is_cover or len(ranged.system.columns) > _MOST_CUT_VARIABLES:
            if is_open and (patience := _allowance(self._seconds) / 5) > 2 * _LEAST_EFFORT:
                self._try(self._plain, patience, patience)
            return
        from latdist.methods.search.branching.cuts import cuts_effort, learnt_cuts

        for nodes in _CUT_NODES if all(ranged.slack) else ():
            before = self._seconds
            if cuts_effort(ranged, nodes) > min(_CUT_SHARE * before, most_effort):
                return
            cuts = learnt_cuts(ranged, nodes, min(before, _VAST_SECONDS) / _CUT_NODE_SECONDS)
            if not cuts or not can_lift(ranged, cuts):
                return
            self._try(Branching(ranged, False, cuts), 10 * _LEAST_EFFORT, _GLANCE_EFFORT)
            if self._seconds > 0.7 * before:
                return

    def _try(self, branching: Branching, patience: float, most_effort: float) -> None:
        """A small sample, and then a larger one in proportion to the price."""
        tree, give_up = branching.tree(), _DOUBT * self._seconds
        sample = Walk(tree).sample(_FIRST_SAMPLE, give_up, patience)
        allowance = min(_allowance(min(sample.seconds, self._seconds)), most_effort)
        if sample.is_whole and sample.seconds > 1.01 * sample.effort < allowance / 2:
            size = _FIRST_SAMPLE * min(int(allowance / sample.effort), _MOST_GROWTH)
            larger = Walk(tree).sample(size, give_up, 2 * allowance)
            sample = larger if larger.is_whole or larger.seconds > sample.seconds else sample
        if not sample.is_whole:
            self.unfinished = branching, sample
        elif sample.seconds < self._seconds:
            self.best, self._seconds = (branching, sample), sample.seconds


def _allowance(seconds: float) -> float:
    return min(max(_SHARE * seconds, _LEAST_EFFORT), _MOST_EFFORT)
