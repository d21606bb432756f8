"""One cone in integers of any size, for what the kernel cannot take.

Barvinok's decomposition, in its dual form: let D = |det U|, and let the *cut* a be a vector of the
lattice Z^d · D U^(−1) with a positive entry. Then, up to cones that contain a line,

    {U x ≤ c} = Σ_i sign(a_i) · {the same, with row i replaced by (a·U / D) x ≤ ⌊a·c / D⌋}

and child i has index |a_i|.
"""

from collections.abc import Sequence
from functools import cache, cached_property, lru_cache, partial
from math import factorial, gcd, isqrt, prod
from typing import Any

from flint import fmpq, fmpq_poly, fmpz_mat, nmod_poly

from latdist.geometry.dictionary import adjugate
from latdist.geometry.lattices import rows_of
from latdist.geometry.primes import centred
from latdist.geometry.vectors import Rows
from latdist.methods.cones.part import Cone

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
        """One step of the decomposition. The index must exceed 1, and theirs are at most half."""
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

    @property
    def apex(self) -> tuple[int, list[int]]:
        """Its denominator, and its numerators."""
        scaled = [
            int(x) for (x,) in (self.rays * fmpz_mat([[r[-1]] for r in self.cone.rows])).tolist()
        ]
        common = gcd(self.index, *scaled)
        return self.index // common, [x // common for x in scaled]

    def term(self, direction: Sequence[int], prime: int, move: Sequence[int] = ()) -> list[int]:
        """For index 1: the coefficients of s^j / j! in the cone's term mod p, where the apex is
        shifted by s·move. With no move, just the term."""
        w, offset, unit, length = self._perturbed(direction, partial(nmod_poly, mod=prime))
        powers, h, zero = list(w), [], nmod_poly([], prime)
        for n in range(1, len(w) + 1):
            h.append(sum(powers, zero) * todd(n, prime))
            powers = [power.mul_low(weight, length) for power, weight in zip(powers, w)]
        h[0] += offset
        series = [zero + 1]
        for n in range(1, len(w) + 1):
            total = sum((a.mul_low(b, length) for a, b in zip(h, reversed(series))), zero)
            series.append(total * pow(n, -1, prime))
        slope = nmod_poly([sum(map(int.__mul__, direction, move)), *move], prime)
        tops = (slope**j * series[-1 - j] for j in range(len(series) if move else 1))
        return [self.cone.sign * int(_coefficient(top, unit, length)) for top in tops]

    def volume(self, direction: Sequence[int], prime: int | None = None) -> Any:
        """(w·c)^d / (D ∏ w_i), as a fraction or mod p."""
        *w, offset = self.weights(direction)
        if prime is None and all(w):
            return fmpq(offset ** len(w), self.index * prod(w))
        if prime and (below := self.index * prod(w) % prime):
            return pow(offset, len(w), prime) * pow(below, -1, prime)
        ring = partial(nmod_poly, mod=prime) if prime else fmpq_poly
        _, top, unit, length = self._perturbed(direction, ring)
        return _coefficient(top ** len(w), unit * self.index, length)

    def _perturbed(self, direction: Sequence[int], ring: Any) -> tuple[list[Any], Any, Any, int]:
        """w, w·c, ∏ w_i without its factor ε^m, and m + 1.

        Some w_i may be 0, so λ gives way to λ + (ε, ε², …), on which no ray vanishes. The answer
        does not depend on ε, so it is the sum of the cones' coefficients of ε^0; and for any other
        cone that coefficient is its term at λ.
        """
        rays = rows_of(self.rays.transpose())
        w = [ring([sum(map(int.__mul__, direction, ray)), *ray]) for ray in rays]
        offset = sum(weight * ring([row[-1]]) for weight, row in zip(w, self.cone.rows))
        coefficients = prod(w, start=ring([1])).coeffs()
        order = next(n for n, a in enumerate(coefficients) if a != 0)
        return w, offset, ring(coefficients[order:]), order + 1


def _coefficient(top: Any, unit: Any, length: int) -> Any:
    """Coefficient `length` − 1 of the power series top / unit."""
    quotient: list[Any] = []
    for n in range(length):
        quotient.append((top[n] - sum(a * unit[n - k] for k, a in enumerate(quotient))) / unit[0])
    return quotient[-1]


@cache
def _todd(n: int) -> tuple[int, int]:
    value = -fmpq.bernoulli(n) / factorial(n)
    return int(value.p), int(value.q)


def todd(n: int, prime: int) -> int:
    """−B_n / n! = [x^n] x · (log(x / (1 − e^(−x))))', for a prime above n + 1."""
    top, bottom = _todd(n)
    return top * pow(bottom, -1, prime) % prime
