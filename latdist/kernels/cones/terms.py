"""The term of a cone of small index D, with a prime in each lane:

    (1/D) Σ_a ζ^(a·c) [τ^0] exp(τ w·c) ∏_i 1 / (1 − ζ^(−a_i) exp(−τ w_i))

over the D classes a of its lattice mod D, for ζ of order D. A factor is 1 / (τ w_i) where a_i = 0,
and 1 / (1 − ζ^(−a_i)) elsewhere, times exp(Σ_n h_n(a_i) (τ w_i)^n / n). The h_n are tabulated, so a
class with k zeros costs about d·k + k²/2 products. Nothing is ever divided: ∏ w_i goes below.

Exactness: every stored number is a residue in the sense of `residues.py`. A product is at most
3p/4, so a residue and eight products add up to at most 7p < 2^53.
"""

from latdist.kernels.cones import layout as at
from latdist.kernels.cones.layout import WIDTH
from latdist.kernels.cones.walk import region
from latdist.kernels.residues import multiply, multiply_add, reduce
from latdist.kernels.vectors import (
    Doubles,
    Vector,
    Words,
    advance,
    inlined,
    load,
    splat,
    stand_alone,
    store,
    subroutine,
)
from latdist.kernels.wide import remainder

_ROOT, _FACTOR = 0, 1  # a table's entry for a_i is ζ^(a_i), 1 / (1 − ζ^(−a_i)), h_1, …, h_d


@inlined
def frame_at(words: Words, depth: int) -> Words:
    side = words[at.DIMENSION] + 1
    return advance(region(words, at.FRAMES), depth * (at.FRAME_HEAD + side * side))


@inlined
def weights_at(words: Words, reals: Doubles, depth: int) -> Doubles:
    return advance(reals, words[at.WEIGHTS] + depth * (words[at.DIMENSION] + 1) * words[at.LANES])


@inlined
def residue(words: Words, reals: Doubles, field: int, row: int, lane: int) -> Vector:
    return load(reals, words[field] + row * words[at.LANES] + lane, WIDTH)


@inlined
def modulus(words: Words, reals: Doubles, lane: int) -> tuple[Vector, Vector]:
    return residue(words, reals, at.PRIMES, 0, lane), residue(words, reals, at.PRIMES, 1, lane)


@inlined
def _get(vectors: Doubles, place: int) -> Vector:
    return load(vectors, place * WIDTH, WIDTH)


@inlined
def _put(vectors: Doubles, place: int, value: Vector) -> None:
    store(vectors, place * WIDTH, value)


@inlined
def _gathered(total: Vector, product: Vector, count: int, p: Vector, inverse: Vector) -> Vector:
    """Add the so-manieth product. The total must be reduced once more at the end."""
    return reduce(total + product, p, inverse) if count & 7 == 7 else total + product


@inlined
def add_fraction(
    words: Words, reals: Doubles, row: int, lane: int, top: Vector, bottom: Vector
) -> None:
    p, inverse = modulus(words, reals, lane)
    old_top = residue(words, reals, at.FRACTIONS, row, lane)
    old_bottom = residue(words, reals, at.FRACTIONS, row + 1, lane)
    top = multiply_add(old_top, bottom, multiply(top, old_bottom, p, inverse), p, inverse)
    place = words[at.FRACTIONS] + row * words[at.LANES] + lane
    store(reals, place, top)
    store(reals, place + words[at.LANES], multiply(old_bottom, bottom, p, inverse))


