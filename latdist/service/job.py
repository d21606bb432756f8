"""A job: one question, taken from plan to answer on a thread of its own."""

import logging
import threading
import time
from contextlib import nullcontext, suppress
from dataclasses import replace
from math import inf
from pathlib import Path
from typing import Any, cast

from latdist.errors import Cancelled, InputError, LatdistError, RunError
from latdist.merge import PartialSum, Underestimated, Unfinished
from latdist.plans import Plan
from latdist.questions.answers import Answer, answer_of, check_suspicion, suspecting, tell_optimum
from latdist.questions.question import Question
from latdist.service.execution.coordinator import Coordinator, Progress
from latdist.service.folders.checkpoints import Checkpoints, resume_command
from latdist.service.forecast import why_unverified
from latdist.service.options import Options
from latdist.service.pace import Overtaken, Pace
from latdist.service.placement import Placement
from latdist.service.planning import plan_for
from latdist.support.pacing import Stopped
from latdist.support.wording import in_time

_ANNOUNCE_SECONDS = 600.0  # of work on one core; a longer job says how long it will take
_STOP_SECONDS = 8.0
_CANCEL_CHECK_SECONDS = 0.5

_log = logging.getLogger("latdist")


class Job:
    """A count that runs in the background. Get one from `latdist.submit`."""

    def __init__(
        self, question: Question | None, options: Options, placement: Placement | None = None
    ) -> None:
        """With no question, it resumes the job in the options' checkpoint folder."""
        self._question, self._options = question, options
        self._checkpoints = Checkpoints(question, options)
        self._coordinator: Coordinator | None = None
        self._stop, self._ended = threading.Event(), threading.Event()
        self._outcome: Answer | BaseException | None = None
        self._checked_folder, self._is_between_plans = 0.0, False
        threading.Thread(
            target=self._run, args=(placement,), daemon=True, name="latdist-job"
        ).start()

    @property
    def folder(self) -> Path | None:
        """Where its progress is being saved, if anywhere."""
        return (
            self._checkpoints.folder.path if self._checkpoints.folder else self._options.checkpoint
        )

    def progress(self) -> Progress:
        progress = self._coordinator.progress if self._coordinator else Progress("planning")
        if self._outcome is None:
            return progress
        return replace(progress, state=_state(self._outcome), rate=None, seconds_left=None)

    def result(self, timeout: float | None = None) -> int:
        """The count. Raises TimeoutError if it takes longer, and leaves the job running."""
        return cast(int, self._answer(timeout).value)

    def cancel(self) -> None:
        """Stop within seconds. What is finished stays in the job's folder."""
        self._stop.set()
        if self._coordinator is not None:  # planning has nothing to save
            self._ended.wait(_STOP_SECONDS)
        if self._outcome is None:
            self._outcome = self._with_hint(Cancelled("stopped"))
            self._ended.set()

    def __repr__(self) -> str:
        progress = self.progress()
        return f"<latdist.Job: {progress.state}, {progress.fraction:.0%}>"

    def _answer(self, timeout: float | None = None) -> Answer:
        if not self._ended.wait(timeout):
            raise TimeoutError("the job is still running")
        if isinstance(self._outcome, BaseException):
            raise self._outcome
        assert self._outcome is not None
        return self._outcome

    def _run(self, shared: Placement | None) -> None:
        outcome: Answer | BaseException
        try:
            with (
                nullcontext(shared) if shared else Placement(self._options) as placement,
                self._checkpoints,
            ):
                outcome = self._attempt(placement)
        except BaseException as error:
            outcome = error
        self._outcome = self._outcome or outcome
        self._ended.set()

    def _attempt(self, placement: Placement) -> Answer:
        checkpoints = self._checkpoints
        try:
            answer = self._count(placement)
        except LatdistError as error:
            if isinstance(error, RunError):
                checkpoints.save_now()
            checkpoints.report(_state(error), error=str(error))
            raise self._with_hint(error) from None
        checkpoints.report("finished")
        return answer

    def _count(self, placement: Placement) -> Answer:
        checkpoints = self._checkpoints
        if resumed := checkpoints.resume():
            plan, known = resumed
        else:
            assert self._question is not None
            with suppress(Stopped):
                plan = plan_for(self._question, self._options, placement, self._stop.is_set)
            if self._stop.is_set():
                raise Cancelled("stopped")
            known = PartialSum()
            checkpoints.begin(plan, plan.seconds)
        assert checkpoints.question is not None
        may_change = not known.ranges
        pace = Pace(checkpoints.question, self._options, placement, may_change, self._stop.is_set)
        while True:
            try:
                total = self._sum(plan, known, placement, pace, is_resumed=bool(resumed))
                with suspecting(self._question):
                    answer = answer_of(plan, total)
            except Underestimated as error:
                _log.warning("the denominators are larger than a sample showed; starting again")
                plan = self._next(pace, plan, least_denominator_bound=error.denominator_bound)
            except Unfinished as later:
                plan = self._next(pace, plan, known=later.known)
            except Overtaken as better:
                plan = better.plan
            else:
                check_suspicion(self._question, answer)
                tell_optimum(checkpoints.question, answer)
                if plan.has_recounts and not plan.is_verified:
                    _log.warning(f"could not verify the answer: {why_unverified(plan)}")
                return answer
            if self._stopped():
                raise Cancelled("stopped")
            checkpoints.begin_again(plan)
            known, resumed, self._is_between_plans = PartialSum(), None, False

    def _next(self, pace: Pace, plan: Plan, **learnt: Any) -> Plan:
        self._is_between_plans = True
        self._checkpoints.take_over()
        try:
            return pace.planned_again(plan, **learnt)
        except Stopped:
            raise Cancelled("stopped") from None

    def _sum(
        self, plan: Plan, known: PartialSum, placement: Placement, pace: Pace, is_resumed: bool
    ) -> PartialSum:
        checkpoints = self._checkpoints
        coordinator = self._coordinator = Coordinator(plan, known, self._options.chunks)
        if coordinator.complete:
            return coordinator.total
        if is_resumed:
            saved = checkpoints.folder.saved_share(plan) if checkpoints.folder else 0.0
            _log.info(f"resuming at {min(coordinator.progress.fraction + saved, 0.99):.0%}")
            plan = plan.within(placement.table_memory())
        _announce(plan, coordinator.seconds_left, placement)
        checkpoints.report("running")

        def is_stopped() -> bool:
            pace.watch(plan, coordinator)
            return self._stopped()

        coordinator.run(
            placement.executor(plan, coordinator.seconds_left),
            lambda partial: checkpoints.record(partial, coordinator.progress),
            is_stopped,
            checkpoints.journals,
        )
        return coordinator.total

    def _stopped(self) -> bool:
        folder, now = self._checkpoints.folder, time.monotonic()
        if folder and now - self._checked_folder >= _CANCEL_CHECK_SECONDS:
            self._checked_folder = now
            if folder.cancel_requested:
                raise Cancelled("cancelled")
        return self._stop.is_set()

    def _with_hint(self, error: LatdistError) -> LatdistError:
        unfinished = self._coordinator is not None and not self._coordinator.complete
        unfinished |= self._is_between_plans
        if self._checkpoints.folder and unfinished and not isinstance(error, InputError):
            kind = Cancelled if isinstance(error, Cancelled) else RunError
            return kind(f"{error}; to go on, run: {resume_command(self._checkpoints.folder.path)}")
        return error


def _state(outcome: Answer | BaseException) -> str:
    if isinstance(outcome, Answer):
        return "finished"
    return "cancelled" if isinstance(outcome, Cancelled) else "failed"


def _announce(plan: Plan, seconds: float, placement: Placement) -> None:
    if seconds >= _ANNOUNCE_SECONDS:
        threads = placement.threads(plan)
        cores = "one core" if threads == 1 else f"{threads} cores"
        if plan.main_part and plan.main_part.seconds_range[1] == inf:
            _log.warning(f"this may take {in_time(seconds / threads)} on {cores}, at a rough guess")
        else:
            _log.warning(f"this will take about {in_time(seconds / threads)} on {cores}")
