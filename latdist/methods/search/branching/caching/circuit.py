"""A recorded search as a circuit of sums and products, from which a rank picks out one point.

A node is the sum of its two branches, and a branch the product of its settled variables and its
components. Ranks go down the circuit together, so each node is visited once for all of them. With
weights, a point has as many ranks as its weight, which must not be negative.
"""

import heapq
from bisect import bisect_right
from collections.abc import Iterator
from itertools import accumulate
from math import prod
from typing import NamedTuple

import numpy as np

from latdist.jit.words import WORD_LIMIT
from latdist.methods.search.branching.caching.kernels import layout as at
from latdist.methods.search.branching.caching.polynomials import Polynomial, polynomial_at
from latdist.methods.search.branching.caching.search import Search


class _Flow(NamedTuple):
    """Some of the wanted points, on their way through one part of the circuit."""

    places: np.ndarray
    """Their rows in the result."""
    exponent: int
    """What this part must add to the carried rows."""
    ranks: np.ndarray


class Conjunction(NamedTuple):
    value: Polynomial
    node: int = at.NO_BRANCH
    """If it is a single component."""
    factors: "tuple[Conjunction, Conjunction] | None" = None


class Branch(NamedTuple):
    settled: np.ndarray
    """A row (column, lower, upper) for each variable."""
    ways: int
    exponent: int
    """The settled variables make the monomial ways · q^exponent."""
    components: Conjunction


