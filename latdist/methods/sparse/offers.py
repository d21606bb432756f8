"""Candidates for the sparse method: a few column orders, with slack variables taken out."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import accumulate
from math import inf, log2, prod
from operator import mul

from latdist.methods.common.search import Candidate, Preferences, Search
from latdist.methods.sparse.part import SparsePart
from latdist.methods.sparse.price import sampled_seconds, step_seconds
from latdist.plans import saturated
from latdist.systems.factors import bits_of, check_answer_bits
from latdist.systems.ordering import column_orders, least_neighbours, open_widths
from latdist.systems.presolve import Form
from latdist.systems.system import Column, System

_SAMPLES = (400, 20_000)
_OVERESTIMATE = 100  # by which a small sample may be wrong and still deserve a second look
_MAX_OPEN_ROW_STEPS = 5e6  # past this, even writing down the steps is slow
_LEAST_INDICES = 1 << 16


def offer(form: Form, preferences: Preferences, search: Search) -> None:
    floor = len(form.system.columns) * step_seconds(0, 0, objects=False)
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
                (sampled_seconds(ordered, slack, _SAMPLES[0], give_up, search.memory), ordered)
            )
            _offer(*priced[-1], slack, search)
    # A larger sample sees more of the merges, which can only lower the price.
    seconds, ordered = min(priced, key=lambda option: option[0], default=(inf, system))
    effort = len(system.columns) * step_seconds(3 * _SAMPLES[1], len(system.y) // 2, objects=False)
    if seconds < inf and search.affords(effort):
        _offer(
            sampled_seconds(ordered, slack, _SAMPLES[1], search.seconds, search.memory),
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


def _build(system: System, slack: tuple[int, ...], seconds: float, memory: int) -> SparsePart:
    sizes = accumulate((most + 1 for most in system.caps), mul)
    depth = next(
        (n + 1 for n, size in enumerate(sizes) if size >= _LEAST_INDICES), len(system.caps)
    )
    part = SparsePart(system=system, slack=slack, depth=depth, unit_seconds=0, memory=memory)
    return replace(part, unit_seconds=seconds / saturated(part.size))
