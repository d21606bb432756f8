"""The candidate for an integral."""

from dataclasses import fields, replace
from math import lcm

from latdist.methods.cones.triangulation import costs
from latdist.methods.cones.triangulation.candidates import (
    SimplexTrial,
    in_placing_order,
    vertices_of,
)
from latdist.methods.cones.triangulation.integral.monomials import divisors_by_degree
from latdist.methods.cones.triangulation.integral.part import IntegralPart
from latdist.planner import rates
from latdist.planner.choice import Candidate, Choice
from latdist.problems.affine_hull import Integrand

_MOST_DIVISORS = 10**6
_NUMBER_BYTES = 100  # without its digits


def propose(integrand: Integrand, choice: Choice) -> None:
    hull, expression = integrand
    levels = divisors_by_degree((monomial for monomial, _ in expression.terms), _MOST_DIVISORS)
    if levels is None or not (points := vertices_of(hull, choice)):
        return
    trial = SimplexTrial(in_placing_order(points, len(choice.preferences.recounted)), choice)
    variables = sorted({v for monomial, _ in expression.terms for v, _ in monomial})
    images = hull.images(trial.points, variables)
    common = lcm(*(image[-1] for image in images[-trial.size :]))
    bits = (
        len(levels)
        * (common * max(abs(a) // image[-1] + 1 for image in images for a in image)).bit_length()
    )
    products = trial.size * sum(len(monomial) for level in levels for monomial in level)
    each = (
        products * 2 * (rates.LONG_NUMBER + rates.LONG_NUMBER_BIT * bits)
        + trial.size * rates.PLAIN_STEP
    )
    each += costs.mean_seconds(trial.size, len(points), trial.lengths, 0)
    if not (trial.is_complete or trial.sample(each)):
        return
    places = {variable: place for place, variable in enumerate(variables)}
    terms = tuple(
        (tuple((places[v], n) for v, n in monomial), a) for monomial, a in expression.terms
    )
    seconds, memory = (
        trial.simplices * each,
        3 * sum(map(len, levels)) * (_NUMBER_BYTES + bits // 8),
    )

    def build() -> IntegralPart:
        part = replace(trial.part("volume", 1, 0, seconds, is_found=False), memory=memory)
        return IntegralPart(
            **{f.name: getattr(part, f.name) for f in fields(part)}, images=images, terms=terms
        )

    choice.consider(Candidate(seconds, memory, build, trial.simplices))
