"""Candidates for the sparse method, priced by sweeping a sample of the states."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import accumulate
from math import inf, log2, prod
from operator import mul

import numpy as np

from latdist.methods import states as st
from latdist.methods.sparse import batch_size
from latdist.planning import costs
from latdist.planning.candidates import Candidate, Preferences, Search
from latdist.planning.factors import bits_of, check_answer_bits
from latdist.planning.ordering import column_orders, least_neighbours, open_widths
from latdist.planning.presolve import Form
from latdist.plans import SparsePart, saturated
from latdist.system import Column, System

_SAMPLES = (400, 20_000)
_OVERESTIMATE = 100  # by which a small sample may be wrong and still deserve a second look
_JITTER_RANGE = 1 << 20
_MAX_OPEN_ROW_STEPS = 5e6  # past this, even writing down the steps is slow
_LEAST_INDICES = 1 << 16
_UNMERGED = 0.85  # fitted: 1 would say that a batch merges nothing
_MOST = 1e150  # keeps the estimates finite


def offer_sparse(form: Form, preferences: Preferences, search: Search) -> None:
    floor = len(form.system.columns) * costs.sparse_step_seconds(0, 0, objects=False)
    if 4 * floor > search.seconds:
        return
    check_answer_bits(bits_of((c.weight, most) for c, most in zip(form.system.columns, form.caps)))
    if len(form.caps) * least_neighbours(form.system) > 2 * _MAX_OPEN_ROW_STEPS:
        return
    system, slack = _absorb_slacks(form)
    priced: list[tuple[float, System]] = []
    for order in _orders(system):
        if priced and not search.affords(4 * floor):
            break
        if sum(open_widths(system, order, [1] * len(system.y))) <= _MAX_OPEN_ROW_STEPS:
            ordered = system.with_columns(order[::-1] if preferences.avoid else order)
            give_up = min([_OVERESTIMATE * search.seconds, *(seconds for seconds, _ in priced)])
            priced.append(
                (_sampled_seconds(ordered, slack, _SAMPLES[0], give_up, search.memory), ordered)
            )
            _offer(*priced[-1], slack, search)
    # A larger sample sees more of the merges, which can only lower the price.
    seconds, ordered = min(priced, key=lambda option: option[0], default=(inf, system))
    effort = len(system.columns) * costs.sparse_step_seconds(
        3 * _SAMPLES[1], len(system.y) // 2, objects=False
    )
    if seconds < inf and search.affords(effort):
        _offer(
            _sampled_seconds(ordered, slack, _SAMPLES[1], search.seconds, search.memory),
            ordered,
            slack,
            search,
        )


def _offer(seconds: float, system: System, slack: tuple[int, ...], search: Search) -> None:
    build = partial(_build, system, slack, seconds, search.memory)
    search.offer(Candidate(seconds, 0, build), compiled=False)


def _absorb_slacks(form: Form) -> tuple[System, tuple[int, ...]]:
    """A variable that meets one row, with ±1, is that row's slack and needs no step."""
    system, caps = form.system, form.caps
    rows, y, slack, absorbed = [], [], [], set()
    for entries, wanted in zip(system.rows, system.y):
        singles = [
            (caps[c], c, a)
            for c, a in entries
            if abs(a) == 1 and len(system.columns[c].entries) == 1 and system.columns[c].weight == 1
        ]
        room, column, sign = max(singles) if singles and len(entries) > 1 else (0, -1, 1)
        absorbed.add(column)
        rows.append(tuple((c, sign * a) for c, a in entries if c != column))
        y.append(sign * wanted)
        slack.append(room)
    bounded = System(tuple(Column((), most, c.weight) for c, most in zip(system.columns, caps)), ())
    staying = (column for column in range(len(caps)) if column not in absorbed)
    return bounded.replace_rows(rows, y).with_columns(staying), tuple(slack)


