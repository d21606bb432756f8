"""Proven upper bounds on Σ ∏ |w_l|^(x_l) over a nonnegative system's solutions.

For any positive z it is at most z^(−y) ∏_l Σ_(h ≤ cap_l) (|w_l| z^(A_l))^h, since that is a sum of
positive terms which include the solutions. Floating point proposes a good z, and the value is then
computed with every rounding upwards.
"""

from collections.abc import Sequence
from math import log, prod
from typing import Any

from latdist.problems.systems.factors import product
from latdist.problems.systems.system import System

_MAX_FLOAT_INPUT = 1 << 50  # the largest entry or y for which the saddle point is sought
_NEWTON_ROWS = 100  # with more rows, a diagonal matrix stands in for the Hessian
_ITERATIONS = 50


def box_bound(system: System) -> int:
    """Each variable is free within its cap, except that a row's last is fixed by the others."""
    if any(y < 0 for y in system.y):
        return 0
    last = {row[-1][0] for row in system.rows if row}
    sizes = [(abs(column.weight), most) for column, most in zip(system.columns, system.caps)]
    return product(
        [(max(1, sizes[index][0]), sizes[index][1]) for index in last],
        [size for index, size in enumerate(sizes) if index not in last],
    )


def count_bound(system: System) -> int:
    """The lesser of the box and saddle-point bounds. Below 2^30 one prime is enough anyway."""
    bound = box_bound(system)
    numbers = (*system.y, *(a for column in system.columns for _, a in column.entries))
    if bound < 1 << 30 or max(numbers) > _MAX_FLOAT_INPUT:
        return bound
    return _evaluate_upwards(system, _saddle_point(system), bound)


def _saddle_point(system: System) -> list[float]:
    """log z, by damped Newton steps on the convex logarithm of the bound. Any result is safe."""
    import numpy as np

    triples = [(row, c, a) for c, column in enumerate(system.columns) for row, a in column.entries]
    rows, columns, entries = np.array(triples).T
    entries, y = entries.astype(float), np.array(system.y, float)
    caps = np.array(
        [most if c.weight else 0 for c, most in zip(system.columns, system.caps)], float
    )
    log_weights = np.array([log(abs(column.weight) or 1) for column in system.columns])
    column_sums = np.bincount(columns, entries, len(caps))

    def evaluate(point: Any) -> tuple[float, Any, Any]:
        """The logarithm, and each variable's mean and (roughly) variance."""
        slope = log_weights + np.bincount(columns, entries * point[rows], len(caps))
        decay = np.clip(abs(slope), 1e-4 / (caps + 1), 300)
        whole = np.minimum(decay * (caps + 1), 600)
        value = np.maximum(slope, 0) * caps + np.log(np.expm1(-whole) / np.expm1(-decay))
        mean = 1 / np.expm1(decay) - (caps + 1) / np.expm1(whole)
        variance = np.minimum(caps * (caps + 2) / 12, (2 * np.sinh(decay / 2)) ** -2.0)
        return value.sum() - point @ y, np.where(slope > 0, caps - mean, mean), variance

    point = -np.log1p(np.bincount(rows, entries, len(y)) / (y + 0.5)) / column_sums.mean()
    value, mean, variance = evaluate(point)
    for _ in range(_ITERATIONS):
        gradient = np.bincount(rows, entries * mean[columns], len(y)) - y
        diagonal = np.bincount(rows, entries * (variance * column_sums)[columns], len(y)) + 1e-9
        step = gradient / diagonal
        if len(y) <= _NEWTON_ROWS:
            matrix = np.zeros((len(y), len(caps)))
            matrix[rows, columns] = entries * np.sqrt(variance)[columns]
            step = np.linalg.solve(matrix @ matrix.T + np.diag(1e-6 * diagonal), gradient)
        step /= max(1.0, abs(step).max() / 4)
        trials = ((point - step / 2**k, evaluate(point - step / 2**k)) for k in range(20))
        better = next((trial for trial in trials if trial[1][0] < value), None)
        if better is None:
            break
        gain = value - better[1][0]
        point, (value, mean, variance) = better
        if gain < 0.02 + 1e-3 * abs(value):
            break
    return point.tolist()


def _evaluate_upwards(system: System, logs: Sequence[float], known: int) -> int:
    """Only sums, products and powers of positive numbers occur, so rounding up keeps a bound."""
    import gmpy2

    with gmpy2.context(precision=128, round=gmpy2.RoundUp):
        z = [gmpy2.exp(value) for value in logs]  # whatever these are, they are the point
        total = prod(((1 / base) ** y for base, y in zip(z, system.y)), start=gmpy2.mpfr(1))
        for column, most in zip(system.columns, system.caps):
            ratio = prod(
                (z[row] ** a for row, a in column.entries), start=gmpy2.mpfr(abs(column.weight))
            )
            # series = Σ_(h < k) ratio^h and power = ratio^k, as k doubles its way to most + 1.
            # The closed form would subtract, and so could round down.
            series, power = gmpy2.mpfr(1), ratio
            for digit in bin(most + 1)[3:]:
                series, power = series + series * power, power * power
                if digit == "1":
                    series, power = series + power, power * ratio
            total *= series
        return int(gmpy2.ceil(total)) if total < known else known
