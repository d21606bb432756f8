"""What the ring and modular planners share: a sweep's column order and its stems and twigs."""

from collections.abc import Iterator, Sequence
from math import comb, log2, prod
from typing import NamedTuple

from latdist.partition import RowClass
from latdist.planning import costs
from latdist.planning.candidates import Search
from latdist.planning.costs import Cost
from latdist.planning.ordering import column_orders, least_neighbours, open_widths
from latdist.planning.totals import Split
from latdist.plans import Engine, saturated
from latdist.programs.blocks import Block, blocks_of
from latdist.programs.signs import sign_program
from latdist.system import System

_HOPELESS_BITS = 150  # of a table's size
_MAX_TWIG_CLASSES = 4
_ARCS = (0.5, 0.6, 0.7, 0.8, 0.9)
_MAX_CUT_LENGTH = 64
_MIN_SIGN_COORDINATES = 5


class Sweep(NamedTuple):
    system: System
    """Kept rows first, then one for each coordinate."""
    kept: int
    blocks: list[Block]


class Layout(NamedTuple):
    engine: Engine
    split: int
    arc: int
    dot: bool
    cost: Cost


def arrange(split: Split, coordinates: Sequence[int], search: Search) -> Sweep | None:
    """The sweep in the best column order that is worth looking for; None if no memory would do."""
    # t meets almost every column, so it says nothing about which are near each other.
    guide = split.system.with_rows(split.kept[:-1] if split.totalled else split.kept)
    widths = [log2(max(y, 0) + 1) for y in guide.y]
    if least_neighbours(guide) * min(widths, default=0) > _HOPELESS_BITS:
        return None
    orders = column_orders(guide, widths)
    if max(open_widths(guide, first := next(orders), widths)) > _HOPELESS_BITS:
        return None
    system, kept = split.system.with_rows([*split.kept, *coordinates]), len(split.kept)

    def sweep_in(order: list[int]) -> tuple[bool, float, Sweep]:
        ordered = system.with_columns(order)
        blocks = blocks_of(ordered, kept)
        too_big = any(8 * block.cells > search.memory for block in blocks)
        return too_big, costs.table_cost(blocks, 0, 1, 1).seconds, Sweep(ordered, kept, blocks)

    best = sweep_in(first)
    effort = costs.planning_effort(system)
    # Another order seldom gains more than a factor of a few hundred.
    while effort < best[1] * 100 and best[1] < 1000 * search.seconds and search.affords(effort):
        if (order := next(orders, None)) is None:
            break
        if max(open_widths(guide, order, widths)) <= _HOPELESS_BITS:
            best = min(best, sweep_in(order), key=lambda option: option[:2])
    return best[2]


def signs_layout(sweep: Sweep, primes: int) -> Layout | None:
    """Every modulus must be 2, and every class a single row."""
    y = sweep.system.y[sweep.kept :]
    if len(y) < _MIN_SIGN_COORDINATES or any(block.vanishes for block in sweep.blocks):
        return None
    program = sign_program(sweep.blocks, y)
    return program and Layout("signs", len(y), 0, False, costs.signs_cost(program, len(y), primes))


def layouts(sweep: Sweep, classes: Sequence[RowClass], primes: int) -> Iterator[Layout]:
    """The ways to run a sweep over these classes' sorted points on the machine."""
    sizes = [
        RowClass(n, modulus).run().size // (modulus if shifted else 1)
        for n, modulus, shifted in classes
    ]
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
