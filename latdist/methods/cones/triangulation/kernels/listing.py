"""The degrees of the lattice points in a half-open simplex's parallelepiped.

In barycentric coordinates times the index D, those points are a group of order D modulo D. With a
triangular set of generators, an odometer meets each once. Where a facet is left out, a coordinate
lies in (0, D], and is held as 1 less. D is at most 2^30, and a degree at most 2^20.
"""

from latdist.jit.vectors import Words, advance, inlined, subroutine
from latdist.methods.cones.triangulation.kernels import layout as at


@inlined
def part(simplex: Words, field: int) -> Words:
    return advance(simplex, simplex[field])


@inlined
def _exchange(pivot: Words, row: Words, first: int, size: int, index: int) -> None:
    """Euclid's algorithm on two rows, until the second has 0 in the first column."""
    a, b, c, d, x, y = 1, 0, 0, 1, pivot[first], row[first]
    while y:
        q = x // y
        a, b, c, d, x, y = c, d, a - q * c, b - q * d, y, x - q * y
    pivot[first], row[first] = x, 0
    for j in range(first + 1, size):
        pivot[j], row[j] = (a * pivot[j] + b * row[j]) % index, (c * pivot[j] + d * row[j]) % index


@inlined
def _triangulate(rows: Words, size: int, index: int, orders: Words) -> int:
    """Put a generator for each column that needs one after the rows, and return their number. Each
    begins as D times a unit vector, and takes in rows until the orders multiply up to D."""
    count, order = 0, 1
    for column in range(size):
        pivot = advance(rows, (size + count) * size)
        for j in range(size):
            pivot[j] = 0
        pivot[column] = index
        for number in range(size):
            row = advance(rows, number * size)
            if row[column] % index and order * (index // pivot[column]) < index:
                for j in range(column, size):
                    row[j] %= index
                _exchange(pivot, row, column, size, index)
        if pivot[column] < index:
            orders[count] = index // pivot[column]
            count, order = count + 1, order * orders[count]
        if order == index:
            break
    return count


@subroutine
def list_degrees(simplex: Words, size: int, index: int, tally: Words) -> None:
    """The generators, which it destroys, may be any words."""
    excluded, orders = part(simplex, at.EXCLUDED), part(simplex, at.COUNTERS)
    turns, steps = advance(orders, size), advance(orders, 2 * size)
    point, degrees = advance(orders, 3 * size), advance(orders, 4 * size)
    rows, degree = part(simplex, at.GENERATORS), 0
    for j in range(size):
        degrees[j], turns[j] = part(simplex, at.DEGREES)[part(simplex, at.OWN)[j]], 0
        point[j], degree = excluded[j] * (index - 1), degree + excluded[j] * degrees[j]
    count = _triangulate(rows, size, index, orders) if index > 1 else 0
    # An odometer's step adds one generator, and takes each of those before it back to 0.
    for k in range(count - 1, -1, -1):
        row, steps[k] = advance(rows, (size + k) * size), 0
        for j in range(size):
            for before in range(k):
                row[j] = (row[j] - (orders[before] - 1) * rows[(size + before) * size + j]) % index
            steps[k] += row[j] * degrees[j]
        steps[k] //= index
    for _ in range(index - 1):
        tally[degree] += 1
        k = 0
        while turns[k] == orders[k] - 1:
            turns[k], k = 0, k + 1
        turns[k] += 1
        row, degree = advance(rows, (size + k) * size), degree + steps[k]
        for j in range(size):
            is_over = -(point[j] + row[j] >= index)
            point[j], degree = (
                point[j] + row[j] - (index & is_over),
                degree - (degrees[j] & is_over),
            )
    tally[degree] += 1
