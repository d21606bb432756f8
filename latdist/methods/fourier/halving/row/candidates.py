"""The candidates for one row, and their costs."""

from collections.abc import Sequence
from functools import partial
from math import log2, prod
from typing import TYPE_CHECKING

from latdist.limits import MAX_SERIES_DEGREE
from latdist.methods.fourier.halving.row.coefficients import table_length
from latdist.methods.fourier.halving.row.coins import OneRow, is_a_simplex, of_polytope
from latdist.methods.fourier.halving.row.numerator import Binomial, binomials, is_dense, most_terms
from latdist.methods.fourier.halving.row.part import RowPart, series_degrees
from latdist.planner import rates
from latdist.planner.choice import Candidate, Choice
from latdist.plans import Goal, saturated
from latdist.problems.systems.factors import bits_of, check_answer_bits

if TYPE_CHECKING:
    from latdist.problems.affine_hull import AffineHull

_MOST_HELD = 1 << 13  # terms; with more that stay apart, the first binomials index the chunks
_BLOCK_COEFFICIENTS = 25  # Python, around one block, takes as long as around so many of them
_NUMBER_BYTES, _COPIES = 100, 4  # of a long number, without its digits; of a polynomial


def propose_row(row: OneRow, choice: Choice) -> None:
    if row.y < 0:
        return choice.settle(0)
    if all(u is not None and w == 1 for _, u, w in row.coins):  # x → u − x
        row = row._replace(y=min(row.y, sum(a * (u or 0) for a, u, _ in row.coins) - row.y))
        if row.y < 0:
            return choice.settle(0)
    check_answer_bits(max(bits_of([(w, min(u or row.y, row.y // a))]) for a, u, w in row.coins))
    propose_one(row, "count", False, choice)
    if all(coin.weight == 1 for coin in row.coins):
        propose_one(row, "count", True, choice)
    return None


def propose_volume(hull: "AffineHull", choice: Choice) -> None:
    if row := of_polytope(hull.problem, hull.step):
        propose_one(row, "volume", False, choice)


def propose_series(hull: "AffineHull", choice: Choice) -> None:
    row = of_polytope(hull.problem, hull.step)
    is_simplex = row and len(row.coins) == hull.dimension + 1 and is_a_simplex(hull.problem, row)
    if row and is_simplex and sum(series_degrees(row.coins, row.y)) <= MAX_SERIES_DEGREE:
        propose_one(row, "series", True, choice)


def propose_one(row: OneRow, goal: Goal, is_tabulated: bool, choice: Choice) -> None:
    if any(
        isinstance(part, RowPart) and part.is_tabulated == is_tabulated
        for part in choice.preferences.recounted
    ):
        return
    (coins, y, factor), entries = row, [coin.a for coin in row.coins]
    factors, n = binomials(coins, y, goal == "volume"), len(coins)
    depth, size = _depth(factors, y)
    terms, seconds, memory = _numerator(factors[depth:], y)
    bits = min(
        n * log2(y + 2), sum(log2((y // a if u is None else u) + 2) for a, u, _ in coins) + n
    )
    if goal == "volume":
        seconds += size * terms * _arithmetic(n * log2(y + 2)) * (1 + n / 16)
    elif is_tabulated:
        wanted = sum(series_degrees(coins, y)) if goal == "series" else 1
        length, bits = saturated(table_length(entries, y * wanted)), n * log2(y * wanted + 2)
        lookups = size * terms * wanted * (1 if length > y * wanted else 3 * n)
        seconds += (length * n / 2 + lookups) * _arithmetic(bits)
        memory += 2 * length * (_NUMBER_BYTES + bits / 8)
    else:
        each, held = _halving(row, terms)
        seconds, memory = seconds + size * each, memory + held
    build = partial(
        RowPart,
        goal=goal,
        coins=coins,
        y=y,
        depth=depth,
        is_tabulated=is_tabulated,
        factor=(factor.numerator, factor.denominator),
        unit_seconds=seconds / size,
        memory=int(memory),
    )
    # Importing FLINT and NumPy takes about as long as loading a kernel.
    choice.consider(Candidate(seconds, int(memory), build, size))


def _depth(factors: Sequence[Binomial], y: int) -> tuple[int, float]:
    """Terms are only split among chunks where few of them would merge."""
    depth, lengths = 0, [each.length(y) for each in factors]
    while (terms := most_terms(factors[depth:], y)) > _MOST_HELD and terms * 16 > prod(
        lengths[depth:]
    ):
        depth += 1
    return depth, saturated(prod(lengths[:depth]))


def _arithmetic(bits: float) -> float:
    """For one step in Python on a number of this length."""
    return rates.LONG_NUMBER + rates.LONG_NUMBER_BIT * bits


def _products(coefficients: float, bits: float) -> float:
    return coefficients * (rates.POLYNOMIAL_TERM + rates.POLYNOMIAL_BIT * bits)


def _numerator(factors: Sequence[Binomial], y: int) -> tuple[float, float, float]:
    """Its terms, seconds and bytes."""
    terms = saturated(most_terms(factors, y))
    bits = sum(each.power * abs(each.coefficient).bit_length() for each in factors)
    if is_dense(factors, y):
        terms = saturated(y + 1)
        seconds = _products(terms, bits) * (1 + log2(len(factors) + 1) / 4)
    else:
        seconds = terms * sum(each.length(y) for each in factors) * _arithmetic(bits) / 2
    return terms, seconds, _COPIES * terms * (_NUMBER_BYTES + bits / 8)


def _halving(row: OneRow, terms: float) -> tuple[float, float]:
    """The seconds and the bytes. Each round adds about a bit for each odd entry, and squares the
    weights."""
    coins, y, _ = row
    degree, rounds, seconds, memory = (
        saturated(sum(coin.a for coin in coins)),
        y.bit_length(),
        0.0,
        0.0,
    )
    weighty = max(log2(abs(w) or 1) / a for a, _, w in coins) if degree < 1e100 else 0
    for done in range(0, rounds, stride := rounds // 64 + 1):
        room = saturated((y >> done) + 1)
        blocks, coefficients = min(terms, room / degree + 1), min((terms + 1) * degree, room)
        bits = len(coins) * (done + 2) + (
            weighty * min(degree, room) * 2 ** min(done, 200) if weighty else 0
        )
        seconds += stride * _products(
            2 * coefficients + _BLOCK_COEFFICIENTS * (blocks + len(coins)), min(bits, 1e60)
        )
        memory = max(memory, _COPIES * coefficients * (_NUMBER_BYTES + min(bits, 1e60) / 8))
    return seconds, memory
