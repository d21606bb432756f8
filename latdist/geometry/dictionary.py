"""The bases of {x : B x ≤ b}, in integers of any size, and Avis and Fukuda's reverse search.

A basis is d independent inequalities, with slacks s_1 … s_d. Its dictionary gives every other slack
and every coordinate as (row[d] − Σ row[j]·s_j) / index. The index is the absolute determinant of
the basis, so pivots are fraction-free. Inequality k is relaxed by ε^(k+1). This lexicographic
perturbation leaves no two feasible bases at one point, and only serves to break ties.

The last d inequalities must be a feasible basis, the root. Lowering the sum of their slacks by
Bland's rule leads from every feasible basis to it, and so makes a tree. A node's children are
ordered by the inequality that leaves the basis. Job folders store places in that order, so it can
never change.
"""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction

from flint import fmpz_mat

from latdist.geometry.lattices import rows_of
from latdist.geometry.simplex import Ray

Row = list[int]
Basis = tuple[int, ...]


class Singular(Exception):
    """The inequalities do not make a basis."""


def independent(vectors: Sequence[Sequence[int]]) -> list[int]:
    """The positions of the vectors that do not depend on earlier ones."""
    echelon, _, rank = fmpz_mat(list(map(list, vectors))).transpose().rref()
    return [next(k for k, a in enumerate(row) if a) for row in echelon.tolist()[:rank]]


def adjugate(normals: Sequence[Sequence[int]]) -> tuple[int, fmpz_mat]:
    """D = |det U|, and D U^(−1)."""
    matrix = fmpz_mat(list(map(list, normals)))
    if matrix.nrows() != matrix.ncols() or not (index := abs(int(matrix.det()))):
        raise Singular
    return index, (matrix.inv() * index).numer_denom()[0]


