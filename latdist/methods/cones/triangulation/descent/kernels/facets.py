"""For each face, its facets that miss its first vertex. A face is the mask of the rows that it lies
on, which must include the polytope's facets.

A row's height in a face is measured in its divisor: the gcd of its values on the face's lattice.
Rows' sizes add up to less than 2^31, and a basis is given up at 2^30, so every product fits a word.
"""

from latdist.jit.bits import lowest_one
from latdist.jit.vectors import Words, advance, inlined, subroutine

_LIMIT = 1 << 30


@inlined
def _dot(first: Words, second: Words, size: int) -> int:
    total = 0
    for j in range(size):
        total += first[j] * second[j]
    return total


@subroutine
def _restrict(basis: Words, values: Words, count: int, row: Words, size: int) -> int:
    """To the vectors on which the row is 0, by Euclid's algorithm. Returns their number, or −1."""
    pivot = -1
    for k in range(count):
        values[k], other = _dot(advance(basis, k * size), row, size), k
        while values[other] and pivot >= 0:
            quotient = values[other] // values[pivot]
            if abs(quotient) >= _LIMIT:
                return -1
            values[other] -= quotient * values[pivot]
            for j in range(size):
                basis[other * size + j] -= quotient * basis[pivot * size + j]
                if abs(basis[other * size + j]) >= _LIMIT:
                    return -1
            if values[other]:
                pivot, other = other, pivot
        pivot = other if values[other] else pivot
    if pivot < 0:
        return count
    for j in range(size):
        basis[pivot * size + j] = basis[(count - 1) * size + j]
    return count - 1


@inlined
def _divisor(basis: Words, count: int, row: Words, size: int) -> int:
    divisor = 0
    for k in range(count):
        value = abs(_dot(advance(basis, k * size), row, size))
        while value:
            divisor, value = value, divisor % value
        if divisor == 1:
            break
    return divisor


@inlined
def _is_facet(
    face: Words, apex: Words, closure: Words, counts: Words, row: int, words: int
) -> bool:
    """Whether the row's vertices lie on no row that has more, and on none that comes before it."""
    for word in range(words):
        bits = closure[word] & ~face[word]
        if bits & apex[word]:
            return False
        while bits:
            other, bits = word << 6 | lowest_one(bits), bits ^ 1 << lowest_one(bits)
            if other < row or counts[other] != counts[row]:
                return False
    return True


def facets(
    sizes: Words,
    faces: Words,
    on_rows: Words,
    of_row: Words,
    rows: Words,
    scratch: Words,
    out: Words,
) -> float:
    """`sizes` has those of the arrays, the faces' rank, and then the next face and the work so far.
    `on_rows` is each point's mask of rows, and `of_row` the reverse. A line of `out` is a face, its
    vertex, a row, its divisor or 0 if that overflowed, and the facet. Returns the number of
    lines."""
    face_count, row_count, size, words, point_words = (
        sizes[0],
        sizes[1],
        sizes[2],
        sizes[3],
        sizes[4],
    )
    room, rank, is_small = sizes[5], sizes[6], sizes[7]
    members, counts = scratch, advance(scratch, point_words)
    closures = advance(counts, row_count)
    values = advance(closures, row_count * words)
    basis, lines = advance(values, size), 0
    while sizes[8] < face_count and lines + row_count <= room and sizes[9] < sizes[10]:
        face, count, work = advance(faces, sizes[8] * words), size if is_small else -1, 0
        for j in range(size * size):
            basis[j] = j % (size + 1) == 0
        for word in range(point_words):
            members[word] = of_row[row_count * point_words + word]
        for row in range(row_count):
            counts[row] = 0
            if face[row >> 6] >> (row & 63) & 1:
                for word in range(point_words):
                    members[word] &= of_row[row * point_words + word]
                if count > rank:
                    count = _restrict(basis, values, count, advance(rows, row * size), size)
                work += point_words + size * max(count, 0)

        first, apex = -1, on_rows
        for point_word in range(point_words):
            points = members[point_word]
            while points:
                point, points = (
                    point_word << 6 | lowest_one(points),
                    points ^ 1 << lowest_one(points),
                )
                own = advance(on_rows, point * words)
                if first < 0:
                    first, apex = point, own
                for word in range(words):
                    bits = own[word] & ~apex[word]
                    while bits:
                        row, bits = word << 6 | lowest_one(bits), bits ^ 1 << lowest_one(bits)
                        for k in range(words):
                            known = closures[row * words + k] if counts[row] else -1
                            closures[row * words + k] = known & own[k]
                        counts[row], work = counts[row] + 1, work + 8 + words

        for row in range(row_count):
            closure = advance(closures, row * words)
            if counts[row] and _is_facet(face, apex, closure, counts, row, words):
                line, lines = advance(out, lines * (4 + words)), lines + 1
                line[0], line[1], line[2] = sizes[8], first, row
                line[3] = _divisor(basis, count, advance(rows, row * size), size)
                for word in range(words):
                    line[4 + word] = closure[word]
        sizes[8], sizes[9] = sizes[8] + 1, sizes[9] + work + 4 * row_count + size * size
    return lines