@subroutine
def _tabulate(words: Words, reals: Doubles, index: int, lane: int, table: Doubles) -> None:
    stand_alone()
    d, size = words[at.DIMENSION], words[at.DIMENSION] + 2
    p, inverse = modulus(words, reals, lane)
    root = one = splat(1.0, p)
    square, exponent = residue(words, reals, at.PRIMES, 2, lane), words[at.ORDER] // index
    while exponent:
        root = multiply(root, square, p, inverse) if exponent & 1 else root
        square, exponent = multiply(square, square, p, inverse), exponent >> 1
    _put(table, _ROOT, one)
    _put(table, _FACTOR, one)
    for a in range(1, index):
        _put(table, a * size, multiply(_get(table, (a - 1) * size), root, p, inverse))

    # The 1 − ζ^(−a) multiply to D, whose inverse is (1 − p) / D exactly. So each one's inverse is
    # 1/D times those before it and those after it.
    running = (one - p) / splat(index, p)
    for a in range(1, index):
        _put(table, a * size + _FACTOR, running)
        running = multiply(running, one - _get(table, (index - a) * size), p, inverse)
    running = one
    for a in range(index - 1, 0, -1):
        entry = advance(table, a * size * WIDTH)
        _put(entry, _FACTOR, multiply(_get(entry, _FACTOR), running, p, inverse))
        running = multiply(running, one - _get(table, (index - a) * size), p, inverse)
        # h(x) = Σ h_n x^(n−1) is the factor's logarithmic derivative, and h' = h² − h.
        h = advance(entry, _FACTOR * WIDTH)
        _put(h, 1, reduce(one - _get(entry, _FACTOR), p, inverse))
        for n in range(1, d):
            total = splat(0.0, p) - _get(h, n)
            for j in range(n):
                product = multiply(_get(h, j + 1), _get(h, n - j), p, inverse)
                total = _gathered(total, product, j, p, inverse)
            reciprocal = residue(words, reals, at.RECIPROCALS, n, lane)
            _put(h, n + 1, multiply(reduce(total, p, inverse), reciprocal, p, inverse))
    for n in range(1, d + 1):
        _put(table, _FACTOR + n, residue(words, reals, at.TODD, n, lane))


@inlined
def _is_listed(classes: Words, count: int, row: Words, d: int) -> bool:
    for number in range(count):
        j = 0
        while j < d and classes[number * (d + 1) + j] == row[j]:
            j += 1
        if j == d:
            return True
    return False


@subroutine
def _list_classes(lattice: Words, d: int, index: int, classes: Words) -> None:
    """Each generator adds cosets of the subgroup so far, until a multiple of it lies in that."""
    stand_alone()
    side, count = d + 1, 1
    for j in range(side):
        classes[j] = 0
    for k in range(d):
        generator, subgroup = advance(lattice, k * side), count
        for j in range(side if count < index else 0):
            generator[j] = remainder(generator[j], index)
        coset = count
        while count < index:
            new, old = advance(classes, count * side), advance(classes, (count - subgroup) * side)
            for j in range(side):
                total = old[j] + generator[j]
                new[j] = total - index if total >= index else total
            if count == coset:
                if _is_listed(classes, subgroup, new, d):
                    break
                coset += subgroup
            count += 1


@inlined
def _exponential(
    words: Words, reals: Doubles, lane: int, h: Doubles, k: int, stride: int
) -> Vector:
    """[τ^k] exp(Σ h_n τ^n / n). With a stride of 2, the odd h_n after the first are 0."""
    p, inverse = modulus(words, reals, lane)
    series, latest = advance(h, (words[at.DIMENSION] + 1) * WIDTH), _get(h, 1)
    _put(series, 0, splat(1.0, p))
    for n in range(2, k + 1):
        _put(series, n - 1, latest)
        total, count = splat(0.0, p), 0
        for j in range(2, n + 1, stride):
            product = multiply(_get(h, j), _get(series, n - j), p, inverse)
            total, count = _gathered(total, product, count, p, inverse), count + 1
        total = multiply_add(_get(h, 1), latest, reduce(total, p, inverse), p, inverse)
        latest = multiply(total, residue(words, reals, at.RECIPROCALS, n, lane), p, inverse)
    return latest


@inlined
def _zero_class(words: Words, reals: Doubles, lane: int, w: Doubles, h: Doubles) -> Vector:
    """Times ∏ w_i, as all d factors have a pole."""
    d, lanes = words[at.DIMENSION], words[at.LANES]
    p, inverse = modulus(words, reals, lane)
    squares = advance(h, 2 * (d + 1) * WIDTH)
    powers, total = advance(squares, d * WIDTH), splat(0.0, p)
    for i in range(d):
        weight = load(w, i * lanes, WIDTH)
        _put(squares, i, multiply(weight, weight, p, inverse))
        _put(powers, i, splat(1.0, p))
        total = reduce(total + weight, p, inverse)
    half = residue(words, reals, at.TODD, 1, lane)
    _put(h, 1, multiply_add(total, half, load(w, d * lanes, WIDTH), p, inverse))
    for n in range(2, d + 1, 2):
        total = splat(0.0, p)
        for i in range(d):
            power = multiply(_get(powers, i), _get(squares, i), p, inverse)
            _put(powers, i, power)
            total = _gathered(total, power, i, p, inverse)
        todd = residue(words, reals, at.TODD, n, lane)
        _put(h, n, multiply(reduce(total, p, inverse), todd, p, inverse))
    return _exponential(words, reals, lane, h, d, 2)


