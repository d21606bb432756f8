"""Barvinok's decomposition, depth first. `methods/cones/cone.py` has it in integers of any size.

A cone {U x ≤ c} of index D is held as a basis of the lattice Z^d · D U^(−1), each row a followed by
a·c mod D. Replacing row i of U by a·U / D is then one pivot, on that basis and on the weights.
Floating point only chooses row operations and a row; any choice gives the same sum.
"""

from latdist.jit.residues import ROUNDER, multiply, reduce
from latdist.jit.vectors import (
    Doubles,
    Words,
    advance,
    inlined,
    is_set,
    load,
    splat,
    square_root,
    stand_alone,
    store,
    subroutine,
)
from latdist.jit.wide import divider, eliminate, small_residue
from latdist.methods.cones.kernels import layout as at
from latdist.methods.cones.kernels.classes import is_leaf
from latdist.methods.cones.kernels.layout import WIDTH
from latdist.methods.cones.kernels.places import frame_at, modulus, weights_at
from latdist.methods.cones.kernels.terms import add_leaf
from latdist.methods.cones.kernels.walk import draw

_LOVASZ = 0.9  # the δ of Lovász's condition
_ROUGH = 1024.0  # after subtracting a multiple this large, Gram–Schmidt is computed afresh
_ROUNDS = 6  # the most passes of LLL
_TINY = 1e-30  # added to squared norms, so that none is 0


@inlined
def _orthogonalise(lattice: Words, d: int, mu: Doubles, norms: Doubles, stars: Doubles) -> None:
    """Gram–Schmidt in floating point: the coefficients, the squared norms and the vectors."""
    for k in range(d):
        star, norm = advance(stars, k * d), _TINY
        for j in range(d):
            star[j] = lattice[k * (d + 1) + j]
        for earlier in range(k):
            other, dot = advance(stars, earlier * d), 0.0
            for j in range(d):
                dot += star[j] * other[j]
            mu[k * d + earlier] = share = dot / norms[earlier]
            for j in range(d):
                star[j] -= share * other[j]
        for j in range(d):
            norm += star[j] * star[j]
        norms[k] = norm


@inlined
def _subtract(row: Words, multiple: float, other: Words, d: int, index: int, limit: int) -> bool:
    """False on overflow. An entry stays below 2^50, so a product below 2^61 cannot wrap it."""
    if not abs(multiple) < at.CONE_LIMIT:
        return False
    for j in range(d):
        if abs(multiple * other[j]) > 2.0**61:
            return False
        row[j] -= int(multiple) * other[j]
        if abs(row[j]) >= limit:
            return False
    row[d] = small_residue(row[d], -int(multiple), other[d], index)
    return True


@inlined
def _swap(lattice: Words, d: int, k: int, mu: Doubles, norms: Doubles) -> None:
    row, above = advance(lattice, k * (d + 1)), advance(lattice, (k - 1) * (d + 1))
    for j in range(d + 1):
        row[j], above[j] = above[j], row[j]
    for j in range(k - 1):
        mu[k * d + j], mu[(k - 1) * d + j] = mu[(k - 1) * d + j], mu[k * d + j]
    old = mu[k * d + k - 1]
    norm = norms[k] + old * old * norms[k - 1]
    mu[k * d + k - 1] = new = old * norms[k - 1] / norm
    norms[k - 1], norms[k] = norm, norms[k - 1] * norms[k] / norm
    for later in range(k + 1, d):
        pair = advance(mu, later * d + k - 1)
        pair[0], pair[1] = pair[1], pair[0] - old * pair[1]
        pair[0] += new * pair[1]


@subroutine
def shorten(lattice: Words, d: int, index: int, limit: int, mu: Doubles) -> bool:
    """Lenstra, Lenstra and Lovász's reduction. False on overflow."""
    stand_alone()
    norms = advance(mu, d * d)
    for _ in range(_ROUNDS):
        _orthogonalise(lattice, d, mu, norms, advance(norms, d))
        k, largest, patience = 1, 0.0, 200 * d * d
        while k < d and patience:
            row, shares = advance(lattice, k * (d + 1)), advance(mu, k * d)
            for j in range(k - 1, -1, -1):
                if abs(shares[j]) > 0.51:
                    multiple = (shares[j] + ROUNDER) - ROUNDER
                    if not _subtract(row, multiple, advance(lattice, j * (d + 1)), d, index, limit):
                        return False
                    largest, shares[j] = max(largest, abs(multiple)), shares[j] - multiple
                    for earlier in range(j):
                        shares[earlier] -= multiple * mu[j * d + earlier]
            if norms[k] < (_LOVASZ - shares[k - 1] * shares[k - 1]) * norms[k - 1]:
                _swap(lattice, d, k, mu, norms)
                k, patience = max(k - 1, 1), patience - 1
            else:
                k += 1
        if largest < _ROUGH:
            break
    return True


