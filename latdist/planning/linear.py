"""Exact linear dependencies between rows, by sparse elimination."""

from functools import lru_cache
from math import gcd, lcm
from typing import Any

from latdist.system import System

Combination = dict[int, Any]
"""A sparse vector of exact numbers, with no zero among them."""

_WORK_PER_ENTRY = 30
_BASE_WORK = 300_000


def add_multiple(target: Combination, source: Combination, factor: Any) -> None:
    for key, value in source.items():
        if total := target.get(key, 0) + factor * value:
            target[key] = total
        else:
            target.pop(key, None)


def quotient(a: Any, b: Any) -> Any:
    """a / b, as an int where it is one: they are much faster than fractions."""
    if a % b == 0:
        return int(a // b)
    from gmpy2 import mpq

    return mpq(a) / b


def primitive(vector: Combination) -> dict[int, int]:
    """The positive multiple whose entries are coprime integers."""
    scale = lcm(*(int(value.denominator) for value in vector.values()))
    whole = {key: int(value * scale) for key, value in vector.items()}
    divisor = gcd(*whole.values())
    return {key: value // divisor for key, value in whole.items()}


@lru_cache(maxsize=8)
def relations(system: System) -> tuple[dict[int, int], ...]:
    """A basis of the λ with λ·A = 0. Empty too if finding it would take more than linear time:
    nothing depends on knowing every relation."""
    # λ_row as a combination of the unknowns still free; each column's equation removes one.
    value: list[Combination] = [{row: 1} for row in range(len(system.y))]
    users: dict[int, set[int]] = {row: {row} for row in range(len(system.y))}
    work = _BASE_WORK + _WORK_PER_ENTRY * system.nonzeros
    for column in system.columns:
        equation: Combination = {}
        for row, a in column.entries:
            add_multiple(equation, value[row], a)
            work -= len(value[row])
        if not equation:
            continue
        unknown = min(equation, key=lambda key: (len(users[key]), abs(equation[key])))
        for row in users.pop(unknown):
            if unknown in value[row]:
                factor = quotient(-value[row][unknown], equation[unknown])
                add_multiple(value[row], equation, factor)
                work -= len(equation) * (1 if isinstance(factor, int) else 10)
                for key in equation.keys() - {unknown}:
                    users[key].add(row)
        if work < 0 or not users:
            return ()
    return tuple(
        primitive({row: value[row][unknown] for row in sorted(rows) if unknown in value[row]})
        for unknown, rows in users.items()
    )


def remainder(vector: Combination, basis: dict[int, Combination]) -> Combination:
    """What is left of the vector after clearing every pivot of an echelon form."""
    left = dict(vector)
    for pivot in vector.keys() & basis.keys():
        add_multiple(left, basis[pivot], -vector[pivot])
    return left


def extend_echelon(basis: dict[int, Combination], vector: Combination) -> bool:
    """Add the vector, and say whether the span grew."""
    if not (left := remainder(vector, basis)):
        return False
    pivot = min(left)
    left = {key: quotient(value, left[pivot]) for key, value in left.items()}
    for other in basis.values():
        if pivot in other:
            add_multiple(other, left, -other[pivot])
    basis[pivot] = left
    return True


def echelon(vectors: list[Combination]) -> dict[int, Combination]:
    """The reduced row echelon form, by pivot. A pivot is its vector's least key, with value 1."""
    basis: dict[int, Combination] = {}
    for vector in vectors:
        extend_echelon(basis, vector)
    return basis


def is_consistent(relation: dict[int, int], system: System) -> bool:
    return sum(weight * system.y[row] for row, weight in relation.items()) == 0


def independent_rows(system: System, dispensable_first: list[int]) -> list[int]:
    """All rows but those the others imply, which are taken from the front of the list."""
    rank = {row: place for place, row in enumerate(dispensable_first)}
    known = [relation for relation in relations(system) if is_consistent(relation, system)]
    dropped = echelon([{rank[row]: weight for row, weight in each.items()} for each in known])
    return [row for row in range(len(system.y)) if rank[row] not in dropped]
