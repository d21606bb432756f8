"""The term of a cone of small index D, with a prime in each lane:

    (1/D) Σ_a ζ^(a·c) [τ^0] exp(τ w·c) ∏_i 1 / (1 − ζ^(−a_i) exp(−τ w_i))

over the D classes a of its lattice mod D, for ζ of order D. A factor is 1 / (τ w_i) where a_i = 0,
and 1 / (1 − ζ^(−a_i)) elsewhere, times exp(Σ_n h_n(a_i) (τ w_i)^n / n). The h_n are tabulated, so a
class with k zeros costs about d·k + k²/2 products. Nothing is inverted: ∏ w_i is a denominator.

If the apex moves, exp(τ w·c) gains a factor exp(τ t · slope), and a class gives a polynomial in t.

Exactness: every stored number is a residue in the sense of `jit/residues.py`. A product is at most
3p/4, so a residue and eight products add up to at most 7p < 2^53.
"""

from latdist.jit.residues import multiply, multiply_add, reduce
from latdist.jit.vectors import (
    Doubles,
    Vector,
    Words,
    advance,
    inlined,
    load,
    splat,
    stand_alone,
    subroutine,
)
from latdist.methods.cones.kernels import layout as at
from latdist.methods.cones.kernels.classes import list_classes
from latdist.methods.cones.kernels.layout import WIDTH
from latdist.methods.cones.kernels.places import (
    frame_at,
    get,
    modulus,
    put,
    region,
    residue,
    weights_at,
)
from latdist.methods.cones.kernels.totals import add_fraction, add_polynomial

_ROOT, _FACTOR = 0, 1  # a table's entry for a_i is ζ^(a_i), 1 / (1 − ζ^(−a_i)), h_1, …, h_d


@inlined
def _gathered(total: Vector, product: Vector, count: int, p: Vector, inverse: Vector) -> Vector:
    """Add product number `count`, reducing after every eighth. The caller reduces at the end."""
    return reduce(total + product, p, inverse) if count & 7 == 7 else total + product


@inlined
def _power(square: Vector, exponent: int, p: Vector, inverse: Vector) -> Vector:
    power = splat(1.0, p)
    while exponent:
        power = multiply(power, square, p, inverse) if exponent & 1 else power
        square, exponent = multiply(square, square, p, inverse), exponent >> 1
    return power


