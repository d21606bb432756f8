"""All methods against brute force and each other, with the rare branches forced."""

import random
from itertools import combinations, product

import pytest
from hypothesis import given
from hypothesis import strategies as st
from oracles import GENERAL_METHODS, count_of, dense, expand, plan_of, ryser, shuffled, systems
from thoroughness import examples

import latdist
from latdist.methods import CHOICES
from latdist.methods.fourier.kernels.opcodes import LANES
from latdist.methods.fourier.machine.terms import Terms
from latdist.methods.fourier.modular.candidates import ModularPlanner
from latdist.planner.choice import Choice
from latdist.planner.preferences import Preferences
from latdist.plans import Plan, Product
from latdist.problems.systems.presolve import presolve
from latdist.problems.systems.region import Region
from latdist.problems.systems.standard_form import standard_forms

seeds = st.integers(0, 10**6)


@examples(80)
@given(systems(), seeds, st.booleans(), st.sampled_from([2_000, 30_000, 10**8]))
def test_methods_agree_with_the_generating_function(system, seed, tiny_primes, memory):
    expected = expand(*system)
    A, y, upper, weights = shuffled(*system, seed)
    problem = latdist.polytope(A, y, upper=upper, weights=weights)
    counted = set()
    for method in GENERAL_METHODS:
        try:
            plan = plan_of(problem, method=method, tiny_primes=tiny_primes, memory=memory)
        except latdist.InputError as error:
            assert "memory" in str(error) or (weights and method in ("cones", "triangulation"))
            assert method not in ("auto", "sparse")
            continue
        assert plan.memory <= memory
        if plan.seconds < 0.2:
            assert count_of(plan, seed) == expected, method
            counted.add(method)
    assert {"auto", "sparse"} <= counted


class Collector(Choice):
    """Keeps every candidate, not just the best."""

    def __init__(self, preferences):
        super().__init__(preferences, ceiling=1.5)  # whose share pays for a few dozen
        self.candidates = []

    def consider(self, candidate):
        if candidate.seconds < 0.03 and candidate.memory < self.memory:
            self.candidates.append(candidate)


def every_modular_plan(problem, tiny_primes):
    form = presolve(next(standard_forms(Region.of(problem))))
    assert len(form.system.components()) == 1
    choice = Collector(Preferences(memory=10**8, tiny_primes=tiny_primes))
    planner = ModularPlanner(form.system, choice)
    planner.propose_likeliest()
    planner.propose_more()
    return [Plan((each.build(),), (Product(form.factor, ((0, 1),)),)) for each in choice.candidates]


def _cycle(n):
    return [(i, (i + 1) % n) for i in range(n)]


STRUCTURED = {
    "semimagic": latdist.tables(rows=[4] * 4, cols=[4] * 4),
    "two classes": latdist.tables(rows=[5, 5, 3, 2], cols=[3, 3, 3, 2, 2, 2]),
    "long dot": latdist.tables(rows=[54, 54], cols=[27] * 4),
    "binary": latdist.tables(rows=[2, 2, 3, 3, 2], cols=[2] * 6, binary=True),
    "three-way": latdist.tables(margins=[[3, 3], [2, 2, 2], [2, 2, 2]]),
    "regular graphs": latdist.matchings(list(combinations(range(6), 2)), 3, simple=True),
    "multigraphs": latdist.matchings([*combinations(range(5), 2), (0, 0)], 4),
    "hypergraph": latdist.matchings(list(combinations(range(9), 3))[::2]),
    "wheel": latdist.matchings(_cycle(9) + [(i, 9) for i in range(9)]),
    "repeated rows": latdist.permanent([[2, 2, -1, -1, 5, 5, 5]] * 4 + [[3, 3, 7, 7, 1, 1, 1]] * 3),
    "weighted group": latdist.polytope(
        [[2, 1, 3, 0, 4, 2], [1, 0, 1, 0, 1, 0], [0, 1, 1, 0, 2, 2], [0, 1, 0, 1, 1, 1]],
        [19, 5, 9, 8],
    ),
}


