"""The double description method of `vertices.py` on arrays, for cones with many rays.

Numbers are words while every product is proven to fit one, and otherwise Python's integers.
"""

from collections.abc import Sequence

import numpy as np

from latdist.jit.loader import kernel
from latdist.jit.words import WORD_LIMIT
from latdist.support import pacing

# In the steps of `vertices.py`: a cut; so many words for the kernel; so many entries of an array
_CUT_STEPS, _WORDS_A_STEP, _ENTRIES_A_STEP = 800, 160, 30
_WORDS_A_CALL = 1 << 28


def extreme_rays(
    equations: Sequence[Sequence[int]], inequalities: Sequence[Sequence[int]], work: float
) -> tuple[np.ndarray, np.ndarray] | None:
    """The lines and the rays. None past about `work` steps."""
    size = len(inequalities[0])
    lines, rays = np.eye(size, dtype=np.int64), np.zeros((0, size), np.int64)
    seen = np.zeros(len(inequalities) // 64 + 1, np.int64)
    tight, pointed = np.zeros((0, len(seen)), np.int64), 0
    for number, normal in enumerate((*equations, *inequalities), -len(equations)):
        bit = np.zeros(len(seen), np.int64)
        bit[max(number, 0) // 64] = np.int64(number >= 0) << number % 64
        slacks, along = _slacks(rays, normal), _slacks(lines, normal)
        if len(pivots := np.flatnonzero(along)):
            sign, rest = 1 if along[pivots[0]] > 0 else -1, np.arange(len(lines)) != pivots[0]
            pivot, rise = sign * lines[pivots[:1]], sign * along[pivots[:1]]
            lines = _cancelled(pivot, rise, lines[rest], along[rest])
            rays, tight = _cancelled(pivot, rise, rays, slacks), tight | bit
            if number >= 0:
                rays, tight, pointed = (
                    np.vstack([rays, pivot]),
                    np.vstack([tight, seen]),
                    pointed + 1,
                )
        elif number >= 0 and (slacks >= 0).all():
            bit[:] = 0  # it is redundant, and would only let more pairs look adjacent
        else:
            inside, outside, work = _adjacent(tight, slacks, pointed - 2, work)
            if work < 0:
                return None
            tight[slacks == 0] |= bit
            if not (is_kept := slacks >= 0).all():
                new = _cancelled(rays[inside], slacks[inside], rays[outside], slacks[outside])
                rays = np.vstack([rays[is_kept], new])
                tight = np.vstack([tight[is_kept], tight[inside] & tight[outside] | bit])
        seen |= bit
        entries = rays.size if rays.dtype == object else (rays.size + tight.size) / _ENTRIES_A_STEP
        if (work := work - _CUT_STEPS - entries) < 0:
            return None
    return lines, rays


def largest(numbers: np.ndarray) -> int:
    return int(abs(numbers).max(initial=1))


def exactly(numbers: np.ndarray, bound: int) -> np.ndarray:
    """As words if the bound on what is made from them allows it."""
    return numbers.astype(np.int64 if bound < WORD_LIMIT else object, copy=False)


def _slacks(vectors: np.ndarray, normal: Sequence[int]) -> np.ndarray:
    bound = largest(vectors) * (1 + sum(map(abs, normal)))
    return exactly(vectors, bound) @ exactly(np.array(normal, object), bound)


def _cancelled(inside: np.ndarray, p: np.ndarray, other: np.ndarray, q: np.ndarray) -> np.ndarray:
    """The primitive combinations with slack 0, for slacks p > 0 and q."""
    bound = largest(p) * largest(other) + largest(q) * largest(inside)
    inside, p, other, q = (exactly(each, bound) for each in (inside, p, other, q))
    combined = p[:, None] * other - q[:, None] * inside
    combined //= abs(np.gcd.reduce(combined, axis=1, keepdims=True))
    return exactly(combined, largest(combined))


def _adjacent(
    tight: np.ndarray, slacks: np.ndarray, least: int, work: float
) -> tuple[np.ndarray, np.ndarray, float]:
    """The two rays of each pair that the cut separates, and the work that is left."""
    sides = (slacks > 0).astype(np.int64) - (slacks < 0)
    is_turned, found = sides.sum() > 0, [np.zeros((0, 2), np.int64)]  # the fewer rays go first
    sides, rays = -sides if is_turned else sides, len(sides)
    if (sides == 1).any():
        pairs = np.empty((4 * rays + 1, 2), np.int64)
        scratch = np.zeros(tight.size + rays + 64 * tight.shape[1], np.int64)
        call, search = np.zeros(3, np.int64), kernel("geometry.kernels.adjacency:adjacent_pairs")
        while call[0] < rays and work >= 0:
            pacing.current().check()
            call[2] = int(min(work * _WORDS_A_STEP + 1, WORD_LIMIT))  # past it, `work` is negative
            call[1] = words = min(int(call[2]), _WORDS_A_CALL)
            count = search(
                tight, sides, *tight.shape, max(least, 0), scratch, pairs, 4 * rays, call
            )
            found.append(pairs[: int(count)].copy())
            work -= (words - int(call[1])) / _WORDS_A_STEP + count * _ENTRIES_A_STEP / 4
    first, second = np.concatenate(found).T
    return (second, first, work) if is_turned else (first, second, work)
