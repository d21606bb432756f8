"""Counts by definition, and the pipeline without a coordinator."""

import operator
import random
from collections import Counter
from contextlib import contextmanager
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise, product
from math import prod

import problems
import pytest
from hypothesis import strategies as st

import latdist
from latdist import merge
from latdist.methods import CHOICES
from latdist.methods.cones import costs, memory, pieces, survey
from latdist.methods.cones.kernels import layout
from latdist.methods.sweep.sparse.part import SparsePart
from latdist.partition import Chunk
from latdist.planner.preferences import Preferences
from latdist.plans import Plan, Product
from latdist.problems.problem import Constraint, build_problem
from latdist.problems.systems.system import Column, System
from latdist.questions.count import plan_count
from latdist.service.folders.validation import plan_fault
from latdist.worker import Worker

GENERAL_METHODS = [method for method in CHOICES if method != "histogram"]
RELATIONS = {"=": operator.eq, "<=": operator.le, ">=": operator.ge}


def all_points(A, y, relations, lower, upper):
    return [
        x
        for x in product(*(range(low, high + 1) for low, high in zip(lower, upper)))
        if all(
            RELATIONS[r](sum(map(operator.mul, row, x)), b) for row, r, b in zip(A, relations, y)
        )
    ]


def brute_force(*polytope):
    return len(all_points(*polytope))


def expand(A, y, upper=None, weights=None):
    """Multiply out the generating function of a nonnegative system with no zero column."""
    series = Counter({tuple(y): 1})
    for index, column in enumerate(zip(*A)):
        most, weight = upper and upper[index], weights[index] if weights else 1
        closing = [r for r, row in enumerate(A) if not any(row[index + 1 :])]
        before, series = series, Counter()
        for need, ways in before.items():
            h = 0
            while min(need) >= 0 and (most is None or h <= most):
                if not any(need[row] for row in closing):
                    series[need] += ways * weight**h
                need, h = tuple(map(operator.sub, need, column)), h + 1
    return series[(0,) * len(y)]


def ryser(matrix):
    n = len(matrix)
    return sum(
        (-1) ** (n - sum(subset)) * prod(sum(map(operator.mul, row, subset)) for row in matrix)
        for subset in product((0, 1), repeat=n)
    )


def dense(problem):
    A = [
        [dict(row.entries).get(v, 0) for v in range(problem.variables)]
        for row in problem.constraints
    ]
    return A, [row.y for row in problem.constraints]


def shuffled(A, y, upper, weights, seed):
    rng = random.Random(seed)
    rows, columns = rng.sample(range(len(A)), len(A)), rng.sample(range(len(A[0])), len(A[0]))

    def by_column(values):
        return values and [values[c] for c in columns]

    return (
        [by_column(A[r]) for r in rows],
        [y[r] for r in rows],
        by_column(upper),
        by_column(weights),
    )


def queens(n):
    return problems.queens(n).problem()


def independent_sets(edges, vertices, seed=0):
    rng = random.Random(seed)
    place = rng.sample(range(vertices), vertices)
    rows = [
        Constraint(tuple(sorted((place[v], 1) for v in edge)), 1, False)
        for edge in rng.sample(edges, len(edges))
    ]
    return build_problem(vertices, rows)


def grid(height, width):
    edges = [(v, v + 1) for v in range(height * width) if (v + 1) % width]
    return edges + [(v, v + width) for v in range((height - 1) * width)]


def altered(plan, **fields):
    return replace(plan, parts=tuple(replace(part, **fields) for part in plan.parts))


def sweep_of(A, y, slack, caps, weights=None, **fields):
    """With no presolve, so that the sweep meets whatever the system holds."""
    columns = tuple(
        Column(tuple((r, a) for r, a in enumerate(column) if a), cap, weight)
        for column, cap, weight in zip(zip(*A), caps, weights or [1] * len(caps))
    )
    fields = {"depth": 0, "memory": 10**8, **fields}
    part = SparsePart(
        system=System(columns, tuple(y)), slack=tuple(slack), unit_seconds=0, **fields
    )
    return Plan((part,), (Product(1, ((0, 1),)),))


