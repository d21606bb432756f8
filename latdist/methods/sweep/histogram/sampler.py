"""Draw tables and graphs from a sweep of histograms.

Going backwards, a state's parent is drawn in proportion to its count times the binomial of the
move. That fixes how many members leave each level in each line. Which ones do is then a uniform
choice.
"""

import numpy as np

from latdist.geometry.ranges import Empty
from latdist.methods.sweep.histogram.margins import Margins
from latdist.methods.sweep.histogram.stepper import HistogramStepper
from latdist.methods.sweep.histogram.steps import Histogram, LevelStep
from latdist.methods.sweep.histogram.vertices import vertex_table
from latdist.methods.sweep.layers import (
    Layer,
    all_layers,
    fingerprints,
    from_limbs,
    loaded,
    read_field,
)
from latdist.problems.points.batches import runs, slices
from latdist.problems.points.chance import Chance, numbered

_SIEVE_BITS = 18  # of a hash, that index the filter for a layer's states
_SIEVED_STATES = 1 << 15  # at a time, so that they stay in the cache


class Sampler:
    def __init__(self, margins: Margins, histogram: Histogram, memory: int) -> None:
        """The histogram is one of `histograms_of(margins)`, and no margin is 0."""
        self._margins, self._histogram = margins, histogram
        self._stepper = HistogramStepper(histogram, memory // 2)
        self._layers = all_layers(self._stepper, memory // 2)
        self.is_empty = not self._layers[-1].size
        self._binomials = from_limbs(self._stepper.binomials)

    def draw(self, count: int, chance: Chance) -> np.ndarray:
        if self.is_empty:
            raise Empty
        stepper, moved = self._stepper, []
        states = np.zeros((count, stepper.words), np.int64)
        for step, layer in zip(reversed(stepper.steps), reversed(self._layers[:-1])):
            if step.level < 0:
                needs = read_field(states, stepper.left)
                parents = states - vertex_table(stepper.levels, stepper.words)[needs]
            else:
                parents = self._parents(step, layer, states, chance)
            level = stepper.levels[step.level]
            moved.append(read_field(parents, level) - read_field(states, level))
            states = parents
        return self._labelled(moved[::-1], count, chance)

    def _parents(
        self, step: LevelStep, layer: Layer, states: np.ndarray, chance: Chance
    ) -> np.ndarray:
        """Draw a parent for each state, from those of its run in the layer before the step."""
        (keys, wanted), words = numbered(states), self._stepper.words
        children, parents, members, moved = moves_into(self._stepper, step, layer, keys)
        ways = self._binomials[members * (self._histogram.most_moved + 1) + moved]
        chosen = chance.among(children, ways * from_limbs(parents[:, words:]), wanted)
        return parents[chosen, :words]

    def _labelled(self, moved: list[np.ndarray], count: int, chance: Chance) -> np.ndarray:
        """The points, from how many members moved at each step: choose which ones, uniformly."""
        margins, histogram, every = self._margins, self._histogram, np.arange(count)
        lines, members = margins.lines, margins.crossing or margins.lines
        if tuple(margins.y[row] for row in members) != histogram.members:
            lines, members = members, lines
        # A graph has no loops, so its diagonal goes to a spare variable that is dropped.
        spare = len(margins.variables)
        pairs = [[(min(a, b), max(a, b)) for b in members] for a in lines]
        variables = np.array([[margins.variables.get(p, spare) for p in line] for line in pairs])

        points, needs = (
            np.zeros((count, spare + 1), np.int64),
            np.tile(histogram.members, (count, 1)),
        )
        line = np.full(count, -1)
        for step, leaving in zip(self._stepper.steps, moved):
            if step.level < 0:
                line = needs.argmax(axis=1)
                needs[every, line] = 0
                continue
            line = line + (step.is_first and bool(histogram.lines))
            which, place = np.nonzero((needs == step.level + 1) & (leaving > 0)[:, None])
            order = chance.arrays.permutation(len(which))
            order = order[which[order].argsort(kind="stable")]
            is_chosen = np.arange(len(which)) - which.searchsorted(which) < leaving[which]
            which, place = which[is_chosen], place[order][is_chosen]
            needs[which, place] -= 1
            points[which, variables[line[which], place]] += 1
        return points[:, :spare]


def moves_into(
    stepper: HistogramStepper, step: LevelStep, layer: Layer, keys: np.ndarray
) -> tuple[np.ndarray, ...]:
    """A step's moves from the layer to these distinct keys: the key's place, the parent, its
    members at the level, and how many of them move."""
    words, alone, level = (
        stepper.words,
        np.array(stepper.untouched(step)),
        stepper.levels[step.level],
    )
    parents = _sieved(layer, alone, keys)

    def run(rows: np.ndarray, amount: int) -> np.ndarray:
        gap = read_field(rows, stepper.left) + amount - read_field(rows, level)
        return np.column_stack([rows[:, :words] & alone, gap])

    amount = step.line.amount * step.is_first
    _, numbers = numbered(np.concatenate([run(keys, 0), run(parents, amount)]))
    own, order = numbers[: len(keys)], numbers[len(keys) :].argsort(kind="stable")
    first, last = (numbers[len(keys) :][order].searchsorted(own, s) for s in ("left", "right"))
    children, offsets = next(runs(last - first, len(keys) * len(parents)))
    parents = parents[order[first[children] + offsets]]
    moved = read_field(parents, level) - read_field(keys, level)[children]
    members = read_field(parents, level)
    if step.level + 1 < step.line.levels:
        members -= read_field(parents, stepper.levels[step.level + 1])
    is_possible = (moved >= 0) & (moved <= members)
    return tuple(each[is_possible] for each in (children, parents, members, moved))


def _sieved(layer: Layer, alone: np.ndarray, keys: np.ndarray) -> np.ndarray:
    """The states that agree with one of the keys in the bits `alone`, and a few false positives."""
    words, shift = len(alone), np.uint64(64 - _SIEVE_BITS)

    def holes(states: np.ndarray) -> np.ndarray:
        return (fingerprints(states, words, alone) >> shift).view(np.int64)

    sieve, width = np.zeros(1 << _SIEVE_BITS, bool), max(block.shape[1] for block in layer.blocks)
    sieve[holes(keys)] = True
    found = []
    for block in map(loaded, layer.blocks):
        for states in slices(block, _SIEVED_STATES):
            found.append(states.take(np.flatnonzero(sieve.take(holes(states))), axis=0))
            if states.shape[1] < width:
                found[-1] = np.pad(found[-1], ((0, 0), (0, width - states.shape[1])))
    return np.concatenate(found)
