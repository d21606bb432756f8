"""Keep a job's progress on disk: in the user's folder, or in one of ours if the job is long."""

import logging
import os
import shlex
import time
from contextlib import ExitStack, suppress
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from latdist import merge
from latdist.errors import InputError, LatdistError
from latdist.merge import PartialSum
from latdist.plans import Plan
from latdist.questions.question import Question
from latdist.service.execution.coordinator import Progress
from latdist.service.options import Options
from latdist.support.folders import JOURNALS, state_folder
from latdist.support.wording import in_bytes

if TYPE_CHECKING:
    from latdist.service.folders.folder import JobFolder

LONG_SECONDS = 10.0  # a job this long, by estimate or by the clock, gets a folder unasked

_log = logging.getLogger("latdist")


def resume_command(path: Path) -> str:
    name = str(path)
    return (
        f"latdist resume {shlex.quote(os.path.join('.', name) if name.startswith('-') else name)}"
    )


def own_jobs() -> Path:
    """Where the folders are that latdist makes unasked."""
    if (folder := state_folder()) is None:
        raise InputError("there is no home directory for job folders: set LATDIST_STATE_DIR")
    return folder / "jobs"


def new_state_folder(question: Question) -> Path:
    """A fresh path for a job folder. Each run gets its own, so that repeating a command never
    resumes an earlier run."""
    prefix = question.problem.digest[:12]
    return own_jobs() / f"{prefix}-{time.strftime('%Y%m%d-%H%M%S')}-{os.urandom(2).hex()}"


class Checkpoints(ExitStack):
    """Holds the folder's lock while it is open. A job with no folder never imports folder.py."""

    def __init__(self, question: Question | None, options: Options) -> None:
        super().__init__()
        self.question, self._options = question, options
        self.folder: JobFolder | None = None
        self._plan: Plan | None = None
        self._unsaved: PartialSum | None = PartialSum()
        """What a folder opened later must start with; None once we have given up on one."""
        self._started = time.monotonic()

    def resume(self) -> tuple[Plan, PartialSum] | None:
        """The frozen plan and the recorded sum, if the user's folder holds this job."""
        if self._options.checkpoint is None:
            return None
        from latdist.service.folders.folder import JobFolder

        folder = JobFolder(self._options.checkpoint)
        if self.question is not None and not folder.holds_job:
            folder.check_vacant()
            return None
        stored = folder.load()
        if self.question and not self.question.is_like(stored.manifest.question):
            raise InputError(f"{folder.path} holds a different problem; choose another folder")
        self.question, plan = stored.manifest.question, stored.manifest.plan
        _check_options(plan, self._options, folder.path)
        reading = folder.read(stored)
        if (
            sum(stop - start for start, stop in reading.total.ranges) == plan.size
            and not reading.damage
        ):
            return plan, reading.total  # finished, so it may even be read-only
        self.enter_context(folder.locked())
        total = folder.reopen(stored)
        self.folder = folder
        return plan, total

    def begin(self, plan: Plan, seconds: float) -> None:
        """Start on a new plan. It gets a folder if the user named one or `seconds` is long."""
        self._plan = plan
        if self._options.checkpoint is not None:
            self._create(self._options.checkpoint)
        elif seconds >= LONG_SECONDS:
            self._open_state_folder()

    def take_over(self) -> None:
        """Lock a folder that `resume` only read, as its sum was whole but its job goes on."""
        if self.folder is None and self._options.checkpoint is not None:
            from latdist.service.folders.folder import JobFolder

            folder = JobFolder(self._options.checkpoint)
            self.enter_context(folder.locked())
            folder.reopen(folder.load())
            self.folder = folder
            self.report("running")

    def begin_again(self, plan: Plan) -> None:
        """Start again with another plan, and discard what the last one saved."""
        from latdist.service.folders.folder import Manifest

        self._plan, self._unsaved = plan, self._unsaved and PartialSum()
        if self.folder is not None and self.question is not None:
            self.folder.drop_records()
            self.folder.drop_journals()
            self.folder.create(Manifest(self.question, plan))
        elif (
            self._unsaved is not None
            and time.monotonic() - self._started + plan.seconds >= LONG_SECONDS
        ):
            self._open_state_folder()

    def record(self, partial: PartialSum, progress: Progress) -> None:
        if self.folder is None:
            if self._unsaved is not None:
                self._unsaved = merge.add([self._unsaved, partial])
                if time.monotonic() - self._started >= LONG_SECONDS and progress.fraction < 1:
                    self._open_state_folder()
            return
        if partial.ranges:
            self.folder.record(partial)
        self.report(
            "running",
            fraction=progress.fraction,
            rate=progress.rate,
            seconds_left=progress.seconds_left,
        )

    def journals(self) -> Path | None:
        """Where chunks keep their journals. The path is given out before a folder of ours exists,
        so that chunks which are already running can use it once it does."""
        if self.folder is not None:
            return self.folder.journals
        with suppress(InputError):
            return None if self._unsaved is None else self._state_folder / JOURNALS
        return None

    @cached_property
    def _state_folder(self) -> Path:
        assert self.question is not None
        return new_state_folder(self.question)

    def save_now(self) -> None:
        """Make a folder for the work done so far, if a job that has none is stopping early."""
        if self.folder is None and self._unsaved is not None and self._unsaved.ranges:
            self._open_state_folder(quietly=True)

    def report(self, state: str, **fields: object) -> None:
        if self.folder is not None:
            self.folder.beat({"state": state, **fields})
            if state == "finished":
                self.folder.drop_journals()

    def _create(self, path: Path) -> None:
        from latdist.service.folders.folder import JobFolder, Manifest

        assert self.question is not None and self._plan is not None
        folder = JobFolder(path)
        self.enter_context(folder.locked())
        if folder.holds_job:  # someone else got there while we were planning
            raise InputError(f"another latdist has just started a job in {path}")
        folder.create(Manifest(self.question, self._plan))
        self.folder = folder

    def _open_state_folder(self, quietly: bool = False) -> None:
        unsaved, self._unsaved = self._unsaved, None
        try:
            self._create(path := self._state_folder)
            if self.folder and unsaved and unsaved.ranges:
                self.folder.record(unsaved)
        except LatdistError as error:
            self.folder = None
            _log.warning(f"{error}; going on without a checkpoint")
            return
        if not quietly:
            _log.warning(f"progress is being saved; after a crash, run: {resume_command(path)}")


def _check_options(plan: Plan, options: Options, path: Path) -> None:
    """A resumed job keeps its plan, so options that ask for another cannot be met."""
    part = plan.main_part
    if part and options.method not in ("auto", part.method):
        conflict = f"the {part.method} method"
    elif part and options.modulus not in (None, part.settings.get("modulus", options.modulus)):
        conflict = f"modulus {part.settings['modulus']}"
    elif options.verify and not plan.has_recounts:
        conflict = "no verification"
    elif options.memory and plan.fixed_memory > options.memory:
        conflict = f"{in_bytes(plan.fixed_memory)} of memory"
    else:
        return
    raise InputError(
        f"the job in {path} was planned with {conflict}; drop the option or choose another folder"
    )