def plan_of(problem, **preferences):
    return plan_count(problem, Preferences(**preferences))


def sum_of(plan, seed=0, pieces=4):
    """The whole sum, from ragged chunks added in a random order."""
    assert plan_fault(plan) is None  # or its folder would not open
    rng = random.Random(seed)
    cuts = sorted({0, plan.size, *(rng.randint(0, plan.size) for _ in range(pieces - 1))})
    worker = Worker(plan)
    sums = [worker.partial_sum(Chunk(*pair)) for pair in pairwise(cuts)]
    rng.shuffle(sums)
    return merge.add(sums)


def count_of(plan, seed=0, pieces=4):
    return merge.counts(plan, sum_of(plan, seed, pieces))[0]


@st.composite
def systems(draw, max_rows=4, max_columns=7, max_value=3):
    """(A, y, upper, weights): nonnegative, with no zero column, and usually with a solution."""
    rows = draw(st.integers(1, max_rows))
    column = st.lists(st.sampled_from([0, 0, 1, 1, 1, 2, 3]), min_size=rows, max_size=rows).filter(
        any
    )
    columns = draw(st.lists(column, min_size=2, max_size=max_columns))

    def each(values):
        return st.lists(values, min_size=len(columns), max_size=len(columns))

    A, x = [list(row) for row in zip(*columns)], draw(each(st.integers(0, max_value)))
    y = [sum(map(operator.mul, row, x)) + draw(st.sampled_from([0] * 7 + [1])) for row in A]
    upper = draw(st.none() | each(st.none() | st.integers(1, max_value + 1)))
    weights = draw(st.none() | each(st.sampled_from([1, 1, 2, -1, -3, 0, 10**20])))
    return A, y, upper, weights


def random_polytope(rng):
    n = rng.randint(1, 4)
    lower = [rng.randint(-3, 1) for _ in range(n)]
    upper = [low + rng.randint(0, 5) for low in lower]
    point = [rng.randint(low, high) for low, high in zip(lower, upper)]
    A = [
        [Fraction(rng.randint(-4, 4), rng.choice([1, 1, 1, 2, 3])) for _ in range(n)]
        for _ in range(rng.randint(0, 4))
    ]
    relations = [rng.choice(["<=", "<=", ">=", ">=", "="]) for _ in A]
    room = {
        "=": lambda: rng.choice([0, 0, 0, 1]),
        "<=": lambda: rng.randint(-1, 6),
        ">=": lambda: -rng.randint(-1, 6),
    }
    y = [sum(a * x for a, x in zip(row, point)) + room[r]() for row, r in zip(A, relations)]
    return A, y, relations, lower, upper


def in_other_coordinates(rng, A, y, relations, lower, upper, size=3):
    """The bounds become rows, and x = U t + shift with U unimodular and t free."""
    n = len(lower)
    identity = [[int(i == j) for j in range(n)] for i in range(n)]
    A = [list(row) for row in A + identity + identity]
    y, relations = [*y, *lower, *upper], [*relations, *[">="] * n, *["<="] * n]
    for _ in range(2 * n * (n > 1)):
        (i, j), factor = rng.sample(range(n), 2), rng.randint(-size, size)
        for row in A:
            row[i] += factor * row[j]
    shift = [rng.randint(-9, 9) for _ in range(n)]
    y = [b - sum(a * s for a, s in zip(row, shift)) for row, b in zip(A, y)]
    return latdist.polytope(A, y, relations=relations, lower=[None] * n)


strains = st.fixed_dictionaries(
    {
        "limit": st.sampled_from([layout.WORD_LIMIT, 2**22, 300, 8]),
        "leaf": st.sampled_from([1, 6, 200]),
        "few": st.sampled_from([1, 512]),
        "is_cut": st.booleans(),
    }
)


@contextmanager
def strained(limit=layout.WORD_LIMIT, leaf=200, few=512, is_cut=False):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(memory, "LIMIT", limit)
        patch.setattr(costs, "LEAF_INDEX", leaf)
        patch.setattr(survey, "FEW_BASES", few)
        if is_cut:
            patch.setattr(pieces, "wanted_pieces", lambda seconds: 12)
        yield
