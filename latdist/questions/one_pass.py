"""A plan of one part, from the methods that answer a question in one pass."""

from collections.abc import Callable
from dataclasses import replace
from math import inf
from typing import Any

from latdist.limits import MAX_SECONDS
from latdist.methods import METHODS
from latdist.planner.choice import Choice
from latdist.planner.method import Kind, eligible
from latdist.planner.preferences import Preferences
from latdist.plans import Part, Plan, Product
from latdist.problems.systems.ranged import Marked


def one_pass(subject: Any, kind: Kind, preferences: Preferences, incumbent: float) -> Plan | None:
    """None if no method beats `incumbent` seconds."""

    def best(own: Preferences, ceiling: float) -> Callable[[], Part] | None:
        methods = eligible(METHODS, kind, own)
        if isinstance(subject, Marked):
            methods = [each for each in methods if each.takes(subject.ranged.system)]
        proposers = (each.answers[kind] for each in methods)
        found = Choice(own, ceiling).among(proposers, subject).best
        return found and found.build

    if (build := best(preferences, min(incumbent, MAX_SECONDS))) is None:
        return None
    plan = Plan((build(),), (Product(1, ((0, 1),)),), requested=preferences.method)
    if not preferences.verify:
        return plan
    again = best(replace(preferences, recounted=plan.parts), inf)
    if again is None:  # the plan then says that it is not verified
        return replace(plan, recounts=plan.counts)
    return replace(plan, parts=(*plan.parts, again()), recounts=(Product(1, ((1, 1),)),))
