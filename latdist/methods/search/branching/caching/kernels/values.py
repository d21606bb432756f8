"""Polynomials with integer coefficients of any size and sign. A plain count has one term.

A coefficient is Σ d_k · 2^(62 k), with balanced limbs −2^61 ≤ d_k < 2^61. So n limbs hold every
integer below 2^(62 n − 2) in size, and none above 2^(62 n − 1) · 1.01. Hence a sum of up to 2^60
products fits in one limb more than the two factors have together.
"""

from latdist.jit.bits import word_length
from latdist.jit.vectors import Words, advance, inlined, subroutine
from latdist.jit.wide import low, shifted, times
from latdist.jit.words import LIMB_BITS, LIMB_MASK
from latdist.methods.search.branching.caching.kernels import layout as at

_HALF = 1 << LIMB_BITS - 1


@inlined
def length(value: Words) -> int:
    return at.VALUE_WORDS + value[at.TERMS] * (1 + value[at.LIMBS])


@inlined
def copy(target: Words, source: Words, words: int) -> None:
    for word in range(words):
        target[word] = source[word]


@inlined
def set_number(value: Words, number: int) -> None:
    """The number must fit one limb."""
    value[at.TERMS], value[at.LIMBS] = number != 0, 1
    value[at.EXPONENT], value[at.COEFFICIENT] = 0, number


@inlined
def is_short(value: Words) -> bool:
    """Whether it is one term of one limb."""
    return value[at.TERMS] == 1 and value[at.LIMBS] == 1


@inlined
def product_fits(first: int, second: int) -> bool:
    """Whether it is below 2^61 in size, and so one limb."""
    return word_length(abs(first)) + word_length(abs(second)) < LIMB_BITS


@inlined
def sum_fits(first: int, second: int) -> bool:
    return -_HALF <= first + second < _HALF


@inlined
def _add_times(total: Words, count: Words, limbs: int, factor: int) -> None:
    """total += count · factor. A product of limbs is at most 2^122 in size, so a carry is at most
    2^60 + 2, and a limb, a carry and 2^61 add up to less than 2^63."""
    carry, limb = 0, 0
    while limb < limbs or carry:
        wide = times(count[limb] if limb < limbs else 0, factor)
        wide = wide + times(total[limb] + carry + _HALF, 1)
        total[limb], carry = (low(wide) & LIMB_MASK) - _HALF, low(shifted(wide, LIMB_BITS))
        limb += 1


@subroutine
def add_multiple(call: Words, total: Words, value: Words, term: Words, term_limbs: int) -> None:
    """total += value · term, without the terms that are too high. `total` must have enough limbs,
    and be followed by room for all of the value's terms. It is merged in place, from the top."""
    width, own_width = 1 + total[at.LIMBS], 1 + value[at.LIMBS]
    old, own = advance(total, at.VALUE_WORDS), advance(value, at.VALUE_WORDS)
    terms, new_terms, place = total[at.TERMS], 0, 0
    for k in range(value[at.TERMS]):
        exponent = own[k * own_width] + term[0]
        if not exponent + call[at.BIAS] & call[at.GUARDS]:
            while place < terms and old[place * width] < exponent:
                place += 1
            new_terms += place == terms or old[place * width] != exponent
    total[at.TERMS] += new_terms
    call[at.WORK] += terms + value[at.TERMS] * (at.TERM_WORK + own_width * term_limbs)

    for k in range(value[at.TERMS] - 1, -1, -1):
        source = advance(own, k * own_width)
        exponent = source[0] + term[0]
        if exponent + call[at.BIAS] & call[at.GUARDS]:
            continue
        while terms and old[(terms - 1) * width] >= exponent:
            terms -= 1
            if new_terms:
                copy(advance(old, (terms + new_terms) * width), advance(old, terms * width), width)
        target = advance(old, (terms + new_terms) * width)
        if terms + new_terms == total[at.TERMS] or target[0] != exponent:
            new_terms -= 1
            target = advance(target, -width)
            target[0] = exponent
            for limb in range(1, width):
                target[limb] = 0
        for limb in range(1, 1 + term_limbs):
            _add_times(advance(target, limb), advance(source, 1), own_width - 1, term[limb])


@subroutine
def move_trimmed(target: Words, value: Words) -> None:
    """Without its zero terms and leading zero limbs. The target must not come after the value."""
    terms, width, limbs = value[at.TERMS], 1 + value[at.LIMBS], 1
    source, kept = advance(value, at.VALUE_WORDS), 0
    for k in range(terms):
        for limb in range(limbs + 1, width):
            limbs = limb if source[k * width + limb] else limbs
    for k in range(terms):
        term, bits = advance(target, at.VALUE_WORDS + kept * (1 + limbs)), 0
        copy(term, advance(source, k * width), 1 + limbs)
        for limb in range(1, 1 + limbs):
            bits |= term[limb]
        kept += bits != 0
    target[at.TERMS], target[at.LIMBS] = kept, limbs