@pytest.mark.parametrize(("name", "tiny_primes"), list(product(STRUCTURED, [True, False])))
def test_every_setting_of_the_dial_gives_the_same_count(name, tiny_primes):
    problem = STRUCTURED[name]
    system = (*dense(problem), list(problem.upper), list(problem.weights))
    expected = expand(*system)
    A, y, upper, weights = shuffled(*system, seed=tiny_primes)
    plans = every_modular_plan(latdist.polytope(A, y, upper=upper, weights=weights), tiny_primes)
    assert expected and len({plan.parts[0].engine for plan in plans}) > 1
    for seed, plan in enumerate(plans):
        (part,) = plan.parts
        assert count_of(plan, seed) == expected, part
        if part.engine != "signs":
            terms = Terms(part.system, part.kept, [n for k, n, _ in part.classes for _ in range(k)])
            assert part.points.size == part.point_count
            for patch in part.points.patches:
                assert 8 * terms.machine(patch, part.engine).cell_count <= part.memory


@examples(25)
@given(st.integers(2, 5), st.integers(2, 5), st.integers(1, 4), st.booleans(), seeds)
def test_symmetric_tables_in_any_order(height, width, scale, binary, seed):
    scale = 1 if binary else scale
    rng = random.Random(seed)
    cols = [height * scale // 2 + rng.choice([0, 0, 0, 1]) for _ in range(width)]
    rows = [sum(cols) // height + (row < sum(cols) % height) for row in range(height)]
    problem = latdist.tables(rows=rows, cols=cols, binary=binary)
    A, y, upper, _ = shuffled(*dense(problem), list(problem.upper), None, seed)
    expected = count_of(plan_of(problem, method="sparse"), seed)
    for method in ("modular", "ring", "histogram"):
        assert (
            count_of(plan_of(latdist.polytope(A, y, upper=upper), method=method), seed) == expected
        )


@examples(15)
@given(st.integers(0, 10), st.sampled_from([1, 3, 10**6, 10**30]), seeds)
def test_signed_permanents(size, limit, seed):
    rng = random.Random(seed)
    matrix = [[rng.randint(-limit, limit) for _ in range(size)] for _ in range(size)]
    for method in ("auto", "ring", "modular"):
        assert count_of(plan_of(latdist.permanent(matrix), method=method), seed) == ryser(matrix)


@pytest.mark.real_planning
@pytest.mark.parametrize("method", CHOICES)
@pytest.mark.parametrize("chunks", [1, 2, LANES + 1, 500])
def test_any_chunking_gives_the_same_count(method, chunks):
    problem, count = latdist.tables(rows=[10, 62, 13, 11, 39], cols=[65, 25, 45]), 239382173
    if method == "triangulation":  # for which that table has too many and too large simplices
        problem, count = latdist.tables(rows=[10] * 4, cols=[10] * 4), 5045326
    assert latdist.count(problem, method=method, chunks=chunks, workers=0) == count


def test_halving_takes_bounds_weights_and_a_y_beyond_64_bits():
    n = 10**30
    assert latdist.count([[1, 2, 3]], [n], method="halving") == ((n + 3) ** 2 + 6) // 12
    assert (
        latdist.count([[1, 1, 1]], [3 * n], upper=2 * n, method="halving") == 3 * n * n + 3 * n + 1
    )
    assert (
        latdist.count([[1, 1]], [1000], weights=[2, -3], method="halving")
        == (2**1001 + 3**1001) // 5
    )


def test_the_sparse_method_finishes_in_very_little_memory():
    problem = latdist.tables(rows=[5, 3, 4, 4], cols=[4, 6, 3, 3])
    assert count_of(plan_of(problem, method="sparse", memory=1000)) == expand(*dense(problem))