@inlined
def _zeros(row: Words, d: int) -> int:
    count = 0
    for i in range(d):
        count += row[i] == 0
    return count


@inlined
def _other_classes(
    words: Words, reals: Doubles, lane: int, w: Doubles, h: Doubles, index: int, table: Doubles
) -> tuple[Vector, Vector]:
    """The sum over those with no pole, and ∏ w_i times the sum over the rest."""
    d, lanes, size = words[at.DIMENSION], words[at.LANES], words[at.DIMENSION] + 2
    p, inverse = modulus(words, reals, lane)
    powers, known = advance(h, 2 * (d + 1) * WIDTH), 1  # w_i^n is at (n − 1)·d + i
    for i in range(d):
        _put(powers, i, load(w, i * lanes, WIDTH))
    plain = singular = splat(0.0, p)
    for number in range(1, index):
        a = advance(region(words, at.CHARACTERS), number * (d + 1))
        value, other = _get(table, a[d] * size + _ROOT), _get(table, a[0] * size + _FACTOR)
        for i in range(1, d):  # two chains of products, so that neither waits for itself
            value, other = other, multiply(value, _get(table, a[i] * size + _FACTOR), p, inverse)
        k = _zeros(a, d)
        if k == 0:
            plain = reduce(plain + multiply(value, other, p, inverse), p, inverse)
            continue
        for i in range(d):
            if a[i]:
                value, other = other, multiply(value, _get(powers, i), p, inverse)
        while known < k:
            for i in range(d):
                power = multiply(_get(powers, (known - 1) * d + i), _get(powers, i), p, inverse)
                _put(powers, known * d + i, power)
            known += 1
        for n in range(1, k + 1):
            total = load(w, d * lanes, WIDTH) if n == 1 else splat(0.0, p)
            for i in range(d):
                share = _get(table, a[i] * size + _FACTOR + n)
                product = multiply(share, _get(powers, (n - 1) * d + i), p, inverse)
                total = _gathered(total, product, i, p, inverse)
            _put(h, n, reduce(total, p, inverse))
        value, series = (
            multiply(value, other, p, inverse),
            _exponential(words, reals, lane, h, k, 1),
        )
        singular = multiply_add(value, series, singular, p, inverse)
    return plain, singular


@inlined
def _tally_leaf(words: Words, tally: Doubles, index: int) -> None:
    d = words[at.DIMENSION]
    tally[at.LEAVES] += tally[at.SHARE]
    tally[at.CHARACTER_COUNT] += tally[at.SHARE] * (index - 1)
    for number in range(1, index):
        k = _zeros(advance(region(words, at.CHARACTERS), number * (d + 1)), d)
        if k:
            tally[at.POLE_WORK] += tally[at.SHARE] * ((d + 8) * (k + 1) + k * k / 2)


@subroutine
def add_leaf(words: Words, reals: Doubles, depth: int) -> None:
    stand_alone()
    d, lanes, frame = words[at.DIMENSION], words[at.LANES], frame_at(words, depth)
    index, scratch = frame[at.CONE_INDEX], advance(reals, words[at.SCRATCH])
    if index > 1:
        _list_classes(advance(frame, at.FRAME_HEAD), d, index, region(words, at.CHARACTERS))
    if words[at.IS_PROBE]:
        _tally_leaf(words, advance(reals, words[at.TALLY]), index)
        return
    for lane in range(0, lanes, WIDTH):
        p, inverse = modulus(words, reals, lane)
        w = advance(weights_at(words, reals, depth), lane)
        bottom, other = splat(1.0, p), load(w, 0, WIDTH)
        for i in range(1, d):
            bottom, other = other, multiply(bottom, load(w, i * lanes, WIDTH), p, inverse)
        bottom, top = (
            multiply(bottom, other, p, inverse),
            _zero_class(words, reals, lane, w, scratch),
        )
        if index > 1:
            table = advance(reals, region(words, at.TABLE_AT)[index] + lane * index * (d + 2))
            if not region(words, at.HAS_TABLE)[index]:
                _tabulate(words, reals, index, lane, table)
            plain, singular = _other_classes(words, reals, lane, w, scratch, index, table)
            top = multiply_add(plain, bottom, reduce(top + singular, p, inverse), p, inverse)
        bottom = multiply(bottom, splat(index * frame[at.SIGN], p), p, inverse)
        add_fraction(words, reals, 0, lane, top, bottom)
    region(words, at.HAS_TABLE)[index] = 1
