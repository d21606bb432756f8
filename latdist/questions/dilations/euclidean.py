"""The ordinary volume: the normalised one over d!, times the volume of one cell of the lattice."""

from dataclasses import dataclass
from fractions import Fraction
from math import factorial, isqrt

from latdist.support.digits import decimal

_FACTORED_BITS, _SMALL_PRIMES = (
    128,
    20,
)  # a longer number is only searched for factors of so many bits


@dataclass(frozen=True)
class Surd:
    """coefficient · √radicand, the volume of a flat polytope where that is irrational."""

    coefficient: Fraction
    radicand: int

    def __str__(self) -> str:
        return f"{decimal(self.coefficient)}*sqrt({decimal(self.radicand)})"

    def __float__(self) -> float:
        return float(self.coefficient * Fraction(isqrt(self.radicand << 128), 1 << 64))


def euclidean_volume(normalised: Fraction, dimension: int, gram: int) -> Fraction | Surd:
    """`gram` is the square of a cell's volume."""
    volume, radicand = normalised / factorial(max(dimension, 0)), 1
    if gram > 1:
        from flint import fmpz

        is_short = gram.bit_length() <= _FACTORED_BITS
        for factor, power in (
            fmpz(gram).factor() if is_short else fmpz(gram).factor_smooth(_SMALL_PRIMES)
        ):
            factor, power = (factor.isqrt(), 2 * power) if factor.is_square() else (factor, power)
            volume, radicand = (
                volume * int(factor) ** (power // 2),
                radicand * int(factor) ** (power % 2),
            )
    return volume if radicand == 1 else Surd(volume, radicand)
