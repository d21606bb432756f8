"""Bound propagation, with a trail to take it back.

Bounds, rooms and spares are below 2^60 in size (`layout.MOST_NUMBER`), and so is each |a|·cap.
Propagation only saves work, but for one thing: a row of two binary variables is kept as its
implications alone, so those are always followed to the end.
"""

from latdist.jit.vectors import Words, advance, inlined, subroutine
from latdist.methods.search.branching.caching.kernels import layout as at


@inlined
def vertex_at(graph: Words, vertex: int) -> Words:
    return advance(graph, vertex * at.VERTEX_WORDS)


@inlined
def _change(graph: Words, trail: Words, top: int, place: int, value: int) -> int:
    trail[top], trail[top + 1], graph[place] = place, graph[place], value
    return top + 2


@inlined
def _kill(graph: Words, trail: Words, top: int, blocks_at: int, vertex: int) -> int:
    place = blocks_at + (vertex >> 6) * at.BLOCK_WORDS + at.ALIVE
    return _change(graph, trail, top, place, graph[place] & ~(1 << (vertex & 63)))


@inlined
def _is_alive(graph: Words, blocks_at: int, vertex: int) -> int:
    return graph[blocks_at + (vertex >> 6) * at.BLOCK_WORDS + at.ALIVE] >> (vertex & 63) & 1


@inlined
def undo(call: Words, graph: Words, trail: Words, mark: int) -> None:
    top = call[at.TRAIL]
    call[at.WORK] += top - mark
    while top > mark:
        top -= 2
        graph[trail[top]] = trail[top + 1]
    call[at.TRAIL] = mark


@subroutine
def narrow(
    call: Words, graph: Words, trail: Words, pending: Words, variable: int, lower: int, upper: int
) -> bool:
    """Intersect a variable's range with this one. False if it or one of its rows then fails."""
    own, blocks_at = vertex_at(graph, variable), call[at.BLOCKS_AT]
    lower, upper = max(lower, own[at.LOWER]), min(upper, own[at.UPPER])
    raised, lowered = lower - own[at.LOWER], own[at.UPPER] - upper
    if lower > upper or not raised | lowered:
        return lower <= upper
    top, waiting, signs = call[at.TRAIL], call[at.PENDING], 0
    if raised:
        top = _change(graph, trail, top, variable * at.VERTEX_WORDS + at.LOWER, lower)
    if lowered:
        top = _change(graph, trail, top, variable * at.VERTEX_WORDS + at.UPPER, upper)
    if lower == upper:
        top = _kill(graph, trail, top, blocks_at, variable)
        pending[waiting] = variable
        waiting += own[at.IF_ZERO] < own[at.END]
    for entry in range(own[at.ENTRIES], own[at.IF_ZERO], 2):
        number, a = graph[entry], graph[entry + 1]
        if not _is_alive(graph, blocks_at, number):
            continue
        row = vertex_at(graph, number)
        room = row[at.ROOM] - (a * raised if a > 0 else -a * lowered)
        spare = row[at.SPARE] - (a * lowered if a > 0 else -a * raised)
        signs |= room | spare
        if max(room, spare) <= row[at.SLACK]:
            top = _kill(graph, trail, top, blocks_at, number)
            continue
        pending[waiting] = number
        waiting += min(room, spare) < row[at.REACH]
        top = _change(graph, trail, top, number * at.VERTEX_WORDS + at.ROOM, room)
        top = _change(graph, trail, top, number * at.VERTEX_WORDS + at.SPARE, spare)
    call[at.TRAIL], call[at.PENDING] = top, waiting
    call[at.WORK] += own[at.IF_ZERO] - own[at.ENTRIES]
    return signs >= 0


@inlined
def _follow(call: Words, graph: Words, trail: Words, pending: Words, own: Words) -> bool:
    """Fix what a binary variable's value implies."""
    first, last = own[at.IF_ZERO + own[at.LOWER]], own[at.IF_ONE + own[at.LOWER]]
    call[at.WORK] += last - first
    for place in range(first, last):
        variable, value = graph[place] >> 1, graph[place] & 1
        is_news = vertex_at(graph, variable)[at.UPPER - value] != value
        if is_news and not narrow(call, graph, trail, pending, variable, value, value):
            return False
    return True


@inlined
def _scan(call: Words, graph: Words, trail: Words, pending: Words, number: int, mark: int) -> bool:
    """Narrow each of a row's variables that could overstep its room or its spare alone."""
    row, entry = vertex_at(graph, number), vertex_at(graph, number)[at.ENTRIES]
    while entry < row[at.IF_ZERO] and graph[entry + 2] > min(row[at.ROOM], row[at.SPARE]):
        variable, a, own = graph[entry], graph[entry + 1], vertex_at(graph, graph[entry])
        rise, fall = (row[at.ROOM], row[at.SPARE]) if a > 0 else (row[at.SPARE], row[at.ROOM])
        width, a = own[at.UPPER] - own[at.LOWER], abs(a)
        entry += 3
        if a * width <= min(rise, fall):
            continue
        if width > 1 and call[at.TRAIL] - mark > call[at.CREEP]:
            continue
        if a > 1:
            rise, fall = rise // a, fall // a
        if not narrow(
            call, graph, trail, pending, variable, own[at.UPPER] - fall, own[at.LOWER] + rise
        ):
            return False
        if not _is_alive(graph, call[at.BLOCKS_AT], number):
            break
    call[at.WORK] += entry - row[at.ENTRIES]
    return True


@subroutine
def propagate(call: Words, graph: Words, trail: Words, pending: Words, mark: int) -> bool:
    """Work off the pending vertices. False on a conflict."""
    while call[at.PENDING]:
        call[at.PENDING] -= 1
        vertex = pending[call[at.PENDING]]
        if not vertex_at(graph, vertex)[at.IS_ROW]:
            if not _follow(call, graph, trail, pending, vertex_at(graph, vertex)):
                return False
        elif _is_alive(graph, call[at.BLOCKS_AT], vertex) and not _scan(
            call, graph, trail, pending, vertex, mark
        ):
            return False
    return True
