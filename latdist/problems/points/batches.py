"""Streams of points, as arrays of limited size with a row for each point."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import islice

import numpy as np

Batches = Iterator[np.ndarray]
Stream = Callable[[], Batches]
"""Each call starts the stream again. No batch is empty."""

_CELLS = 1 << 17  # numbers in a batch
_KEPT_CELLS = 1 << 20  # numbers in the longest stream that is cached


def batch_size(width: int) -> int:
    return max(1, _CELLS // max(1, width))


def batched(points: Iterable[Sequence[int]], kind: np.dtype) -> Batches:
    """The first batches are short, so that they come at once."""
    points, size = iter(points), 1
    while batch := list(islice(points, size)):
        yield np.array(batch, kind)
        size = min(2 * size, batch_size(8 * len(batch[0])))


def runs(lengths: np.ndarray, most: int) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """Every (place, offset) with offset < lengths[place], at most so many at a time. The lengths
    must add up to less than 2^63."""
    ends = lengths.cumsum()
    for first in range(0, int(ends[-1]) if len(ends) else 0, most):
        picks = np.arange(first, min(first + most, int(ends[-1])))
        places = ends.searchsorted(picks, side="right")
        yield places, picks - ends[places] + lengths[places]


def product(sources: Sequence[Stream]) -> Batches:
    """The Cartesian product of the streams: one point from each, side by side."""
    if len(sources) < 2:
        yield from sources[0]() if sources else [np.zeros((1, 0), np.int64)]
        return
    firsts = [next(source(), None) for source in sources]
    if all(first is not None for first in firsts):
        width = sum(first.shape[1] for first in firsts if first is not None)
        yield from _product(sources, batch_size(width))


def _product(sources: Sequence[Stream], most: int) -> Batches:
    if len(sources) == 1:
        yield from sources[0]()
        return
    half = len(sources) // 2
    inner = _remembered(lambda: _product(sources[half:], most))
    for left in _product(sources[:half], most):
        for right in inner():
            for places, offsets in runs(np.full(len(left), len(right)), most):
                yield np.hstack([left[places], right[offsets]])


def _remembered(source: Stream) -> Stream:
    """The same stream, cached after its first full run if it is short."""
    kept: list[np.ndarray] | None = None

    def batches() -> Batches:
        nonlocal kept
        if kept is not None:
            yield from kept
            return
        seen, cells = [], 0
        for batch in source():
            cells += batch.size
            seen += [batch] * (cells <= _KEPT_CELLS)
            yield batch
        if cells <= _KEPT_CELLS:
            kept = [np.concatenate(seen)] if seen else []

    return batches


def slices(rows: np.ndarray, most: int) -> Iterator[np.ndarray]:
    return (rows[first : first + most] for first in range(0, len(rows), most))
