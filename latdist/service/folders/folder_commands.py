"""Detach, status and cancel: commands that act on a job through its folder alone."""

import shutil
import subprocess
import time
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from latdist.errors import InputError, LatdistError, RunError
from latdist.merge import Unfinished
from latdist.questions.answers import Answer, answer_of
from latdist.questions.question import Question
from latdist.service.execution.coordinator import Coordinator, Progress
from latdist.service.folders.checkpoints import Checkpoints, new_state_folder, own_jobs
from latdist.service.folders.folder import LOG, JobFolder
from latdist.service.options import Options
from latdist.service.placement import Placement
from latdist.service.planning import plan_for
from latdist.support.processes import start_python

_START_SECONDS = 30.0
_STOP_SECONDS = 30.0


class Status(NamedTuple):
    progress: Progress
    answer: Answer | None = None
    error: str | None = None
    damaged_records: int = 0
    is_one_round: bool = False
    """Whether the progress is that of a round, which others may follow."""


def job_folders(path: Path) -> list[Path]:
    """The folder itself, or the jobs of the batch that it holds."""
    if JobFolder(path).holds_job or not path.is_dir():
        return [path]
    return sorted(child for child in path.iterdir() if JobFolder(child).holds_job) or [path]


def status(path: Path) -> Status:
    folder = JobFolder(path)
    stored = folder.load()
    running = folder.is_running
    reading, beat = folder.read(stored), folder.heartbeat()
    coordinator = Coordinator(stored.manifest.plan, reading.total, None)
    progress, summary = coordinator.progress, stored.manifest.plan.summary
    is_one_round = bool(summary and (summary.cells or not summary.is_last))
    if coordinator.complete:
        try:
            return Status(
                replace(progress, state="finished"), answer_of(stored.manifest.plan, reading.total)
            )
        except Unfinished:  # the next round has not begun
            progress = Progress("running")
        except LatdistError as error:
            return Status(replace(progress, state="failed"), error=str(error))
    if running:  # its last line may be half written, which is no damage
        live = {
            name: value
            for name in ("fraction", "rate", "seconds_left")
            if isinstance(value := beat.get(name), float) and not coordinator.complete
        }
        progress = replace(progress, **live)  # type: ignore[arg-type]
        return Status(progress, is_one_round=is_one_round)
    state = (
        "cancelled"
        if folder.cancel_requested
        else "failed"
        if beat.get("state") == "failed"
        else "stopped"
    )
    reason = str(beat.get("error")) if state == "failed" else None
    saved = min(progress.fraction + folder.saved_share(stored.manifest.plan), 0.999)
    progress = replace(progress, state=state, fraction=max(saved, progress.fraction))
    return Status(progress, None, reason, len(reading.damage), is_one_round)


def own_folders() -> list[JobFolder]:
    """The job folders that latdist made by itself, oldest first."""
    home = own_jobs()
    folders = [JobFolder(path) for path in home.iterdir()] if home.is_dir() else []
    return sorted((each for each in folders if each.holds_job), key=lambda each: -each.age)


def remove(folder: JobFolder) -> None:
    """Delete a finished job's folder. A link is removed, and not what it points to."""
    if folder.path.is_symlink():
        folder.path.unlink()
    else:
        shutil.rmtree(folder.path)


def cancel(paths: Sequence[Path]) -> None:
    """Ask the jobs to stop, and wait for them. It works from any machine that sees the folders."""
    folders = [JobFolder(path) for path in paths]
    for folder in folders:
        if status(folder.path).progress.state != "finished":
            folder.request_cancel()
    deadline = time.monotonic() + _STOP_SECONDS
    for folder in folders:
        while folder.is_running:
            if time.monotonic() > deadline:
                raise RunError(
                    f"the job in {folder.path} has been asked to stop but is still running"
                )
            time.sleep(0.1)


def prepare(question: Question | None, options: Options, placement: Placement) -> Path:
    """Plan a job into its folder, or check the one that is there, and count nothing."""
    if options.checkpoint is None:
        assert question is not None
        options = replace(options, checkpoint=new_state_folder(question))
    with Checkpoints(question, options) as checkpoints:
        if checkpoints.resume() is None:
            assert question is not None
            checkpoints.begin(plan_for(question, options, placement), 0)
        checkpoints.report("stopped")
    assert options.checkpoint is not None
    return options.checkpoint.absolute()


def detach(paths: Sequence[Path], options: Options) -> None:
    """Run the prepared jobs in turn, in a process that outlives this one and its terminal."""
    paths = [path for path in paths if status(path).progress.state != "finished"]
    if not paths:
        return
    flags = [
        f"--{name.replace('_', '-')}={value}"
        for name in ("workers", "scheduler", "scheduler_file", "chunks", "memory")
        if (value := getattr(options, name)) is not None
    ]
    flags += ["--dashboard"] if options.dashboard else []
    first = JobFolder(paths[0])
    try:
        with (first.path / LOG).open("ab") as log:
            arguments = ["resume", *flags, "--", *map(str, paths)]
            child = start_python(
                "latdist", arguments, stdin=subprocess.DEVNULL, stdout=log, stderr=log
            )
    except OSError as error:
        raise InputError(f"cannot start the job in {first.path}: {error.strerror}") from None
    deadline = time.monotonic() + _START_SECONDS
    while (
        first.heartbeat().get("state") == "stopped"
        and child.poll() is None
        and time.monotonic() < deadline
    ):
        time.sleep(0.05)
    if child.poll():
        raise RunError(f"the background job failed to start: see {first.path / LOG}")
