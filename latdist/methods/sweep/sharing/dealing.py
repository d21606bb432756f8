"""A rule that gives each state its shard: key → invariant → bucket → shard.

It depends on the key alone, so a task that is run twice deals the same counts to the same shards.
"""

import heapq
from typing import Any, NamedTuple

import numpy as np

from latdist.methods.sweep.layers import Invariant, fingerprints

_BUCKETS_A_SHARD = 64


def classes(states: np.ndarray, invariant: Invariant) -> np.ndarray:
    """A hash of each state's invariant. The sums wrap round, which keeps an invariant one."""
    masks, terms = invariant
    hashes = fingerprints(states, len(masks), np.array(masks, np.int64))
    if not terms:
        return hashes
    for word, shift, mask, coefficient in terms:
        hashes += (states[:, word] >> shift & mask).view(np.uint64) * np.uint64(coefficient)
    return fingerprints(hashes.view(np.int64)[:, None], 1)


def effective_classes(sample: np.ndarray, invariant: Invariant) -> float:
    """1 / (the chance that two states are in one class): their number, if all were equally
    large."""
    _, sizes = np.unique(classes(sample, invariant), return_counts=True)
    return len(sample) * (len(sample) - 1) / (int(sizes @ (sizes - 1)) + 1)


class Dealing(NamedTuple):
    invariant: Invariant
    table: np.ndarray
    """The shard of each bucket. Their number is a power of two."""

    @staticmethod
    def balanced(sample: np.ndarray, invariant: Invariant, shards: int) -> "Dealing":
        """The fullest bucket goes to the emptiest shard, and so on (Graham's rule)."""
        table = np.zeros(1 << (_BUCKETS_A_SHARD * shards - 1).bit_length(), np.uint16)
        sizes = np.bincount(Dealing(invariant, table).buckets(sample), minlength=len(table))
        order, seen = np.argsort(-sizes, kind="stable"), np.count_nonzero(sizes)
        loads = [(0, shard) for shard in range(shards)]
        for bucket, size in zip(order[:seen].tolist(), sizes[order].tolist()):
            load, table[bucket] = loads[0]
            heapq.heapreplace(loads, (load + size, loads[0][1]))
        table[order[seen:]] = np.arange(len(table) - seen) % shards
        return Dealing(invariant, table)

    def buckets(self, states: np.ndarray) -> np.ndarray:
        unused = np.uint64(65 - len(self.table).bit_length())
        return (classes(states, self.invariant) >> unused).view(np.int64)

    def shards(self, states: np.ndarray) -> np.ndarray:
        return self.table[self.buckets(states)]

    def packed(self) -> list[Any]:
        """In builtins, for a scheduler that has neither latdist nor NumPy."""
        masks, terms = self.invariant
        return [list(masks), list(map(list, terms)), self.table.astype("<u2").tobytes()]

    @staticmethod
    def unpacked(fields: list[Any]) -> "Dealing":
        masks, terms, table = fields
        return Dealing(Invariant(masks, terms), np.frombuffer(table, "<u2"))
