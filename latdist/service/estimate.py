"""How long a plan will take here, from timing a few of its chunks."""

import time
from typing import NamedTuple

from latdist.partition import Chunk
from latdist.planner import rates
from latdist.plans import Plan
from latdist.questions.question import Question
from latdist.service.forecast import Forecast, forecast
from latdist.service.options import Options
from latdist.service.placement import Placement
from latdist.service.planning import plan_for
from latdist.support import pacing
from latdist.support.pacing import Pacer, Stopped
from latdist.worker import Worker

_SAMPLE_SECONDS = 0.05
_LONGEST_SAMPLE = 3.0  # seconds
_LARGEST_SAMPLE_BYTES = 1 << 29  # of table; merely touching more takes seconds
_THREAD_GAIN = 0.5  # the speed, in cores, that each further thread adds to one chunk
_PLACES = (2, 4, 7)  # where the samples start, in ninths of a part's work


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

    if part.memory > _LARGEST_SAMPLE_BYTES:
        return Estimate(plan.seconds, sampled=False)

    worker = Worker(plan)
    ratios: list[float] = []
    deadline = time.monotonic() + _LONGEST_SAMPLE
    share = _SAMPLE_SECONDS / part.seconds if part.seconds else 1.0
    for ninth in _PLACES:
        start = part.round_up(part.profile.stop(0, ninth / 9))
        start = start if start < part.size and ninth / 9 + share < 1 else 0
        stop = part.round_up(part.profile.stop(start, share))
        modelled = part.seconds_of(Chunk(start, stop))
        if modelled > _LONGEST_SAMPLE or (len(ratios) > 1 and time.monotonic() > deadline):
            break
        pacer = Pacer(lambda: pacing.current().seconds > 2 * _LONGEST_SAMPLE)
        try:
            summed = worker.partial_sum(Chunk(first + start, first + stop), pacer)
        except Stopped:  # the model is far too low, and this is all that is known
            return Estimate(plan.seconds * pacer.seconds / modelled, sampled=False)
        ratios.append(summed.seconds / modelled)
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
        overhead += rates.CLUSTER_START
    threads = placement.threads(chosen)
    is_here = not placement.is_remote and not placement.local_workers(chosen, chosen.seconds)
    speed = 1 + _THREAD_GAIN * (threads - 1) if is_here else min(threads, chosen.speedup(threads))
    return forecast(chosen, overhead + seconds / speed, threads, sampled), chosen
