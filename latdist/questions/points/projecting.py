"""The different values that some variables take together, each once."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from latdist.geometry.ranges import Empty
from latdist.methods import METHODS
from latdist.planner.choice import Choice
from latdist.planner.method import eligible
from latdist.planner.preferences import Preferences
from latdist.problems.points.batches import Batches
from latdist.problems.points.space import Space
from latdist.problems.problem import Problem
from latdist.problems.systems.region import Region
from latdist.questions.points.choosing import Counting
from latdist.questions.sums import cells
from latdist.questions.sums.native import marked
from latdist.questions.sums.resolution import resolved


def projected_points(
    problem: Problem, kept: Sequence[int], preferences: Preferences, counting: Counting
) -> Batches:
    """If no method suits, counts tell which halves of a range have a point."""
    with suppress(Empty):
        space = Space(Region.of(problem := resolved(problem, kept)))
        free, subject = replace(preferences, method="auto"), marked(space, [(v, 1) for v in kept])
        proposers = (m.answers["projected_list"] for m in eligible(METHODS, "projected_list", free))
        if space.variables and (best := Choice(free).among(proposers, subject).best):
            yield from (space.points(batch)[:, kept] for batch in best.build()())
            return
        forms, stack = (
            [((v, 1),) for v in kept],
            [tuple((space.lower[v], space.upper[v]) for v in kept)],
        )
        while stack:
            if not counting.count(cells.restricted(problem, forms, cell := stack.pop())):
                continue
            if cells.is_single(cell):
                yield np.array([[value for value, _ in cell]], object)
            else:
                stack += reversed(list(cells.pieces(cell, 2)))
