"""One count by a Python library, as a process of its own: calls.py LIBRARY KIND FILE [--warm]

It prints the answer and the seconds that the call took. With --warm it first makes the call once
untimed, so that imports and compilation stay out.
"""

import json
import sys
import time
from collections.abc import Callable
from functools import partial
from itertools import combinations
from math import prod
from pathlib import Path
from typing import Any

import numpy as np

PRIMES = (2147483647, 2147483629, 2147483587, 2147483579, 2147483563, 2147483549)


def incidence(kind: str, text: str) -> tuple[Any, list[int]]:
    if kind == "count":
        data = json.loads(text)
        return np.array(data["A"]), data["y"]
    edges = [line.split() for line in text.splitlines()]
    names = sorted({name for edge in edges for name in edge})
    return np.array([[name in edge for edge in edges] for name in names], int), [1] * len(names)


def table_modulo(A: Any, y: list[int], prime: int) -> int:
    """The classical dynamic programme, with an axis for each row while that row is open."""
    table, axes = np.ones((), np.uint32), []
    for index, column in enumerate(A.T):
        for row in np.flatnonzero(column):
            if row not in axes:
                wider = np.zeros((y[row] + 1, *table.shape), np.uint32)
                wider[0] = table
                table, axes = wider, [row, *axes]
        shift = [int(column[row]) for row in axes]
        lead = next(axis for axis, a in enumerate(shift) if a)
        to = [slice(a, None) for a in shift]
        of = [slice(0, max(0, side - a)) for a, side in zip(shift, table.shape)]
        for start in range(shift[lead], table.shape[lead]):  # each slab needs those before it
            to[lead], of[lead] = (
                slice(start, start + 1),
                slice(start - shift[lead], start - shift[lead] + 1),
            )
            slab = table[tuple(to)]
            slab += table[tuple(of)]
            np.minimum(slab, slab - np.uint32(prime), out=slab)
        for row in np.flatnonzero(column):
            if not A[row, index + 1 :].any():
                table = table.take(y[row], axis=axes.index(row))
                axes.remove(row)
    return int(table)


def numpy_table(kind: str, text: str) -> int:
    """With as many primes as latdist's proven bound needs, and none to spare."""
    A, y = incidence(kind, text)
    bound = int(Path("bound").read_text())
    primes = next(PRIMES[:k] for k in range(1, len(PRIMES) + 1) if prod(PRIMES[:k]) > bound)
    whole = prod(primes)
    return (
        sum(table_modulo(A, y, p) * (whole // p) * pow(whole // p, -1, p) for p in primes) % whole
    )


def exact_cover(kind: str, text: str) -> tuple[list[list[Any]], list[int] | None]:
    """The options, and the items that need not be covered."""
    if kind != "count":
        return [line.split() for line in text.splitlines()], None
    data = json.loads(text)
    options = [np.flatnonzero(column).tolist() for column in np.array(data["A"]).T]
    return options, [row for row, relation in enumerate(data["relations"]) if relation != "="]


def ganak_call(path: str) -> Callable[[], int]:
    """Each row must be a clause, or a choice of exactly one variable."""
    from pyganak import Counter

    import latdist

    problem, clauses = latdist.read(path), []
    for entries, y, is_equation in problem.constraints:
        if is_equation:
            assert y == 1 and all(a == 1 for _, a in entries)
            clauses.append([v + 1 for v, _ in entries])
            clauses += ([-u, -v] for u, v in combinations(clauses[-1], 2))
        else:
            assert sum(a > 0 for _, a in entries) == y + 1 and all(abs(a) == 1 for _, a in entries)
            clauses.append([-a * (v + 1) for v, a in entries])

    def call() -> int:
        counter = Counter()
        counter.new_vars(problem.variables)
        counter.add_clauses(clauses)
        return counter.count()

    return call


def call_of(library: str, kind: str, path: str) -> Callable[[], Any]:
    text = Path(path).read_text()
    if library == "latdist":
        import latdist

        read = {
            "count": latdist.read,
            "permanent": latdist.permanent,
            "matchings": latdist.matchings,
        }
        return lambda: latdist.count(read[kind](path), workers=0)
    if library == "latdist, read":
        import latdist

        return partial(latdist.count, latdist.read(path), workers=0)
    if library == "ganak":
        return ganak_call(path)
    if library == "numpy":
        return lambda: numpy_table(kind, text)
    if library == "xcover":
        from xcover import covers

        options, secondary = exact_cover(kind, text)
        return lambda: sum(1 for _ in covers(options, secondary=secondary))
    if kind == "permanent":
        matrix = np.loadtxt(path, delimiter=",")
    else:
        A, _ = incidence(kind, text)
        matrix = (A @ A.T - np.diag(A.sum(axis=1))).astype(float)
    if library == "permanent":
        import permanent

        return lambda: permanent.opt(matrix)
    import thewalrus

    return lambda: (thewalrus.perm if kind == "permanent" else thewalrus.hafnian)(matrix)


if __name__ == "__main__":
    call = call_of(*sys.argv[1:4])
    if "--warm" in sys.argv:
        call()
    started = time.perf_counter()
    answer = call()
    seconds = time.perf_counter() - started
    print(answer if isinstance(answer, int) else round(complex(answer).real), seconds)
