"""The listed points are brute force's, whichever way lists them."""

import json
import random
import subprocess
import tracemalloc
from collections import deque
from itertools import combinations, islice, permutations
from math import inf

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from oracles import all_points, dense, queens, random_polytope
from processes import LATDIST, run
from thoroughness import examples

import latdist
from latdist.methods import CHOICES
from latdist.methods.sweep.sparse import descent
from latdist.problems.problem import build_problem
from latdist.problems.systems import ranged
from latdist.questions.points.choosing import Chooser

seeds = st.integers(0, 10**6)
WAYS = ["auto", "sparse", "branching", "histogram"]


def listed(problem, **options):
    return sorted(latdist.points(problem, **options))


def bare(problem):
    return build_problem(problem.variables, problem.constraints, problem.lower, problem.upper)


@examples(120)
@given(seeds, st.sampled_from(CHOICES))
def test_random_polytopes(seed, method):
    A, y, relations, lower, upper = polytope = random_polytope(random.Random(seed))
    problem = latdist.polytope(A, y, relations=relations, lower=lower, upper=upper)
    assert listed(problem, method=method) == all_points(*polytope)


@examples(60)
@given(seeds)
def test_pruning_at_every_node_loses_no_point(seed):
    A, y, relations, lower, upper = polytope = random_polytope(random.Random(seed))
    problem = latdist.polytope(A, y, relations=relations, lower=lower, upper=upper)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(ranged, "_TINY_BOX", inf)
        patch.setattr(descent, "_LEAST_PATIENCE", -inf)
        assert listed(problem) == all_points(*polytope)


@examples(40)
@given(seeds, st.sampled_from([3, 10**6, 10**25]), st.sampled_from(["reduced", "bisection"]))
def test_changes_of_coordinates_are_undone(seed, size, way):
    rng = random.Random(seed)
    A, y, relations, lower, upper = polytope = random_polytope(rng)
    n = len(lower)
    inverse, matrix = np.eye(n, dtype=object), np.eye(n, dtype=object)  # x = matrix · t
    for _ in range(2 * (n > 1)):
        (i, j), factor = rng.sample(range(n), 2), rng.randint(-size, size)
        matrix[:, i] += factor * matrix[:, j]
        inverse[j] -= factor * inverse[i]
    rows = np.array([*A, *np.eye(n, dtype=int).tolist() * 2], object) @ matrix
    signs = relations + [">="] * n + ["<="] * n
    problem = latdist.polytope(rows.tolist(), y + lower + upper, relations=signs, lower=[None] * n)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(ranged, "_TINY_BOX", 0)
        if way == "bisection":
            patch.setattr(Chooser, "_methods", [])
        assert listed(problem) == sorted(tuple(inverse @ x) for x in all_points(*polytope))


@examples(60)
@given(seeds, st.sampled_from(WAYS), st.booleans())
def test_tables_and_graphs(seed, method, is_binary):
    rng = random.Random(seed)
    values = [0, 1] if is_binary else [0, 0, 1, 2]
    if rng.random() < 0.5:
        width = rng.randint(2, 4)
        cells = [rng.choices(values, k=width) for _ in range(rng.randint(2, 4))]
        problem = latdist.tables(cells, binary=is_binary)
        assert tuple(map(tuple, cells)) in set(latdist.points(problem, method=method))
    else:
        degrees = [rng.randint(0, 3) for _ in range(rng.randint(2, 6))]
        problem = latdist.graphs(degrees, multi=not is_binary)
    A, y = dense(problem)
    points = listed(bare(problem), method=method)
    assert len(set(points)) == len(points) == latdist.count(problem, method="sparse")
    assert all(
        (np.array(A) @ x == y).all() and 0 <= min(x) <= max(x) <= (is_binary or 9) for x in points
    )


@pytest.mark.parametrize("method", WAYS)
def test_each_family_in_its_own_terms(method):
    def every(problem):
        return listed(problem, method=method)

    assert every(latdist.graphs([2, 1, 1, 2])) == [
        ((1, 2), (1, 4), (3, 4)),
        ((1, 3), (1, 4), (2, 4)),
    ]
    assert every(latdist.graphs([2, 2], multi=True)) == [((1, 2), (1, 2))]
    path = [("a", "b"), ("b", "c")]
    assert every(latdist.matchings(path, all=True)) == [(), (("a", "b"),), (("b", "c"),)]
    cube = every(latdist.tables(margins=[[1, 0], [0, 1], [0, 0, 1]]))
    assert cube == [(((0, 0, 0), (0, 0, 1)), ((0, 0, 0), (0, 0, 0)))]
    derangements = [p for p in permutations(range(1, 6)) if all(a != k for k, a in enumerate(p, 1))]
    assert every(latdist.permanent(1 - np.eye(5, dtype=int))) == [
        tuple(enumerate(p, 1)) for p in derangements
    ]
    boards = every(queens(6))
    assert [[c % 6 for c in np.flatnonzero(x)] for x in boards][-1] == [1, 3, 5, 0, 2, 4]
    assert len(boards) == 4


