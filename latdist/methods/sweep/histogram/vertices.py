"""Take a vertex of greatest need out of each histogram of a graph."""

from collections.abc import Sequence

import numpy as np

from latdist.methods.sweep.fields import Field
from latdist.methods.sweep.layers import read_field


def without_vertex(states: np.ndarray, levels: Sequence[Field], is_simple: bool) -> np.ndarray:
    """The vertex's need becomes what is left to place. The states are returned sorted, so that the
    runs of the next step lie side by side. Simple graphs drop those that are not graphical."""
    # A histogram within its limits has at most 2^14 vertices and 200 levels.
    heights = np.array([read_field(states, field).astype(np.int16) for field in levels])
    alive = np.flatnonzero(_are_graphical(heights)) if is_simple else np.arange(len(states))
    heights = heights[:, alive]
    is_needed = heights > 0
    needs, heights = is_needed.sum(axis=0), heights - is_needed
    remaining = heights.sum(axis=0) - needs
    digits = [*(heights if is_simple else heights[::-1]), remaining.astype(np.uint16)]
    order = np.lexsort(digits)
    states = states.take(alive[order], axis=0)
    states += vertex_table(levels, states.shape[1]).take(needs[order], axis=0)
    return states


def vertex_table(levels: Sequence[Field], width: int) -> np.ndarray:
    """What taking out a vertex adds to a state, for each need."""
    changes = np.zeros((len(levels) + 1, width), np.int64)
    changes[:, 0] = range(len(changes))
    for level, (word, shift, _) in enumerate(field.words for field in levels):
        changes[level + 1 :, word] -= 1 << shift
    return changes


def _are_graphical(heights: np.ndarray) -> np.ndarray:
    """Erdős and Gallai: Σ_(i ≤ k) (c_i − 1 − d_i) ≥ 0 for as long as c_k ≥ k."""
    spare, holds = np.zeros(heights.shape[1], np.int32), np.ones(heights.shape[1], bool)
    for k, height in enumerate(heights, 1):
        if not (counts := height >= k).any():
            break
        spare += height - 1 - (heights >= k).sum(axis=0, dtype=np.int16)
        holds &= (spare >= 0) | ~counts
    return holds