@subroutine
def _tabulate(words: Words, reals: Doubles, index: int, lane: int, table: Doubles) -> None:
    stand_alone()
    d, size = words[at.DIMENSION], words[at.DIMENSION] + 2
    p, inverse = modulus(words, reals, lane)
    one = splat(1.0, p)
    root = _power(residue(words, reals, at.PRIMES, 2, lane), words[at.ORDER] // index, p, inverse)
    put(table, _ROOT, one)
    put(table, _FACTOR, one)
    for a in range(1, index):
        put(table, a * size, multiply(get(table, (a - 1) * size), root, p, inverse))

    # The 1 − ζ^(−a) multiply to D, whose inverse is (1 − p) / D exactly. So each one's inverse is
    # 1/D times those before it and those after it.
    running = (one - p) / splat(index, p)
    for a in range(1, index):
        put(table, a * size + _FACTOR, running)
        running = multiply(running, one - get(table, (index - a) * size), p, inverse)
    running = one
    for a in range(index - 1, 0, -1):
        entry = advance(table, a * size * WIDTH)
        put(entry, _FACTOR, multiply(get(entry, _FACTOR), running, p, inverse))
        running = multiply(running, one - get(table, (index - a) * size), p, inverse)
        # h(x) = Σ h_n x^(n−1) is the factor's logarithmic derivative, and h' = h² − h.
        h = advance(entry, _FACTOR * WIDTH)
        put(h, 1, reduce(one - get(entry, _FACTOR), p, inverse))
        for n in range(1, d):
            total = splat(0.0, p) - get(h, n)
            for j in range(n):
                product = multiply(get(h, j + 1), get(h, n - j), p, inverse)
                total = _gathered(total, product, j, p, inverse)
            reciprocal = residue(words, reals, at.RECIPROCALS, n, lane)
            put(h, n + 1, multiply(reduce(total, p, inverse), reciprocal, p, inverse))
    for n in range(1, d + 1):
        put(table, _FACTOR + n, residue(words, reals, at.TODD, n, lane))


@inlined
def _exponential(
    words: Words, reals: Doubles, lane: int, h: Doubles, k: int, stride: int
) -> Vector:
    """[τ^k] exp(Σ h_n τ^n / n). The coefficients 0 to k are left in the scratch space after h. A
    stride of 2 says that h_3, h_5, … are 0."""
    p, inverse = modulus(words, reals, lane)
    series, latest = advance(h, (words[at.DIMENSION] + 1) * WIDTH), get(h, 1)
    put(series, 0, splat(1.0, p))
    for n in range(2, k + 1):
        put(series, n - 1, latest)
        total, count = splat(0.0, p), 0
        for j in range(2, n + 1, stride):
            product = multiply(get(h, j), get(series, n - j), p, inverse)
            total, count = _gathered(total, product, count, p, inverse), count + 1
        total = multiply_add(get(h, 1), latest, reduce(total, p, inverse), p, inverse)
        latest = multiply(total, residue(words, reals, at.RECIPROCALS, n, lane), p, inverse)
    put(series, k, latest)
    return latest


@inlined
def _zero_class(words: Words, reals: Doubles, lane: int, w: Doubles, h: Doubles) -> Vector:
    """The term of the class a = 0, times ∏ w_i, as all d factors have a pole."""
    d, lanes = words[at.DIMENSION], words[at.LANES]
    p, inverse = modulus(words, reals, lane)
    zero = splat(0.0, p)
    for n in range(d + 1):
        put(h, n, zero)
    for i in range(0, d, 4):  # four chains of powers at once, which stay in registers
        a = load(w, i * lanes, WIDTH)
        b = load(w, (i + 1) * lanes, WIDTH) if i + 1 < d else zero
        c = load(w, (i + 2) * lanes, WIDTH) if i + 2 < d else zero
        e = load(w, (i + 3) * lanes, WIDTH) if i + 3 < d else zero
        put(h, 1, reduce(get(h, 1) + (a + b) + (c + e), p, inverse))
        a, b = multiply(a, a, p, inverse), multiply(b, b, p, inverse)
        c, e = multiply(c, c, p, inverse), multiply(e, e, p, inverse)
        squares = (a, b, c, e)
        for n in range(2, d + 1, 2):
            put(h, n, reduce(get(h, n) + (a + b) + (c + e), p, inverse))
            a, b = multiply(a, squares[0], p, inverse), multiply(b, squares[1], p, inverse)
            c, e = multiply(c, squares[2], p, inverse), multiply(e, squares[3], p, inverse)
    half = residue(words, reals, at.TODD, 1, lane)
    put(h, 1, multiply_add(get(h, 1), half, load(w, d * lanes, WIDTH), p, inverse))
    for n in range(2, d + 1, 2):
        put(h, n, multiply(get(h, n), residue(words, reals, at.TODD, n, lane), p, inverse))
    return _exponential(words, reals, lane, h, d, 2)


@inlined
def _halves(row: Words, d: int, whole: int) -> int:
    """How many entries equal whole / 2. With whole = 0, it counts the zeros."""
    count = 0
    for i in range(d):
        count += 2 * row[i] == whole
    return count


@inlined
def _raise(powers: Doubles, d: int, n: int, step: int, p: Vector, inverse: Vector) -> None:
    """w_i^n = w_i^(n − step) · w_i^step, for each i."""
    last, factors = (
        advance(powers, (n - step - 1) * d * WIDTH),
        advance(powers, (step - 1) * d * WIDTH),
    )
    for i in range(d):
        put(powers, (n - 1) * d + i, multiply(get(last, i), get(factors, i), p, inverse))


@inlined
def _other_classes(
    words: Words,
    reals: Doubles,
    lane: int,
    w: Doubles,
    frame: Words,
    poles: Vector,
    bottom: Vector,
) -> Vector:
    """The sum over the classes a ≠ 0, times `poles` = ∏ w_i. For a series, the terms that depend on
    the dilation go into slots instead."""
    d, lanes, goal = words[at.DIMENSION], words[at.LANES], words[at.GOAL]
    p, inverse = modulus(words, reals, lane)
    h, size = advance(reals, words[at.SCRATCH]), d + 2
    exponent = frame[at.EXPONENT]
    table = advance(reals, region(words, at.TABLE_AT)[exponent] + lane * exponent * size)
    if not region(words, at.HAS_TABLE)[exponent]:
        _tabulate(words, reals, exponent, lane, table)
    powers = advance(h, 2 * (d + 1) * WIDTH)  # w_i^n is at (n − 1)·d + i
    for i in range(d):
        put(powers, i, load(w, i * lanes, WIDTH))
    odd, even = 1, 0  # the highest odd and even powers computed so far
    plain = singular = splat(0.0, p)
    for number in range(1, frame[at.CONE_INDEX]):
        a = advance(region(words, at.CHARACTERS), number * (d + 1))
        value = get(table, (0 if goal == at.WAVES else a[d]) * size + _ROOT)
        other = get(table, a[0] * size + _FACTOR)
        for i in range(1, d):  # two interleaved chains of products, to hide their latency
            value, other = other, multiply(value, get(table, a[i] * size + _FACTOR), p, inverse)
        k = _halves(a, d, 0)
        if k == 0 and goal != at.WAVES:
            plain = reduce(plain + multiply(value, other, p, inverse), p, inverse)
            continue
        for i in range(d):
            if a[i]:
                value, other = other, multiply(value, get(powers, i), p, inverse)
        stride = 2 if k + _halves(a, d, exponent) == d else 1  # for the roots ±1
        while even + 2 <= k:
            even += 2
            _raise(powers, d, even, min(even - 1, 2), p, inverse)
        while stride == 1 and odd + 2 <= k:
            odd += 2
            _raise(powers, d, odd, 2, p, inverse)
        n = 1
        while n <= k:
            total = load(w, d * lanes, WIDTH) if n == 1 else splat(0.0, p)
            for i in range(d):
                share = get(table, a[i] * size + _FACTOR + n)
                product = multiply(share, get(powers, (n - 1) * d + i), p, inverse)
                total = _gathered(total, product, i, p, inverse)
            put(h, n, reduce(total, p, inverse))
            n += 1 if n == 1 else stride
        value = multiply(value, other, p, inverse)
        last = _exponential(words, reals, lane, h, k, stride) if k else value
        if goal == at.COUNT:
            singular = multiply_add(value, last, singular, p, inverse)
        else:
            slot = region(words, at.FIRST_SLOT)[exponent] + a[d] if goal == at.WAVES else 0
            _add_to_slot(words, reals, lane, w, slot, k, value, bottom)
    return multiply_add(plain, poles, singular, p, inverse)


@inlined
def _add_to_slot(
    words: Words,
    reals: Doubles,
    lane: int,
    w: Doubles,
    slot: int,
    k: int,
    top: Vector,
    bottom: Vector,
) -> None:
    """Add top / bottom times the series that `_exponential` has just left, as a polynomial in t."""
    d = words[at.DIMENSION]
    series = advance(reals, words[at.SCRATCH] + (d + 1) * WIDTH)
    slope = load(w, (d + 1) * words[at.LANES], WIDTH)
    add_polynomial(words, reals, lane, slot, series, k, top, bottom, slope)


@inlined
def _product(words: Words, w: Doubles, p: Vector, inverse: Vector) -> Vector:
    one, other = splat(1.0, p), load(w, 0, WIDTH)
    for i in range(1, words[at.DIMENSION]):
        one, other = other, multiply(one, load(w, i * words[at.LANES], WIDTH), p, inverse)
    return multiply(one, other, p, inverse)


@inlined
def _tally_leaf(words: Words, tally: Doubles, index: int) -> None:
    d = words[at.DIMENSION]
    tally[at.LEAVES] += tally[at.SHARE]
    tally[at.CHARACTER_COUNT] += tally[at.SHARE] * (index - 1)
    for number in range(1, index):
        k = _halves(advance(region(words, at.CHARACTERS), number * (d + 1)), d, 0)
        if k:
            tally[at.POLE_WORK] += tally[at.SHARE] * ((d + 8) * (k + 1) + k * k / 2)


@subroutine
def add_leaf(words: Words, reals: Doubles, depth: int) -> None:
    stand_alone()
    d, lanes, frame = words[at.DIMENSION], words[at.LANES], frame_at(words, depth)
    index, exponent, goal = frame[at.CONE_INDEX], frame[at.EXPONENT], words[at.GOAL]
    if index > 1:
        list_classes(frame, d, region(words, at.CHARACTERS))
    if words[at.IS_PROBE]:
        _tally_leaf(words, advance(reals, words[at.TALLY]), index)
        return
    for lane in range(0, lanes, WIDTH):
        p, inverse = modulus(words, reals, lane)
        w = advance(weights_at(words, reals, depth), lane)
        poles = _product(words, w, p, inverse)
        bottom = multiply(poles, splat(index * frame[at.SIGN], p), p, inverse)
        top = _zero_class(words, reals, lane, w, advance(reals, words[at.SCRATCH]))
        if goal != at.COUNT:
            slot = region(words, at.FIRST_SLOT)[exponent] if goal == at.WAVES else 0
            _add_to_slot(words, reals, lane, w, slot, d, splat(1.0, p), bottom)
        rest = splat(0.0, p)
        if index > 1:
            rest = _other_classes(words, reals, lane, w, frame, poles, bottom)
        if goal == at.COUNT:
            add_fraction(words, reals, 0, lane, reduce(top + rest, p, inverse), bottom)
        elif goal == at.POLYNOMIAL and index > 1:
            _add_to_slot(words, reals, lane, w, 0, 0, rest, bottom)
    region(words, at.HAS_TABLE)[exponent] = 1


@inlined
def add_volume(words: Words, reals: Doubles) -> int:
    """(w·b)^d / (D ∏ w_i): d! times the leading coefficient of the class 0."""
    d, lanes = words[at.DIMENSION], words[at.LANES]
    for lane in range(0, lanes, WIDTH):
        p, inverse = modulus(words, reals, lane)
        w = advance(weights_at(words, reals, 0), lane)
        top = _power(load(w, d * lanes, WIDTH), d, p, inverse)
        bottom = multiply(_product(words, w, p, inverse), splat(words[at.INDEX], p), p, inverse)
        add_fraction(words, reals, 0, lane, top, bottom)
    return at.DONE
