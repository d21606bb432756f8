"""What could list or draw from one block, and at what price. Each is looked for when asked."""

from collections.abc import Callable
from functools import cached_property, partial
from math import inf
from typing import NamedTuple

import numpy as np

from latdist.jit.loader import can_run_kernels
from latdist.methods.search.branching.cover import is_short_cover
from latdist.methods.search.branching.planner import Branching, TreePlanner, good_order
from latdist.methods.search.branching.points import best_start, tree_points
from latdist.methods.sweep.histogram.margins import Margins, margins_of
from latdist.methods.sweep.sparse.diagram import MOST_VALUES, Diagram
from latdist.methods.sweep.sparse.planner import SweepPlanner
from latdist.methods.sweep.sparse.steps import Steps
from latdist.planner.effort import reduction_effort
from latdist.problems.points.batches import Batches, Stream
from latdist.problems.points.space import Reduction, problem_of
from latdist.problems.problem import Problem
from latdist.problems.systems.ranged import Ranged
from latdist.problems.systems.region import Region

_MOST_REDUCTION, _CUT_SECONDS = 3.0, 2.0


class Setting(NamedTuple):
    method: str
    memory: int
    threads: int
    count: Callable[[Problem], int]
    price: Callable[[Problem], float]
    """Of a count, in seconds."""

    def allows(self, method: str) -> bool:
        """A method that has no points of its own only does the counting."""
        return self.method == method or self.method not in ("sparse", "histogram", "branching")


class Listing(NamedTuple):
    source: Stream
    seconds: float = inf
    """For all its points, if that is known."""
    point_seconds: float = inf
    """For each of the first ones."""
    points: float = 0.0


class Swept(NamedTuple):
    seconds: float
    diagram: Callable[[], Diagram]
    places: np.ndarray
    """Of each variable among the sweep's."""


class Ways:
    def __init__(self, ranged: Ranged, setting: Setting, is_reduced: bool = False) -> None:
        self.ranged, self._setting, self._is_reduced = ranged, setting, is_reduced
        self.has_weights = any(column.weight != 1 for column in ranged.system.columns)

    @cached_property
    def margins(self) -> Margins | None:
        is_possible = self._setting.allows("histogram") and not any(self.ranged.slack)
        return margins_of(self.ranged.system) if is_possible and self.ranged.slack else None

    @cached_property
    def reduction(self) -> Reduction | None:
        """Raises Empty."""
        if self._is_reduced or not self.ranged.slack:
            return None
        region = Region.of(problem_of(self.ranged))
        is_worth = region.is_worth_reducing and reduction_effort(region) < _MOST_REDUCTION
        return Reduction(self.ranged) if is_worth else None

    def tree(self, is_thorough: bool = False) -> Listing | None:
        """Thorough means with cuts, where they help."""
        if not self._setting.allows("branching") or self.has_weights or not can_run_kernels():
            return None
        trees, order = self._trees
        if is_thorough:
            trees.search(inf, _CUT_SECONDS)
        if not (found := trees.best or trees.unfinished):
            return None
        branching, sample = found
        tree, start = best_start(branching)
        source = partial(_reordered, partial(tree_points, tree, len(order)), np.argsort(order))
        seconds = sample.seconds if sample.is_whole else inf
        return Listing(source, seconds, start, sample.points)

    @cached_property
    def _trees(self) -> tuple[TreePlanner, list[int]]:
        is_cover = is_short_cover(self.ranged)
        order = good_order(self.ranged, is_cover)
        trees = TreePlanner(Branching(self.ranged.with_columns(order), is_cover))
        trees.glance(inf)
        return trees, order

    def sweep(self, is_thorough: bool = False) -> Swept | None:
        """Thorough means with a search for the order."""
        system, memory = self.ranged.system, self._setting.memory
        if not self._setting.allows("sparse") or max(system.caps) >= MOST_VALUES:
            return None
        if is_thorough:
            self._sweeps.search()
        if not (best := self._sweeps.best) or not Steps(best.ranged).suit_kernel:
            return None
        diagram = partial(Diagram, best.ranged, memory)
        return Swept(best.price.seconds, diagram, np.argsort(best.order))

    @cached_property
    def _sweeps(self) -> SweepPlanner:
        sweeps = SweepPlanner(self.ranged, self._setting.memory, inf, 0.0, may_join=False)
        sweeps.glance()
        return sweeps


def _reordered(source: Stream, places: np.ndarray) -> Batches:
    return (batch[:, places] for batch in source())
