"""One cone in integers of any size, for what the kernel cannot take.

If a is a row of the lattice Z^d · D U^(−1), and not all ≤ 0, then up to cones that hold a line,

    {U x ≤ c} = Σ_i sign(a_i) · {the same, with row i replaced by (a·U / D) x ≤ ⌊a·c / D⌋}

and child i has index |a_i|.
"""

from collections.abc import Sequence
from functools import cache, cached_property, lru_cache
from math import factorial, isqrt, prod

from flint import fmpq, fmpz_mat, nmod_poly

from latdist.geometry.dictionary import adjugate
from latdist.geometry.lattices import rows_of
from latdist.methods.cones.part import Cone, Rows
from latdist.primes import centred

_adjugate = lru_cache(64)(adjugate)


@lru_cache(64)
def _short_basis(normals: Rows) -> list[list[int]]:
    return rows_of(_adjugate(normals)[1].lll())


class ExactCone:
    def __init__(self, cone: Cone) -> None:
        self.cone = cone
        self._normals = tuple(row[:-1] for row in cone.rows)
        self.index, self.rays = _adjugate(self._normals)

    @cached_property
    def lattice(self) -> list[list[int]]:
        """A short basis, each row a followed by a·c mod D."""
        right = [row[-1] % self.index for row in self.cone.rows]
        rows = _short_basis(self._normals)
        return [[*row, sum(map(int.__mul__, row, right)) % self.index] for row in rows]

    def weights(self, direction: Sequence[int]) -> list[int]:
        """D times w = λ U^(−1), and then D times w·c."""
        (w,) = rows_of(fmpz_mat([list(direction)]) * self.rays)
        return [*w, sum(weight * row[-1] for weight, row in zip(w, self.cone.rows))]

    def children(self) -> list[Cone]:
        """The index must exceed 1. Theirs are at most half of it."""
        sign, rows = self.cone
        cuts = ([centred(a, self.index) for a in row[:-1]] for row in self.lattice)
        cut = min(filter(any, cuts), key=lambda row: sum(isqrt(abs(a) << 8) for a in row))
        cut = cut if max(cut) > 0 else [-a for a in cut]
        new = tuple(sum(map(int.__mul__, cut, column)) // self.index for column in zip(*rows))
        return [
            Cone(sign if a > 0 else -sign, (*rows[:i], new, *rows[i + 1 :]))
            for i, a in enumerate(cut)
            if a
        ]

    def term(self, direction: Sequence[int], prime: int) -> int:
        """For index 1, even where some w_i is 0 mod p.

        λ gives way to λ + (ε, ε², …), on which no ray vanishes. The count does not depend on ε,
        so it is the sum of the cones' coefficients of ε^0; and for any other cone that coefficient
        is its term at λ.
        """
        d, w = len(direction), []
        for ray in rows_of(self.rays.transpose()):
            w.append(nmod_poly([sum(map(int.__mul__, direction, ray)), *ray], prime))
        orders = [next(n for n, a in enumerate(weight.coeffs()) if a) for weight in w]
        length, zero = sum(orders) + 1, nmod_poly([], prime)

        powers, h = list(w), []
        for n in range(1, d + 1):
            h.append(sum(powers, zero) * todd(n, prime))
            powers = [power.mul_low(weight, length) for power, weight in zip(powers, w)]
        h[0] += sum((weight * (row[-1] % prime) for weight, row in zip(w, self.cone.rows)), zero)
        series = [zero + 1]
        for n in range(1, d + 1):
            total = sum((a.mul_low(b, length) for a, b in zip(h, reversed(series))), zero)
            series.append(total * pow(n, -1, prime))
        unit = prod(weight.right_shift(order) for weight, order in zip(w, orders))
        return self.cone.sign * int((series[d] * unit.inverse_series_trunc(length))[length - 1])


@cache
def _todd(n: int) -> tuple[int, int]:
    value = -fmpq.bernoulli(n) / factorial(n)
    return int(value.p), int(value.q)


def todd(n: int, prime: int) -> int:
    """−B_n / n! = [x^n] x · (log(x / (1 − e^(−x))))', for a prime above n + 1."""
    top, bottom = _todd(n)
    return top * pow(bottom, -1, prime) % prime
