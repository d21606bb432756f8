"""Samples are valid, and a chi-square test finds them as likely as their weights say."""

import json
from collections import Counter
from itertools import pairwise
from math import prod

import numpy as np
import pytest
from oracles import grid, independent_sets, queens
from processes import run
from scipy.stats import chisquare

import latdist
from latdist.methods import METHODS
from latdist.problems.points.chance import Chance
from latdist.problems.problem import build_problem
from latdist.questions.points import sampling
from latdist.questions.points.choosing import Chooser

LEVEL = 1e-3
SKEWED = latdist.polytope([[7, -9, 2], [3, 4, -5]], [12, 6], relations="<=", upper=[4, 3, 3])
WEIGHTED = latdist.polytope([[1, 2, 1, 0]], [4], upper=[4, 2, 4, 2], weights=[2, 3, 1, 2])
BINARY = latdist.tables(rows=[3, 2, 2, 1], cols=[2, 2, 2, 1, 1], binary=True)
TABLE = latdist.tables(rows=[4, 2, 2], cols=[3, 3, 1, 1])
CASES = {
    "rejection": [
        SKEWED,
        latdist.polytope([[1, 1]], [10**30 + 4], lower=[10**30, 0], relations="<="),
    ],
    "histogram": [
        BINARY,
        TABLE,
        latdist.graphs([3, 2, 2, 2, 2, 1]),
        latdist.graphs([3, 3, 2, 2, 2], multi=True),
    ],
    "sparse": [SKEWED, WEIGHTED, TABLE, independent_sets(grid(3, 3), 9)],
    "branching": [SKEWED, queens(7)],
    "bisection": [SKEWED, WEIGHTED],
}


def only(way, monkeypatch):
    monkeypatch.setattr(Chooser, "_methods", [METHODS[way]] if way in METHODS else [])
    if way != "rejection":
        monkeypatch.setattr(sampling, "propose_rejection", lambda *_: None)
    if way != "bisection":
        monkeypatch.delattr(sampling, "narrowed")


def p_value(problem, sample):
    points = list(latdist.points(problem))
    weights = [prod(map(pow, problem.weights, x)) if problem is WEIGHTED else 1 for x in points]
    seen = Counter(sample)
    assert seen.keys() <= set(points) and len(points) > 10
    expected = [len(sample) * weight / sum(weights) for weight in weights]
    return chisquare([seen[x] for x in points], expected).pvalue


@pytest.mark.parametrize(
    ("way", "problem"),
    [(way, each) for way, problems in CASES.items() for each in problems],
    ids=str,
)
def test_every_way_is_fair_and_independent(way, problem, monkeypatch):
    only(way, monkeypatch)
    sample = latdist.sample(problem, 8000, seed=1)
    assert p_value(problem, sample) > LEVEL
    # Neighbours agree as seldom as any two do.
    chance = sum(n * n for n in Counter(sample).values()) / len(sample)
    assert abs(sum(a == b for a, b in pairwise(sample)) - chance) < 4 * chance**0.5


@pytest.mark.parametrize(("way", "problem"), [("histogram", BINARY), ("sparse", SKEWED)])
def test_that_test_catches_a_sampler_that_ignores_the_counts(way, problem, monkeypatch):
    only(way, monkeypatch)
    among = Chance.among
    monkeypatch.setattr(
        Chance, "among", lambda self, g, w, wanted: among(self, g, w * 0 + 1, wanted)
    )
    assert p_value(problem, latdist.sample(problem, 8000, seed=1)) < LEVEL**3


@pytest.mark.parametrize("way", ["histogram", "sparse"])
def test_layers_on_disk_and_in_several_blocks(way, monkeypatch):
    only(way, monkeypatch)
    monkeypatch.setattr("latdist.methods.sweep.sparse.table.LEAST_STATES", 34)
    monkeypatch.setattr("latdist.methods.sweep.histogram.stepper.LEAST_STATES", 4)
    assert p_value(BINARY, latdist.sample(BINARY, 4000, seed=2, memory=1000)) > LEVEL


def test_weights_of_any_size_are_shared_fairly():
    weights, groups = np.array([10**40, 5, 3 * 10**40, 7], object), np.array([0, 1, 0, 2])
    chosen = Counter(Chance(0).among(groups, weights, np.array([0] * 4000 + [2])).tolist())
    assert chosen[3] == 1 and chisquare([chosen[0], chosen[2]], [1000, 3000]).pvalue > LEVEL


def test_large_problems_give_valid_points_and_the_seed_decides():
    rows, cols = [9, 8, 8, 6, 5, 5, 3, 2, 2, 1], [7, 7, 6, 5, 5, 4, 4, 3, 3, 2, 2, 1]
    for problem in (
        latdist.tables(rows=rows, cols=cols, binary=True),
        latdist.tables(rows=[10**9] * 3, cols=[10**9] * 3),
        latdist.graphs([4, 3, 2] * 8),
        latdist.polytope([[12223, 12224, 36674, 61119, 85569]], [89643482 * 1000]),
        latdist.matchings(grid(10, 10)),
    ):
        plain = build_problem(problem.variables, problem.constraints, problem.lower, problem.upper)
        sample = latdist.sample(plain, 20, seed=5)
        assert len(set(sample)) == 20 and min(map(min, sample)) >= 0
        assert all(
            sum(a * x[v] for v, a in row.entries) == row.y
            for x in sample
            for row in problem.constraints
        )
    assert sample == latdist.sample(plain, 20, seed=5) != latdist.sample(plain, 20, seed=6)


@pytest.mark.parametrize(
    ("problem", "count", "options", "message"),
    [
        (latdist.polytope([[3, 5]], [7]), 1, {}, "nothing to sample"),
        (latdist.polytope([[6, 10, 15]], [29]), 1, {}, "nothing to sample"),
        (latdist.graphs([3, 3, 3, 1, 1, 1][:4]), 1, {}, "nothing to sample"),
        (latdist.polytope([[1, 1]], [3], weights=[1, -2]), 1, {}, "x2 has a negative weight"),
        (latdist.polytope([[1, 0]], [3]), 1, {}, "unbounded"),
        (TABLE, -1, {}, "size of the sample"),
        (TABLE, 10**12, {}, "limited"),
        (TABLE, 1, {"seed": "x"}, "seed"),
        (TABLE, 1, {"checkpoint": "job"}, "only applies to a count"),
    ],
)
def test_refusals(problem, count, options, message):
    with pytest.raises(latdist.InputError, match=message):
        latdist.sample(problem, count, **options)


def test_the_command_gives_the_functions_sample():
    printed = run("graphs", "--degrees", "3,2,2,2,2,1", "--sample", 5, "--seed", 7).stdout
    sample = latdist.sample(latdist.graphs([3, 2, 2, 2, 2, 1]), 5, seed=7)
    assert printed.splitlines() == list(map(json.dumps, sample))
    assert run("graphs", "--degrees", "1,1", "--seed", 7).returncode == 2
