"""Find the cheapest tree for a system, within the planning budget.

A tree's cost comes from Knuth's estimator, on a sample of the nodes at each depth.
"""

from math import inf
from typing import NamedTuple

from latdist.geometry.vectors import Rows
from latdist.methods.search.branching.cover import Cover, cover_of, cover_tree, may_be_cover
from latdist.methods.search.branching.project_and_lift import can_lift, lifting_tree
from latdist.methods.search.branching.walk import Sample, Tree, Walk
from latdist.planner import rates
from latdist.planner.budget import FORM_SHARE, MOMENT
from latdist.planner.choice import Choice
from latdist.problems.systems.ranged import Ranged

_GLANCE_SECONDS = 4 * MOMENT  # for a sample, while other methods may yet be far cheaper
_CUT_SAMPLE_SECONDS = 12 * MOMENT  # for the first sample of a tree with cuts
_UNCERTAINTY = 3.0  # the factor by which a sample may be too high
_VAST_SECONDS = 1e8  # cuts that leave a longer job are given up
_FIRST_SAMPLE, _MOST_GROWTH = 24, 200  # nodes at each depth; the largest factor on that
_MOST_CUT_VARIABLES = 64
_CUT_SAMPLES = (150, 600, 2400)  # nodes at each depth
_LEAST_CUT_GAIN = 0.7  # unless cuts bring the time below this share, more of them will not help
_CUT_NODE_WORK = 60  # of a node that checks cuts, in the kernel's units


class Branching(NamedTuple):
    ranged: Ranged
    cover: Cover | None
    """None for project-and-lift."""
    cuts: Rows = ()

    def tree(self) -> Tree:
        return cover_tree(self.cover) if self.cover else lifting_tree(self.ranged, self.cuts)


def ordered(ranged: Ranged) -> tuple[Branching, list[int]]:
    """The system with its columns in a good order, and that order.

    In a cover, columns that share long rows lie together, so that whole words of the bit set die at
    once. In project-and-lift the last variable's values cost no nodes, so it should have many.
    """
    system = ranged.system
    if may_be_cover(system):
        keys = [sorted([(-len(system.rows[r]), r) for r, _ in c.entries]) for c in system.columns]
        order = sorted(range(len(keys)), key=keys.__getitem__)
        if cover := cover_of(in_order := ranged.with_columns(order)):
            return Branching(in_order, cover), order
    order = sorted(range(len(system.caps)), key=system.caps.__getitem__)
    return Branching(ranged.with_columns(order), None), order


class TreePlanner:
    def __init__(self, plain: Branching, choice: Choice) -> None:
        self._plain, self._is_possible = plain, bool(plain.cover) or can_lift(plain.ranged)
        self._sampling, self._cutting = choice.account(), choice.account(FORM_SHARE / 2)
        self._cut_samples, self._seconds = list(_CUT_SAMPLES), inf
        self.best: tuple[Branching, Sample] | None = None
        self.unfinished: tuple[Branching, Sample] | None = None
        """The last tree whose sample was given up."""
        if self._is_possible:
            choice.kernel_load = 0

    def glance(self, incumbent: float, patience: float = MOMENT) -> None:
        """Estimate the tree without cuts. Its first sample may take `patience` seconds."""
        self._seconds = incumbent
        if self._is_possible:
            self._try(self._plain, patience, _GLANCE_SECONDS)

    def search(self, incumbent: float) -> None:
        """Learn cuts, or finish a sample that took too long, if the job is worth it."""
        self._seconds, ranged = min(self._seconds, incumbent), self._plain.ranged
        if not self._is_possible:
            return
        if self._plain.cover or len(ranged.system.columns) > _MOST_CUT_VARIABLES:
            is_open = self.unfinished is not None and self.unfinished[1].seconds < self._seconds
            patience = self._sampling.allowance(self._seconds) / 3
            if is_open and patience > 2 * MOMENT:
                self._try(self._plain, patience, patience)
        elif all(ranged.slack):
            self._learn_cuts()

    def _learn_cuts(self) -> None:
        from latdist.methods.search.branching.cuts import cuts_effort, learnt_cuts

        ranged, samples = self._plain.ranged, self._cut_samples
        while samples and self._cutting.affords(cuts_effort(ranged, samples[0]), self._seconds):
            before = self._seconds
            most_nodes = min(before, _VAST_SECONDS) / (_CUT_NODE_WORK * rates.TREE_WORK)
            cuts = learnt_cuts(ranged, samples.pop(0), most_nodes)
            if cuts and can_lift(ranged, cuts):
                self._try(Branching(ranged, None, cuts), _CUT_SAMPLE_SECONDS, _GLANCE_SECONDS)
            if not cuts or self._seconds > _LEAST_CUT_GAIN * before:
                samples.clear()

    def _try(self, branching: Branching, patience: float, most_effort: float) -> None:
        """A small sample, and then a larger one in proportion to the cost."""
        tree, give_up = branching.tree(), _UNCERTAINTY * self._seconds
        sample = Walk(tree).sample(_FIRST_SAMPLE, give_up, patience)
        allowance = min(self._sampling.allowance(min(sample.seconds, self._seconds)), most_effort)
        self._sampling.charge(sample.effort)
        if sample.is_whole and sample.seconds > 1.01 * sample.effort < allowance / 2:
            size = _FIRST_SAMPLE * min(int(allowance / sample.effort), _MOST_GROWTH)
            larger = Walk(tree).sample(size, give_up, 2 * allowance)
            self._sampling.charge(larger.effort)
            sample = larger if larger.is_whole or larger.seconds > sample.seconds else sample
        if not sample.is_whole:
            self.unfinished = branching, sample
        elif sample.seconds < self._seconds:
            self.best, self._seconds = (branching, sample), sample.seconds
