"""The kernel's values (`kernels/values.py`), to and from Python's."""

from collections.abc import Sequence

import numpy as np

from latdist.jit.words import LIMB_BITS, LIMB_MASK
from latdist.methods.search.branching.caching.carried import Carried
from latdist.methods.search.branching.caching.kernels import layout as at

Polynomial = dict[int, int]
"""The coefficient of each exponent."""

_HALF = 1 << LIMB_BITS - 1
_MOST_SPARSITY = 16  # exponents for each term, in a product by Kronecker's substitution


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


def terms_at(words: np.ndarray, start: int) -> np.ndarray:
    """A row for each term of a value."""
    terms, limbs = words[start : start + at.VALUE_WORDS].tolist()
    return words[start + at.VALUE_WORDS :][: terms * (1 + limbs)].reshape(terms, 1 + limbs)


def long_product(first: np.ndarray, second: np.ndarray, carried: Carried) -> np.ndarray | None:
    """The product's terms, by FLINT; None if the factors are too sparse for that."""
    from flint import fmpz_poly

    lowest = [int(each[0, 0]) for each in (first, second)]
    span = int(first[-1, 0]) + int(second[-1, 0]) - sum(lowest)
    if span > _MOST_SPARSITY * (len(first) + len(second)):
        return None
    product = fmpz_poly([1])
    for terms, shift in zip((first, second), lowest):
        dense, places = np.zeros(int(terms[-1, 0]) - shift + 1, object), terms[:, 0] - shift
        dense[places] = sum(
            terms[:, limb].astype(object) << LIMB_BITS * (limb - 1)
            for limb in range(1, terms.shape[1])
        )
        product *= fmpz_poly(dense.tolist())
    exponents = np.arange(sum(lowest), sum(lowest) + span + 1)
    places = np.flatnonzero((exponents + carried.bias & carried.guards) == 0)
    rest = np.array([int(product[place]) for place in places.tolist()], object)
    columns = [exponents[places[is_kept := rest != 0]]]
    rest = rest[is_kept]
    while len(columns) == 1 or rest.any():
        rest = rest + _HALF
        columns.append((rest & LIMB_MASK).astype(np.int64) - _HALF)
        rest >>= LIMB_BITS
    return np.column_stack(columns)
