"""A plan of one part, from the methods that take a polytope whole and not as a system."""

from collections.abc import Callable
from dataclasses import replace
from math import inf
from typing import TYPE_CHECKING

from latdist.limits import MAX_SECONDS
from latdist.methods import METHODS
from latdist.planner.choice import Choice
from latdist.planner.method import Kind, eligible
from latdist.planner.preferences import Preferences
from latdist.plans import Part, Plan, Product

if TYPE_CHECKING:
    from latdist.problems.affine_hull import AffineHull


def one_pass(
    hull: "AffineHull", kind: Kind, preferences: Preferences, incumbent: float
) -> Plan | None:
    """None if no method beats `incumbent` seconds."""

    def best(own: Preferences, ceiling: float) -> Callable[[], Part] | None:
        proposers = (each.answers[kind] for each in eligible(METHODS, kind, own))
        found = Choice(own, ceiling).among(proposers, hull).best
        return found and found.build

    if hull.dimension < 1 or (build := best(preferences, min(incumbent, MAX_SECONDS))) is None:
        return None
    plan = Plan((build(),), (Product(1, ((0, 1),)),), requested=preferences.method)
    if not preferences.verify:
        return plan
    again = best(replace(preferences, recounted=plan.parts), inf)
    if again is None:  # the plan then says that it is not verified
        return replace(plan, recounts=plan.counts)
    return replace(plan, parts=(*plan.parts, again()), recounts=(Product(1, ((1, 1),)),))
