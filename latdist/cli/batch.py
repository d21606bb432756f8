"""Run a command's jobs in turn on one venue, and print their results."""

import hashlib
import os
import re
import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from latdist import api
from latdist.cli import output
from latdist.errors import Cancelled, InputError, LatdistError
from latdist.formats.text import display_name
from latdist.jobs.job import Job
from latdist.jobs.options import Options
from latdist.jobs.outline import plan_fields
from latdist.jobs.venue import Venue
from latdist.jobs.watch import watch
from latdist.question import Question


class Item(NamedTuple):
    name: str
    question: Callable[[], Question] | None
    """None resumes the job in the folder of that name."""


def run(items: Sequence[Item], flags: dict[str, Any]) -> int:
    """The exit status. One item's failure does not stop the others."""
    as_json, dry_run, detach = (
        flags.pop("as_json"),
        flags.pop("dry_run", False),
        flags.pop("detach"),
    )
    options, is_batch = Options.of(**flags), len(items) > 1
    status, prepared = 0, []
    with Venue(options) as venue:
        for item in items:
            label = display_name(item.name) if is_batch else None
            own = replace(options, checkpoint=_folder(item, options.checkpoint, is_batch))
            try:
                question = item.question() if item.question else None
                if dry_run and question:
                    output.show(*_dry_run(question, own, venue), as_json, label)
                elif detach:
                    from latdist.jobs.service import prepare

                    prepared.append((label, prepare(question, own, venue)))
                else:
                    output.show(*_count(question, own, venue), as_json, label)
            except LatdistError as error:
                if label is None or isinstance(error, Cancelled):
                    raise
                cause = str(error).removeprefix(f"{label}: ").removeprefix(f"{label}, ")
                output.say(str(error) if str(error).startswith(label) else f"{label}: {error}")
                output.show("error", {"error": cause}, as_json, label)
                status = max(status, output.exit_status(error))
    if prepared:
        from latdist.jobs import service

        service.detach([folder for _, folder in prepared], options)
        for label, folder in prepared:
            output.show(str(folder), {"folder": str(folder)}, as_json, label)
    return status


def _folder(item: Item, checkpoint: Path | None, is_batch: bool) -> Path | None:
    if item.question is None:
        return Path(item.name)
    if checkpoint is None or not is_batch:
        return checkpoint
    if (checkpoint / "job.json").exists():
        raise InputError(f"{checkpoint} holds a single job, so it cannot hold a batch")
    stem = re.sub(r"[^\w.-]+", "_", Path(item.name).name, flags=re.ASCII).lstrip(".-")[:60]
    return checkpoint / f"{stem}-{hashlib.sha256(os.fsencode(item.name)).hexdigest()[:8]}"


def _dry_run(question: Question, options: Options, venue: Venue) -> tuple[str, dict[str, Any]]:
    outline, plan = api.dry_run(question, options, venue)
    fields = {
        "method": outline.method,
        "estimated_seconds": round(outline.seconds, 3),
        "plan": plan_fields(plan),
    }
    return str(outline), fields


def _count(question: Question | None, options: Options, venue: Venue) -> tuple[str, dict[str, Any]]:
    started = time.perf_counter()
    answer = watch(Job(question, options, venue))
    if answer.plan.recounts:
        output.say("verified: a second count agrees")
    fields = output.answer_fields(answer) | {"seconds": round(time.perf_counter() - started, 3)}
    return output.answer_text(answer), fields
