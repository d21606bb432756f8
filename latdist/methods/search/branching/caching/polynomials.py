"""The kernel's values (`kernels/values.py`), to and from Python's."""

from collections.abc import Sequence

from latdist.jit.words import LIMB_BITS, LIMB_MASK
from latdist.methods.search.branching.caching.kernels import layout as at

Polynomial = dict[int, int]
"""The coefficient of each exponent."""

_HALF = 1 << LIMB_BITS - 1


def monomial_words(exponent: int | None, coefficient: int) -> list[int]:
    """With no exponent it is 0."""
    if exponent is None or not coefficient:
        return [0, 1, 0, 0]
    limbs = []
    while coefficient:
        limbs.append((coefficient + _HALF & LIMB_MASK) - _HALF)
        coefficient = coefficient + _HALF >> LIMB_BITS
    return [1, len(limbs), exponent, *limbs]


def polynomial_at(words: Sequence[int], start: int) -> Polynomial:
    terms, width = words[start + at.TERMS], 1 + words[start + at.LIMBS]
    polynomial, start = {}, start + at.VALUE_WORDS
    for term in range(start, start + terms * width, width):
        coefficient = 0
        for limb in range(term + width - 1, term, -1):
            coefficient = (coefficient << LIMB_BITS) + words[limb]
        polynomial[words[term]] = coefficient
    return polynomial
