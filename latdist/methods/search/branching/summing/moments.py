"""Every variable's sum, by reverse-mode differentiation of a circuit:

    Σ x_l = Σ over the branches that settle x_l  (its mean there) · (the weight through the branch)

A node's *adjoint* has, for each exponent that it may contribute, the weight of the ways to complete
it to a point. No weight may be negative, as the search drops a branch whose value is 0.

Cost: one visit to each node, in Python.
"""

import heapq
from collections import Counter

from latdist.methods.search.branching.caching.circuit import Branch, Circuit, Conjunction
from latdist.methods.search.branching.caching.kernels.layout import NO_BRANCH
from latdist.methods.search.branching.caching.polynomials import Polynomial
from latdist.support import pacing


def moments(circuit: Circuit) -> Counter[int]:
    """The count under −1, and each column's sum under its number."""
    sums, pacer = Counter({-1: circuit.total}), pacing.current()
    adjoints: dict[int, Counter[int]] = {}
    heap: list[int] = []

    def pass_down(product: Conjunction, adjoint: Polynomial) -> None:
        if product.factors:
            for own, other in (product.factors, product.factors[::-1]):
                terms = other.value.items()
                pass_down(
                    own, {e: sum([b * adjoint.get(e + f, 0) for f, b in terms]) for e in own.value}
                )
        elif product.node != NO_BRANCH:
            if product.node not in adjoints:
                heapq.heappush(heap, -product.node)  # a node is written after those below it
                adjoints[product.node] = Counter()
            adjoints[product.node].update(adjoint)

    def visit(branch: Branch, adjoint: Polynomial) -> None:
        below = branch.components.value
        own = {e: branch.ways * adjoint.get(e + branch.exponent, 0) for e in below}
        if through := sum([ways * own[e] for e, ways in below.items()]):
            for column, lower, upper in branch.settled.tolist():
                sums[column] += through * (lower + upper) // 2  # its range's length divides `ways`
            pass_down(branch.components, own)

    if circuit.total:
        visit(circuit.branch(circuit.root), dict.fromkeys(circuit.totals, 1))
    while heap:
        pacer.check()
        adjoint = adjoints.pop(node := -heapq.heappop(heap))
        for half in circuit.halves(node):
            visit(half, adjoint)
    return sums
