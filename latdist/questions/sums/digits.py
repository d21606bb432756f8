"""A distribution from one weighted count, by Kronecker's substitution.

With the weights w_l · 2^(B·f_l), the count is Σ_k N_k · 2^(B·k), where N_k is the weight of the
points with f·x = k. If every |N_k| is below 2^(B − 1), they are its digits. Any method that takes
weights will do, at the price of numbers that are B times the range of f long.
"""

from collections.abc import Iterator
from dataclasses import replace
from math import comb, gcd, prod

from latdist.geometry.vectors import Entries
from latdist.planner.preferences import Preferences
from latdist.plans import Plan, Scale
from latdist.problems.points.space import Space, problem_of
from latdist.problems.problem import Constraint
from latdist.problems.systems.ranged import Ranged
from latdist.questions.sums.members import counts_of, joined


class Digits:
    def __init__(self, space: Space, form: Entries) -> None:
        self._space, ranged, given = space, space.whole, dict(form)
        caps, (system, slack) = ranged.system.caps, ranged
        self._sign = -1 if all(given.get(v, 0) <= 0 for v in space.variables) else 1
        self._form = [self._sign * given.get(v, 0) for v in space.variables]
        self._origin = sum(a * space.lower[v] for v, a in form)
        # Multiples of the equations only shift the form, and can make it small and nonnegative.
        for row, y, room in zip(system.rows, system.y, slack):
            if not room and all(a > 0 for _, a in row):
                times = min(self._form[v] // a for v, a in row)
                self._origin += self._sign * times * y
                for v, a in row:
                    self._form[v] -= times * a
        self._origin += self._sign * sum(min(a, 0) * cap for a, cap in zip(self._form, caps))
        self._stride = gcd(*self._form) or 1
        self._digit_bits = _most_bits(ranged) + 1
        terms = [abs(a) * cap for a, cap in zip(self._form, caps)]
        span = sum(terms)
        for own, most in _simplices(ranged):
            if min(entries := [self._form[v] for v in own]) >= 0:
                span -= max(0, sum(terms[v] for v in own) - most * max(entries))
        self.bits = self._digit_bits * span // self._stride
        """A bound on the length of the count."""

    def plan(self, preferences: Preferences) -> Plan:
        """A variable with a negative entry gets a complement, which takes the weight."""
        problem = problem_of(self._space.whole)
        rows, upper, weights = list(problem.constraints), list(problem.upper), list(problem.weights)
        for v, a in enumerate(self._form):
            shift = self._digit_bits * abs(a) // self._stride
            if a < 0:
                rows.append(Constraint(((v, 1), (len(upper), 1)), upper[v] or 0))
                upper.append(upper[v])
                weights.append(1 << shift)
            else:
                weights[v] <<= shift
        weighted = replace(
            problem,
            constraints=tuple(rows),
            lower=(0,) * len(upper),
            upper=tuple(upper),
            weights=tuple(weights),
        )
        return joined(
            [counts_of([weighted], preferences)],
            preferences,
            digit_bits=self._digit_bits,
            scale=Scale(self._origin, self._sign * self._stride),
            factor=self._space.factor,
        )


def _simplices(ranged: Ranged) -> Iterator[tuple[list[int], int]]:
    """Disjoint sets of variables, each with a bound on its sum, from rows with positive entries."""
    system, used = ranged.system, set[int]()
    for row, y in zip(system.rows, system.y):
        if len(row) > 1 and y >= 0 and all(a > 0 and v not in used for v, a in row):
            used.update(own := [v for v, _ in row])
            yield own, y // min(a for _, a in row)


def _most_bits(ranged: Ranged) -> int:
    """Σ |weight| over the points is below 2 to this, as they lie in some simplices times a box."""
    caps = ranged.system.caps
    lengths = [(abs(column.weight) - 1).bit_length() for column in ranged.system.columns]
    bits, left = 1, set(range(len(caps)))
    for own, most in _simplices(ranged):
        points = min(comb(most + len(own), len(own)), prod(caps[v] + 1 for v in own))
        weighty = min(most * max(lengths[v] for v in own), sum(lengths[v] * caps[v] for v in own))
        bits += points.bit_length() + weighty
        left.difference_update(own)
    return bits + sum(caps[v].bit_length() + lengths[v] * caps[v] for v in left)


def digits_of(count: int, bits: int) -> Iterator[tuple[int, int]]:
    """(place, digit) for the digits other than 0, each in [−2^(bits − 1), 2^(bits − 1))."""
    stack = [(0, count)]
    while stack:
        place, number = stack.pop()
        if (length := number.bit_length() // bits + 1) > 1:
            half = 1 << (low := length // 2 * bits) - 1
            stack += (
                (place + length // 2, number + half >> low),
                (place, (number + half & 2 * half - 1) - half),
            )
        elif number:
            yield place, number
