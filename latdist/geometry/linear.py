"""Exact elimination on sparse vectors."""

from math import gcd, lcm
from typing import Any

Combination = dict[int, Any]
"""A sparse vector of exact numbers, with no zero among them."""


def add_multiple(target: Combination, source: Combination, factor: Any) -> None:
    for key, value in source.items():
        if total := target.get(key, 0) + factor * value:
            target[key] = total
        else:
            target.pop(key, None)


def quotient(a: Any, b: Any) -> Any:
    """a / b, as an int if it is whole: ints are much faster than fractions."""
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
