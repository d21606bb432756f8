"""The candidate for an integral."""

from dataclasses import fields, replace
from math import lcm

from latdist.methods.cones.integral import quotients
from latdist.methods.cones.triangulation import costs
from latdist.methods.cones.triangulation.candidates import (
    SimplexTrial,
    in_placing_order,
    vertices_of,
)
from latdist.methods.cones.triangulation.integral.part import IntegralPart
from latdist.planner.choice import Candidate, Choice
from latdist.problems.affine_hull import Integrand

_SLOW_SAMPLE_JOB = 3.0  # seconds; beside less, a sample of simplices in Python does not pay


def propose(integrand: Integrand, choice: Choice) -> None:
    (variables, terms), hull = quotients.renumbered(integrand.expression), integrand.hull
    if not (divisors := quotients.divisors_of(terms)) or not (points := vertices_of(hull, choice)):
        return
    trial = SimplexTrial(in_placing_order(points, len(choice.preferences.recounted)), choice)
    images, degree = hull.images(trial.points, variables), integrand.expression.degree + 1
    common = lcm(*(image[-1] for image in images[-trial.size :]))
    largest = max(abs(a) // image[-1] + 1 for image in images for a in image)
    each = quotients.quotient_seconds(
        divisors, trial.size, degree * (4 * degree * common * largest).bit_length()
    )
    each += costs.mean_seconds(trial.size, len(points), trial.lengths, 0)
    may_sample = choice.seconds > _SLOW_SAMPLE_JOB or max(trial.lengths) <= 62
    if not (trial.is_complete or (may_sample and trial.sample(each))):
        return
    bits = degree * common.bit_length()
    whole = degree * lcm(*{image[-1] for image in images}).bit_length()
    seconds = trial.simplices * each + quotients.adding_seconds(trial.simplices * bits, whole)
    memory = len(divisors) * quotients.DIVISOR_BYTES

    def build() -> IntegralPart:
        part = replace(trial.part("volume", 1, 0, seconds, is_found=False), memory=memory)
        own = {f.name: getattr(part, f.name) for f in fields(part)}
        return IntegralPart(**own, images=images, terms=terms)

    choice.consider(Candidate(seconds, memory, build, trial.simplices))
