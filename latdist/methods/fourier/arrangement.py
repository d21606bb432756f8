"""What the ring and modular planners share: a sweep's column order, and the Gray code's price."""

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

_HOPELESS_BITS = 150  # of a table's size
_CELLS_A_SECOND_BITS = 36  # with room for what a better order may gain
_MIN_SIGN_COORDINATES = 5


class Arrangement(NamedTuple):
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


def arrange(
    split: Split, coordinates: Sequence[int], choice: Choice, account: Account
) -> Arrangement | None:
    """The sweep in the best column order that is worth looking for; None if no memory would do."""
    # t meets almost every column, so it says nothing about which are near each other.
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
    """Every modulus must be 2, and every class a single row."""
    y = arrangement.system.y[arrangement.kept :]
    if len(y) < _MIN_SIGN_COORDINATES or any(block.vanishes for block in arrangement.blocks):
        return None
    program = glynn_program(arrangement.blocks, y)
    return program and Layout("signs", len(y), 0, False, costs.glynn_cost(program, len(y), primes))
