"""What the ring and modular planners share: the column order, and the Gray code as a candidate."""

from collections.abc import Sequence
from math import log2
from typing import NamedTuple

from latdist.methods.fourier.machine import costs
from latdist.methods.fourier.machine.blocks import Block, blocks_of
from latdist.methods.fourier.machine.costs import Cost
from latdist.methods.fourier.machine.engines import Engine
from latdist.methods.fourier.machine.glynn_forms import glynn_program
from latdist.methods.fourier.row_groups import Split
from latdist.planner.budget import Account
from latdist.planner.choice import Choice
from latdist.planner.effort import estimate_effort
from latdist.problems.systems.ordering import column_orders, least_neighbours, open_widths
from latdist.problems.systems.system import System

_HOPELESS_BITS = 150  # log2 of a table's cells
_CELLS_A_SECOND_BITS = 36  # log2 of cells a second, overstated since a better order may be found
_MIN_SIGN_COORDINATES = 5  # fewer would not fill the 32 lanes


class Arrangement(NamedTuple):
    system: System
    """Kept rows first, then one for each coordinate."""
    kept: int
    blocks: list[Block]


class Layout(NamedTuple):
    """A way to run an arrangement. `split` and `arc` are those of partition.SortedPoints."""

    engine: Engine
    split: int
    arc: int
    dot: bool
    """Whether it uses dot products, which need smaller primes."""
    cost: Cost


def arrange(
    split: Split, coordinates: Sequence[int], choice: Choice, account: Account
) -> Arrangement | None:
    """The system in the best column order that the account affords. None if its table is far too
    large for any memory, or to beat the incumbent."""
    # The row t (see row_groups.py) meets almost every column, so it is no guide to an order.
    guide = split.system.with_rows(split.kept[:-1] if split.totalled else split.kept)
    widths = [log2(max(y, 0) + 1) for y in guide.y]
    hopeless = min(_HOPELESS_BITS, _CELLS_A_SECOND_BITS + log2(choice.seconds + 1e-3))
    if least_neighbours(guide) * min(widths, default=0) > hopeless:
        return None
    orders = column_orders(guide, widths)
    if max(open_widths(guide, first := next(orders), widths)) > hopeless:
        return None
    system, kept = split.system.with_rows([*split.kept, *coordinates]), len(split.kept)

    def arranged_in(order: list[int]) -> tuple[bool, float, Arrangement]:
        ordered = system.with_columns(order)
        blocks = blocks_of(ordered, kept)
        too_big = any(8 * block.cells > choice.memory for block in blocks)
        return (
            too_big,
            costs.table_cost(blocks, 0, 1, 1).seconds,
            Arrangement(ordered, kept, blocks),
        )

    best = arranged_in(first)
    effort = estimate_effort(system)
    # Another order seldom gains more than a factor of a few hundred.
    while (
        effort < best[1] * 100
        and best[1] < 1000 * choice.seconds
        and account.affords(effort, choice.seconds)
    ):
        if (order := next(orders, None)) is None:
            break
        if max(open_widths(guide, order, widths)) <= hopeless:
            best = min(best, arranged_in(order), key=lambda option: option[:2])
    return best[2]


def glynn_layout(arrangement: Arrangement, primes: int) -> Layout | None:
    """The Gray-code engine, if the terms suit it. The caller sees to it that every modulus is 2
    and that no symmetry between rows is used."""
    y = arrangement.system.y[arrangement.kept :]
    if len(y) < _MIN_SIGN_COORDINATES or any(block.vanishes for block in arrangement.blocks):
        return None
    program = glynn_program(arrangement.blocks, y)
    return program and Layout("signs", len(y), 0, False, costs.glynn_cost(program, len(y), primes))
