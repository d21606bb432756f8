"""Every sum over the points against brute force, by every route and method that answers it."""

import json
import random
from collections import Counter
from contextlib import contextmanager
from dataclasses import replace
from fractions import Fraction
from itertools import permutations, product
from math import comb, factorial, prod
from operator import mul

import pytest
from hypothesis import assume, given, reject
from hypothesis import strategies as st
from oracles import GENERAL_METHODS, all_points, random_polytope, ryser, sum_of
from thoroughness import examples

import latdist
from latdist.merge import Unfinished
from latdist.methods.search.branching.caching import candidates, search, trials
from latdist.planner.preferences import Preferences
from latdist.plans import Knowledge, Plan
from latdist.problems.hulls import with_facets
from latdist.problems.polynomials import Expression, Objective
from latdist.problems.views import VARIABLES
from latdist.questions import count
from latdist.questions.answers import answer_of, plan_question
from latdist.questions.points import projecting
from latdist.questions.sums import cells, forms, native, planner, relaxation, resolution, rooks
from latdist.questions.sums.digits import digits_of
from latdist.service.asking import Wish, question_of
from latdist.service.encoding import decode, decode_sum, encode, encode_sum

seeds = st.integers(0, 10**6)
COUNTING = [method for method in GENERAL_METHODS if method != "ring"]
SIGNED, POSITIVE = (1, 1, 2, -1, -3, 0, 10**20), (1, 1, 2, 5, 0, 10**20)


def answered(problem, method="auto", verify=False, memory=10**8, **wish):
    """Round by round, with each plan and sum passing through the form that folders have."""
    question, known = question_of(problem, Wish(**wish)), Knowledge()
    while True:
        plan = plan_question(question, Preferences(method, memory, verify=verify, known=known))
        assume(method == "auto" or plan.seconds < 0.2)
        plan = decode(Plan, json.loads(json.dumps(encode(plan))))
        try:
            return answer_of(plan, decode_sum(json.loads(json.dumps(encode_sum(sum_of(plan))))))
        except Unfinished as later:
            known = later.known


@contextmanager
def only(route):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(cells, "ROUND", 6)
        patch.setattr(candidates, "wanted_cubes", lambda trial: 5)
        if route in ("native", "counts"):
            patch.setattr(forms, "_MOST_BITS", -1)
        if route in ("digits", "counts"):
            patch.setattr(native, "_member", lambda *_: None)
        if route == "digits":
            patch.setattr(cells, "plan_round", lambda *_: None)
            patch.setattr(cells, "plan_optimum_round", lambda *_: None)
        yield patch


@contextmanager
def within_reach(method):
    """A forced method may refuse a system. Hypothesis fails a test if it refuses them all."""
    try:
        yield
    except latdist.InputError as error:
        if method in ("auto", "branching", "sparse") or f"the {method} method" not in str(error):
            raise
        reject()


def weighted(rng, choices=(1,)):
    """A problem, and its points with their weights."""
    A, y, relations, lower, upper = polytope = random_polytope(rng)
    weights = [rng.choice(choices) if low >= 0 else 1 for low in lower]
    A, y, relations = [*A, [0] * len(lower)], [*y, 0], [*relations, "="]
    problem = latdist.polytope(A, y, relations=relations, lower=lower, upper=upper, weights=weights)
    points = {x: prod(w**a for w, a in zip(weights, x) if w != 1) for x in all_points(*polytope)}
    return problem, {x: weight for x, weight in points.items() if weight}


def model(rng, choices=(1,)):
    """Sparse rows that fall apart, and perhaps one that joins them all."""
    n = rng.randint(9, 11)
    upper = [rng.choice([1, 1, 1, 1, 2]) for _ in range(n)]
    supports = [{v, *rng.sample(range(v), min(v, rng.randint(1, 2)))} for v in range(1, n)]
    A = [[rng.choice([1, 1, -1, 2]) * (v in own) for v in range(n)] for own in supports]
    A += [[rng.randint(1, 3) for _ in range(n)]] * rng.randint(0, 1)
    point, weights = [rng.randint(0, cap) for cap in upper], rng.choices(choices, k=n)
    y = [sum(map(mul, row, point)) + rng.randint(0, 1) for row in A]
    found = all_points(A, y, ["<="] * len(A), [0] * n, upper)
    problem = latdist.polytope(A, y, relations="<=", upper=upper, weights=weights)
    return problem, {x: w for x in found if (w := prod(map(pow, weights, x)))}


