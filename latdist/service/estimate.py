"""How long a plan will take here, from timing a few of its chunks."""

import time
from typing import NamedTuple

from latdist.partition import Chunk
from latdist.plans import Plan, saturated
from latdist.questions.answers import plan_for
from latdist.questions.question import Question
from latdist.service.forecast import Forecast, forecast
from latdist.service.options import Options
from latdist.service.placement import CLUSTER_START_SECONDS, Placement
from latdist.worker import Worker

_SAMPLE_SECONDS = 0.05
_LONGEST_SAMPLE = 3.0
_THREAD_GAIN = 0.5  # of each further thread that shares one chunk
_PLACES = (2, 4, 7)  # in ninths of a part


class Estimate(NamedTuple):
    seconds: float
    """On one core."""
    sampled: bool
    """False if even one index would take too long to try, so that the model stands alone."""


def estimate(plan: Plan) -> Estimate:
    if not plan.parts:
        return Estimate(0.0, sampled=False)
    index = max(range(len(plan.parts)), key=lambda each: plan.parts[each].seconds)
    part, first = plan.parts[index], plan.segments.starts[index]
    if part.is_sampled:
        return Estimate(plan.seconds, sampled=True)

    worker = Worker(plan)
    ratios: list[float] = []
    deadline = time.monotonic() + _LONGEST_SAMPLE
    length = max(1, int(_SAMPLE_SECONDS / part.unit_seconds)) if part.unit_seconds else part.size
    for ninth in _PLACES:
        start = part.round_up(part.size * ninth // 9)
        start = start if start + length <= part.size else 0
        stop = part.round_up(min(start + length, part.size))
        modelled = part.unit_seconds * saturated(stop - start)
        if modelled > _LONGEST_SAMPLE or (len(ratios) > 1 and time.monotonic() > deadline):
            break
        ratios.append(worker.partial_sum(Chunk(first + start, first + stop)).seconds / modelled)
    if not ratios:
        return Estimate(plan.seconds, sampled=False)
    # The first sample also loads the kernels, and may compile them.
    later = ratios[1:] or ratios
    return Estimate(plan.seconds * sum(later) / len(later), sampled=True)


def dry_run(question: Question, options: Options, placement: Placement) -> tuple[Forecast, Plan]:
    """The forecast, and the plan that it describes."""
    started = time.perf_counter()
    chosen = plan_for(question, options, placement)
    overhead = time.perf_counter() - started
    seconds, sampled = estimate(chosen)
    if not placement.is_remote and placement.local_workers(chosen, chosen.seconds):
        overhead += CLUSTER_START_SECONDS
    threads = placement.threads(chosen)
    speed = threads if threads <= chosen.size else 1 + _THREAD_GAIN * (threads - 1)
    return forecast(chosen, overhead + seconds / speed, threads, sampled), chosen