class Dictionary:
    def __init__(
        self,
        rows: Sequence[Sequence[int]],
        basis: Sequence[int] | None = None,
        is_open: bool = False,
    ) -> None:
        """Each row is B_k and then b_k. By default any basis is taken. If it `is_open`, walks
        skip the unbounded edges."""
        self.dimension, self.pivots, self.is_open = len(rows[0]) - 1, 0, is_open
        self.basis = list(independent([row[:-1] for row in rows]) if basis is None else basis)
        self.outside = sorted(set(range(len(rows))).difference(self.basis))
        self.index, rays = adjugate([rows[k][:-1] for k in self.basis])
        apex = rays * fmpz_mat([[rows[k][-1]] for k in self.basis])
        self.coordinates = [[*ray, *x] for ray, x in zip(rows_of(rays), rows_of(apex))]
        normals = fmpz_mat([list(rows[k][:-1]) for k in self.outside])
        self.slacks = rows_of(-normals * fmpz_mat(self.coordinates))
        for k, row in zip(self.outside, self.slacks):
            row[-1] += self.index * rows[k][-1]

    def pivot(self, row: int, column: int) -> None:
        index, pivot = self.index, self.slacks[row]
        self.pivots += 1
        if (sign := 1 if pivot[column] > 0 else -1) < 0:
            pivot[:] = [-entry for entry in pivot]
        a = pivot[column]
        for other in (*self.slacks, *self.coordinates):
            if other is not pivot and ((b := other[column]) or a != index):
                other[:] = [(a * x - b * y) // index for x, y in zip(other, pivot)]
                other[column] = -sign * b
        pivot[column], self.index = sign * index, a
        self.basis[column], self.outside[row] = self.outside[row], self.basis[column]

    def become_feasible(self) -> bool:
        """Pivot to a feasible basis by the least-index rule, which cannot cycle. False if the
        polyhedron is empty."""
        while violated := [n for n, row in enumerate(self.slacks) if row[-1] < 0]:
            row = min(violated, key=self.outside.__getitem__)
            if not (helping := [j for j in range(self.dimension) if self.slacks[row][j] < 0]):
                return False
            self.pivot(row, min(helping, key=self.basis.__getitem__))
        return True

    @property
    def is_feasible(self) -> bool:
        """Whether the basis is feasible for the perturbed right-hand sides."""
        return all(next(filter(None, self._relaxed(row))) > 0 for row in range(len(self.slacks)))

    def _relaxed(self, row: int) -> Iterator[int]:
        """The slack's coefficients of 1, ε, ε², …"""
        entries = self.slacks[row]
        yield entries[-1]
        by_inequality = dict(zip(self.basis, entries)) | {self.outside[row]: self.index}
        yield from (by_inequality.get(k, 0) for k in range(len(self.slacks) + self.dimension))

    def blocker(self, column: int) -> int:
        """The lexicographic ratio test: the row whose slack first reaches 0 along the column's
        edge. If none does, it raises Ray, or returns −1 if it is open."""
        slacks = self.slacks

        def least(rows: list[int], place: int) -> list[int]:
            best = rows[:1]
            for row in rows[1:]:
                own, other = slacks[row], slacks[best[0]]
                if (excess := own[place] * other[column] - other[place] * own[column]) <= 0:
                    best = [] if excess else best
                    best.append(row)
            return best

        if not (rows := least([n for n, entries in enumerate(slacks) if entries[column] > 0], -1)):
            if self.is_open:
                return -1
            raise Ray
        # At its own power of ε a row has a positive coefficient, where the others have 0.
        for k, place in sorted(zip(self.basis, range(self.dimension))):
            if len(later := [row for row in rows if self.outside[row] > k]) < 2:
                break
            rows = least(later, place)
        return max(rows, key=self.outside.__getitem__)

    def follow(self, column: int) -> None:
        if (row := self.blocker(column)) >= 0:
            self.pivot(row, column)

    def combined(self, multiples: Mapping[int, int]) -> Row:
        """The row of a combination of slacks."""
        total = [-self.index * multiples.get(k, 0) for k in (*self.basis, -1)]
        for k, entries in zip(self.outside, self.slacks):
            if multiple := multiples.get(k):
                total = [x + multiple * y for x, y in zip(total, entries)]
        return total

    def maximise(self, multiples: Mapping[int, int]) -> Fraction:
        """Maximise a combination of slacks by the simplex method. Raises Ray if it is unbounded."""
        while True:
            *costs, value = self.combined(multiples)
            if (steepest := min(costs)) >= 0:
                return Fraction(value, self.index)
            self.follow(costs.index(steepest))

    @property
    def objective(self) -> Row:
        """The row of the sum of the root's slacks."""
        first = len(self.outside)
        return self.combined(dict.fromkeys(range(first, first + self.dimension), 1))

    def _go_up(self) -> int | None:
        """Move to the parent, and return the inequality that leads back; None at the root."""
        improving = [j for j, cost in enumerate(self.objective[:-1]) if cost > 0]
        if not improving:
            return None
        self.follow(column := min(improving, key=self.basis.__getitem__))
        return self.basis[column]

    def step(self, cursor: int = 0) -> bool:
        """Go on to the next basis in depth-first order; False after the last. Children that leave
        an inequality below the cursor are done already."""
        while True:
            costs = self.objective
            for column in sorted(range(self.dimension), key=self.basis.__getitem__):
                if self.basis[column] >= cursor and costs[column] < 0:
                    if (row := self.blocker(column)) < 0:
                        continue
                    pivot = self.slacks[row]
                    earlier = (j for j, k in enumerate(self.basis) if k < self.outside[row])
                    if all(costs[j] * pivot[column] <= costs[column] * pivot[j] for j in earlier):
                        self.pivot(row, column)
                        return True
            if (way_back := self._go_up()) is None:
                return False
            cursor = way_back + 1

    def climb(self) -> tuple[int, ...]:
        """Go up to the root, and return the path back down. Paths sort in depth-first order."""
        return tuple(iter(self._go_up, None))[::-1]
