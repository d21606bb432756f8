"""The part of a plan for one row. Job folders store its fields, so they can never change."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from math import gcd, log2, prod

from latdist.limits import MAX_SERIES_DEGREE
from latdist.methods.fourier.halving.row.coins import Coin
from latdist.methods.fourier.halving.row.numerator import Binomial, binomials
from latdist.methods.parts import WholePart
from latdist.plans import Expansion, Goal, Invariants, PartSum
from latdist.support.divisors import divisors
from latdist.support.wording import counted


def series_degrees(coins: tuple[Coin, ...], y: int) -> list[int]:
    """The q of the Ehrhart series' denominator ∏ (1 − z^q)."""
    return [coin.a // gcd(coin.a, y) for coin in coins]


@dataclass(frozen=True, kw_only=True)
class RowPart(WholePart):
    """An index is a term from each of the first `depth` binomials, in lexicographic order."""

    method, variant = "halving", "row"

    goal: Goal
    coins: tuple[Coin, ...]
    y: int
    depth: int
    is_tabulated: bool
    """Whether the denominator's coefficients come from a table, and not by halving."""
    factor: tuple[int, int] = (1, 1)
    """Of a volume, as a fraction."""

    @cached_property
    def binomials(self) -> list[Binomial]:
        return binomials(self.coins, self.y, self.goal == "volume")

    @cached_property
    def size(self) -> int:
        return prod(each.length(self.y) for each in self.binomials[: self.depth])

    @property
    def vector_length(self) -> int:
        return sum(series_degrees(self.coins, self.y)) if self.goal == "series" else 1

    @property
    def yields(self) -> Goal:
        return self.goal

    @property
    def is_signed(self) -> bool:
        return any(coin.weight < 0 for coin in self.coins)

    @property
    def answer_bits(self) -> float:
        """From the weights alone."""
        return max(
            (log2(abs(w)) * min(self.y // a, u or self.y) for a, u, w in self.coins if abs(w) > 1),
            default=0,
        )

    def whole(self, vector: PartSum) -> Expansion | Fraction:
        if self.goal == "series":
            degrees = series_degrees(self.coins, self.y)
            return Expansion(list(vector), Counter(n for q in degrees for n in divisors(q)))
        entries = [coin.a for coin in self.coins]
        return Fraction(*self.factor) * Fraction(gcd(*entries) * vector[0], prod(entries))

    def explain(self) -> Iterator[str]:
        yield f"one row of {counted(len(self.coins), 'variable')}"
        if self.binomials:
            yield f"include and exclude {counted(sum(b.power for b in self.binomials), 'bound')}"
        if self.goal != "volume":
            yield (
                "tabulate the coefficients"
                if self.is_tabulated
                else f"halve the right-hand side {self.y.bit_length()} times"
            )

    def invariants(self) -> Invariants:
        yield from super().invariants()
        is_volume, weights = self.goal == "volume", {coin.weight for coin in self.coins}
        yield self.y >= 0 and len(self.coins) > is_volume, "its row is empty or negative"
        yield (
            all(a > 0 and (u is None or u >= is_volume) for a, u, _ in self.coins),
            "an entry or a bound is out of range",
        )
        yield weights == {1} or (self.goal == "count" and not self.is_tabulated), "it has weights"
        yield (
            0 <= self.depth <= len(self.binomials) and min(self.factor) > 0,
            "its depth or its factor is out of range",
        )
        if self.goal == "series":
            yield all(coin.upper is None for coin in self.coins), "a variable has a bound"
            yield self.vector_length <= MAX_SERIES_DEGREE, "its series is too long"
