"""An integral's part of a plan. Job folders store its fields, so they can never change."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction

from latdist.geometry.vectors import Rows
from latdist.methods.cones.integral.quotients import Terms, term_invariants
from latdist.methods.cones.part import ConesPart
from latdist.plans import Goal, Invariants, PartSum
from latdist.support.wording import counted


@dataclass(frozen=True, kw_only=True)
class ConesIntegralPart(ConesPart):
    """Its indices are those of the volume."""

    variant = "integral"

    images: Rows
    """Each unit vector and then the origin in the polynomial's variables. The origin's last number
    is the denominator of them all."""
    terms: Terms
    generic: tuple[int, ...]
    """λ"""

    @property
    def yields(self) -> Goal:
        return "numbers"

    def numbers(self, vector: PartSum) -> list[Fraction]:
        return [Fraction(int(vector[0].numerator), int(vector[0].denominator))]

    def explain(self) -> Iterator[str]:
        yield next(super().explain())
        yield f"integrate {counted(len(self.terms), 'monomial')} over each"

    def invariants(self) -> Invariants:
        yield from super().invariants()
        yield self.goal == "volume" and not self.primes, "its goal does not fit"
        yield (
            len(self.images) - 1 == len(self.generic) == len(self.direction),
            "an image is missing",
        )
        yield from term_invariants(self.terms, self.images)
        yield self.images[-1][-1] > 0, "a denominator is not positive"
