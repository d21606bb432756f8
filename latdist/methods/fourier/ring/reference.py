"""The algorithm of Hirai, Oshiro and Tanaka, written to be read. Tests hold the kernels to it.

For a stable set S of rows, the other rows J, D = Σ_J y_i and any N > max_J y_i:

    term(j) = s^(j·y_J) · [z^(y_S) t^D] ∏_l Σ_(h ≤ u_l) (w_l z^(A_Sl) t^(Σ_J A_il) s^(−j·A_Jl))^h
    f(s)    = N^(−|J|) Σ_j term(j)    in Q[Z/NZ], over j in {0..N−1}^J

and the count is f at a primitive N-th root of unity. Time N^|J| · poly, memory poly.
An element of the group ring is the list of its N coefficients.
"""

from collections.abc import Sequence
from fractions import Fraction
from itertools import product

from latdist.problems.systems.system import Column, System

Element = list[int]
Coefficients = dict[tuple[int, int], Element]
"""The coefficient of z^degree t^total for each (degree, total); z is the one open row's."""


def group_ring_sum(system: System, stable_set: Sequence[int], modulus: int) -> list[Fraction]:
    summed = [row for row in range(len(system.y)) if row not in stable_set]
    total = [0] * modulus
    for point in product(range(modulus), repeat=len(summed)):
        total = _add(total, term(system, stable_set, dict(zip(summed, point)), modulus))
    return [Fraction(coefficient, modulus ** len(summed)) for coefficient in total]


def term(system: System, stable_set: Sequence[int], j: dict[int, int], modulus: int) -> Element:
    """The term of one point, given as {summed row: coordinate}."""
    degree = sum(system.y[row] for row in j)
    one = [1] + [0] * (modulus - 1)
    series = {(0, 0): _rotate(one, sum(j[row] * system.y[row] for row in j))}

    # No column meets two stable rows, so one variable z serves each of them in turn.
    for row in stable_set:
        for index, step in system.rows[row]:
            series = _times_column(series, system.columns[index], step, j, system.y[row], degree)
        series = {(0, t): value for (z, t), value in series.items() if z == system.y[row]}
    for column in system.columns:
        if all(row in j for row, _ in column.entries):
            series = _times_column(series, column, 0, j, 0, degree)
    return series.get((0, degree), [0] * modulus)


def _times_column(
    series: Coefficients, column: Column, z_step: int, j: dict[int, int], z_limit: int, t_limit: int
) -> Coefficients:
    t_step = sum(a for row, a in column.entries if row in j)
    s_step = -sum(j[row] * a for row, a in column.entries if row in j)
    result: Coefficients = {}
    for (z, t), value in series.items():
        h = 0
        while z <= z_limit and t <= t_limit and (column.upper is None or h <= column.upper):
            result[z, t] = _add(result[z, t], value) if (z, t) in result else value
            value = [column.weight * coefficient for coefficient in _rotate(value, s_step)]
            z, t, h = z + z_step, t + t_step, h + 1
    return result


def _rotate(element: Element, power: int) -> Element:
    """Multiply by s^power."""
    cut = -power % len(element)
    return element[cut:] + element[:cut]


def _add(left: Element, right: Element) -> Element:
    return [a + b for a, b in zip(left, right)]
