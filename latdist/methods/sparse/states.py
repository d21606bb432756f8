"""One step of the sparse sweep, on a batch of states.

A state is what the open rows still need, r = y − (the columns so far), with a count of the ways
to get there. Row i must end with 0 ≤ r_i ≤ slack_i, so each state allows the next variable an
interval, narrowed to an arithmetic progression by the gcd of an equation's later entries.

Exactness: with M the largest |y_i| + slack_i + Σ|A_il|·u_l, every r, limit and a·x lies within
±M, and their sums and differences within ±4M; the arrays' type is the first that holds that.
Counts leave int64 for Python integers before any sum or product could overflow.
"""

from collections.abc import Sequence
from math import gcd
from typing import Any, NamedTuple

import numpy as np

from latdist.systems.system import System

_INT64_LIMIT = 1 << 63
_MAX_RANK_ROWS, _MAX_RANK_COLUMNS = 200, 40


class States(NamedTuple):
    needs: np.ndarray
    """One row for each open row, one column for each state."""
    counts: np.ndarray

    @property
    def size(self) -> int:
        return len(self.counts)


class Touch(NamedTuple):
    """A row that the step meets. Afterwards it must need between `low` and `high`."""

    place: int | None
    """Where `needs` has it; None if this step opens it."""
    y: int
    a: int
    low: int
    high: int
    ceiling: int | None
    """Needs from here up to `high` can never fail, so they are all one state."""
    closes: bool


class Step(NamedTuple):
    cap: int
    weight: int
    touches: tuple[Touch, ...]
    untouched: list[int]
    congruence: tuple[Touch, int] | None
    """An equation whose later entries are all multiples of this number."""
    can_merge: bool
    """Whether looking for equal states may pay. The count does not depend on it."""
    is_streamed: bool = False
    """No later step can merge either, but for the last, so its states need not wait for each
    other."""

    @property
    def width(self) -> int:
        return len(self.untouched) + sum(not touch.closes for touch in self.touches)


def steps_of(system: System, slack: Sequence[int]) -> list[Step]:
    caps = system.caps
    later: dict[tuple[int, int], tuple[int, int, int]] = {}
    one_sided = []
    for row, entries in enumerate(system.rows):
        least = most = divisor = 0
        for column, a in reversed(entries):
            later[row, column] = (least, most, divisor)
            least, most = least + min(0, a * caps[column]), most + max(0, a * caps[column])
            divisor = gcd(divisor, a)
        one_sided.append(slack[row] >= system.y[row] - least)

    steps: list[Step] = []
    places: dict[int, int] = {}
    for index, (entries, _, weight) in enumerate(system.columns):
        touches, congruence, best_stride = [], None, 1
        for row, a in entries:
            least, most, divisor = later[row, index]
            ceiling = most if one_sided[row] and slack[row] else None
            place = places.pop(row, None)
            touch = Touch(place, system.y[row], a, least, most + slack[row], ceiling, not divisor)
            touches.append(touch)
            if not slack[row] and divisor // gcd(a, divisor) > best_stride:
                congruence, best_stride = (touch, divisor), divisor // gcd(a, divisor)
        untouched = list(places.values())
        staying = [row for (row, _), touch in zip(entries, touches) if not touch.closes]
        places = {row: place for place, row in enumerate([*places, *staying])}
        # Unequal states stay so if the step records its value in a new row, and closes none.
        records = any(touch.place is None and not touch.closes for touch in touches)
        can_merge = any(touch.ceiling is not None for touch in touches) or not (
            (records and len(staying) == len(touches)) or _tells_apart(system, places, index + 1)
        )
        steps.append(Step(caps[index], weight, tuple(touches), untouched, congruence, can_merge))
    for index in reversed(range(len(steps) - 1)):
        if steps[index].can_merge:
            break
        steps[index] = steps[index]._replace(is_streamed=True)
    return steps


def _tells_apart(system: System, rows: dict[int, int], columns: int) -> bool:
    """Whether these rows seem to determine the first so many variables."""
    if not columns <= len(rows) <= _MAX_RANK_ROWS or columns > _MAX_RANK_COLUMNS:
        return False
    matrix = np.zeros((len(rows), columns))
    for index, column in enumerate(system.columns[:columns]):
        for row, a in column.entries:
            if row in rows:
                matrix[rows[row], index] = max(-_INT64_LIMIT, min(a, _INT64_LIMIT))
    return np.linalg.matrix_rank(matrix) == columns


def initial_states(system: System, slack: Sequence[int]) -> States:
    caps = system.caps
    reach = (sum(abs(a) * max(1, caps[column]) for column, a in row) for row in system.rows)
    most = max((abs(y) + extra + r for y, extra, r in zip(system.y, slack, reach)), default=0)
    fitting = (t for t in (np.int16, np.int32, np.int64) if 4 * most <= np.iinfo(t).max)
    return States(np.zeros((0, 1), next(fitting, object)), np.ones(1, np.int64))


