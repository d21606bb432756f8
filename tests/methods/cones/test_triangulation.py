"""Triangulation and descent against the cones, counted dilations and published values."""

import random
from dataclasses import replace
from fractions import Fraction
from itertools import permutations, product
from math import comb, factorial, sqrt

import problems
import pytest
from hypothesis import given
from hypothesis import strategies as st
from oracles import altered, sum_of
from thoroughness import examples

import latdist
from latdist.geometry import many_rays, vertices
from latdist.methods.cones import memory
from latdist.methods.cones.triangulation import candidates, costs, walker
from latdist.methods.cones.triangulation.descent import candidates as descents
from latdist.methods.cones.triangulation.descent import faces
from latdist.partition import Chunk
from latdist.planner.preferences import Preferences
from latdist.problems.hulls import with_facets
from latdist.questions.answers import answer_of, plan_question
from latdist.questions.question import Question
from latdist.service.folders.folder import JobFolder, Manifest
from latdist.service.folders.validation import plan_fault
from latdist.support import journal
from latdist.support.pacing import Pacer, Stopped
from latdist.worker import Worker

seeds = st.integers(0, 10**6)


def random_points(rng, largest=2):
    """Often degenerate; sometimes rational, and sometimes in a flat that misses the lattice."""
    d, denominators = rng.randint(1, 4), rng.choice([[1], [1], [1, 2], [1, 2, 3]])
    points = [
        [Fraction(rng.randint(-largest, largest), rng.choice(denominators)) for _ in range(d)]
        for _ in range(rng.randint(2, d + 5))
    ]
    for _ in range(rng.choice([0, 0, 1, 2])):
        form, shift = [rng.randint(-2, 2) for _ in points[0]], rng.choice([0, 1, Fraction(1, 2)])
        points = [[*x, shift + sum(map(Fraction.__mul__, x, form))] for x in points]
    return points


def planned(problem, kind, method="triangulation", **more):
    return plan_question(Question(problem, kind), Preferences(method, **more))


def answer(plan, seed=0):
    plan = replace(
        plan, parts=tuple(replace(p, found=None) if hasattr(p, "found") else p for p in plan.parts)
    )
    return answer_of(plan, sum_of(plan, seed)).value


def only(patch, way):
    if way == "descent":
        patch.setattr(candidates, "_propose", lambda *_: None)
    else:
        patch.setattr(candidates, "propose_descent", lambda *_: None)
        patch.setattr(candidates, "wanted_pieces", lambda _: 6)


def same_series(first, second):
    return (first.series_numerator, first.series_denominator) == (
        second.series_numerator,
        second.series_denominator,
    )


@examples(120)
@given(seeds, st.sampled_from([memory.LIMIT, 40]), st.booleans())
def test_the_series_and_the_count(seed, limit, is_split):
    rng = random.Random(seed)
    rows = with_facets(problem := latdist.hull(random_points(rng)))
    with pytest.MonkeyPatch.context() as patch:
        only(patch, "simplices")
        patch.setattr(memory, "LIMIT", limit)
        if is_split:
            patch.setattr(walker, "LEAF_INDEX", rng.choice([1, 3]))
            patch.setattr(
                costs, "largest_listed", lambda _, is_lattice: 1 if is_lattice else 1 << 30
            )
        source = rng.choice([problem, rows])
        series = answer(planned(source, "ehrhart"), seed)
        try:
            count = answer(planned(source, "count"), seed)
        except latdist.InputError:
            # A count rounds its rows, which can take an index past its limit.
            assert source is rows
            count = answer(planned(problem, "count"), seed)
    counted = latdist.ehrhart(rows, values=range(4), method="sparse", workers=0)
    assert {t: series(t) for t in counted} == counted and count == counted[1]
    assert same_series(series, answer(planned(rows, "ehrhart", "cones")))


@examples(120)
@given(seeds, st.sampled_from([2, 2, 10**4, 10**25]), st.sampled_from([1, 10**8]))
def test_the_volume(seed, largest, room):
    rng = random.Random(seed)
    rows = with_facets(problem := latdist.hull(random_points(rng, largest)))
    expected = latdist.volume(rows, method="cones", workers=0)
    for way in ("simplices", "descent"):
        with pytest.MonkeyPatch.context() as patch:
            only(patch, way)
            plan = planned(rng.choice([problem, rows]), "volume")
        assert answer(plan.within(room), seed) == expected
        assert latdist.volume(problem, workers=0) == expected


