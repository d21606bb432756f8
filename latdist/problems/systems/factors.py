"""Exact factors of a count, each refused before it is computed if the count would be too long."""

from collections.abc import Iterable, Sequence
from math import log2, prod

from latdist.errors import InputError
from latdist.limits import MAX_ANSWER_BITS
from latdist.problems.systems.system import geometric_sum

Powers = Sequence[tuple[int, int]]
"""(base, exponent)"""


def check_answer_bits(bits: float) -> None:
    if bits > MAX_ANSWER_BITS:
        raise InputError("the count could have more than 40 million digits, which is the limit")


def bits_of(powers: Iterable[tuple[int, int]]) -> float:
    """Roughly the bits in ∏ base^exponent. It only serves the limit, so rounding does no harm."""
    return sum(log2(abs(base)) * min(n, 2 * MAX_ANSWER_BITS) for base, n in powers if base)


def product(powers: Powers, sums: Powers = ()) -> int:
    """∏ w^n over `powers`, times ∏ (1 + w + … + w^n) over `sums`."""
    lengths = ((n + 1, 1) for weight, n in sums if weight == 1)
    check_answer_bits(bits_of(powers) + bits_of(sums) + bits_of(lengths))
    factors = [weight**n for weight, n in powers if weight != 1]
    factors += [geometric_sum(weight, n) for weight, n in sums]
    while len(factors) > 2:  # balanced, so that many factors take less than quadratic time
        factors = [prod(factors[i : i + 2]) for i in range(0, len(factors), 2)]
    return prod(factors)