shapes = st.sampled_from([weighted, weighted, model])


def rational(rng):
    return Fraction(rng.randint(-5, 5), rng.choice([1, 1, 1, 2, 3]))


def polynomial(rng, n, degree, terms=3):
    """As text, and as a function."""
    own = [(rational(rng), rng.choices(range(n), k=rng.randint(0, degree))) for _ in range(terms)]
    text = " + ".join("*".join([f"({a})", *(f"x{v + 1}" for v in powers)]) for a, powers in own)
    return text, lambda x: sum(a * prod(x[v] for v in powers) for a, powers in own)


def tally(points, value):
    found = Counter()
    for x, weight in points.items():
        found[value(x)] += weight
    return {key: found[key] for key in sorted(found) if found[key]}


ROUTES = [("native", "branching"), *product(["digits", "counts"], COUNTING)]


@pytest.mark.parametrize(("route", "method"), ROUTES)
@examples(25)
@given(seeds, shapes)
def test_distributions(route, method, seed, shape):
    rng = random.Random(seed)
    shape = shape if method in ("auto", "branching", "sparse") else weighted
    problem, points = shape(rng, rng.choice([(1,), SIGNED]))
    text, value = polynomial(rng, problem.variables, 1, 6)
    with only(route), within_reach(method):
        found = answered(problem, method, seed % 4 == 0, by=text).value
        assert list(found.items()) == list(tally(points, value).items())


@pytest.mark.parametrize(("route", "method"), ROUTES)
@examples(20)
@given(seeds, shapes)
def test_optima_and_questions_about_the_best_points(route, method, seed, shape):
    rng = random.Random(seed)
    problem, points = (shape if method in ("auto", "branching", "sparse") else weighted)(rng)
    costs, constant = [rational(rng) for _ in range(problem.variables)], rational(rng)
    objective = Objective(Expression.linear(enumerate(costs), constant), rng.random() < 0.5)
    problem = replace(problem, objective=objective)
    values = {x: sum(map(mul, costs, x)) + constant for x in points}
    optimum = (max if objective.is_maximised else min)(values.values(), default=None)
    best = [x for x in points if values[x] == optimum]
    with only(route) as patch, within_reach(method):
        patch.setattr(relaxation, "MOST_CELLS", rng.choice([0, 10**6, 10**6]))
        patch.setattr(relaxation, "MOST_DENOMINATOR", rng.choice([0, 10**6, 10**6]))
        answer = answered(problem, method, seed % 4 == 0, optimal=True)
        assert (answer.value, answer.optimum) == (len(best), optimum)
        answer = answered(problem, method, optimal=True, sum="x1^2")
        assert (answer.value, answer.optimum) == (sum(x[0] ** 2 for x in best), optimum)
    assert sorted(latdist.points(problem, optimal=True)) == best
    assert not best or set(latdist.sample(problem, 9, optimal=True)) <= set(best)


@pytest.mark.parametrize(
    ("route", "method"),
    [*product(["native"], ["branching", "sparse"]), *product(["counts"], COUNTING)],
)
@examples(30)
@given(seeds, shapes)
def test_means(route, method, seed, shape):
    rng = random.Random(seed)
    shape = shape if method in ("auto", "branching", "sparse") else weighted
    problem, points = shape(rng, rng.choice([(1,), POSITIVE, SIGNED]))
    with only(route), within_reach(method):
        if not (total := sum(points.values())):
            with pytest.raises(latdist.InputError, match="no means"):
                answered(problem, mean=True)
            return
        sums = (sum(x[v] * w for x, w in points.items()) for v in range(problem.variables))
        found = answered(problem, method, seed % 4 == 0, mean=True).value
        assert found == tuple(Fraction(each, total) for each in sums)


