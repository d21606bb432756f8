"""The kernel's commands. They share one entry point so that they are compiled once."""

from latdist.kernels.cones import layout as at
from latdist.kernels.cones.layout import WIDTH
from latdist.kernels.cones.splitting import descend
from latdist.kernels.cones.terms import add_fraction, frame_at, modulus, residue, weights_at
from latdist.kernels.cones.walk import climb, is_at_stop, region, row_at, step, wander
from latdist.kernels.residues import multiply_add, reduce
from latdist.kernels.vectors import Doubles, Words, advance, inlined, is_set, load, splat, store
from latdist.kernels.wide import low, remainder, shifted, small_residue, times


@inlined
def _begin_cone(words: Words, reals: Doubles, tableau: Words) -> bool:
    """Put the basis's cone in frame 0. False if it does not fit."""
    d, lanes, index = words[at.DIMENSION], words[at.LANES], words[at.INDEX]
    limit, frame = min(words[at.LIMIT], at.CONE_LIMIT), frame_at(words, 0)
    if index >= limit:
        return False
    frame[at.CONE_INDEX], frame[at.SIGN], frame[at.NEXT_CHILD] = index, 1, -1
    rays, stride = row_at(words, tableau, words[at.OTHERS]), words[at.STRIDE]
    for k in range(d if index > 1 or words[at.SIZE] >= limit else 0):
        row, new = advance(rays, k * stride), advance(frame, at.FRAME_HEAD + k * (d + 1))
        size = new[d] = 0
        for j in range(d):
            new[j], size = row[j], size | abs(row[j])
        if size >= limit:
            return False
        for limb in range(words[at.LIMBS] - 1, -1, -1):
            last = row[d + limb]
            last = remainder(last, index) if abs(last) < at.CONE_LIMIT else last % index
            new[d] = (
                small_residue(last, 1 << words[at.LIMB_BITS], new[d], index) if new[d] else last
            )

    w, direction = weights_at(words, reals, 0), region(words, at.DIRECTION)
    for lane in range(lanes):
        w[d * lanes + lane] = 0.0
    for j in range(d):
        weight = times(0, 0)
        for k in range(d):
            weight = weight + times(direction[k], rays[k * stride + j])
        high, rest = low(shifted(weight, at.SPLIT_BITS)), low(weight) & ((1 << at.SPLIT_BITS) - 1)
        for lane in range(0, lanes, WIDTH):
            p, inverse = modulus(words, reals, lane)
            above, below = reduce(splat(high, p), p, inverse), reduce(splat(rest, p), p, inverse)
            own = multiply_add(above, residue(words, reals, at.PRIMES, 3, lane), below, p, inverse)
            right = residue(words, reals, at.RIGHT, region(words, at.BASIS)[j], lane)
            total = multiply_add(own, right, load(w, d * lanes + lane, WIDTH), p, inverse)
            store(w, j * lanes + lane, own)
            store(w, d * lanes + lane, total)
    reals[words[at.TALLY] + at.SHARE] = 1.0
    return True


@inlined
def _end_cone(words: Words, reals: Doubles, outcome: int) -> int:
    """Add the cone's fraction to the total, unless it failed or has 0 below."""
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


@inlined
def _sum(words: Words, reals: Doubles, tableau: Words, alarm: Words, walks: bool) -> int:
    while True:
        if words[at.DEPTH] >= 0:
            outcome = descend(words, reals, alarm)
            outcome = outcome if outcome == at.PAUSED else _end_cone(words, reals, outcome)
            if outcome != at.DONE or not walks:
                return outcome
        elif words[at.IS_NEW]:
            if is_at_stop(words):
                return at.AT_STOP
            words[at.IS_NEW], words[at.BUDGET] = 0, words[at.BUDGET] - 1
            reals[words[at.TALLY] + at.BASES] += 1
            if not _begin_cone(words, reals, tableau):
                return at.CONE_FAILED
            words[at.DEPTH] = 0
        elif words[at.BUDGET] == 0:
            return at.DONE
        else:
            outcome = step(words, tableau)
            if outcome != at.DONE:
                return outcome
            words[at.IS_NEW] = 1
            if is_set(alarm):
                return at.PAUSED


def cones(
    command: int, words: Words, reals: Doubles, tableau: Words, out: Words, alarm: Words
) -> float:
    if command == at.WANDER:
        return wander(words, tableau, out)
    if command == at.CLIMB:
        return climb(words, tableau, out)
    return _sum(words, reals, tableau, alarm, command == at.WALK)
