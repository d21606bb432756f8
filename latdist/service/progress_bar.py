"""Wait for a job in the foreground, with a progress bar if standard error is a terminal."""

import contextlib
import sys

from latdist.questions.answers import Answer
from latdist.service.job import Job
from latdist.support.wording import in_time

_QUIET_SECONDS = 0.7
_REFRESH_SECONDS = 0.2


def watch(job: Job) -> Answer:
    """An interrupt stops the job, and says in a note on the exception how to resume it."""
    try:
        if sys.stderr is not None and sys.stderr.isatty():
            with contextlib.suppress(TimeoutError):
                return job._answer(_QUIET_SECONDS)
            return _with_bar(job)
        while True:
            # A signal may land on another thread, and would then not end a wait without limit.
            with contextlib.suppress(TimeoutError):
                return job._answer(_REFRESH_SECONDS)
    except KeyboardInterrupt as interrupt:
        job.cancel()
        if isinstance(job._outcome, BaseException):
            interrupt.add_note(str(job._outcome))
        raise


def _with_bar(job: Job) -> Answer:
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TimeElapsedColumn

    columns = (
        "{task.description}",
        BarColumn(),
        TaskProgressColumn(),
        TimeElapsedColumn(),
        "{task.fields[left]}",
    )
    bar = Progress(
        *columns,
        console=Console(stderr=True),
        transient=True,
        redirect_stdout=False,
        auto_refresh=False,
    )
    with bar:
        task = bar.add_task("", total=1.0, left="")
        while True:
            now = job.progress()
            left = "" if now.seconds_left is None else f"about {in_time(now.seconds_left)} left"
            verb = "planning" if now.state == "planning" else "counting"
            bar.update(task, description=verb, completed=now.fraction, left=left, refresh=True)
            with contextlib.suppress(TimeoutError):
                return job._answer(_REFRESH_SECONDS)
