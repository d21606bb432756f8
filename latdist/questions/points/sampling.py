"""Independent points, each as likely as its weight.

Every way here is exact, so the prices only decide how long it takes. With no box, sweep or short
list to draw from, counts decide some of the variables, and the rest is looked at afresh.
"""

from collections.abc import Callable
from functools import partial
from math import inf, log2
from operator import itemgetter
from typing import TypeVar

import numpy as np

from latdist.geometry.ranges import Empty
from latdist.methods.sweep.histogram.costs import price
from latdist.methods.sweep.histogram.sampler import Histograms
from latdist.methods.sweep.histogram.steps import Histogram, histograms_of
from latdist.methods.sweep.sparse.diagram import Diagram
from latdist.problems.points.batches import Stream
from latdist.problems.points.chance import Chance
from latdist.problems.points.space import Space, kind_for, problem_of
from latdist.problems.systems.ranged import Ranged
from latdist.questions.points.bisection import narrowed
from latdist.questions.points.ways import Setting, Ways
from latdist.support.pacing import Pacer

Draw = Callable[[int], np.ndarray]
Option = tuple[float, Draw]
"""With its seconds."""
Layered = TypeVar("Layered", Diagram, Histograms)

_QUICK_SECONDS, _LONG_SECONDS = 1.0, 10.0
_PASSES = 2.5  # sweeps or walks that a draw costs
_COUNT = 0.05  # planning one
_TRIAL_CELLS, _CELL = 1 << 21, 15e-9
_LEAST_HITS = 3


def space_sample(
    space: Space, count: int, setting: Setting, chance: Chance, is_reduced: bool = False
) -> np.ndarray:
    """Raises Empty. Equal blocks are drawn from together."""
    copies: dict[Ranged, list[int]] = {}
    for place, block in enumerate(space.blocks):
        copies.setdefault(block.ranged, []).append(place)
    drawn: dict[int, np.ndarray] = {}
    for ranged, places in copies.items():
        drawer = _Block(Ways(ranged, setting, is_reduced), setting, chance)
        values = drawer.draw(count * len(places))
        drawn |= dict(zip(places, np.split(values, len(places))))
    columns = [drawn[place] for place in range(len(drawn))]
    return space.points(np.hstack(columns or [np.zeros((count, 0), np.int64)]))


class _Block:
    def __init__(self, ways: Ways, setting: Setting, chance: Chance) -> None:
        self._ways, self._setting, self._chance = ways, setting, chance
        self._ranged, self._caps = ways.ranged, ways.ranged.system.caps

    def draw(self, count: int) -> np.ndarray:
        ways, is_free = self._ways, self._setting.method == "auto"
        looks: list[Callable[[int], list[Option]]] = [self._histograms, self._diagram, self._list]
        looks += (partial(look, is_thorough=True) for look in (self._list, self._diagram))
        options: list[Option] = []
        for look in [self._rejection, *looks] if is_free or not self._ranged.slack else looks:
            options += look(count)
            best = min((seconds for seconds, _ in options), default=inf)
            if best < (_LONG_SECONDS if ways.margins else _QUICK_SECONDS):
                break
        seconds, draw = min(options, key=itemgetter(0), default=(inf, self._bisect))
        if seconds > _LONG_SECONDS and (reduction := ways.reduction):
            values = space_sample(reduction.space, count, self._setting, self._chance, True)
            return reduction.points(values)
        if _LONG_SECONDS < seconds < inf:
            halvings = sum(log2(cap + 1) for cap in self._caps) / 2
            each = _COUNT + self._setting.price(problem_of(self._ranged))
            draw = draw if seconds < count * halvings * each else self._bisect
        return draw(count)

    def _rejection(self, count: int) -> list[Option]:
        """Points of the box, for as long as it takes."""
        system, slack = self._ranged
        cells = len(self._caps) * (1 + len(system.y) / 4)
        if self._ways.has_weights or cells > _TRIAL_CELLS / 1000:
            return []
        kind = kind_for(self._ranged.largest_number())
        matrix = np.zeros((len(self._caps), len(system.y)), kind)
        for variable, column in enumerate(system.columns):
            for row, a in column.entries:
                matrix[variable, row] = a
        slowness = 1 if kind == np.int64 else 30
        y, sides = np.array(system.y, kind), np.array(self._caps, kind) + 1
        tries = int(_TRIAL_CELLS / cells / slowness / 8) + 1

        def hits(chance: Chance) -> np.ndarray:
            values = chance.below(np.tile(sides, (tries, 1))).astype(kind)
            room = y - values @ matrix
            return values[((room >= 0) & (room <= np.array(slack, kind))).all(axis=1)]

        def draw(count: int) -> np.ndarray:
            found, missing = [], count
            while missing:
                found.append(hits(self._chance)[:missing])
                missing -= len(found[-1])
            return np.concatenate(found)

        trial, seen, rounds = Chance(0), 0, 0
        while seen < 4 * _LEAST_HITS and rounds < 8:
            seen, rounds = seen + len(hits(trial)), rounds + 1
        if seen < _LEAST_HITS:
            return []
        return [(count * rounds / seen * tries * cells * slowness * _CELL, draw)]

    def _histograms(self, _: int) -> list[Option]:
        margins, memory = self._ways.margins, self._setting.memory
        if not margins or not all(margins.y):
            return []

        def draw(histogram: Histogram, count: int) -> np.ndarray:
            with Pacer(threads=self._setting.threads):
                histograms = _unless_empty(Histograms(margins, histogram, memory))
            return histograms.draw(count, self._chance)

        return [
            (_PASSES * price(way, memory).seconds, partial(draw, way))
            for way in histograms_of(margins)
        ]

    def _diagram(self, _: int, is_thorough: bool = False) -> list[Option]:
        if not (sweep := self._ways.sweep(is_thorough)):
            return []

        def draw(count: int) -> np.ndarray:
            with Pacer():  # whose alarm lets an interrupt through
                return _unless_empty(sweep.diagram()).draw(count, self._chance)[:, sweep.places]

        return [(_PASSES * sweep.seconds, draw)]

    def _list(self, _: int, is_thorough: bool = False) -> list[Option]:
        if not (tree := self._ways.tree(is_thorough)) or tree.seconds == inf:
            return []
        seconds = _PASSES * (tree.seconds + tree.points * len(self._caps) * _CELL)
        return [(seconds, partial(self._from_list, tree.source))]

    def _from_list(self, source: Stream, count: int) -> np.ndarray:
        if not (total := sum(map(len, source()))):
            raise Empty
        ranks, seen = self._chance.below(np.full(count, total)), 0
        order, points = ranks.argsort(), np.zeros((count, len(self._caps)), np.int64)
        ranks = ranks[order]
        for batch in source():
            first, last = ranks.searchsorted([seen, seen + len(batch)])
            points[order[first:last]] = batch[ranks[first:last] - seen]
            seen += len(batch)
        return points

    def _bisect(self, count: int) -> np.ndarray:
        def share(wanted: int, below: int, total: int) -> tuple[int, int]:
            first = int((self._chance.below([total] * wanted) < below).sum())
            return first, wanted - first

        found = [
            space_sample(Space(region), wanted, self._setting, self._chance)
            for region, wanted in narrowed(self._ranged, self._setting.count, count, share)
        ]
        if not found:
            raise Empty
        return np.concatenate(found)[self._chance.arrays.permutation(count)]


def _unless_empty(sweep: Layered) -> Layered:
    if sweep.is_empty:
        raise Empty
    return sweep
