"""List tables and graphs line by line, with no dead end.

If a partial line of 0s and 1s extends to a solution, it does so by serving the greatest needs first
(Ryser; Havel and Hakimi). So one test tells whether a choice leads anywhere.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import accumulate

from latdist.methods.sweep.histogram.margins import Margins
from latdist.problems.points.batches import Batches, batched
from latdist.problems.points.space import kind_for

Needs = dict[int, int]
"""By row of the system."""


def margin_points(margins: Margins) -> Batches:
    return batched(_points(margins), kind_for(max(margins.y)))


def _points(margins: Margins) -> Iterator[list[int]]:
    lines, point = margins.lines, [0] * len(margins.variables)
    stack = [_line(margins, 0, {row: margins.y[row] for row in margins.crossing or lines})]
    while stack:
        if (found := next(stack[-1], None)) is None:
            stack.pop()
            continue
        line, (entries, needs) = lines[len(stack) - 1], found
        for row, entry in entries.items():
            point[margins.variables[(row, line) if row < line else (line, row)]] = entry
        if len(stack) < len(lines):
            stack.append(_line(margins, len(stack), needs))
        else:
            yield point.copy()


def _line(margins: Margins, number: int, needs: Needs) -> Iterator[tuple[Needs, Needs]]:
    """Each way to fill line `number`: its entries, and what is needed afterwards."""
    line, later = margins.lines[number], margins.lines[number + 1 :]
    amount = margins.y[line] if margins.crossing else needs[line]
    rows = sorted(needs.keys() - {line}, key=lambda row: (-needs[row], row))
    wanted = [needs[row] for row in rows]
    low, high, total = [0] * len(rows), wanted, sum(wanted) - amount
    test: Callable[[list[int]], bool] = _is_graph
    if margins.crossing:
        test = partial(_is_table, [margins.y[row] for row in later])
    if margins.is_binary:
        high = [min(need, 1) for need in wanted]
    elif not margins.crossing:  # no vertex may need more than all the others
        low = [max(0, need - total // 2) for need in wanted]

    def can_go_on(entries: list[int]) -> bool:
        return not margins.is_binary or test([need - a for need, a in zip(wanted, entries)])

    if total == sum(margins.y[row] for row in later) if margins.crossing else not total % 2:
        for entries in _compositions(low, high, amount, can_go_on):
            left = {row: need - a for row, need, a in zip(rows, wanted, entries)}
            yield dict(zip(rows, entries)), left


def _compositions(
    low: list[int], high: list[int], amount: int, can_go_on: Callable[[list[int]], bool]
) -> Iterator[list[int]]:
    """Of the amount, within the bounds and passing the test, in decreasing lexicographic order."""

    def greedy(start: int, extra: int) -> list[int]:
        entries = low[start:]
        for place in range(start, len(low)):
            if not extra:
                break
            entries[place - start] += (more := min(extra, high[place] - low[place]))
            extra -= more
        return entries

    if not sum(low) <= amount <= sum(high) or not can_go_on(
        entries := greedy(0, amount - sum(low))
    ):
        return
    while True:
        yield entries
        extra = room = 0
        for place in reversed(range(len(entries))):
            if room and entries[place] > low[place]:
                following = [*entries[:place], entries[place] - 1, *greedy(place + 1, extra + 1)]
                if can_go_on(following):
                    entries = following
                    break
            extra, room = extra + entries[place] - low[place], room + high[place] - entries[place]
        else:
            return


def _heights(needs: Sequence[int], levels: int) -> list[int]:
    """How many need at least 1, 2, …"""
    counts = [0] * (levels + 1)
    for need in needs:
        counts[min(need, levels)] += 1
    return list(accumulate(counts[:0:-1]))[::-1]


def _is_table(lines: list[int], needs: list[int]) -> bool:
    """Gale and Ryser, for equal totals."""
    spare = accumulate(c - line for c, line in zip(_heights(needs, len(lines)), lines))
    return min(spare, default=0) >= 0


def _is_graph(needs: list[int]) -> bool:
    """Erdős and Gallai, for an even total."""
    pairs = enumerate(zip(_heights(needs, len(needs)), sorted(needs, reverse=True)), 1)
    return min(accumulate(c - 1 - d for k, (c, d) in pairs if d >= k), default=0) >= 0