@examples(15)
@given(seeds)
def test_large_simplices_are_split(seed):
    rng = random.Random(seed)
    d, size = rng.choice([(1, 2**49), (2, 10**7), (3, 3000), (4, 60), (5, 12)])
    problem = latdist.hull([[rng.randrange(size) for _ in range(d)] for _ in range(d + 2)])
    plan = planned(problem, "ehrhart")
    assert plan.method == "triangulation"
    assert same_series(answer(plan), answer(planned(problem, "ehrhart", "cones")))


@pytest.mark.parametrize("height", [2**30 - 1, 2**30 + 1, 2**50 - 1])
def test_reeves_tetrahedra_at_the_edges_of_the_kernel(height):
    plan = planned(latdist.hull([[0, 0, 0], [1, 0, 0], [0, 1, 0], [1, 1, height]]), "ehrhart")
    assert answer(plan).h_star == (1, 0, height - 1)


@pytest.mark.parametrize("side", [2**61, 2**62 - 1, 2**62, 2**63])
def test_volumes_at_the_edge_of_a_word(side):
    assert (
        answer(planned(latdist.hull([[0, 0], [side, 0], [0, 1], [side, 1]]), "volume")) == 2 * side
    )


def test_published_values():
    cross = latdist.hull(problems.cross_polytope(12))
    assert latdist.ehrhart(cross).h_star == tuple(comb(12, k) for k in range(13))
    assert latdist.count(
        latdist.hull([[1000 * a for a in x] for x in problems.cross_polytope(9)])
    ) == sum(2**k * comb(9, k) * comb(1000, k) for k in range(10))
    birkhoff = [
        [int(p[i] == j) for i in range(5) for j in range(5)] for p in permutations(range(5))
    ]
    assert latdist.volume(latdist.hull(birkhoff), verify=True) == 4718075
    assert latdist.volume(latdist.hull(list(permutations(range(5))))) == factorial(4) * 5**3


def test_a_hull_with_too_many_facets_is_still_counted(monkeypatch):
    monkeypatch.setattr("latdist.problems.hulls.MAX_HULL_WORK", 1000)
    problem = latdist.hull(problems.cross_polytope(14))
    assert (latdist.count(problem), latdist.volume(problem)) == (29, 2**14)
    with pytest.raises(latdist.InputError, match="too many facets"):
        latdist.sample(problem, 1)


def grid_poset(height, width):
    edges = [(v, v + 1) for v in range(height * width) if (v + 1) % width]
    edges += [(v, v + width) for v in range((height - 1) * width)]
    A = [[(v == a) - (v == b) for v in range(height * width)] for a, b in edges]
    return latdist.polytope(A, [0] * len(A), relations="<=", upper=1)


@pytest.mark.real_planning
def test_an_order_polytope_goes_by_descent():
    plan = planned(grid_poset(5, 5), "volume", "auto")
    assert plan.main_part.variant == "descent" and answer(plan) == 701149020  # Young tableaux


def test_a_descent_is_estimated_and_saved(monkeypatch, tmp_path):
    only(monkeypatch, "descent")
    monkeypatch.setattr(descents, "_SHARE", 0)
    monkeypatch.setattr("latdist.planner.budget.MOMENT", 1e-4)
    monkeypatch.setattr(
        latdist.problems.affine_hull.AffineHull,
        "forms",
        lambda self, _, f=latdist.problems.affine_hull.AffineHull.forms: f(self, 1e7),
    )
    monkeypatch.setattr("latdist.planner.choice.Choice.seconds", 10.0)
    plan = planned(grid_poset(4, 5), "volume")
    assert plan.main_part.found is None and 30 < plan.main_part.faces < 500  # of 126 ideals
    monkeypatch.setattr(journal.SaveClock, "is_due", lambda *_: True)
    below, levels = faces.Faces.below, []
    monkeypatch.setattr(faces.Faces, "below", lambda *given: levels.append(1) or below(*given))
    with pytest.raises(Stopped):
        Worker(plan).partial_sum(
            Chunk(0, 1), Pacer(lambda: len(levels) > 10), lambda: tmp_path / "j"
        )
    total = Worker(plan).partial_sum(Chunk(0, 1), Pacer(), lambda: tmp_path / "j")
    assert answer_of(plan, total).value == 1662804 and len(levels) == 21