class Circuit:
    def __init__(self, search: Search) -> None:
        """The search must be recorded and done."""
        self._network, self._words = search.network, search.arrays[at.CIRCUIT_LIMIT]
        self._columns, self.root = np.array(search.network.columns), search.frames()[0][at.RECORD]
        allows = search.network.carried.allows
        self.totals = {e: ways for e, ways in search.polynomial.items() if allows(e)}
        self.total = sum(self.totals.values())

    def points(self, ranks: np.ndarray) -> np.ndarray:
        """For ranks below `total`."""
        points = np.zeros((len(ranks), len(self._columns)), np.int64)
        waiting: dict[int, list[_Flow]] = {}
        heap: list[int] = []
        flows = _dealt(_Flow(np.arange(len(ranks)), 0, ranks), self.totals)
        branches = [(self.branch(self.root), [own._replace(exponent=e) for e, own in flows])]
        while True:
            for branch, own in branches:
                for node, flow in self._descend(branch, own, points):
                    if node not in waiting:
                        heapq.heappush(heap, -node)  # a node is written after those below it
                    waiting.setdefault(node, []).append(flow)
            if not heap:
                return points
            node = -heapq.heappop(heap)
            branches = self._branches(node, _joined(waiting.pop(node)))

    def _branches(self, node: int, flows: list[_Flow]) -> list[tuple[Branch, list[_Flow]]]:
        halves = [(half, list[_Flow]()) for half in self.halves(node)]
        for flow in flows:
            sizes = {
                k: half.ways * half.components.value.get(flow.exponent - half.exponent, 0)
                for k, (half, _) in enumerate(halves)
            }
            for k, own in _dealt(flow, sizes):
                halves[k][1].append(own)
        return halves

    def halves(self, node: int) -> list[Branch]:
        records = self._words[node : node + at.NODE_WORDS].tolist()
        return [self.branch(each) for each in records if each != at.NO_BRANCH]

    def branch(self, record: int) -> Branch:
        words, network = self._words, self._network
        start = record + at.BRANCH_WORDS
        end = start + 3 * words.data[record + at.SETTLED]
        settled = words[start:end].reshape(-1, 3).copy()
        settled[:, 0] = self._columns[settled[:, 0]]
        ways, exponent = 1, 0
        for column, lower, upper in settled.tolist():
            ways *= (upper - lower + 1) * network.ranged.system.columns[column].weight ** lower
            exponent += (network.carried.rows and network.carried.exponent(column, lower)) or 0
        nodes = words.data[end : end + words.data[record + at.COMPONENTS]]
        return Branch(settled, ways, exponent, self._product(list(nodes)))

    def _product(self, nodes: list[int]) -> Conjunction:
        """As a balanced tree, which keeps the polynomials and the ranks short."""
        if not nodes:
            return Conjunction({0: 1})
        if len(nodes) == 1:
            return Conjunction(polynomial_at(self._words.data, nodes[0] + at.NODE_WORDS), nodes[0])
        factors = self._product(nodes[: len(nodes) // 2]), self._product(nodes[len(nodes) // 2 :])
        value: Polynomial = {}
        is_too_high = self._network.carried.is_too_high
        for first, a in factors[0].value.items():
            for second, b in factors[1].value.items():
                if not is_too_high(exponent := first + second):
                    value[exponent] = value.get(exponent, 0) + a * b
        return Conjunction(value, factors=factors)

    def _descend(
        self, branch: Branch, flows: list[_Flow], points: np.ndarray
    ) -> Iterator[tuple[int, _Flow]]:
        """Fill in the settled variables, and pass the rest of the ranks on to the components."""
        columns, lower, _ = branch.settled.T
        sides = [(c, high - low + 1) for c, low, high in branch.settled.tolist() if low < high]
        onward = []
        for places, exponent, ranks in flows:
            ranks, own = _divided(ranks, branch.ways)
            points[places[:, None], columns] = lower
            for group, size in _in_words(sides):
                own, digits = _divided(own, size)
                for column, side in group:
                    digits, offsets = np.divmod(digits, side)
                    points[places, column] += offsets
            onward.append(_Flow(places, exponent - branch.exponent, ranks))
        return _factored(branch.components, onward)


def _factored(product: Conjunction, flows: list[_Flow]) -> Iterator[tuple[int, _Flow]]:
    if product.factors is None:
        yield from ((product.node, flow) for flow in flows if product.node != at.NO_BRANCH)
        return
    (first, second), shares = product.factors, (list[_Flow](), list[_Flow]())
    for flow in flows:
        sizes = {e: a * second.value.get(flow.exponent - e, 0) for e, a in first.value.items()}
        for exponent, (places, _, ranks) in _dealt(flow, sizes):
            rest, own = _divided(ranks, first.value[exponent])
            shares[0].append(_Flow(places, exponent, own))
            shares[1].append(_Flow(places, flow.exponent - exponent, rest))
    for factor, share in zip(product.factors, shares):
        yield from _factored(factor, _joined(share))


def _dealt(flow: _Flow, sizes: dict[int, int]) -> Iterator[tuple[int, _Flow]]:
    """Among consecutive ranges of these sizes, each of which has its ranks start at 0."""
    keys = [key for key, size in sizes.items() if size]
    if len(keys) == 1:
        yield keys[0], flow
        return
    starts = [0, *accumulate(map(sizes.__getitem__, keys[:-1]))]
    if flow.ranks.dtype == object:
        numbers = np.array([bisect_right(starts, rank) for rank in flow.ranks.tolist()])
    else:
        numbers = np.searchsorted([s for s in starts if s < WORD_LIMIT], flow.ranks, "right")
    for number in np.flatnonzero(np.bincount(numbers)).tolist():
        own = numbers == number
        ranks = flow.ranks[own] - starts[number - 1]
        yield keys[number - 1], _Flow(flow.places[own], flow.exponent, ranks)


def _divided(ranks: np.ndarray, divisor: int) -> tuple[np.ndarray, np.ndarray]:
    """Quotients and remainders. Ranks in words are below 2^62, so no larger divisor differs."""
    if ranks.dtype != object:
        return np.divmod(ranks, min(divisor, WORD_LIMIT))
    if divisor == 1:
        return _narrowed(ranks), np.zeros(len(ranks), np.int64)
    return _narrowed(ranks // divisor), _narrowed(ranks % divisor)


def _narrowed(ranks: np.ndarray) -> np.ndarray:
    return ranks.astype(np.int64) if ranks.max() < WORD_LIMIT else ranks


def _in_words(sides: list[tuple[int, int]]) -> Iterator[tuple[list[tuple[int, int]], int]]:
    """Runs of (column, side) with their products, each of which is below 2^62."""
    group: list[tuple[int, int]] = []
    bits = 0
    for column, side in sides:
        if (bits := bits + side.bit_length()) > 62:
            yield group, prod(each for _, each in group)
            group, bits = [], side.bit_length()
        group.append((column, side))
    if group:
        yield group, prod(each for _, each in group)


def _joined(flows: list[_Flow]) -> list[_Flow]:
    """One flow for each exponent."""
    groups: dict[int, list[_Flow]] = {}
    for flow in flows:
        groups.setdefault(flow.exponent, []).append(flow)
    return [
        _Flow(np.concatenate([f.places for f in own]), e, np.concatenate([f.ranks for f in own]))
        if len(own) > 1
        else own[0]
        for e, own in groups.items()
    ]
