"""The ways to divide sorted points into stems and twigs, with their prices."""

from collections.abc import Iterator, Sequence
from math import comb, prod

from latdist.machine import costs
from latdist.machine.costs import Cost
from latdist.methods.common.sweeps import Layout, Sweep
from latdist.partition import RowClass
from latdist.plans import saturated

_MAX_TWIG_CLASSES = 4
_ARCS = (0.5, 0.6, 0.7, 0.8, 0.9)
_MAX_CUT_LENGTH = 64


def layouts(sweep: Sweep, classes: Sequence[RowClass], primes: int) -> Iterator[Layout]:
    """The ways to run a sweep over these classes' sorted points on the machine."""
    sizes = [each.size for each in classes]
    length = sum(each.length for each in classes)
    yield Layout(
        "table",
        len(classes),
        0,
        False,
        costs.table_cost(sweep.blocks, length, saturated(prod(sizes)), primes),
    )
    if not classes:
        return
    for split in range(max(0, len(classes) - _MAX_TWIG_CLASSES), len(classes) + 1):
        stem_length = sum(each.length for each in classes[:split])
        work = costs.sweep_work(sweep.blocks, stem_length, length - stem_length)
        stems, twigs = saturated(prod(sizes[:split])), saturated(prod(sizes[split:]))
        yield Layout("lanes", split, 0, work.dot, costs.lanes_cost(work, stems, twigs, 1, primes))
    if 1 < classes[-1].length <= _MAX_CUT_LENGTH:
        yield from _cut_layouts(sweep, classes, saturated(prod(sizes[:-1])), primes)


def _cut_layouts(
    sweep: Sweep, classes: Sequence[RowClass], before: float, primes: int
) -> Iterator[Layout]:
    """The last class is shared between stems and twigs by an arc of its values."""
    length, modulus, shifted = classes[-1]
    earlier = sum(each.length for each in classes[:-1])
    works = [costs.sweep_work(sweep.blocks, earlier + n, length - n) for n in range(length + 1)]
    residues = modulus if shifted else 1
    for arc in sorted({min(modulus - 1, round(modulus * share)) for share in _ARCS}):
        seconds = (length + 1) * costs.writing_seconds(sweep.blocks)
        memory = 0
        for below in range(length + 1):
            left = saturated(comb(arc + below - 1, below))
            right = saturated(comb(modulus - arc + length - below - 1, length - below))
            work = works[below]
            if not earlier and length - below > below:
                left, right, work = right, left, works[length - below]
            patches = int(min(residues, left, right))
            stems, twigs = before * max(1, left / residues), max(1, right / residues)
            cost = costs.lanes_cost(work, min(stems, 1e200), min(twigs, 1e100), patches, primes)
            seconds, memory = seconds + cost.seconds, max(memory, cost.memory)
        dot = any(work.dot for work in works)
        yield Layout("lanes", len(classes) - 1, arc, dot, Cost(seconds, memory))
