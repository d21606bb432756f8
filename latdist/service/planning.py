"""Plan a question for the workers that will run it, and show that this is under way."""

import logging
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from latdist.plans import Plan
from latdist.questions.answers import plan_question, suspecting
from latdist.questions.question import Question
from latdist.service.options import Options
from latdist.service.placement import Placement
from latdist.support.pacing import Pacer
from latdist.support.wording import in_time

QUIET_SECONDS = 2.0
_REMINDER_GROWTH = 4  # each "still planning" comes at this multiple of the last one's time

_log = logging.getLogger("latdist")


def plan_for(
    question: Question,
    options: Options,
    placement: Placement,
    is_unwanted: Callable[[], bool] = lambda: False,
    **learnt: Any,
) -> Plan:
    """Plan the question. `learnt` overrides fields of the preferences, as when an earlier plan has
    failed. Raises Stopped once `is_unwanted` holds."""

    def planned() -> Plan:
        memory, threads = placement.table_memory(), placement.most_threads()
        with Pacer(is_unwanted) as pacer, _announced(pacer):
            return plan_question(question, replace(options.preferences(memory, threads), **learnt))

    with suspecting(question):
        plan = planned()
    return planned() if placement.adopt_configured_cluster(plan) else plan


@contextmanager
def _announced(pacer: Pacer) -> Iterator[None]:
    """Log "still planning" now and then, as no budget can cut the exact algebra short."""
    is_over = threading.Event()

    def remind() -> None:
        due = QUIET_SECONDS
        while not is_over.wait(max(due - pacer.seconds, 0.1)):
            if pacer.seconds >= due:
                _log.info(f"still planning, after {in_time(due)}")
                due *= _REMINDER_GROWTH

    threading.Thread(target=remind, daemon=True, name="latdist-planning").start()
    try:
        yield
    finally:
        is_over.set()
