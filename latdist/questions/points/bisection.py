"""Fix some of a component's variables by counting, half a variable's range at a time."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from latdist.problems.points.space import problem_of
from latdist.problems.problem import Problem
from latdist.problems.systems.ranged import Ranged
from latdist.problems.systems.region import Region

Share = Callable[[int, int, int], tuple[int, int]]
"""(points wanted, the lower half's count, the total count) → the points wanted from each half."""


def narrowed(
    ranged: Ranged, count: Callable[[Problem], int], wanted: int, share: Share
) -> Iterator[tuple[Region, int]]:
    """Each region that gets some of the wanted points, with how many. The quarter of the variables
    with the smallest ranges is fixed in it, so a caller that recurses does not go deep."""
    caps, whole = ranged.system.caps, problem_of(ranged)
    variables = sorted(range(len(caps)), key=caps.__getitem__)[: max(1, len(caps) // 4)]
    stack = [(whole, count(whole), wanted)]
    while stack:
        problem, total, wanted = stack.pop()
        if not (total and wanted):
            continue
        variable = next((v for v in variables if problem.lower[v] != problem.upper[v]), None)
        if variable is None:
            yield Region.of(problem), wanted
            continue
        lower, upper = list(problem.lower), list(problem.upper)
        upper[variable] = middle = ((lower[variable] or 0) + (upper[variable] or 0)) // 2
        lower[variable] = middle + 1
        below = count(first := replace(problem, upper=tuple(upper)))
        own, rest = share(wanted, below, total)
        stack.append((replace(problem, lower=tuple(lower)), total - below, rest))
        stack.append((first, below, own))
