"""An integral's part of a plan. Job folders store its fields, so they can never change."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction

from latdist.geometry.vectors import Rows
from latdist.methods.cones.integral.quotients import Terms, term_invariants
from latdist.methods.cones.triangulation.part import TriangulationPart
from latdist.plans import Goal, Invariants, PartSum
from latdist.support.wording import counted


@dataclass(frozen=True, kw_only=True)
class IntegralPart(TriangulationPart):
    """Its indices are those of the volume."""

    variant = "integral"

    images: Rows
    """Each point in the polynomial's variables, with its denominator last."""
    terms: Terms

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
        yield self.goal == "volume" and len(self.images) == len(self.points), "an image is missing"
        yield from term_invariants(self.terms, self.images)
        yield all(image[-1] > 0 for image in self.images), "a denominator is not positive"
