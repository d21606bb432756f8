"""A node of project-and-lift: values for the first variables. Its children are the values of the
next one, x, that its level's inequalities allow:  ±d·x ≤ c + Σ (terms in the earlier variables).

Exactness: c and the terms add up to less than 2^52 in size, so the sum n is exact. If n / d is not
whole, it is at least 1/d from any integer, and rounding moves it by less than 1/(2d).
"""

from latdist.jit.vectors import (
    Doubles,
    Words,
    advance,
    fma,
    inlined,
    least_lane,
    load,
    minimum,
    splat,
)
from latdist.methods.search.branching.kernels import layout as at

_WIDTH = at.WIDTH


@inlined
def _limit(numbers: Doubles, groups: int, support: Words, terms: int, x: Doubles, most: int) -> int:
    """The least of `most` and ⌊n / d⌋ over the groups of inequalities."""
    least = splat(float(most), load(numbers, 0, _WIDTH))
    for group in range(groups):
        own = advance(numbers, group * (terms + 2) * _WIDTH)
        total = load(own, _WIDTH, _WIDTH)
        for term in range(terms):
            factors = load(own, (term + 2) * _WIDTH, _WIDTH)
            total = fma(factors, splat(x[support[term]], total), total)
        least = minimum(least, total / load(own, 0, _WIDTH))
    limit = least_lane(least)
    return int(limit) - (int(limit) > limit)


@inlined
def enter_lifting(
    tree: Words, numbers: Doubles, frame: Words, depth: int, child: int
) -> tuple[int, int]:
    """Fills in the next frame. Returns the child's points, and the work. The first numbers are
    the variables' values."""
    below, level = advance(frame, at.FRAME_WORDS), advance(tree, 1 + depth * at.LEVEL_WORDS)
    if depth:
        favourite, children = level[at.FAVOURITE - at.LEVEL_WORDS], frame[at.CHILDREN]
        if favourite:
            skipped = children // 2 if favourite == at.MIDDLE else favourite - frame[at.FIRST]
            child = (child + max(0, min(skipped, children - 1))) % children
        frame[at.CHOSEN] = frame[at.FIRST] + child
        numbers[depth - 1] = frame[at.CHOSEN]
    own, support = advance(numbers, level[at.NUMBERS]), advance(tree, level[at.SUPPORT])
    terms = level[at.TERMS]
    last = _limit(own, level[at.ABOVE], support, terms, numbers, level[at.CAP])
    own = advance(own, level[at.ABOVE] * (terms + 2) * _WIDTH)
    below[at.FIRST] = -_limit(own, level[at.BELOW], support, terms, numbers, 0)
    values, is_last = max(0, last - below[at.FIRST] + 1), depth + 1 == tree[at.VARIABLES]
    below[at.CHILDREN] = 0 if is_last else values
    return values if is_last else 0, (level[at.ABOVE] + level[at.BELOW]) * (terms + 8)
