"""A region's points in coordinates from 0 up, in independent components, with the way back."""

from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from latdist.geometry.ranges import Empty, Range
from latdist.jit.words import WORD_LIMIT
from latdist.problems.problem import Constraint, Problem
from latdist.problems.systems.factors import product
from latdist.problems.systems.ranged import Ranged
from latdist.problems.systems.region import Region
from latdist.problems.systems.system import Column, System


def kind_for(most: int) -> np.dtype[Any]:
    """The dtype that holds numbers up to this size, and the sum of two of them."""
    return np.dtype(np.int64 if most < WORD_LIMIT else object)


class Component(NamedTuple):
    variables: list[int]
    ranged: Ranged


class Space:
    def __init__(self, region: Region) -> None:
        """Raises Empty or UnboundedError."""
        self.lower, self.upper = _, upper = region.box()
        self._weights = region.weights
        self._kind = kind_for(max(map(abs, (0, *self.lower, *upper))))
        caps = [high - low for low, high in zip(self.lower, upper)]
        rows = [row for row in (self._moved(row, caps) for row in region.rows) if row]
        columns = tuple(Column((), cap, weight) for cap, weight in zip(caps, region.weights))
        y = [row.high or 0 for row in rows]
        system = System(columns, ()).replace_rows((row.entries for row in rows), y)
        slack = [high - (row.low or 0) for row, high in zip(rows, y)]
        pieces = system.components()
        pieces += (([], [v]) for v, c in enumerate(system.columns) if caps[v] and not c.entries)
        self.components = [
            Component(own, Ranged(system.piece(met, own), tuple(map(slack.__getitem__, met))))
            for met, own in pieces
        ]

    def _moved(self, row: Range, caps: list[int]) -> Range | None:
        """The row in the shifted variables, with both ends finite. It is negated if only its low
        end binds, and None if neither does."""
        entries = tuple(entry for entry in row.entries if caps[entry[0]])
        offset = sum([a * self.lower[variable] for variable, a in row.entries])
        floor = sum([a * caps[variable] for variable, a in entries if a < 0])
        ceiling = sum([a * caps[variable] for variable, a in entries if a > 0])
        low = floor if row.low is None else max(floor, row.low - offset)
        high = ceiling if row.high is None else min(ceiling, row.high - offset)
        if low > high:
            raise Empty
        if (low, high) == (floor, ceiling):
            return None
        if high == ceiling and low < high:
            return Range(tuple((variable, -a) for variable, a in entries), -high, -low)
        return Range(entries, low, high)

    @cached_property
    def variables(self) -> list[int]:
        return [variable for component in self.components for variable in component.variables]

    @cached_property
    def whole(self) -> Ranged:
        """The components side by side. A variable in no row gets one that says nothing."""
        columns: list[Column] = []
        y: list[int] = []
        slack: list[int] = []
        for _, (system, own) in self.components:
            is_loose = not system.y
            for column in system.columns:
                entries = tuple((len(y) + row, a) for row, a in column.entries or [(0, 1)])
                columns.append(column._replace(entries=entries))
            y += [system.columns[0].upper or 0] if is_loose else system.y
            slack += y[-1:] if is_loose else own
        return Ranged(System(tuple(columns), tuple(y)), tuple(slack))

    @property
    def factor(self) -> int:
        """The weight of the corner that its coordinates start from."""
        return product([pair for pair in zip(self._weights, self.lower) if pair[0] != 1])

    def points(self, values: np.ndarray) -> np.ndarray:
        """The region's points, from rows that hold the components' values side by side."""
        points = np.zeros((len(values), len(self.lower)), self._kind)
        points[:, self.variables] = values
        points += np.array(self.lower, self._kind)
        return points


def problem_of(ranged: Ranged) -> Problem:
    (system, slack), rows = ranged, []
    for entries, y, room in zip(system.rows, system.y, slack):
        rows.append(Constraint(entries, y, not room))
        if room and y - room > sum(min(a, 0) * system.caps[v] for v, a in entries):
            rows.append(Constraint(tuple((v, -a) for v, a in entries), room - y, False))
    weights = tuple(column.weight for column in system.columns)
    return Problem(tuple(rows), (0,) * len(weights), system.caps, weights)


class Reduction:
    """A component in LLL-reduced coordinates, where it nearly fills its box."""

    def __init__(self, ranged: Ranged) -> None:
        """The component must have no weights. Raises Empty."""
        from latdist.problems.systems.reduced_region import reduced_region

        region, origin, basis = reduced_region(Region.of(problem_of(ranged)))
        self.space, self._kind = Space(region), kind_for(max(ranged.system.caps))
        self._basis = np.array(basis, object).reshape(len(basis), len(origin))
        self._origin = np.array(origin, object)

    def points(self, values: np.ndarray) -> np.ndarray:
        """Map points of `self.space` back to the component's coordinates."""
        most = int(abs(values).max(initial=1)) * abs(self._basis).sum() + abs(self._origin).max()
        basis, origin = (each.astype(kind_for(most)) for each in (self._basis, self._origin))
        return (values.astype(basis.dtype) @ basis + origin).astype(self._kind)
