"""A proven multiple of the period of a polytope's Ehrhart quasi-polynomial."""

from collections.abc import Iterator, Sequence
from math import gcd, lcm

from latdist.geometry.ranges import Empty
from latdist.geometry.unimodular import is_totally_unimodular
from latdist.geometry.vectors import Entries
from latdist.geometry.vertices import WORK_PER_SECOND, vertices
from latdist.planner.effort import conversion_effort
from latdist.problems.problem import Problem
from latdist.problems.systems.nonnegative import sparsest_rows
from latdist.problems.systems.region import Region, ranges_of
from latdist.problems.systems.standard_form import standard_forms

UNIMODULAR = "proven: the system is totally unimodular"


def has_integer_vertices(problem: Problem, seconds: float) -> bool:
    """The polytope must be bounded and not empty."""
    if any(row.y % (gcd(*(a for _, a in row.entries)) or 1) for row in problem.constraints):
        return False  # the region would be rounded, and no longer be this polytope
    try:
        return any(map(is_totally_unimodular, _equivalent_matrices(Region.of(problem), seconds)))
    except Empty:
        return False


def _equivalent_matrices(region: Region, seconds: float) -> Iterator[Sequence[Entries]]:
    """Each describes the polytope up to a unimodular map, with integer right-hand sides and
    bounds."""
    yield [row.entries for row in region.rows]
    for form in standard_forms(region):
        yield form.system.rows
        is_likely = all(abs(a) == 1 for row in form.system.rows for _, a in row)
        if not form.system.is_nonnegative and (
            is_likely or conversion_effort(form.system) < seconds
        ):
            yield sparsest_rows(form.system).rows


def proven_period(problem: Problem, seconds: float) -> tuple[int, str] | None:
    """A multiple of the least period, and why. None if there are too many vertices to list in about
    so many seconds."""
    if has_integer_vertices(problem, seconds):
        return 1, UNIMODULAR
    work = int(seconds * WORK_PER_SECOND)
    if (corners := vertices(ranges_of(problem), problem.lower, problem.upper, work)) is None:
        return None
    proof = f"proven from the denominators of the vertices, of which there are {len(corners)}"
    return lcm(*(corner[-1] for corner in corners)), proof
