"""The candidate for an integral."""

import random
from dataclasses import fields

from latdist.methods.cones.candidates import is_hopeful
from latdist.methods.cones.cone import ExactCone
from latdist.methods.cones.costs import exact_cone_seconds
from latdist.methods.cones.estimate import ConeEstimate
from latdist.methods.cones.integral import quotients
from latdist.methods.cones.integral.part import ConesIntegralPart
from latdist.methods.cones.integral.sums import ConeForms, by_degree
from latdist.methods.cones.part import Cone
from latdist.methods.cones.polytope import rooted_at
from latdist.planner.choice import Candidate, Choice
from latdist.problems.affine_hull import Integrand
from latdist.problems.polynomials import degree_of

_SAFETY_BITS = 30  # λ is orthogonal to some edge once in 2 to this
_EXACT_CONES = 8  # Python's work on each cone, in units of one for a volume


def propose(integrand: Integrand, choice: Choice) -> None:
    (variables, terms), hull = quotients.renumbered(integrand.expression), integrand.hull
    if not is_hopeful(hull.inequalities, choice):
        return
    rows, origin = rooted_at(hull.inequalities)
    estimate, d = ConeEstimate(rows, "volume", 1, choice), hull.dimension
    tables = [quotients.divisors_of(each) or [] for each in by_degree(terms)]
    if (survey := estimate.survey) is None or not all(tables):
        return
    units = tuple(tuple(int(i == k) for k in range(d + 1)) for i in range(d))
    images, chance = (
        hull.images((*units, (*origin, 1)), variables),
        random.Random(len(choice.preferences.recounted)),
    )
    length = round(d * survey.bases).bit_length() + _SAFETY_BITS
    generic = tuple(chance.getrandbits(length) for _ in range(d))
    typical = ConeForms(
        ExactCone(Cone(1, tuple(rows[k] for k in estimate.probe.basis))), generic, images
    )
    each = _EXACT_CONES * exact_cone_seconds(d)
    for table in tables:
        degree = degree_of(table[-1])
        each += quotients.quotient_seconds(table, d + 1, typical.bits(degree) + degree * length)
    bits = survey.bases * typical.bits(integrand.expression.degree)
    seconds = survey.bases * each + quotients.adding_seconds(bits, bits)
    memory = sum(map(len, tables)) * quotients.DIVISOR_BYTES + int(bits)

    def build() -> ConesIntegralPart:
        part = estimate.part(seconds, memory, 1, 0, has_primes=False)
        own = {f.name: getattr(part, f.name) for f in fields(part)}
        return ConesIntegralPart(**own, images=images, terms=terms, generic=generic)

    choice.consider(Candidate(seconds, memory, build, survey.bases))
