"""The triangulation's candidates. Given inequalities, they first need the vertices to be few."""

import random
from collections import Counter
from functools import cached_property, partial
from math import comb, gcd, inf, isqrt

from flint import fmpz_mat

from latdist.geometry.dictionary import Dictionary, independent
from latdist.geometry.vectors import Rows
from latdist.jit.loader import can_run_kernels
from latdist.limits import MAX_SERIES_DEGREE
from latdist.methods.cones import pieces
from latdist.methods.cones.kernels import layout as cones
from latdist.methods.cones.survey import Surveyor
from latdist.methods.cones.triangulation import costs, is_degenerate
from latdist.methods.cones.triangulation.descent.candidates import propose_descent
from latdist.methods.cones.triangulation.part import TriangulationPart
from latdist.methods.cones.triangulation.series import degree_of, orders_of
from latdist.methods.cones.triangulation.walker import SimplexWalker, as_inequalities
from latdist.planner import rates
from latdist.planner.budget import FORM_SHARE, MOMENT, SEARCH_SHARE
from latdist.planner.choice import Candidate, Choice
from latdist.plans import Goal, saturated
from latdist.problems.affine_hull import AffineHull
from latdist.problems.hulls import outermost_first
from latdist.problems.interior import geometry_of
from latdist.problems.points.space import problem_of
from latdist.problems.systems.presolve import Form
from latdist.problems.systems.ranged import without_slacks

_TRIAL_SECONDS = MOMENT  # for the first simplices
_EXACT_TRIAL_SECONDS = 60 * MOMENT  # the same in Python, where a sample would take as long
_LIKELY_SHARE = 0.4  # of the incumbent's time, for the vertices of a degenerate polytope
_UNLIKELY_SHARE = 0.004  # the same for any other, which seldom has few enough
_ENTRY_STEPS = 4  # for each coordinate, in ordering the points and starting a walk
_INDEX_SAMPLES = 100
_MANY_POINTS = 12  # for each dimension; with more, the faces are likelier to be few
_WHOLE_SECONDS = 1.0  # a shorter job is not cut into pieces


def propose_for_system(form: Form, choice: Choice) -> None:
    geometry = geometry_of(problem_of(without_slacks(form)))
    if geometry.dimension < 0 or (hull := AffineHull(geometry)).step > 1:
        return choice.settle(0)
    return propose_count(hull, choice) if hull.dimension else choice.settle(1)


def propose_count(hull: AffineHull, choice: Choice) -> None:
    if points := vertices_of(hull, choice):
        _propose(points, "count", choice)


def propose_series(hull: AffineHull, choice: Choice) -> None:
    if points := vertices_of(hull, choice):
        _propose(points, "series", choice)


def propose_volume(hull: AffineHull, choice: Choice) -> None:
    if points := vertices_of(hull, choice):
        ways = [partial(_propose, points, "volume"), partial(propose_descent, hull, points)]
        is_descent_first = len(points) > _MANY_POINTS * hull.dimension and not hull.problem.points
        for propose in reversed(ways) if is_descent_first else ways:
            if choice.is_open:
                propose(choice)


def vertices_of(hull: AffineHull, choice: Choice) -> Rows | None:
    if hull.dimension >= cones.MOST_DIMENSION or not can_run_kernels():
        return None
    share = _LIKELY_SHARE if is_degenerate(hull) else _UNLIKELY_SHARE
    account, is_forced = choice.account(share), choice.preferences.is_forced
    seconds = inf if is_forced else account.allowance(choice.seconds)
    if (points := hull.generators(seconds / rates.VERTEX_STEP)) is None:
        account.charge(min(seconds, account.budget.left))
        return None
    choice.kernel_load = 0
    setting_up = _ENTRY_STEPS * rates.EXACT_ENTRY * len(points) * len(points[0])
    return points if is_forced or setting_up < max(share, SEARCH_SHARE) * choice.seconds else None


def in_placing_order(points: Rows, seed: int) -> Rows:
    """The first to be placed come last, and are independent. Placing the outermost first leaves
    most inner points unused. A recount shuffles them, to get another triangulation."""
    order = outermost_first(points)
    if seed:
        random.Random(seed).shuffle(order)
    root = independent(order)
    rest = [point for k, point in enumerate(order) if k not in root]
    return (*reversed(rest or order[:1]), *(order[k] for k in root))


