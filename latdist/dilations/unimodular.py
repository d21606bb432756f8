"""Recognise totally unimodular systems, whose polytopes have integer vertices (Hoffman, Kruskal).

Only sufficient conditions are tried, so a yes is a proof and a no means nothing.
"""

from collections.abc import Iterable, Iterator, Sequence
from math import gcd

from latdist.planning.nonnegative import sparsest_rows
from latdist.planning.propagation import Empty
from latdist.planning.region import Region
from latdist.planning.standard_form import standard_forms
from latdist.problem import Problem
from latdist.system import Entries, transpose


def has_integer_vertices(problem: Problem) -> bool:
    """The polytope must be bounded and not empty."""
    if any(row.y % (gcd(*(a for _, a in row.entries)) or 1) for row in problem.constraints):
        return False  # the region would be rounded, and no longer be this polytope
    try:
        return any(map(is_totally_unimodular, _equivalent_matrices(Region.of(problem))))
    except Empty:
        return False


def _equivalent_matrices(region: Region) -> Iterator[Sequence[Entries]]:
    """Each describes the polytope up to a unimodular map, with integer right-hand sides and
    bounds."""
    yield [row.entries for row in region.rows]
    for form in standard_forms(region):
        yield form.system.rows
        if not form.system.is_nonnegative:
            yield sparsest_rows(form.system).rows


def is_totally_unimodular(rows: Sequence[Entries]) -> bool:
    if any(abs(a) != 1 for row in rows for _, a in row):
        return False
    # A line with one entry, or a repeated one, never changes whether a matrix is.
    lines = _essential(rows)
    while True:
        crossing = _essential(_transposed(lines))
        fewer = _essential(_transposed(crossing))
        if len(fewer) == len(lines):
            return any(
                test(side)
                for test in (_is_two_colourable, _has_consecutive_ones)
                for side in (fewer, crossing)
            )
        lines = fewer


def _transposed(lines: Sequence[Entries]) -> Sequence[Entries]:
    return transpose(lines, 1 + max((line[-1][0] for line in lines), default=0))


def _essential(lines: Iterable[Entries]) -> list[Entries]:
    # Leave the signs alone, as the test for consecutive ones reads them.
    return list(
        {
            tuple((i, a * line[0][1]) for i, a in line): line for line in lines if len(line) > 1
        }.values()
    )


def _is_two_colourable(lines: Sequence[Entries]) -> bool:
    """Heller and Tompkins: each line has two entries, and signs can be chosen to make them
    cancel."""
    if any(len(line) > 2 for line in lines):
        return False
    links: dict[int, list[tuple[int, int]]] = {}
    for (first, a), (second, b) in lines:
        links.setdefault(first, []).append((second, -a * b))
        links.setdefault(second, []).append((first, -a * b))
    signs: dict[int, int] = {}
    for start in links:
        queue = [] if start in signs else [start]
        signs.setdefault(start, 1)
        for node in queue:
            for other, ratio in links[node]:
                if other not in signs:
                    signs[other] = signs[node] * ratio
                    queue.append(other)
                elif signs[other] != signs[node] * ratio:
                    return False
    return True


def _has_consecutive_ones(lines: Sequence[Entries]) -> bool:
    return all(
        len({a for _, a in line}) == 1 and line[-1][0] - line[0][0] == len(line) - 1
        for line in lines
    )
