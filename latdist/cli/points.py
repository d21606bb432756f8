"""--list and --sample: a line of JSON for each point."""

import json
import re
import sys
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from itertools import pairwise
from typing import Any

import click
import numpy as np

from latdist.cli import output
from latdist.errors import InputError
from latdist.limits import MAX_SAMPLE_NUMBERS
from latdist.problems.points.batches import batch_size, slices
from latdist.problems.views import Edges, View
from latdist.questions.question import Question
from latdist.service.options import Options
from latdist.service.points import drawn, listed, view_of
from latdist.support.digits import decimal

_PLACE = float("nan")  # marks a value in the JSON template; a name "NaN" has quotes


def show_points(
    questions: Sequence[Callable[[], Question] | None],
    flags: dict[str, Any],
    lists: bool,
    sample: int | None,
    seed: int | None,
) -> None:
    del flags["as_json"]
    if sample is None and seed is not None:
        raise InputError("--seed only applies to --sample")
    if lists and sample is not None:
        raise InputError("give only one of --list and --sample")
    for name in ("dry_run", "detach"):
        if flags.pop(name):
            raise InputError(f"--{name.replace('_', '-')} only applies to a count")
    if len(questions) != 1 or questions[0] is None:
        raise InputError("--list and --sample take one file")
    options, question = Options.of(**flags), questions[0]()
    view, variables = view_of(question)
    batches: Iterable[np.ndarray]
    if lists:
        batches = listed(question, options)
    else:
        points = drawn(question, sample, seed, options)
        batches = slices(points, batch_size(variables))
    lines, is_empty = _writer(view, variables), True
    try:
        for batch in batches:
            sys.stdout.write(lines(batch))
            sys.stdout.flush()
            is_empty = False
    except BrokenPipeError:  # the reader has had enough
        raise click.exceptions.Exit(0) from None
    if lists and is_empty:
        output.say("there is no integer point")


def _writer(view: View, variables: int) -> Callable[[np.ndarray], str]:
    if isinstance(view, Edges):
        edges = np.array([json.dumps(edge) for edge in view.edges], object)
        return partial(_edge_lines, edges)
    shown = json.dumps(view.point([_PLACE] * variables)) + "\n"
    marked = re.sub(r'("(?:[^"\\]|\\.)*")|NaN', lambda found: found[1] or "\0", shown)
    return partial(_value_lines, marked.split("\0"))


def _value_lines(between: list[str], batch: np.ndarray) -> str:
    """A line for each point, with its values set between these texts. For speed, numbers of a
    narrow range are formatted once each, and the lines are built as a zero-padded array."""
    low, high = (int(batch.min()), int(batch.max())) if batch.size else (0, 0)
    if batch.dtype == object or high - low >= batch.size:
        line = "%s".join(text.replace("%", "%%") for text in between)
        numbers = batch.ravel().tolist()
        return (
            line * len(batch) % tuple(map(decimal, numbers) if batch.dtype == object else numbers)
        )
    texts, spelt = np.array(between, "S"), np.array(list(map(str, range(low, high + 1))), "S")
    cells = np.zeros((len(batch), len(texts)), [("text", texts.dtype), ("number", spelt.dtype)])
    cells["text"], cells["number"][:, :-1] = texts, spelt.take(batch - low)
    return cells.tobytes().translate(None, b"\0").decode()


def _edge_lines(edges: np.ndarray, batch: np.ndarray) -> str:
    sizes = batch.sum(axis=1, dtype=float)
    if sizes.max() > MAX_SAMPLE_NUMBERS:
        raise InputError(f"a point has more than {MAX_SAMPLE_NUMBERS:,} edges, too many to print")
    places, columns = np.nonzero(batch)
    used = edges[columns].repeat(batch[places, columns].astype(np.int64)).tolist()
    ends = sizes.astype(np.int64).cumsum().tolist()
    return "".join([f"[{', '.join(used[a:b])}]\n" for a, b in pairwise([0, *ends])])