@examples(60)
@given(seeds, st.booleans())
def test_a_tables_means_by_histograms(seed, is_binary):
    rng = random.Random(seed)
    height, width = rng.randint(2, 3 + is_binary), rng.randint(2, 4 + is_binary)
    table = [[rng.randint(0, 2 - is_binary) for _ in range(width)] for _ in range(height)]
    problem = latdist.tables(
        rows=list(map(sum, table)), cols=list(map(sum, zip(*table))), binary=is_binary
    )
    points = [sum(each, ()) for each in latdist.points(problem)]
    found = answered(problem, "histogram", seed % 2 == 0, mean=True).value
    assert found == tuple(Fraction(sum(each), len(points)) for each in zip(*points))


@pytest.mark.parametrize("method", GENERAL_METHODS)
@examples(25)
@given(seeds)
def test_polynomial_sums(method, seed):
    rng = random.Random(seed)
    problem, points = weighted(rng, rng.choice([(1,), SIGNED]))
    degree, terms = (1, 2) if method == "ring" else rng.choice([(3, 3), (1, 9)])
    text, value = polynomial(rng, problem.variables, degree, terms)
    with within_reach(method):
        found = answered(problem, method, seed % 4 == 0, sum=text).value
        assert found == sum(value(x) * weight for x, weight in points.items())


@pytest.mark.parametrize(("route", "method"), [("native", "branching"), ("counts", "auto")])
@examples(60)
@given(seeds, shapes)
def test_projections(route, method, seed, shape):
    rng = random.Random(seed)
    problem, points = shape(rng)
    kept = rng.sample(range(problem.variables), rng.randint(1, min(4, problem.variables)))
    names, shadow = [f"x{v + 1}" for v in kept], {tuple(x[v] for v in kept) for x in points}
    with only(route) as patch:
        assert answered(problem, method, seed % 4 == 0, project=names).value == len(shadow)
        if route == "counts":
            patch.setattr(projecting, "eligible", lambda *_: [])
        assert sorted(latdist.points(problem, project=names)) == sorted(shadow)


@examples(40)
@given(seeds)
def test_the_search_sums_with_unfinished_trials_and_tiny_circuits(seed):
    rng = random.Random(seed)
    problem, points = model(rng)
    problem = replace(problem, objective=Objective(Expression.linear([(0, 2), (3, -1), (5, 1)])))
    values = tally(points, lambda x: 2 * x[0] - x[3] + x[5])
    with only("native") as patch:
        patch.setattr(search, "_FIRST_WORDS", 40)
        patch.setattr(search, "_CIRCUIT_SHARE", 0)
        patch.setattr(trials, "_FIRST_SECONDS", 1e-7)
        patch.setattr(candidates.efforts, "allowance", lambda *_: 0)
        assert answered(problem, "branching", by="objective").value == values
        assert answered(problem, "branching", optimal=True).value == values[min(values)]
        assert answered(problem, "branching", mean=True).value == tuple(
            Fraction(sum(each), len(points)) for each in zip(*points)
        )
        found = answered(problem, "branching", project="x1,x4,x6,x9").value
        assert found == len({(x[0], x[3], x[5], x[8]) for x in points})


@examples(60)
@given(seeds)
def test_the_interior_is_ehrharts_function_at_minus_one(seed):
    problem, _ = weighted(random.Random(seed))
    function = latdist.ehrhart(problem)
    inside = list(latdist.points(problem, interior=True))
    assert latdist.count(problem, interior=True) == len(inside) == abs(function(-1))


