"""What the sparse sweep costs, from sweeping a sample of its states."""

from math import inf, prod

import numpy as np

from latdist.methods.sparse import states as st
from latdist.methods.sparse.sums import batch_size
from latdist.plans import saturated
from latdist.systems.system import System

_SPARSE_STEP = 70e-6
_SPARSE_PAIR = 40e-9
_SPARSE_PAIR_ROW = 4e-9
_SPARSE_OBJECTS = 12.0


def step_seconds(pairs: float, width: int, objects: bool) -> float:
    per_pair = _SPARSE_PAIR + _SPARSE_PAIR_ROW * width * (_SPARSE_OBJECTS if objects else 1)
    return _SPARSE_STEP * (1 + width / 10) + pairs * per_pair


_JITTER_RANGE = 1 << 20
_UNMERGED = 0.85  # fitted: 1 would say that a batch merges nothing
_MOST = 1e150  # keeps the estimates finite


def sampled_seconds(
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
            seconds += step_seconds(scale, step.width, objects)
            continue
        first, lengths, stride = st.choices(step, states)
        if step.weight == 1 and step.width == len(step.untouched):
            lengths = np.minimum(lengths, 1)
        ends = np.cumsum(lengths, dtype=np.int64 if step.cap < 1 << 24 else object)
        total = int(ends[-1])
        pairs = min(scale * saturated(total), _MOST)
        handled = repeats * (pairs + scale * states.size / 2)
        seconds += step_seconds(handled, step.width, objects)
        # Each batch of states costs a step of its own, and is only merged with itself.
        batch = batch_size(states, step, memory)
        seconds += 2 * repeats * pairs / batch * step_seconds(0, step.width, objects)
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
