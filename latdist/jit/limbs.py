"""Counts of any size, as limbs of 62 bits with the least significant first."""

from latdist.jit.bits import word_length
from latdist.jit.vectors import Words, advance, inlined
from latdist.jit.wide import low, shifted, times
from latdist.jit.words import LIMB_BITS, LIMB_MASK


@inlined
def add_times(total: Words, limbs: int, count: Words, count_limbs: int, factor: int) -> None:
    """total += count · factor, for 0 ≤ factor ≤ L = 2^62 − 1. The caller has chosen enough limbs.

    A product, a limb and a carry add up to at most L·L + L + L < 2^124, so the next carry is at
    most L. `rest` is their low part less 2^62, which puts it in [−2^62, 2^63) and so in an int64.
    """
    carry, limb = 0, 0
    while limb < min(limbs, count_limbs):
        product = times(count[limb], factor)
        rest = (low(product) & LIMB_MASK) + total[limb] - (1 << LIMB_BITS) + carry
        total[limb] = rest & LIMB_MASK
        carry = low(shifted(product, LIMB_BITS)) + 1 + (rest >> LIMB_BITS)
        limb += 1
    while limb < limbs and carry:
        carry += total[limb]
        total[limb], carry = carry & LIMB_MASK, carry >> LIMB_BITS
        limb += 1


@inlined
def add_product(
    total: Words, limbs: int, count: Words, count_limbs: int, factor: Words, factor_limbs: int
) -> None:
    """total += count · factor, by schoolbook multiplication."""
    add_times(total, limbs, count, count_limbs, factor[0])
    for limb in range(1, min(factor_limbs, limbs)):
        if factor[limb]:
            add_times(advance(total, limb), limbs - limb, count, count_limbs, factor[limb])


@inlined
def bit_length(count: Words, limbs: int) -> int:
    while limbs > 1 and not count[limbs - 1]:
        limbs -= 1
    return (limbs - 1) * LIMB_BITS + word_length(count[limbs - 1])