@pytest.mark.parametrize("method", ["sparse", "branching"])
def test_many_batches_hold_each_point_once(method):
    problem = latdist.polytope([[1] * 7, range(7)], [14, 45], relations="<=")
    points = np.array(listed(problem, method=method, memory="300kB"))
    assert len(np.unique(points, axis=0)) == len(points) == latdist.count(problem) > 50_000
    assert points.min() == 0 and points.sum(axis=1).max() == 14 and (points @ range(7)).max() == 45


def test_independent_blocks_multiply_and_one_empty_block_ends_it():
    A = np.kron(np.eye(3, dtype=int), [1, 2])
    assert listed(latdist.polytope(A, [4, 5, 6])) == all_points(
        A, [4, 5, 6], "===", [0] * 6, [6] * 6
    )
    assert not listed(latdist.polytope([[1, 1, 0, 0, 0], [0, 0, 6, 10, 15]], [10**18, 29]))
    many = latdist.polytope([], [], upper=[1] * 3000)
    assert len(set(islice(latdist.points(many), 200))) == 200


@pytest.mark.parametrize(
    "problem",
    [
        latdist.polytope([[1] * 10], [10**40], relations="<="),
        latdist.polytope([[3**63, 5**43, 7**35, 11**29]], [10**48]),
        latdist.polytope([[3**63, 5**43, 7**35, 11**29]], [3 * 10**45]),
        latdist.tables(rows=[10**6] * 5, cols=[10**6] * 5),
        latdist.tables(rows=range(1, 21), cols=[*range(2, 20), 10, 11], binary=True),
        latdist.graphs([5, 4, 3] * 20),
        latdist.matchings(list(combinations(range(12), 3))),
        queens(30),
    ],
    ids=repr,
)
def test_a_vast_list_begins_at_once(problem):
    first = list(islice(latdist.points(bare(problem)), 50))
    assert len(set(first)) == 50
    for entries, y, is_equation in problem.constraints:
        sums = {sum(a * x[v] for v, a in entries) for x in first}
        assert sums == {y} if is_equation else max(sums) <= y


def test_memory_does_not_grow_with_the_output():
    points = latdist.points([[1] * 10], [40], relations="<=")
    next(points)
    peaks = []
    tracemalloc.start()
    for count in (30_000, 120_000):
        deque(islice(points, count), maxlen=0)
        peaks.append(tracemalloc.get_traced_memory()[1])
    tracemalloc.stop()
    assert peaks[1] < 1.5 * peaks[0]


def test_an_unbounded_polyhedron_is_refused_unless_it_has_no_point():
    with pytest.raises(latdist.UnboundedError, match="x3"):
        next(latdist.points([[2, 3, 0]], [5]))
    assert not listed(latdist.polytope([[3, 5, 0]], [7]))


def test_the_command_prints_json_lines_and_ends_quietly_at_a_closed_pipe(write):
    printed = run("tables", "--rows", "1,1", "--cols", "1,1", "--list").stdout
    assert sorted(map(json.loads, printed.splitlines())) == [[[0, 1], [1, 0]], [[1, 0], [0, 1]]]
    printed = run("matchings", write('a "b\n'), "--b", 2, "--list", "--format", "edges").stdout
    assert len(json.loads(printed)) == 2
    model = 'Minimize\nSubject To\n c: NaN + %s" = 1\nBinaries\n NaN %s"\nEnd\n'
    lines = run("count", write(model), "--list").stdout.splitlines()
    assert sorted(map(json.loads, lines), key=str) == [{"NaN": a, '%s"': 1 - a} for a in (0, 1)]

    vast = write(json.dumps({"A": [[1] * 10], "y": [10**5], "relations": "<="}))
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([*LATDIST, "count", vast, "--list"], **streams) as process:
        assert len(json.loads(process.stdout.readline())) == 10
        process.stdout.close()
        assert (process.wait(30), process.stderr.read()) == (0, b"")
