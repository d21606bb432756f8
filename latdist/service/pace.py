"""Notice that a job is far behind its estimate, say so, and look for a better plan."""

import logging
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import Any

from latdist.errors import InputError
from latdist.plans import Plan
from latdist.questions.question import Question
from latdist.service.execution.coordinator import Coordinator
from latdist.service.options import Options
from latdist.service.placement import Placement
from latdist.service.planning import plan_for
from latdist.support.pacing import Stopped
from latdist.support.wording import in_figures, in_time

LEAST_SECONDS = 4.0
"""The work that a job must have done before its pace is judged."""
_FAR_BEHIND = 8.0  # times the estimate; a slow or busy machine accounts for less
_GAIN = 4.0  # how many times faster a new plan must look, as its cost is only an estimate too

_log = logging.getLogger("latdist")


class Overtaken(Exception):
    """Another plan should finish sooner than the running one, even starting from nothing."""

    def __init__(self, plan: Plan) -> None:
        self.plan = plan


class Pace:
    def __init__(
        self,
        question: Question,
        options: Options,
        placement: Placement,
        may_change: bool,
        is_unwanted: Callable[[], bool],
    ) -> None:
        self._question, self._options, self._placement = question, options, placement
        self._may_change, self._is_unwanted = may_change, is_unwanted
        self._others: dict[str, Plan | None] = {}
        """For each method that has been slow, the best plan without it."""

    def planned_again(self, plan: Plan, **learnt: Any) -> Plan:
        """Raises Stopped."""
        options = replace(
            self._options, method=plan.requested, verify=plan.has_recounts or self._options.verify
        )
        learnt = {"known": plan.summary.known, **learnt} if plan.summary else learnt
        again = plan_for(self._question, options, self._placement, self._is_unwanted, **learnt)
        if plan.dilations and again.dilations:  # a folder's problem no longer knows its coordinates
            return replace(again, dilations=replace(again.dilations, gram=plan.dilations.gram))
        return again

    def watch(self, plan: Plan, coordinator: Coordinator) -> None:
        """Raise Overtaken if the job is far behind and a better plan exists. It warns and replans
        once for each slow method, while the workers go on."""
        spent, factor, left = coordinator.lag
        # What is left is the least sure figure: a sweep's later layers may be the ones it missed.
        if spent < LEAST_SECONDS or factor < _FAR_BEHIND or spent + left < 3 * LEAST_SECONDS:
            return
        if plan.method not in self._others:
            self._others[plan.method] = None
            time = in_time(left / self._placement.threads(plan))
            _log.warning(
                f"the {plan.method} method is taking {in_figures(factor)} times as long as "
                f"estimated; at this pace it needs {time} more"
            )
            if self._may_change and plan.requested == "auto":
                with suppress(InputError, Stopped):
                    excluded = frozenset(self._others)
                    self._others[plan.method] = self.planned_again(plan, excluded=excluded)
        other = self._others[plan.method]
        if other and other.method not in self._others and _GAIN * other.seconds < left:
            _log.warning(f"changing to the {other.method} method")
            raise Overtaken(other)