def _shrunk(points: Rows) -> tuple[Rows, int]:
    """A lattice polytope as a multiple of the smallest one of its shape."""
    if any(point[-1] > 1 for point in points):
        return points, 1
    edges = [[a - b for a, b in zip(point[:-1], points[0])] for point in points]
    scale = gcd(*(a for edge in edges for a in edge))
    return tuple((*(a // scale for a in edge), 1) for edge in edges), scale


class SimplexTrial:
    """The first simplices, and then a random sample if they are not all."""

    def __init__(self, points: Rows, choice: Choice) -> None:
        self.points, self.rows, self.walker = points, as_inequalities(points), SimplexWalker(points)
        self._choice, self.size = choice, len(points[0])
        root = Dictionary(self.rows, range(len(points) - self.size, len(points)), is_open=True)
        each = costs.walking_seconds(self.size, len(points), 1)
        if self.index_bound.bit_length() > 62:
            each = costs.walking_seconds(self.size, len(points), 63)
            seconds = min(_EXACT_TRIAL_SECONDS, FORM_SHARE * choice.seconds)
        else:
            seconds = _TRIAL_SECONDS
        self.walker.move_to(root)
        self.is_complete = self.walker.walk(budget=2 + int(seconds / each)) == cones.EXHAUSTED
        self.lengths = self.walker.index_lengths
        self.simplices: float = self.lengths.total()

    @cached_property
    def index_bound(self) -> int:
        """By the Cauchy–Binet formula, the squares of all the indices add up to this
        determinant."""
        matrix = fmpz_mat(list(map(list, self.points)))
        return isqrt(int((matrix.transpose() * matrix).det()))

    def sample(self, each: float) -> bool:
        """False if, at so many seconds each, the simplices are clearly too many."""
        choice, walker, first = self._choice, self.walker, Counter(self.lengths)
        surveyor = Surveyor(walker, self.rows, choice.seconds, choice.account(FORM_SHARE))
        if (simplices := surveyor.number_of_bases(4 * choice.seconds / each)) is None:
            return False
        for _ in range(_INDEX_SAMPLES if max(first) <= 62 else _INDEX_SAMPLES // 10):
            walker.wander(1)
            walker.walk(budget=1)
        self.simplices, self.lengths = max(simplices, self.simplices), walker.index_lengths - first
        return True

    def part(
        self, goal: Goal, scale: int, listed: int, seconds: float, is_found: bool
    ) -> TriangulationPart:
        found, count = self.walker.total()[0] if is_found else None, len(self.points)
        starts: Rows = (tuple(range(count - self.size, count)),)
        if (wanted := min(wanted_pieces(seconds), 2 * self.simplices)) > 1:
            starts = pieces.random_bases(self.rows, self.walker, wanted)
        return TriangulationPart(
            goal=goal,
            points=self.points,
            starts=starts,
            scale=scale,
            largest_listed=listed,
            simplices=round(self.simplices),
            found=found,
            tried_seconds=seconds * is_found,
            unit_seconds=min(seconds, MOMENT if is_found else inf) / len(starts),
            memory=0,
        )


def _propose(points: Rows, goal: Goal, choice: Choice) -> None:
    points, scale = (points, 1) if goal == "volume" else _shrunk(points)
    size, degrees, reading = len(points[0]), sorted(point[-1] for point in points), 0.0
    listed = 0 if goal == "volume" else costs.largest_listed(size, degrees[-1] == 1)
    if listed and sum(degrees[-size:]) > MAX_SERIES_DEGREE:
        return
    trial = SimplexTrial(in_placing_order(points, len(choice.preferences.recounted)), choice)
    if listed:
        bound = (1 << max(trial.lengths)) - 1 if trial.is_complete else trial.index_bound
        if bound > (cones.CONE_LIMIT - 1 if degrees[-1] == 1 else listed):
            return

    def each() -> float:
        return costs.mean_seconds(size, len(points), trial.lengths, listed)

    if not (trial.is_complete or trial.sample(each())):
        return
    denominators = min(trial.simplices, saturated(comb(len(set(degrees)) + size - 1, size)))
    if goal == "series":
        orders = {order: min(power, size) for order, power in orders_of([degrees]).items()}
        if (degree := degree_of(orders)) > MAX_SERIES_DEGREE:
            return
        reading = rates.SERIES_TERM * degree * denominators
    is_found = trial.is_complete and goal == "volume"
    seconds = trial.simplices * each() + denominators * size * rates.PLAIN_STEP
    build = partial(trial.part, goal, scale, listed, seconds, is_found)
    choice.consider(Candidate(0.0 if is_found else seconds + reading, 0, build, trial.simplices))


def wanted_pieces(seconds: float) -> float:
    return pieces.wanted_pieces(seconds) if seconds > _WHOLE_SECONDS else 1