@examples(40)
@given(seeds)
def test_sums_as_functions_of_the_dilation(seed):
    rng = random.Random(seed)
    n = rng.randint(1, 3)
    lower = [rng.randint(-2, 1) for _ in range(n)]
    upper, A = [low + rng.randint(0, 2) for low in lower], [[rng.randint(-2, 2) for _ in lower]]
    y, relations = [rational(rng)], [rng.choice(["<=", "<=", "="])]
    problem = latdist.polytope(A, y, relations=relations, lower=lower, upper=upper)
    text, value = polynomial(rng, n, 2)
    expected = {
        t: sum(
            map(
                value,
                all_points(A, [t * y[0]], relations, *([t * a for a in e] for e in (lower, upper))),
            )
        )
        for t in range(1, 8)
    }
    assert latdist.ehrhart(problem, sum=text, values=range(1, 8)) == expected
    function = latdist.ehrhart(problem, sum=text)
    assert {t: function(t) for t in expected} == expected
    for t in expected:
        own = function.coefficients[t % function.period]
        assert sum(a * t**k for k, a in enumerate(own)) == expected[t]


@examples(40)
@given(seeds, st.booleans())
def test_integrals_by_simplices_by_cones_and_by_volumes(seed, is_hull):
    rng = random.Random(seed)
    n, size = rng.randint(1, 3), rng.choice([1, 1, 10**25 + 1])
    points = [[size * rational(rng) + 1 for _ in range(n)] for _ in range(rng.randint(1, 6))]
    problem = with_facets(latdist.hull(points)) if is_hull else weighted(rng)[0]
    text, _ = polynomial(rng, problem.variables, 3)
    found = {
        latdist.integrate(problem, text, method=m, verify=seed % 2)
        for m in ("cones", "triangulation")
    }
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(planner, "one_pass", lambda *_: None)
        assert found == {latdist.integrate(problem, text)}


@examples(40)
@given(seeds)
def test_integrals_over_boxes(seed):
    rng = random.Random(seed)
    lower = [rational(rng) for _ in range(rng.randint(1, 4))]
    upper, powers = [a + abs(rational(rng)) + 1 for a in lower], [rng.randint(0, 4) for _ in lower]
    box = latdist.hull(list(product(*zip(lower, upper))))
    text = "-3/7*" + "*".join(f"x{v}^{k}" for v, k in enumerate(powers, 1))
    sides = ((b ** (k + 1) - a ** (k + 1)) / (k + 1) for a, b, k in zip(lower, upper, powers))
    expected = Fraction(-3, 7) * prod(sides)
    assert latdist.integrate(box, text) == expected
    assert latdist.integrate(with_facets(box), text, method="cones", chunks=3) == expected


def test_integrals_with_too_many_vertices_or_divisors_go_by_volumes():
    half_cube = latdist.polytope([[1] * 20], [10], relations="<=", upper=1)
    assert latdist.integrate(half_cube, "x1 - x2 + 3") == Fraction(3, 2)
    simplex = latdist.polytope([[1] * 10], [1], relations="<=")
    text = "*".join(f"x{v}^4" for v in range(1, 11))
    assert latdist.integrate(simplex, text) == Fraction(24**10, factorial(50))


def test_dirichlets_integral_on_a_flat_simplex():
    simplex = latdist.polytope([[1, 1, 1, 1]], [1])
    expected = Fraction(factorial(3) * factorial(2) * factorial(5), factorial(13))
    assert latdist.integrate(simplex, "x1^3 * x2^2 * x4^5") == expected
    assert latdist.integrate(latdist.polytope([[2, 2]], [1]), "x1") == Fraction(1, 8)


@given(st.integers(2, 70), st.lists(st.sampled_from([-1, 0, 1]), max_size=9), st.booleans())
def test_digits_at_the_ends_of_their_range(bits, signs, is_small):
    digits = [sign * (1 if is_small else (1 << bits - 1) - 1) for sign in signs]
    number = sum(digit << bits * place for place, digit in enumerate(digits))
    assert dict(digits_of(number, bits)) == {k: digit for k, digit in enumerate(digits) if digit}


