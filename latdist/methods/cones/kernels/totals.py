"""Running totals mod p. Each is a fraction, so that the kernel never needs a modular inverse."""

from latdist.jit.residues import multiply, multiply_add
from latdist.jit.vectors import (
    Doubles,
    Vector,
    Words,
    advance,
    inlined,
    load,
    splat,
    stand_alone,
    store,
    subroutine,
)
from latdist.methods.cones.kernels import layout as at
from latdist.methods.cones.kernels.layout import WIDTH
from latdist.methods.cones.kernels.places import get, modulus, put, region, residue


@inlined
def add_fraction(
    words: Words, reals: Doubles, row: int, lane: int, top: Vector, bottom: Vector
) -> None:
    p, inverse = modulus(words, reals, lane)
    old_top = residue(words, reals, at.FRACTIONS, row, lane)
    old_bottom = residue(words, reals, at.FRACTIONS, row + 1, lane)
    top = multiply_add(old_top, bottom, multiply(top, old_bottom, p, inverse), p, inverse)
    place = words[at.FRACTIONS] + row * words[at.LANES] + lane
    store(reals, place, top)
    store(reals, place + words[at.LANES], multiply(old_bottom, bottom, p, inverse))


@inlined
def end_cone(words: Words, reals: Doubles, outcome: int) -> int:
    """Add the cone's fraction to the total, unless it failed or its denominator is 0 mod p."""
    lanes, own = words[at.LANES], advance(reals, words[at.FRACTIONS])
    for lane in range(lanes):  # a product is less than p in size, so only 0 is 0 mod p
        outcome = at.CONE_FAILED if own[lanes + lane] == 0 else outcome
    for lane in range(0, lanes if outcome == at.DONE else 0, WIDTH):
        top, bottom = load(own, lane, WIDTH), load(own, lanes + lane, WIDTH)
        add_fraction(words, reals, 2, lane, top, bottom)
    for lane in range(lanes):
        own[lane], own[lanes + lane] = 0.0, 1.0
    words[at.DEPTH] = -1
    return outcome


@subroutine
def add_polynomial(
    words: Words,
    reals: Doubles,
    lane: int,
    slot: int,
    series: Doubles,
    k: int,
    top: Vector,
    bottom: Vector,
    slope: Vector,
) -> None:
    """Add top / bottom · slope^j · series[k − j] to the slot's coefficient j, for j ≤ k."""
    stand_alone()
    p, inverse = modulus(words, reals, lane)
    size, lanes = words[at.DIMENSION] + 2, words[at.LANES]
    lengths = advance(region(words, at.LENGTHS), slot * (lanes // WIDTH) + lane // WIDTH)
    total = advance(reals, words[at.SLOTS] + (slot * lanes + lane) * size)
    old_bottom = get(total, 0) if lengths[0] else splat(1.0, p)
    lengths[0] = max(lengths[0], k + 1)
    put(total, 0, multiply(old_bottom, bottom, p, inverse))
    top = multiply(top, old_bottom, p, inverse)
    for j in range(lengths[0]):
        coefficient = multiply(get(total, j + 1), bottom, p, inverse)
        if j <= k:
            coefficient = multiply_add(top, get(series, k - j), coefficient, p, inverse)
            top = multiply(top, slope, p, inverse)
        put(total, j + 1, coefficient)
