"""The integrals' kernel at the edges of its limbs and of its bound, against plain polynomials."""

from itertools import product
from math import factorial, prod

import pytest
from flint import fmpz_mpoly_ctx

from latdist.methods.cones.integral.quotients import Quotients

DEGREE, DIMENSION = 5, 3
EXPONENTS = [m for m in product(range(DEGREE + 1), repeat=2) if sum(m) <= DEGREE]


def expanded(coefficient, forms, first, last):
    s, t = fmpz_mpoly_ctx.get(("s", "t")).gens()
    own, *others = (a * s + b * t for a, b in forms)
    series = sum(a * own**k for k, a in enumerate(first))
    series *= prod(sum(form**k for k in range(DEGREE + 1)) for form in others)
    return sum(
        coefficient
        * prod(map(factorial, m))
        * (factorial(DEGREE + DIMENSION) // factorial(sum(m) + DIMENSION))
        * last[sum(m)]
        * int(series[m])
        for m in EXPONENTS
    )


@pytest.mark.parametrize("signs", [(1, 1), (1, -1), (-1, -1)])
def test_numbers_that_fill_their_limbs(signs):
    """Every length up to five limbs, so that the sum also passes the end of a block of primes."""
    for bits in range(1, 161):
        full = 2**bits - 1
        terms = tuple(
            (tuple((v, n) for v, n in enumerate(m) if n), signs[0] * full) for m in EXPONENTS
        )
        forms = ((signs[0] * full, signs[1] * full),) * DIMENSION + ((signs[0] * (full + 1), 0),)
        first, last = [full] * (DEGREE + 1), [full + 1] * (DEGREE + 1)
        found = Quotients(terms, DIMENSION)(forms, first, last)
        assert found == expanded(signs[0] * full, forms, first, last)


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("bits", [1, 31, 32, 33, 50, 64, 195, 196, 197, 783, 784, 5000])
def test_quotients_where_every_product_is_as_large_as_its_bound_allows(bits, sign):
    a = sign * (2**bits - 1)
    quotients = Quotients(((((0, 3),), a), ((), 1)), 0)
    assert quotients(((a,), (a,), (a,)), [a] * 4, [1, a, a, a]) == 6 * (10 * a**6 + a)
