"""From a basis in the tableau to its cone in frame 0."""

from latdist.jit.residues import multiply_add, reduce
from latdist.jit.vectors import Doubles, Words, advance, inlined, load, splat, store
from latdist.jit.wide import eliminate_small, low, remainder, shifted, small_residue, times
from latdist.methods.cones.kernels import layout as at
from latdist.methods.cones.kernels.classes import common_divisor, is_leaf
from latdist.methods.cones.kernels.layout import WIDTH
from latdist.methods.cones.kernels.places import (
    frame_at,
    modulus,
    region,
    residue,
    row_at,
    weights_at,
)


@inlined
def _copy_lattice(words: Words, rays: Words, lattice: Words, limit: int) -> bool:
    d, index = words[at.DIMENSION], words[at.INDEX]
    for k in range(d):
        row, new = advance(rays, k * words[at.STRIDE]), advance(lattice, k * (d + 1))
        size = apex = 0
        for j in range(d):
            new[j], size = row[j], size | abs(row[j])
        if size >= limit:
            return False
        for limb in range(words[at.LIMBS] - 1, -1, -1):
            last = row[d + limb]
            last = remainder(last, index) if abs(last) < at.CONE_LIMIT else last % index
            apex = small_residue(last, 1 << words[at.LIMB_BITS], apex, index) if apex else last
        new[d] = apex
    return True


@inlined
def _period(lattice: Words, d: int, index: int) -> int:
    """The apex's denominator."""
    common = index
    for k in range(d):
        common = common_divisor(common, lattice[k * (d + 1) + d])
    return index // common


@inlined
def _weigh(words: Words, reals: Doubles, rays: Words, w: Doubles, product: Doubles) -> None:
    """w = λ D U^(−1), and its product with b."""
    d, lanes, direction = words[at.DIMENSION], words[at.LANES], region(words, at.DIRECTION)
    products, stride = region(words, at.PRODUCTS), words[at.STRIDE]
    is_small = words[at.SIZE] < (at.WORD_LIMIT >> at.DIRECTION_BITS) // d
    for j in range(0, d, WIDTH):
        for k in range(WIDTH):
            products[j + k] = 0
        for k in range(d if is_small else 0):
            row = advance(rays, k * stride + j)
            eliminate_small(advance(products, j), 1, row, -direction[k], 0, 1)
    for j in range(d):
        weight = times(products[j], 1)
        for k in range(0 if is_small else d):
            weight = weight + times(direction[k], rays[k * stride + j])
        high, rest = low(shifted(weight, at.SPLIT_BITS)), low(weight) & ((1 << at.SPLIT_BITS) - 1)
        for lane in range(0, lanes, WIDTH):
            p, inverse = modulus(words, reals, lane)
            above, below = reduce(splat(high, p), p, inverse), reduce(splat(rest, p), p, inverse)
            own = multiply_add(above, residue(words, reals, at.PRIMES, 3, lane), below, p, inverse)
            right = residue(words, reals, at.RIGHT, region(words, at.BASIS)[j], lane)
            store(w, j * lanes + lane, own)
            store(product, lane, multiply_add(own, right, load(product, lane, WIDTH), p, inverse))


@inlined
def begin_cone(words: Words, reals: Doubles, tableau: Words) -> bool:
    """False if the kernel cannot take it."""
    d, lanes, index, goal = words[at.DIMENSION], words[at.LANES], words[at.INDEX], words[at.GOAL]
    limit, frame = min(words[at.LIMIT], at.CONE_LIMIT), frame_at(words, 0)
    if index >= limit:
        return False
    frame[at.CONE_INDEX], frame[at.SIGN], frame[at.NEXT_CHILD] = index, 1, -1
    rays, lattice = row_at(words, tableau, words[at.OTHERS]), advance(frame, at.FRAME_HEAD)
    if (index > 1 or words[at.SIZE] >= limit) and not _copy_lattice(words, rays, lattice, limit):
        return False
    period = 0 if goal == at.COUNT else _period(lattice, d, index)
    if period > words[at.LARGEST_TABLE] or (goal == at.WAVES and not is_leaf(words, frame)):
        return False

    w, has_zero = weights_at(words, reals, 0), False
    for place in range(d * lanes, (d + 2) * lanes):
        w[place] = 0.0
    _weigh(words, reals, rays, w, advance(w, (d + (goal == at.WAVES)) * lanes))
    # A wave or a tallied period cannot be undone later, so look for a w_i ≡ 0 now.
    for place in range(d * lanes if period else 0):
        has_zero |= w[place] == 0
    region(words, at.PERIODS)[period] += period > 0 and not has_zero
    reals[words[at.TALLY] + at.SHARE] = 1.0
    return not has_zero
