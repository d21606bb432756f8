"""A proven multiple of the period of a polytope's Ehrhart quasi-polynomial."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from math import gcd, lcm
from operator import attrgetter

from latdist.geometry.ranges import Empty
from latdist.geometry.unimodular import is_totally_unimodular
from latdist.geometry.vectors import Entries
from latdist.geometry.vertices import vertices
from latdist.planner import rates
from latdist.planner.effort import conversion_effort
from latdist.problems.problem import Problem
from latdist.problems.systems.nonnegative import sparsest_rows
from latdist.problems.systems.region import Region, ranges_of
from latdist.problems.systems.standard_form import standard_forms
from latdist.problems.systems.system import System

UNIMODULAR = "proven: the system is totally unimodular"


def _has_integer_vertices(problem: Problem, tried: float, seconds: float) -> bool:
    if any(row.y % (gcd(*(a for _, a in row.entries)) or 1) for row in problem.constraints):
        return False  # the region would be rounded, and no longer be this polytope
    try:
        matrices = _equivalent_matrices(Region.of(problem))
        return any(is_totally_unimodular(make()) for e, make in matrices if tried <= e < seconds)
    except Empty:
        return False


def _equivalent_matrices(region: Region) -> Iterator[tuple[float, Callable[[], Sequence[Entries]]]]:
    """(effort, a function that makes a matrix). Each matrix describes the polytope up to a
    unimodular map, with integer right-hand sides and bounds."""
    yield 0.0, lambda: [row.entries for row in region.rows]
    for _, system, _ in standard_forms(region):
        yield 0.0, partial(attrgetter("rows"), system)
        if not system.is_nonnegative:
            is_likely = all(abs(a) == 1 for row in system.rows for _, a in row)
            yield 0.0 if is_likely else conversion_effort(system), partial(_sparsest, system)


def _sparsest(system: System) -> Sequence[Entries]:
    return sparsest_rows(system).rows


def proven_period(problem: Problem, seconds: float, tried: float = 0.0) -> tuple[int, str] | None:
    """A multiple of the least period, and why; None if that takes more than about so many seconds.
    Tests of unimodularity that take less than `tried` seconds are skipped, as an earlier call has
    made them. The polytope must be bounded and not empty."""
    if _has_integer_vertices(problem, tried, seconds):
        return 1, UNIMODULAR
    long = [row.entries for row in problem.constraints if len(row.entries) > 1]
    is_box = all(abs(e[0][1]) == 1 for e, _, _ in problem.constraints if len(e) == 1)
    if is_box and len(long) == 1 and None not in (*problem.lower, *problem.upper):
        return lcm(*(a for _, a in long[0])), "proven: the polytope is a box cut by one row"
    work = int(seconds / rates.VERTEX_STEP)
    if (corners := vertices(ranges_of(problem), problem.lower, problem.upper, work)) is None:
        return None
    proof = f"proven from the denominators of the vertices, of which there are {len(corners)}"
    return lcm(*(corner[-1] for corner in corners)), proof
