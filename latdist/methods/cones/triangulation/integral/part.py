"""An integral's part of a plan. Job folders store its fields, so they can never change."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction

from latdist.geometry.vectors import Rows
from latdist.limits import MAX_DEGREE
from latdist.methods.cones.triangulation.part import TriangulationPart
from latdist.plans import Goal, Invariants, PartSum
from latdist.problems.polynomials import Monomial, degree_of
from latdist.support.wording import counted


@dataclass(frozen=True, kw_only=True)
class IntegralPart(TriangulationPart):
    """Its indices are those of the volume."""

    variant = "integral"

    images: Rows
    """Each point in the polynomial's variables, with its denominator last."""
    terms: tuple[tuple[Monomial, int], ...]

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
        widths, powers = set(map(len, self.images)), [p for m, _ in self.terms for p in m]
        yield (
            self.goal == "volume" and len(self.images) == len(self.points) and len(widths) == 1,
            "an image is missing",
        )
        yield all(image and image[-1] > 0 for image in self.images), "a denominator is not positive"
        yield (
            all(0 <= v < min(widths) - 1 and n > 0 for v, n in powers),
            "a monomial is out of range",
        )
        yield all(degree_of(m) <= MAX_DEGREE for m, _ in self.terms), "its degree is too high"