@inlined
def _centred(value: int, index: int) -> int:
    return value if 2 * abs(value) <= index else (value + index // 2) % index - index // 2


@inlined
def choose_cut(lattice: Words, d: int, index: int) -> None:
    """The row whose children are smallest. Some row is not 0 mod the index, which exceeds 1."""
    best, least = 0, 1e300
    for k in range(d):
        size = 0.0
        for j in range(d):
            size += square_root(abs(_centred(lattice[k * (d + 1) + j], index)))
        if 0 < size < least:
            best, least = k, size
    row, cut, sign = advance(lattice, best * (d + 1)), advance(lattice, d * (d + 1)), -1
    for j in range(d):
        cut[j] = _centred(row[j], index)
        sign = 1 if cut[j] > 0 else sign
    for j in range(d):
        cut[j] *= sign
    cut[d] = sign * row[d] % index


@subroutine
def _make_child(words: Words, reals: Doubles, depth: int, i: int, limit: int) -> bool:
    """False on overflow."""
    stand_alone()
    d, lanes = words[at.DIMENSION], words[at.LANES]
    frame, child = frame_at(words, depth), frame_at(words, depth + 1)
    index, cut = frame[at.CONE_INDEX], advance(frame, at.FRAME_HEAD + d * (d + 1))
    size, sign, by = abs(cut[i]), 1 if cut[i] > 0 else -1, divider(index)
    child[at.CONE_INDEX], child[at.SIGN], child[at.NEXT_CHILD] = size, sign * frame[at.SIGN], -1
    for k in range(d if size > 1 else 0):
        start = at.FRAME_HEAD + k * (d + 1)
        row, new = advance(frame, start), advance(child, start)
        if not eliminate(new, row, size, cut, sign * row[i], d + 1, index, by, limit):
            return False
        new[i], new[d] = sign * row[i], new[d] % size

    for lane in range(0, lanes, WIDTH):
        p, inverse = modulus(words, reals, lane)
        old = advance(weights_at(words, reals, depth), lane)
        pivot, fresh = load(old, i * lanes, WIDTH), advance(old, (d + 2) * lanes)
        for j in range(d + 1):
            kept = multiply(load(old, j * lanes, WIDTH), splat(cut[i], p), p, inverse)
            lost = multiply(pivot, splat(cut[j], p), p, inverse)
            store(fresh, j * lanes, reduce(kept - lost, p, inverse))
        slope = load(old, (d + 1) * lanes, WIDTH)
        store(fresh, (d + 1) * lanes, multiply(slope, splat(cut[i], p), p, inverse))
        store(fresh, i * lanes, multiply(pivot, splat(index, p), p, inverse))
    return True


@inlined
def _random_child(words: Words, tally: Doubles, cut: Words) -> int:
    """For Knuth's estimator: one child, which from now on stands for all of them."""
    chosen, children = 0, 0
    for j in range(words[at.DIMENSION]):
        if cut[j]:
            children += 1
            chosen = chosen if draw(words, children) else j
    tally[at.SPLITS] += tally[at.SHARE]
    tally[at.SHARE] *= children
    return chosen


@inlined
def descend(words: Words, reals: Doubles, alarm: Words) -> int:
    """Add up the leaves below frame 0, going on from the current depth."""
    d, limit = words[at.DIMENSION], min(words[at.LIMIT], at.CONE_LIMIT)
    while words[at.DEPTH] >= 0:
        depth = words[at.DEPTH]
        frame = frame_at(words, depth)
        index, i = frame[at.CONE_INDEX], frame[at.NEXT_CHILD]
        lattice = advance(frame, at.FRAME_HEAD)
        cut = advance(lattice, d * (d + 1))
        if i < 0 and is_leaf(words, frame):
            add_leaf(words, reals, depth)
            words[at.DEPTH] = -1 if words[at.IS_PROBE] else depth - 1
        elif i < 0:
            if not shorten(lattice, d, index, limit, advance(reals, words[at.SCRATCH])):
                return at.CONE_FAILED
            choose_cut(lattice, d, index)
            tally = advance(reals, words[at.TALLY])
            frame[at.NEXT_CHILD] = _random_child(words, tally, cut) if words[at.IS_PROBE] else 0
            if is_set(alarm):
                return at.PAUSED
        elif i == d:
            words[at.DEPTH] -= 1
        else:
            frame[at.NEXT_CHILD] += 1
            if cut[i]:
                if not _make_child(words, reals, depth, i, limit):
                    return at.CONE_FAILED
                words[at.DEPTH] += 1
    return at.DONE
