"""The Laurent series of Σ exp(τ λ·x) over a half-open cone, by Barvinok's primal decomposition.

A short vector a / D of the cone's lattice replaces each generator in turn, with the sign of a_i.
Köppe and Verdoolaege make that exact: a child loses the facets that are seen from a point which
sees just the parent's missing ones. Its coordinates here are ±ε^j.

The index is below 2^50. A child's lattice has no entry above its parent's largest.
"""

from latdist.jit.vectors import Doubles, Words, advance, inlined, is_set, subroutine
from latdist.jit.wide import divider, eliminate, low, shifted, times
from latdist.methods.cones.kernels import layout as cones
from latdist.methods.cones.kernels.classes import list_classes
from latdist.methods.cones.kernels.splitting import choose_cut, shorten
from latdist.methods.cones.triangulation.kernels import layout as at
from latdist.methods.cones.triangulation.kernels.listing import part


@inlined
def _plus_times(total: int, a: int, b: int) -> int:
    """(total + a·b) mod 2^61 − 1, for residues. The two halves add up to less than twice that."""
    wide = times(a, b) + times(total, 1)
    folded = (low(wide) & at.PRIME) + low(shifted(wide, 61))
    return folded - at.PRIME if folded >= at.PRIME else folded


@subroutine
def _inverse(value: int) -> int:
    result, exponent = 1, at.PRIME - 2
    while exponent:
        result = _plus_times(0, result, value) if exponent & 1 else result
        value, exponent = _plus_times(0, value, value), exponent >> 1
    return result


@inlined
def _frame(simplex: Words, d: int, depth: int) -> tuple[Words, Words, Words]:
    """The frame, its generators' weights λ·g, and its excluded facets."""
    size = cones.FRAME_HEAD + (d + 1) * (d + 1)
    frame = advance(part(simplex, at.FRAMES), depth * (size + 2 * d))
    return frame, advance(frame, size), advance(frame, size + d)


@subroutine
def _add_leaf(simplex: Words, d: int, depth: int) -> bool:
    """Add τ^d Σ_p exp(τ λ·p) / ∏ (1 − exp(τ w)) up to τ^d. False if some w is 0."""
    frame, weights, excluded = _frame(simplex, d, depth)
    index, todd, points = (
        frame[cones.CONE_INDEX],
        part(simplex, at.SERIES),
        part(simplex, at.POINTS),
    )
    reciprocals, total = advance(todd, d + 1), advance(todd, 2 * (d + 1))
    series, powers = advance(todd, 3 * (d + 1)), advance(todd, 4 * (d + 1))
    below = 1 if (d & 1 == 0) == (frame[cones.SIGN] > 0) else at.PRIME - 1
    for j in range(d):
        below = _plus_times(0, below, weights[j])
    if not below:
        return False
    inverse = _inverse(_plus_times(0, below, index))
    frame[cones.EXPONENT] = index
    list_classes(frame, d, points)
    for k in range(d + 1):
        series[k] = 0
    for number in range(index):
        point, height, power = advance(points, number * (d + 1)), 0, 1
        for j in range(d):
            height = _plus_times(height, weights[j], point[j] if point[j] else index * excluded[j])
        for k in range(d + 1):
            series[k], power = _plus_times(series[k], power, 1), _plus_times(0, power, height)
    scale, unit = _plus_times(0, inverse, index), _plus_times(0, inverse, below)
    for k in range(d + 1):
        series[k] = _plus_times(0, _plus_times(0, series[k], scale), reciprocals[k])
        scale = _plus_times(0, scale, unit)
    for j in range(d):
        power = 1
        for k in range(d + 1):
            powers[k], power = _plus_times(0, todd[k], power), _plus_times(0, power, weights[j])
        for k in range(d, 0, -1):
            for n in range(k):
                series[k] = _plus_times(series[k], series[n], powers[k - n])
    for k in range(d + 1):
        total[k] = _plus_times(total[k], series[k], 1)
    return True


@inlined
def _choose(frame: Words, spare: Words, d: int, scratch: Doubles) -> None:
    """Reduce a copy of the lattice, as an overflow would spoil it. Any basis gives a valid cut."""
    index, lattice = frame[cones.CONE_INDEX], advance(frame, cones.FRAME_HEAD)
    for word in range(d * (d + 1)):
        spare[word] = lattice[word]
    if shorten(spare, d, index, cones.CONE_LIMIT, scratch):
        for word in range(d * (d + 1)):
            lattice[word] = spare[word]
    choose_cut(lattice, d, index)


@inlined
def _make_child(simplex: Words, d: int, depth: int, i: int) -> None:
    frame, weights, excluded = _frame(simplex, d, depth)
    child, own_weights, own_excluded = _frame(simplex, d, depth + 1)
    index, cut = frame[cones.CONE_INDEX], advance(frame, cones.FRAME_HEAD + d * (d + 1))
    size, sign, by = abs(cut[i]), 1 if cut[i] > 0 else -1, divider(index)
    child[cones.CONE_INDEX], child[cones.NEXT_CHILD] = size, -1
    child[cones.SIGN] = sign * frame[cones.SIGN]
    for k in range(d):
        start = cones.FRAME_HEAD + k * (d + 1)
        row, new = advance(frame, start), advance(child, start)
        eliminate(new, row, size, cut, sign * row[i], d + 1, index, by, cones.WORD_LIMIT)
        new[i] = sign * row[i]
    is_seen = excluded[i] ^ (sign < 0)
    for j in range(d):
        own_weights[j] = weights[j]
        own_excluded[j] = excluded[j] if j < i or not cut[j] else is_seen ^ (cut[j] > 0)
    own_weights[i], own_excluded[i] = frame[cones.EXPONENT], is_seen


@inlined
def split(simplex: Words, d: int, scratch: Doubles, alarm: Words) -> int:
    """Add up the leaves below frame 0. While a frame is split, its EXPONENT is its cut's weight."""
    while simplex[at.DEPTH] >= 0:
        depth = simplex[at.DEPTH]
        frame, weights, _ = _frame(simplex, d, depth)
        index, i = frame[cones.CONE_INDEX], frame[cones.NEXT_CHILD]
        cut = advance(frame, cones.FRAME_HEAD + d * (d + 1))
        if index <= simplex[at.LEAF_INDEX]:
            if not _add_leaf(simplex, d, depth):
                return cones.CONE_FAILED
            simplex[at.DEPTH] -= 1
        elif i < 0:
            _choose(frame, _frame(simplex, d, depth + 1)[0], d, scratch)
            weight = 0
            for j in range(d):
                weight = _plus_times(weight, weights[j], cut[j] % at.PRIME)
            frame[cones.EXPONENT], frame[cones.NEXT_CHILD] = (
                _plus_times(0, weight, _inverse(index)),
                0,
            )
            if is_set(alarm):
                return cones.PAUSED
        elif i == d:
            simplex[at.DEPTH] -= 1
        else:
            frame[cones.NEXT_CHILD] += 1
            if cut[i]:
                _make_child(simplex, d, depth, i)
                simplex[at.DEPTH] += 1
    return cones.DONE
