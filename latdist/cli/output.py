"""Answers on standard output; notes and errors on standard error."""

import contextlib
import json
import logging
import os
import sys
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from latdist.errors import InputError, LatdistError
from latdist.problems.views import laid_out
from latdist.questions.answers import Answer
from latdist.questions.dilations.function import Ehrhart
from latdist.service.forecast import plan_fields
from latdist.support.digits import decimal
from latdist.support.wording import in_figures, in_time

if TYPE_CHECKING:
    from latdist.questions.sums.function import DilatedSum
    from latdist.service.folders.folder_commands import Status


def say(message: str) -> None:
    line = "".join(c if c.isprintable() else " " for c in message)
    with contextlib.suppress(OSError):  # the terminal may be gone
        print(f"latdist: {line}", file=sys.stderr, flush=True)


class _Notes(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        say(record.getMessage())


def show_notes() -> None:
    """Print latdist's log and no library's. Dask's troubles are reported in our own messages."""
    logger = logging.getLogger("latdist")
    logger.addHandler(_Notes())
    logger.setLevel(logging.INFO)
    logger.propagate = False
    logging.getLogger().addHandler(logging.NullHandler())
    logging.captureWarnings(True)


def apology(error: Exception) -> str:
    """The message for an error that latdist did not raise on purpose."""
    if os.environ.get("LATDIST_TRACEBACK"):
        import traceback

        traceback.print_exception(error)
    cause = " ".join(f"{type(error).__name__}: {error}".split())[:200]
    return (
        f"this is a bug in latdist, not in your input ({cause}); to report it, set "
        "LATDIST_TRACEBACK=1 and run again for the traceback"
    )


def exit_status(error: LatdistError) -> int:
    return 2 if isinstance(error, InputError) else 1


def show(text: str, fields: dict[str, Any], as_json: bool, file: str | None = None) -> None:
    """In a batch, each result names its file."""
    if as_json:
        text = json.dumps(fields if file is None else {"file": file, **fields})
    elif file is not None:
        text = f"{file}:\n{text}\n" if "\n" in text else f"{file}\t{text}"
    print(text, end="\n" * bool(text), flush=True)


def answer_text(answer: Answer) -> str:
    value, summary = answer.value, answer.plan.summary
    if summary and summary.asked == "means":
        return json.dumps(answer_fields(answer)["means"])
    if isinstance(value, dict):
        return "\n".join(f"{decimal(t)} {decimal(count)}" for t, count in value.items())
    return decimal(value) if isinstance(value, int | Fraction) else str(value)


def answer_fields(answer: Answer) -> dict[str, Any]:
    fields = _value_fields(answer)
    if answer.optimum is not None:
        fields["optimum"] = decimal(answer.optimum)
    fields |= {"method": answer.plan.method, "plan": plan_fields(answer.plan)}
    if answer.group_ring_sum is not None:
        fields["group_ring_sum"] = list(map(decimal, answer.group_ring_sum))
    if answer.plan.has_recounts:
        fields["verified"] = answer.plan.is_verified
    return fields


def _value_fields(answer: Answer) -> dict[str, Any]:
    value, summary = answer.value, answer.plan.summary
    asked = summary.asked if summary else None
    if summary and asked == "means":
        return {"means": laid_out(json.loads(summary.layout), list(map(decimal, value)))}
    if asked == "distribution":
        return {"distribution": [list(map(decimal, pair)) for pair in value.items()]}
    if isinstance(value, dict):
        return {"values": {decimal(t): decimal(count) for t, count in value.items()}}
    if isinstance(value, Ehrhart) or asked == "function":
        return _function_fields(value)
    if answer.plan.dilations and answer.volumes:
        normalised, euclidean = answer.volumes
        fields = {
            "dimension": answer.plan.dilations.dimension,
            "normalized_volume": decimal(normalised),
        }
        if euclidean is not None:
            fields["euclidean_volume"] = answer_text(Answer(euclidean, answer.plan))
        return fields
    return {asked if asked in ("sum", "integral") else "count": answer_text(answer)}


def _function_fields(function: "Ehrhart | DilatedSum") -> dict[str, Any]:
    fields: dict[str, Any] = {"period": function.period}
    if isinstance(function, Ehrhart):
        fields = {"dimension": function.dimension, **fields, "proof": function.proof}
    if function.coefficients is not None:
        fields["coefficients"] = [list(map(decimal, each)) for each in function.coefficients]
    if isinstance(function, Ehrhart):
        if function.h_star is not None:
            fields["h_star"] = list(map(decimal, function.h_star))
        fields["normalized_volume"] = decimal(function.normalized_volume)
    fields["series_numerator"] = list(map(decimal, function.series_numerator))
    return fields | {"series_denominator": list(map(decimal, function.series_denominator))}


def status_fields(status: "Status") -> dict[str, Any]:
    progress = status.progress
    fields = {
        "state": progress.state,
        "done": decimal(progress.done),
        "total": decimal(progress.total),
        "fraction": progress.fraction,
        "rate": progress.rate,
        "seconds_left": progress.seconds_left,
        "damaged_records": status.damaged_records,
    }
    if status.error:
        fields["error"] = status.error
    return fields | (answer_fields(status.answer) if status.answer else {})


def status_text(status: "Status") -> str:
    progress = status.progress
    scope = " of one round; more may follow" if status.is_one_round else ""
    lines = [
        ("state", progress.state),
        (
            "progress",
            f"{progress.fraction:.1%} ({in_figures(progress.done)} of "
            f"{in_figures(progress.total)} points){scope}",
        ),
    ]
    if progress.rate is not None and progress.seconds_left is not None:
        rate = in_figures(progress.rate) if progress.rate >= 10 else f"{progress.rate:.2g}"
        lines += [
            ("rate", f"{rate} points a second"),
            ("time left", f"about {in_time(progress.seconds_left)}"),
        ]
    if status.damaged_records:
        lines.append(
            ("damaged", f"{status.damaged_records} of its records; resuming recomputes them")
        )
    if status.error:
        lines.append(("error", "".join(filter(str.isprintable, status.error))))
    if status.answer:
        text = answer_text(status.answer)
        lines.append(("answer", f"\n{text}" if "\n" in text else text))
    return "\n".join(f"{label:<10} {value}" for label, value in lines)


def job_line(folder: str, status: "Status", age: float, is_removed: bool) -> str:
    state = "removed" if is_removed else status.progress.state
    line = f"{folder}  {state:<10} {status.progress.fraction:>4.0%}  {in_time(age)} old"
    if not (is_removed and status.answer):
        return line
    text = answer_text(status.answer)
    return f"{line}\n{text}" if "\n" in text else f"{line}  {text}"
