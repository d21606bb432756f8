"""Values from the literature."""

from itertools import combinations, product
from math import comb, factorial

import pytest

import latdist


def square(n, total, **options):
    return latdist.tables(rows=[total] * n, cols=[total] * n, **options)


def board(n):
    cells = list(product(range(n), repeat=2))
    return [
        ((i, j), (i + a, j + b)) for i, j in cells for a, b in ((0, 1), (1, 0)) if i + a < n > j + b
    ]


PUBLISHED = {
    "Diaconis and Gangolli": (
        latdist.tables(rows=[220, 215, 93, 64], cols=[108, 286, 71, 127]),
        1225914276768514,
    ),
    "OEIS A110058": (square(11, 11), 909176713758393122455793478657031533216492953328933),
    "OEIS A008300": (square(8, 3, binary=True), 24046189440),
    "OEIS A002829": (
        latdist.matchings(list(combinations(range(20), 2)), 3, simple=True),
        976273961160363172131825,
    ),
    "OEIS A004003": (latdist.matchings(board(12)), 53060477521960000),
    "cuww1, as LattE counts it": (
        latdist.polytope([[12223, 12224, 36674, 61119, 85569]], [89643482]),
        1,
    ),
    "all ones": (latdist.permanent([[1] * 40] * 40), factorial(40)),
    "compositions": (latdist.polytope([[1] * 9], [5000]), comb(5008, 8)),
}


@pytest.mark.parametrize("source", PUBLISHED)
def test_published_value(source):
    problem, expected = PUBLISHED[source]
    assert latdist.count(problem, workers=0) == expected
