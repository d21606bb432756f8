"""The real points of a system, which show where its integer points cannot be."""

from latdist.geometry.ranges import Range
from latdist.geometry.simplex import Simplex
from latdist.problems.systems.ranged import Ranged


def relaxation(ranged: Ranged, fixed: list[int]) -> Simplex:
    """The LP relaxation, with the first variables fixed at these values."""
    system, free = ranged.system, ranged.system.caps[len(fixed) :]
    rows = [Range(row, y - room, y) for row, y, room in zip(system.rows, system.y, ranged.slack)]
    return Simplex(rows, fixed + [0] * len(free), [*fixed, *free])
