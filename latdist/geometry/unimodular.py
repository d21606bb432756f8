"""Recognise totally unimodular matrices, whose polytopes have integer vertices (Hoffman, Kruskal).

Only sufficient conditions are tried, so a yes is a proof and a no means nothing.
"""

from collections.abc import Iterable, Sequence

from latdist.geometry.vectors import Entries, transpose


def is_totally_unimodular(rows: Sequence[Entries]) -> bool:
    if any(abs(a) != 1 for row in rows for _, a in row):
        return False
    # Dropping a row or column that has one entry, or repeats another, never changes the answer.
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
    """Heller and Tompkins's test: each line has two entries, and the crossing lines can be given
    signs that make every such pair cancel."""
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