@examples(60)
@given(seeds, st.sampled_from([1, 3, 2**31, 10**20]))
def test_arrays_find_the_same_rays(seed, largest):
    rng = random.Random(seed)
    size = rng.randint(2, 6)
    count = rng.choice([3, 9, 9, 70, 140]) if size < 5 else 10
    normals = ([rng.randint(-largest, largest) for _ in range(size - 1)] for _ in range(count))
    forms = [(*normal, rng.randint(0, largest)) for normal in normals]
    equations, forms = forms[: rng.randint(0, 1)], forms[1:]
    lines, rays = many_rays.extreme_rays(equations, forms, 1e12)
    plain = vertices._plainly(equations, forms, 1e12)
    assert list(map(tuple, lines.tolist())) == plain.lines
    assert sorted(map(tuple, rays.tolist())) == sorted(plain.rays)


def test_rays_come_all_or_none_as_the_work_runs_out():
    """The last cut of a cube meets one ray with thousands of neighbours."""
    d = 13
    sides = [(v, sign, end) for v in range(d) for sign, end in ((1, 0), (-1, 1))]
    forms = [(*(sign * (k == v) for k in range(d)), end) for v, sign, end in sides]
    found = (many_rays.extreme_rays([], forms, 1.1**power) for power in range(100, 140))
    assert {each and len(each[1]) for each in found} == {None, 2**d}


@pytest.mark.parametrize(
    "fields",
    [
        {"starts": ()},
        {"starts": ((0, 1, 2),)},
        {"scale": 0},
        {"largest_listed": 2**31},
        {"points": ((0, 1), (1, 1, 1))},
    ],
)
def test_a_damaged_part_is_refused(fields):
    assert plan_fault(
        altered(planned(latdist.hull(list(product((0, 1), repeat=2))), "ehrhart"), **fields)
    )


def test_a_folder_that_holds_the_facets_is_the_same_job(tmp_path):
    problem, other = (latdist.hull([[0, 0], [side, 0], [0, 3], [1, 1]]) for side in (3, 4))
    old = Question(with_facets(problem))
    with (folder := JobFolder(tmp_path / "job")).locked():
        folder.create(Manifest(old, plan_question(old, Preferences())))
    assert latdist.count(problem, checkpoint=folder.path) == 10
    with pytest.raises(latdist.InputError, match="different problem"):
        latdist.count(other, checkpoint=folder.path)


def test_euclidean_volumes(write):
    assert latdist.volume([[1, 1]], [3], relations="<=", euclidean=True) == Fraction(9, 2)
    triangle = latdist.volume([[1, 1, 1]], [2], euclidean=True)
    assert str(triangle) == "2*sqrt(3)" and float(triangle) == pytest.approx(2 * sqrt(3))
    assert latdist.volume(latdist.hull([[0, 0], [Fraction(3, 2), 2]]), euclidean=True) == Fraction(
        5, 2
    )
    assert (
        str(latdist.volume(latdist.hull(list(permutations(range(3)))), euclidean=True))
        == "3*sqrt(3)"
    )
    assert latdist.volume([[1]], [-1], euclidean=True) == 0
    even = "amb_space 2 inhom_inequalities 1 -1 -1 4 nonnegative inhom_congruences 1 1 1 0 2"
    assert latdist.volume(latdist.read(write(even, "even.in")), euclidean=True) == 8


def test_a_volume_out_of_reach_asks_for_no_period():
    orders = list(permutations(range(6)))
    wins = [[1 - 2 * (o.index(0) < o.index(rival)) for o in orders] for rival in range(1, 6)]
    with pytest.raises(latdist.InputError, match="volume is out of reach"):
        latdist.volume([[1] * 720, *wins], [1, 0, 0, 0, 0, 0], relations=["=", *["<="] * 5])