@examples(60)
@given(seeds)
def test_permanents_by_rook_numbers(seed):
    rng = random.Random(seed)
    m, n = sorted((rng.randint(5, 6), rng.randint(5, 7)))
    common = rng.choice([1, 1, -2, Fraction(1, 2)])
    matrix = [[common] * n for _ in range(m)]
    for _ in range(rng.randint(0, 6)):
        matrix[rng.randrange(m)][rng.randrange(n)] = rng.choice([0, 0, 3, -1])
    expected = sum(prod(map(list.__getitem__, matrix, p)) for p in permutations(range(n), m))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(count, "_LEAST_ROOK_EDGES", 0)
        patch.setattr(rooks, "_LEAST_ROWS", 0)
        problem = latdist.permanent(matrix if seed % 2 else list(zip(*matrix)))
        assert latdist.count(problem) == expected
        assert m < n or ryser(matrix) == expected


def test_sixty_derangements_and_a_graph_that_is_nearly_complete():
    matrix = [[int(i != j) for j in range(60)] for i in range(60)]
    expected = sum((-1) ** k * factorial(60) // factorial(k) for k in range(61))
    assert latdist.count(latdist.permanent(matrix), verify=True) == expected
    party = [(u, v) for u in range(60) for v in range(u) if u // 2 != v // 2]
    expected = sum((-1) ** k * comb(30, k) * prod(range(1, 60 - 2 * k, 2)) for k in range(31))
    assert latdist.count(latdist.matchings(party)) == expected


def test_the_best_points_of_an_unbounded_model(write):
    def read(objective, row="3 x + 5 y >= 31"):
        return latdist.read(write(f"{objective}\nSubject To\n {row}\nGenerals\n x y\nEnd"))

    assert latdist.distribution(read("Minimize\n x + y"), "objective", optimal=True) == {7: 3}
    with pytest.raises(latdist.UnboundedError, match="no optimum"):
        latdist.count(read("Maximize\n x + y"), optimal=True)
    with pytest.raises(latdist.UnboundedError):
        latdist.count(read("Minimize\n x"), optimal=True)


@examples(40)
@given(seeds, st.booleans())
def test_means_of_variables_that_are_alike(seed, is_graph):
    rng = random.Random(seed)
    if is_graph:
        problem = latdist.graphs(rng.choices([1, 2, 2, 3], k=3) * 2)
    else:  # rows that differ only in their slack, and variables only in their bounds
        rows = [[int(v // 2 == k) for v in range(6)] for k in range(3)]
        lower, y = rng.choices([0, 0, 1], k=6), [4, 4, 4, *rng.choices([0, 3], k=3), 10]
        relations, upper = [*["<="] * 3, *[">="] * 3, "<="], [low + 2 for low in lower]
        problem = latdist.polytope(
            [*rows, *rows, [1] * 6], y, relations=relations, lower=lower, upper=upper
        )
    points = list(latdist.points(replace(problem, view=VARIABLES)))
    assume(points)
    with only("counts"):
        found = answered(problem, mean=True).value
    assert found == tuple(Fraction(sum(each), len(points)) for each in zip(*points))


@examples(150)
@given(seeds)
def test_resolution_keeps_the_projection(seed):
    rng, n = random.Random(seed), 9
    lower = rng.choices([0, 0, -1, 3], k=n)
    upper, A, y = [low + rng.choice([1] * 7 + [2]) for low in lower], [], []
    for _ in range(rng.randint(4, 22)):
        own = rng.sample(range(n), rng.choice([2, 3, 3, 3, 4]))
        A.append([rng.choice([1, -1, 1, -1, 2]) * (v in own) for v in range(n)])
        y.append(sum(max(a * low, a * high) for a, low, high in zip(A[-1], lower, upper)))
        y[-1] -= rng.choice([1] * 9 + [2])
    relations = rng.choices(["<="] * 30 + ["="], k=len(A))
    kept = sorted(rng.sample(range(n), rng.randint(1, 5)))
    shadow = {tuple(x[v] for v in kept) for x in all_points(A, y, relations, lower, upper)}
    problem = latdist.polytope(A, y, relations=relations, lower=lower, upper=upper)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(resolution, "_MOST_GROWTH", rng.choice([-1, 16]))
        assert sorted(latdist.points(problem, project=[f"x{v + 1}" for v in kept])) == sorted(
            shadow
        )
        assert latdist.count(problem, project=[f"x{v + 1}" for v in kept]) == len(shadow)
