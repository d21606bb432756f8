"""Orders of the variables for a sweep: a few quick ones, and then ever wider searches."""

from collections.abc import Callable, Iterator
from functools import cached_property, partial
from math import log2
from operator import itemgetter
from typing import NamedTuple

from latdist.planner import rates
from latdist.problems.systems import ordering
from latdist.problems.systems.ranged import Ranged

_MOST_ROWS, _MOST_CELLS = 5000, 30_000_000  # for a search; cells of its arrays
_FIRST_BEAM, _BEAM_GROWTH = 16, 4
_NEARLY_A_TREE, _PERHAPS_A_TREE = 1.2, 2.0  # entries for each row and column; a tree has 1


class OrderSearch(NamedTuple):
    effort: float
    run: Callable[[], list[int]]


class Orders:
    """Orders are ranked by a weighted pathwidth. An open row's width is the logarithm of the number
    of needs that it can have, in bits."""

    def __init__(self, ranged: Ranged) -> None:
        self._system, caps = ranged.system, ranged.system.caps
        self.effort = rates.ORDER_ENTRY * self._system.nonzeros
        """The seconds for one quick order."""
        self._widths = []
        for row, y in zip(self._system.rows, self._system.y):
            span = sum([abs(a) * caps[column] for column, a in row])
            if min([a for _, a in row]) > 0:
                span = min(span, max(y, 0))
            choices = sum([caps[column].bit_length() for column, _ in row[:64]])
            self._widths.append(min(log2(1 + span), choices))

    @cached_property
    def _neighbours(self) -> list[set[int]]:
        return ordering.neighbours_of(self._system)

    def rank(self, order: list[int]) -> float:
        """log2 of Σ 2^(open width) over the steps, which estimates the states. Lower is better."""
        widths = ordering.open_widths(self._system, order, self._widths)
        most = max(widths)
        return most + log2(sum([2 ** (width - most) for width in widths]))

    def open_rows(self, order: list[int]) -> float:
        """The number of open rows, summed over the steps."""
        return sum(ordering.open_widths(self._system, order, [1] * len(self._widths)))

    @property
    def is_dense(self) -> bool:
        system = self._system
        return 2 * system.nonzeros >= len(system.columns) * len(system.y)

    def quick(self) -> Iterator[list[int]]:
        system = self._system
        if self.is_dense:
            yield sorted(range(len(system.caps)), key=system.caps.__getitem__)
        links = system.nonzeros / (len(system.y) + len(system.columns) or 1)
        if links < _NEARLY_A_TREE:
            yield from self._dissected()
        yield from ordering.column_orders(system, self._widths)
        if _NEARLY_A_TREE <= links < _PERHAPS_A_TREE:
            yield from self._dissected()

    def _dissected(self) -> Iterator[list[int]]:
        if rows := ordering.dissection_order(self._neighbours):
            yield ordering.close_in_turn(self._system, rows)

    def searches(self) -> list[OrderSearch]:
        """The spectral search and ever wider beam searches, the cheapest first."""
        system, near = self._system, self._neighbours
        rows, count = len(system.y), len(system.columns)
        if self.is_dense or not (2 < len(near) <= _MOST_ROWS and 2 < count <= _MOST_CELLS / rows):
            return []
        from latdist.methods.sweep.sparse.beam import beam_effort, beam_order
        from latdist.methods.sweep.sparse.spectral import spectral_effort, spectral_order

        def by_beam(beam: int) -> list[int]:
            return ordering.close_in_turn(system, beam_order(near, self._widths, beam))

        searches = [
            OrderSearch(spectral_effort(system), partial(spectral_order, system, self._widths))
        ]
        beam = _FIRST_BEAM
        while beam * (sum(map(len, near)) + 8 * rows) <= _MOST_CELLS:
            searches.append(
                OrderSearch(self.effort + beam_effort(near, beam), partial(by_beam, beam))
            )
            beam *= _BEAM_GROWTH
        return sorted(searches, key=itemgetter(0))
