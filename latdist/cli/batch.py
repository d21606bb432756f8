"""Run a command's jobs in turn on one placement, and print their results."""

import hashlib
import os
import re
import sys
import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from latdist.cli import output
from latdist.errors import Cancelled, InputError, LatdistError
from latdist.questions.question import Question
from latdist.readers.text import display_name
from latdist.service.forecast import plan_fields
from latdist.service.job import Job
from latdist.service.options import Options
from latdist.service.placement import Placement
from latdist.service.progress_bar import watch


class Item(NamedTuple):
    name: str
    question: Callable[[], Question] | None
    """None resumes the job in the folder of that name."""


def run(items: Sequence[Item], flags: dict[str, Any]) -> int:
    """Run the items and return the exit status. One item's failure does not stop the others."""
    wanted = [flags.pop(name, None) for name in ("lists", "sample", "seed")]
    if wanted[0] or wanted[1:] != [None, None]:
        from latdist.cli.points import show_points

        show_points([item.question for item in items], flags, *wanted)
        return 0
    as_json, dry_run, detach = (
        flags.pop("as_json"),
        flags.pop("dry_run", False),
        flags.pop("detach"),
    )
    options, is_batch = Options.of(**flags), len(items) > 1
    status, prepared = 0, []
    with Placement(options) as placement:
        for item in items:
            label = display_name(item.name) if is_batch else None
            own = replace(options, checkpoint=_folder(item, options.checkpoint, is_batch))
            try:
                question = item.question() if item.question else None
                if dry_run and question:
                    output.show(*_dry_run(question, own, placement), as_json, label)
                elif detach:
                    from latdist.service.folders.folder_commands import prepare

                    prepared.append((label, prepare(question, own, placement)))
                else:
                    _count(question, own, placement, as_json, label)
            except LatdistError as error:
                if label is None or isinstance(error, Cancelled):
                    raise
                cause = str(error).removeprefix(f"{label}: ").removeprefix(f"{label}, ")
                output.say(str(error) if str(error).startswith(label) else f"{label}: {error}")
                output.show("error", {"error": cause}, as_json, label)
                status = max(status, output.exit_status(error))
            except Exception as error:
                if label is None or isinstance(error, MemoryError | OSError):
                    raise
                output.say(f"{label}: {(cause := output.apology(error))}")
                output.show("error", {"error": cause}, as_json, label)
                status = max(status, 1)
    if prepared:
        from latdist.service.folders import folder_commands

        folder_commands.detach([folder for _, folder in prepared], options)
        for label, folder in prepared:
            output.show(str(folder), {"folder": str(folder)}, as_json, label)
    return status


def _folder(item: Item, checkpoint: Path | None, is_batch: bool) -> Path | None:
    if item.question is None:
        return Path(item.name)
    if checkpoint is None or not is_batch:
        return checkpoint
    from latdist.service.folders.folder import JobFolder

    if JobFolder(checkpoint).holds_job:
        raise InputError(f"{checkpoint} holds a single job, so it cannot hold a batch")
    stem = re.sub(r"[^\w.-]+", "_", Path(item.name).name, flags=re.ASCII).lstrip(".-")[:60]
    return checkpoint / f"{stem}-{hashlib.sha256(os.fsencode(item.name)).hexdigest()[:8]}"


def _dry_run(
    question: Question, options: Options, placement: Placement
) -> tuple[str, dict[str, Any]]:
    from latdist.service.estimate import dry_run

    forecast, plan = dry_run(question, options, placement)
    fields = {
        "method": forecast.method,
        "estimated_seconds": round(forecast.seconds, 3),
        "plan": plan_fields(plan),
    }
    if forecast.least_seconds is not None:
        fields["least_seconds"] = round(forecast.least_seconds, 3)
    return str(forecast), fields


def _count(
    question: Question | None,
    options: Options,
    placement: Placement,
    as_json: bool,
    label: str | None,
) -> None:
    started = time.perf_counter()
    answer = watch(Job(question, options, placement))
    if answer.plan.is_verified:
        output.say("verified: a second count agrees")
    fields = output.answer_fields(answer) | {"seconds": round(time.perf_counter() - started, 3)}
    output.show(output.answer_text(answer), fields, as_json, label)
    if "distribution" in fields and not answer.value:
        output.say("there is no integer point, or the points' weights cancel")
    elif "distribution" in fields and sys.stderr is not None and sys.stderr.isatty():
        from latdist.cli.histogram import bars

        sys.stderr.writelines(f"{line}\n" for line in bars(answer.value))
