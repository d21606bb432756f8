"""The ways to divide sorted points into prefixes and suffixes, with their costs."""

from collections.abc import Iterator, Sequence
from functools import cache, partial
from math import comb, prod

from latdist.methods.fourier.arrangement import Arrangement, Layout
from latdist.methods.fourier.machine import costs
from latdist.methods.fourier.machine.blocks import blocks_of
from latdist.methods.fourier.machine.costs import Cost
from latdist.partition import Patch, RowClass
from latdist.plans import saturated
from latdist.problems.systems.system import System

_MAX_SUFFIX_CLASSES = 4
_ARCS = (0.5, 0.6, 0.7, 0.8, 0.9)  # as shares of the modulus
_MAX_CUT_LENGTH = 64  # rows in a class that an arc divides


def layouts(arrangement: Arrangement, classes: Sequence[RowClass], primes: int) -> Iterator[Layout]:
    """The ways to sum over these classes' sorted points on the machine."""
    sizes = [each.size for each in classes]
    length = sum(each.length for each in classes)
    yield Layout(
        "table",
        len(classes),
        0,
        False,
        costs.table_cost(arrangement.blocks, length, saturated(prod(sizes)), primes),
    )
    if not classes:
        return
    for split in range(max(0, len(classes) - _MAX_SUFFIX_CLASSES), len(classes) + 1):
        prefix_length = sum(each.length for each in classes[:split])
        work = costs.term_work(arrangement.blocks, prefix_length, length - prefix_length)
        prefixes, suffixes = saturated(prod(sizes[:split])), saturated(prod(sizes[split:]))
        yield Layout(
            "lanes", split, 0, work.dot, costs.lanes_cost(work, prefixes, suffixes, 1, primes)
        )
    if 1 < classes[-1].length <= _MAX_CUT_LENGTH:
        yield from _cut_layouts(arrangement, classes, saturated(prod(sizes[:-1])), primes)


def _cut_layouts(
    arrangement: Arrangement, classes: Sequence[RowClass], before: float, primes: int
) -> Iterator[Layout]:
    """Divide the last class itself: its values below `arc` go to one side, the rest to the other.
    `before` is the number of points of the earlier classes."""
    length, modulus, shifted = classes[-1]
    earlier = sum(each.length for each in classes[:-1])
    works = [
        costs.term_work(arrangement.blocks, earlier + n, length - n) for n in range(length + 1)
    ]
    residues = modulus if shifted else 1
    for arc in sorted({min(modulus - 1, round(modulus * share)) for share in _ARCS}):
        seconds = (length + 1) * costs.writing_seconds(arrangement.blocks)
        memory = 0
        for below in range(length + 1):
            left = saturated(comb(arc + below - 1, below))
            right = saturated(comb(modulus - arc + length - below - 1, length - below))
            work = works[below]
            if not earlier and length - below > below:
                left, right, work = right, left, works[length - below]
            patches = int(min(residues, left, right))
            prefixes, suffixes = before * max(1, left / residues), max(1, right / residues)
            cost = costs.lanes_cost(
                work, min(prefixes, 1e200), min(suffixes, 1e100), patches, primes
            )
            seconds, memory = seconds + cost.seconds, max(memory, cost.memory)
        dot = any(work.dot for work in works)
        yield Layout("lanes", len(classes) - 1, arc, dot, Cost(seconds, memory))


def patch_seconds(system: System, kept: int, patches: Sequence[Patch], primes: int) -> list[float]:
    work = cache(partial(costs.term_work, blocks_of(system, kept)))
    return [
        costs.lanes_cost(
            work(prefixes.length, suffixes.length),
            saturated(prefixes.size),
            saturated(suffixes.size),
            1,
            primes,
        ).seconds
        if prefixes.size and suffixes.size
        else 0.0
        for prefixes, suffixes in patches
    ]
