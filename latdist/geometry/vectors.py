"""Sparse vectors of integers."""

from collections.abc import Iterable

Entries = tuple[tuple[int, int], ...]
"""A sparse vector: (position, nonzero value), by increasing position."""
Rows = tuple[tuple[int, ...], ...]
"""Inequalities B_k·x ≤ b_k, each as B_k and then b_k."""


def transpose(vectors: Iterable[Entries], length: int) -> tuple[Entries, ...]:
    crossing: list[list[tuple[int, int]]] = [[] for _ in range(length)]
    for index, vector in enumerate(vectors):
        for position, value in vector:
            crossing[position].append((index, value))
    return tuple(map(tuple, crossing))