class Choices(NamedTuple):
    """For each state, the values first + stride · (0, 1, …, length − 1) of the step's variable."""

    first: np.ndarray
    lengths: np.ndarray
    stride: int


def _need(touch: Touch, states: States) -> np.ndarray:
    if touch.place is None:
        return np.full(states.size, touch.y, states.needs.dtype)
    return states.needs[touch.place]


def choices(step: Step, states: States) -> Choices:
    kind = states.needs.dtype
    first, last = np.zeros(states.size, kind), np.full(states.size, step.cap, kind)
    for touch in step.touches:
        need = _need(touch, states)
        if touch.a > 0:
            least, most = need - touch.high, need - touch.low
        else:
            least, most = touch.low - need, touch.high - need
        if (a := abs(touch.a)) > 1:
            least, most = -(-least // a), most // a
        first, last = np.maximum(first, least), np.minimum(last, most)
    if step.congruence is None:
        return Choices(first, np.maximum(last - first + 1, 0), 1)

    touch, divisor = step.congruence
    common = gcd(touch.a, divisor)
    stride, need = divisor // common, _need(touch, states)
    residue = (need // common % stride).astype(np.int64 if stride < 1 << 31 else object)
    wanted = (residue * pow(touch.a // common, -1, stride) % stride).astype(kind)
    first = first + (wanted - first) % stride
    lengths = np.where(need % common == 0, np.maximum((last - first) // stride + 1, 0), 0)
    return Choices(first, lengths.astype(kind), stride)


def advance(step: Step, states: States, parents: np.ndarray, values: np.ndarray) -> States:
    """The states reached by giving the variable these values in these states."""
    needs = np.empty((step.width, len(parents)), states.needs.dtype)
    for place, old in enumerate(step.untouched):
        needs[place] = states.needs[old][parents]
    place = len(step.untouched)
    for touch in step.touches:
        if not touch.closes:
            need = _need(touch, states)[parents] - touch.a * values
            needs[place] = need if touch.ceiling is None else np.minimum(need, touch.ceiling)
            place += 1
    counts = states.counts[parents]
    if step.weight != 1:
        counts = counts.astype(object) * step.weight ** values.astype(object)
    return States(needs, counts)


def count_choices(step: Step, states: States, lengths: np.ndarray) -> States:
    """The step of a variable that leaves no trace: only the number of its values matters."""
    alive = np.flatnonzero(lengths)
    counts = widened(states.counts[alive], int(lengths.max(initial=0)))
    return States(
        states.needs[step.untouched][:, alive], counts * lengths[alive].astype(counts.dtype)
    )


def widened(counts: np.ndarray, factor: int) -> np.ndarray:
    """The counts in a type that also holds `factor` times the largest. int64 counts are ≥ 0."""
    if counts.dtype == object or int(counts.max(initial=1)) * factor < _INT64_LIMIT:
        return counts
    return counts.astype(object)


def joined(batches: Sequence[States]) -> States:
    if len(batches) == 1:
        return batches[0]
    needs = np.concatenate([batch.needs for batch in batches], axis=1)
    return States(needs, np.concatenate([batch.counts for batch in batches]))


def merged(batches: Sequence[States]) -> States:
    """Add up equal states. A hash only brings them together; equality is then checked in full."""
    needs, counts = joined(batches)
    if len(counts) < 2:
        return States(needs, counts)
    order = _grouping_order(needs)
    needs = needs.take(order, axis=1)
    is_first = np.zeros(len(order), bool)
    is_first[0] = True
    for row in needs:
        is_first[1:] |= row[1:] != row[:-1]
    starts = np.flatnonzero(is_first)
    largest_group = int(np.diff(starts, append=len(order)).max())
    totals = np.add.reduceat(widened(counts, largest_group)[order], starts)
    return States(needs.take(starts, axis=1), totals)


def _grouping_order(needs: np.ndarray) -> np.ndarray:
    # Sorting hashes that carry the index in their low bits is several times faster than argsort.
    size = needs.shape[1]
    keys: Any = np.zeros(size, np.uint64)
    for row in needs:
        keys += (row % (1 << 61) if row.dtype == object else row).astype(np.uint64)
        keys *= np.uint64(0x9E3779B97F4A7C15)  # wraps round on purpose
    index_mask = np.uint64((1 << size.bit_length()) - 1)
    keys &= ~index_mask
    keys |= np.arange(size, dtype=np.uint64)
    keys.sort()
    return (keys & index_mask).astype(np.intp)