def _orders(system: System) -> Iterator[list[int]]:
    caps = system.caps
    widths = [
        log2(1 + min(sum(abs(a) * caps[c] for c, a in row), prod(caps[c] + 1 for c, _ in row[:64])))
        for row in system.rows
    ]
    by_frontier = column_orders(system, widths)
    narrow_first = sorted(range(len(caps)), key=caps.__getitem__)
    dense = system.nonzeros > len(caps) * len(system.y) / 2
    if dense:
        yield narrow_first
    yield from by_frontier
    if not dense:
        yield narrow_first


def _sampled_seconds(
    system: System, slack: tuple[int, ...], sample: int, give_up: float, memory: int
) -> float:
    jitter = (
        np.arange(1, sample + 1) ** 2 * 648_391 % _JITTER_RANGE
    )  # scattered, and the same each time
    states = st.initial_states(system, slack)
    objects = states.needs.dtype == object or any(column.weight != 1 for column in system.columns)
    seconds, scale = 0.0, 1.0  # each sampled state stands for `scale` real ones
    repeats = 1.0  # and each real one comes up so often, where batches keep equal ones apart
    for step in st.steps_of(system, slack):
        if not states.size:
            # The sample has died out, so fewer than about `scale` states are left.
            seconds += costs.sparse_step_seconds(scale, step.width, objects)
            continue
        first, lengths, stride = st.choices(step, states)
        if step.weight == 1 and step.width == len(step.untouched):
            lengths = np.minimum(lengths, 1)
        ends = np.cumsum(lengths, dtype=np.int64 if step.cap < 1 << 24 else object)
        total = int(ends[-1])
        pairs = min(scale * saturated(total), _MOST)
        handled = repeats * (pairs + scale * states.size / 2)
        seconds += costs.sparse_step_seconds(handled, step.width, objects)
        # Each batch of states costs a step of its own, and is only merged with itself.
        batch = batch_size(states, step, memory)
        seconds += 2 * repeats * pairs / batch * costs.sparse_step_seconds(0, step.width, objects)
        if seconds > give_up:
            return inf

        # One pick in every `gap` pairs, at a place that varies so as not to follow any pattern.
        gap, kind = -(-total // sample) or 1, np.int64 if total < 1 << 40 else object
        picks = np.arange(sample).astype(kind) * gap + jitter.astype(kind) * gap // _JITTER_RANGE
        picks, stops = picks[picks < total], ends.astype(kind)
        scale = pairs / len(picks) if gap > 1 else scale
        parents = np.searchsorted(stops, picks, side="right")
        offsets = (picks - stops[parents] + lengths[parents].astype(kind)).astype(first.dtype)
        plain = step._replace(weight=1)
        states = st.merged([st.advance(plain, states, parents, first[parents] + offsets * stride)])
        states = states._replace(counts=np.ones(states.size, np.int64))
        if scale > 1 and states.size:
            # A sample sees few of the merges, but the states cannot outnumber their box.
            spans = (states.needs.max(axis=1) - states.needs.min(axis=1) + 1).tolist()
            scale = max(1.0, min(scale, saturated(prod(spans[:200])) / states.size))
        if (distinct := scale * states.size) * repeats > batch / 3:
            # Of the merges, only those between near neighbours still happen.
            lost = 1 - batch / 3 / (distinct * repeats)
            repeats = min(repeats * max(1.0, pairs / distinct) ** (_UNMERGED * lost), _MOST)
    return seconds


def _build(system: System, slack: tuple[int, ...], seconds: float, memory: int) -> SparsePart:
    sizes = accumulate((most + 1 for most in system.caps), mul)
    depth = next(
        (n + 1 for n, size in enumerate(sizes) if size >= _LEAST_INDICES), len(system.caps)
    )
    part = SparsePart(system=system, slack=slack, depth=depth, unit_seconds=0, memory=memory)
    return replace(part, unit_seconds=seconds / saturated(part.size))
