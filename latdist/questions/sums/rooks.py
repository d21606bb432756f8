"""Perfect matchings where nearly all pairs are edges of one weight c, by rook numbers.

Write the weights as c·J + B, and let r_k be the weight of B's matchings of size k. Then

    permanent of m × n = Σ r_k · c^(m − k) · (n − k)! / (n − m)!,    m ≤ n

and for a graph on 2m vertices the last factor is (2(m − k) − 1)!!. The r_k are a distribution by
size, over B's few edges.
"""

from collections import Counter
from math import comb, perm, prod
from typing import NamedTuple

from latdist.problems.problem import Constraint, Problem, build_problem

_LEAST_ROWS, _LEAST_SHARE = 20, 0.6  # of the pairs, that have the common weight


class Rooks(NamedTuple):
    board: Problem
    """B's matchings."""
    coefficients: tuple[int, ...]
    """Of each r_k."""


def rooks_of(problem: Problem) -> Rooks | None:
    rows = problem.constraints
    is_dense = len(rows) >= _LEAST_ROWS and problem.variables > 2 * len(rows)
    is_free = is_dense and set(problem.lower) == {0} and set(problem.upper) <= {None, 1}
    if not is_free or any(y != 1 or any(a != 1 for _, a in entries) for entries, y, _ in rows):
        return None
    ends: list[tuple[int, ...]] = [()] * problem.variables
    for number, row in enumerate(rows):
        for variable, _ in row.entries:
            ends[variable] += (number,)
    if set(map(len, ends)) != {2}:
        return None
    weights: Counter[tuple[int, ...]] = Counter()
    for pair, weight in zip(ends, problem.weights):
        weights[pair] += weight
    ((common, _),) = Counter(weights.values()).most_common(1)
    if (shape := _shape(problem, weights)) is None:
        return None
    sides, completions = shape
    pairs = len(sides[0]) * len(sides[1]) if sides[0] != sides[1] else comb(len(rows), 2)
    if not common or sum(weight == common for weight in weights.values()) < _LEAST_SHARE * pairs:
        return None
    every = (
        (min(u, v), max(u, v))
        for u in sides[0]
        for v in sides[1]
        if u < v or sides[0] is not sides[1]
    )
    edges = [pair for pair in every if weights[pair] != common]
    lines: list[list[tuple[int, int]]] = [[] for _ in rows]
    for variable, pair in enumerate(edges):
        for end in pair:
            lines[end].append((variable, 1))
    at_most_one = [Constraint(tuple(line), 1, False) for line in lines]
    board = build_problem(
        len(edges), at_most_one, weights=[weights[pair] - common for pair in edges]
    )
    m = len(completions) - 1
    return Rooks(board, tuple(common ** (m - k) * ways for k, ways in enumerate(completions)))


def _shape(
    problem: Problem, edges: Counter[tuple[int, ...]]
) -> tuple[tuple[list[int], list[int]], list[int]] | None:
    """The two sides, which for a graph are the same list; and the ways to complete k edges."""
    rows, colour = problem.constraints, {0: 0}
    near: list[list[int]] = [[] for _ in rows]
    for u, v in edges:
        near[u].append(v)
        near[v].append(u)
    for u in (queue := [0]):
        queue += (v for v in near[u] if v not in colour and not colour.update({v: 1 - colour[u]}))
    if len(colour) < len(rows):
        return None
    if any(colour[u] == colour[v] for u, v in edges):
        every, m = list(range(len(rows))), len(rows) // 2
        is_perfect = all(row.is_equation for row in rows) and not len(rows) % 2
        return (
            ((every, every), [prod(range(1, 2 * (m - k), 2)) for k in range(m + 1)])
            if is_perfect
            else None
        )
    short, long = sorted(
        ([u for u in colour if colour[u] == side] for side in (0, 1)),
        key=lambda side: (len(side), not rows[side[0]].is_equation),
    )
    m, n = len(short), len(long)
    if not all(rows[u].is_equation for u in short) or (
        m < n and any(rows[u].is_equation for u in long)
    ):
        return None
    return (short, long), [perm(n - k, m - k) for k in range(m + 1)]
