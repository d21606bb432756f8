"""The search, as a loop of short steps. It can stop after any of them, and go on from there.

The stack holds a frame for each component on the path, followed by the children of its current
branch. The values form a second stack: for each frame, the count of its first half if that is
done, and the product of the children so far.
"""

from latdist.jit.bits import word_length
from latdist.jit.vectors import Words, advance, inlined, is_set, subroutine
from latdist.methods.search.branching.caching.kernels import layout as at
from latdist.methods.search.branching.caching.kernels.bounds import (
    narrow,
    propagate,
    undo,
    vertex_at,
)
from latdist.methods.search.branching.caching.kernels.cache import find, reindex, store
from latdist.methods.search.branching.caching.kernels.components import choose, split, survivors
from latdist.methods.search.branching.caching.kernels.values import (
    add_multiple,
    copy,
    is_short,
    length,
    move_trimmed,
    product_fits,
    set_number,
    sum_fits,
)

_GO_ON = -1


@inlined
def _has_room(call: Words, values_end: int) -> bool:
    """Whether the values may reach so far, with room left for one more number."""
    call[at.VALUES_NEEDED] = values_end + at.NUMBER_WORDS
    return call[at.VALUES_NEEDED] <= call[at.VALUES_LIMIT]


@subroutine
def _assume(call: Words, graph: Words, trail: Words, pending: Words, assumptions: Words) -> bool:
    """The root's one branch: every row is to be scanned, and some variables are narrowed."""
    for vertex in range(call[at.VERTICES]):
        row = vertex_at(graph, vertex)
        if row[at.IS_ROW]:
            if min(row[at.ROOM], row[at.SPARE]) < 0:
                return False
            pending[call[at.PENDING]] = vertex
            call[at.PENDING] += 1
    for k in range(0, 3 * call[at.ASSUMPTIONS], 3):
        variable, lower, upper = assumptions[k], assumptions[k + 1], assumptions[k + 2]
        if not narrow(call, graph, trail, pending, variable, lower, upper):
            return False
    return propagate(call, graph, trail, pending, 0)


@subroutine
def _enter(
    call: Words, graph: Words, trail: Words, pending: Words, variable: int, is_upper: int
) -> bool:
    """Take one half of a variable's range, and propagate. The range is cut where its ends' highest
    differing bit flips. Its pieces are then aligned, and so recur in the keys of other ranges."""
    own, mark, call[at.PENDING] = vertex_at(graph, variable), call[at.TRAIL], 0
    bit = word_length(own[at.LOWER] ^ own[at.UPPER]) - 1
    middle = own[at.UPPER] >> bit << bit
    lower, upper = (middle, own[at.UPPER]) if is_upper else (own[at.LOWER], middle - 1)
    return narrow(call, graph, trail, pending, variable, lower, upper) and propagate(
        call, graph, trail, pending, mark
    )


@subroutine
def _larger_half(call: Words, graph: Words, trail: Words, pending: Words, component: Words) -> int:
    """Which half leaves more vertices. Starting there lets a trial see what lies ahead."""
    mark, excess = call[at.TRAIL], 0
    for is_upper in range(2):
        if _enter(call, graph, trail, pending, component[at.CHOSEN], is_upper):
            excess += (2 * is_upper - 1) * survivors(call, graph, component)
        undo(call, graph, trail, mark)
    return int(excess > 0)


@inlined
def _take(call: Words, values: Words, frame: Words, value: Words) -> bool:
    """Multiply the frame's product by its next child's value, or make ready to."""
    product = advance(values, frame[at.PRODUCT])
    are_short = is_short(product) and is_short(value)
    if are_short and product_fits(product[at.COEFFICIENT], value[at.COEFFICIENT]):
        product[at.COEFFICIENT] *= value[at.COEFFICIENT]
        product[at.EXPONENT] += value[at.EXPONENT]
        product[at.TERMS] = not product[at.EXPONENT] + call[at.BIAS] & call[at.GUARDS]
        call[at.STEP] = at.CHILD
        return True
    if not _has_room(call, frame[at.PRODUCT] + length(product) + length(value)):
        return False
    copy(advance(product, length(product)), value, length(value))
    call[at.STEP], call[at.TERM] = at.MULTIPLY, at.UNDECIDED
    return True


@inlined
def _pass_child(call: Words, stack: Words, circuit: Words, frame: Words, node: int) -> None:
    if call[at.IS_RECORDED] and stack[frame[at.NEXT] + at.CHOSEN] != at.FACTOR:
        circuit[frame[at.SLOT]] = node
        frame[at.SLOT] += 1
    frame[at.NEXT] += stack[frame[at.NEXT] + at.LENGTH]


@inlined
def _descend(call: Words, stack: Words, values: Words, frame: Words) -> None:
    below = advance(stack, frame[at.LAST])
    below[at.PARENT], below[at.COMPONENT], below[at.HALF] = call[at.FRAME], frame[at.NEXT], 0
    below[at.IS_LEADING], below[at.FIRST_HALF] = frame[at.IS_LEADING] and not frame[at.HALF], 0
    below[at.MARK], below[at.BEGAN] = call[at.TRAIL], call[at.WORK]
    below[at.TOTAL] = frame[at.PRODUCT] + length(advance(values, frame[at.PRODUCT]))
    below[at.PRODUCT] = below[at.TOTAL]
    call[at.FRAME], call[at.STEP] = frame[at.LAST], at.BRANCH


@subroutine
def _multiply(call: Words, values: Words, frame: Words) -> int:
    """One term's share of the product of the top two values."""
    product = advance(values, frame[at.PRODUCT])
    longer, shorter = product, advance(product, length(product))
    start = frame[at.PRODUCT] + length(longer) + length(shorter)
    if longer[at.TERMS] < shorter[at.TERMS]:
        longer, shorter = shorter, longer
    total, limbs = advance(values, start), longer[at.LIMBS] + shorter[at.LIMBS] + 1
    if call[at.TERM] == at.UNDECIDED:
        call[at.TERM] = 0
        if shorter[at.TERMS] * shorter[at.LIMBS] * (2 + longer[at.LIMBS]) > call[at.LONG_FACTOR]:
            return at.LONG_PRODUCT
    if not call[at.TERM]:
        total[at.TERMS], total[at.LIMBS] = 0, limbs
    if call[at.TERM] < shorter[at.TERMS]:
        if not _has_room(call, start + length(total) + longer[at.TERMS] * (1 + limbs)):
            return at.ARRAY_FULL
        term = advance(shorter, at.VALUE_WORDS + call[at.TERM] * (1 + shorter[at.LIMBS]))
        add_multiple(call, total, longer, term, shorter[at.LIMBS])
        call[at.TERM] += 1
    if call[at.TERM] == shorter[at.TERMS]:
        call[at.WORK] += 2 * length(total)
        move_trimmed(product, total)
        call[at.STEP] = at.CHILD
    return _GO_ON


@inlined
def _add(call: Words, values: Words, frame: Words) -> int:
    """Add the two halves' values."""
    first, second = advance(values, frame[at.TOTAL]), advance(values, frame[at.PRODUCT])
    if not first[at.TERMS]:
        copy(first, second, length(second))
    elif call[at.KEEPS_LEAST] and second[at.TERMS] and first[at.EXPONENT] != second[at.EXPONENT]:
        if second[at.EXPONENT] < first[at.EXPONENT]:
            copy(first, second, length(second))
    elif (
        is_short(first)
        and is_short(second)
        and first[at.EXPONENT] == second[at.EXPONENT]
        and sum_fits(first[at.COEFFICIENT], second[at.COEFFICIENT])
    ):
        first[at.COEFFICIENT] += second[at.COEFFICIENT]
        first[at.TERMS] = first[at.COEFFICIENT] != 0
    elif second[at.TERMS]:
        start, limbs = (
            frame[at.PRODUCT] + length(second),
            max(first[at.LIMBS], second[at.LIMBS]) + 1,
        )
        longest = at.VALUE_WORDS + (first[at.TERMS] + second[at.TERMS]) * (1 + limbs)
        if not _has_room(call, start + at.NUMBER_WORDS + longest):
            return at.ARRAY_FULL
        one, total = advance(values, start), advance(values, start + at.NUMBER_WORDS)
        set_number(one, 1)
        total[at.TERMS], total[at.LIMBS] = 0, limbs
        add_multiple(call, total, first, advance(one, at.EXPONENT), 1)
        add_multiple(call, total, second, advance(one, at.EXPONENT), 1)
        call[at.WORK] += 2 * length(total)
        move_trimmed(first, total)
    call[at.STEP] = at.STORE
    return _GO_ON


@inlined
def _end_branch(
    call: Words, graph: Words, trail: Words, values: Words, frame: Words, chosen: int
) -> None:
    product = advance(values, frame[at.PRODUCT])
    undo(call, graph, trail, frame[at.MARK])
    if not product[at.TERMS]:
        frame[at.RECORD] = at.NO_BRANCH
    if frame[at.HALF]:
        call[at.STEP] = at.ADD
    elif product[at.TERMS] and vertex_at(graph, chosen)[at.POSITION] < call[at.LEAST_COUNTED]:
        frame[at.FIRST_RECORD], frame[at.RECORD] = frame[at.RECORD], at.NO_BRANCH
        call[at.STEP] = at.STORE
    else:
        frame[at.HALF], frame[at.FIRST_RECORD] = 1, frame[at.RECORD]
        frame[at.PRODUCT] += length(product)
        call[at.STEP] = at.BRANCH


def search(
    call: Words,
    graph: Words,
    trail: Words,
    pending: Words,
    stack: Words,
    values: Words,
    log: Words,
    index: Words,
    circuit: Words,
    extra: Words,
    alarm: Words,
) -> float:
    """`extra` is the old index for the step REINDEX, and otherwise the root's assumptions, as
    (variable, lower, upper). When DONE, the count is the first of the values."""
    if call[at.STEP] == at.REINDEX:
        reindex(call, extra, index)
        call[at.STEP] = at.STORE
        return at.PAUSED
    outcome = _GO_ON
    while outcome == _GO_ON:
        frame, step = advance(stack, call[at.FRAME]), call[at.STEP]
        component, is_root = advance(stack, frame[at.COMPONENT]), call[at.FRAME] == call[at.ROOT]
        if step == at.CHILD:
            child = advance(stack, frame[at.NEXT])
            if frame[at.NEXT] == frame[at.LAST] or not values[frame[at.PRODUCT] + at.TERMS]:
                if is_root:
                    return at.DONE
                _end_branch(call, graph, trail, values, frame, component[at.CHOSEN])
                continue
            value, node = advance(child, at.FACTOR_VALUE), 0
            if child[at.CHOSEN] != at.FACTOR:
                call[at.WORK] += call[at.LOOKUP_WORK]
                place = find(call, log, index, child)
                if not place:
                    choose(call, graph, child)
                    _descend(call, stack, values, frame)
                    continue
                value = advance(log, place)
                node = value[length(value)] if call[at.IS_RECORDED] else 0
            if not _take(call, values, frame, value):
                return at.ARRAY_FULL
            _pass_child(call, stack, circuit, frame, node)
            continue

        if step == at.BRANCH:
            if (
                call[at.TRAIL] > call[at.TRAIL_LIMIT]
                or call[at.FRAME] > call[at.STACK_LIMIT]
                or call[at.CIRCUIT] > call[at.CIRCUIT_LIMIT]
                or not _has_room(call, frame[at.PRODUCT] + at.NUMBER_WORDS)
            ):
                return at.ARRAY_FULL
            call[at.PENDING], end, ways = 0, 0, 0
            if is_root:
                is_open = _assume(call, graph, trail, pending, extra)
            else:
                if frame[at.IS_LEADING] and not frame[at.HALF]:
                    frame[at.FIRST_HALF] = _larger_half(call, graph, trail, pending, component)
                half = frame[at.HALF] ^ frame[at.FIRST_HALF]
                is_open = _enter(call, graph, trail, pending, component[at.CHOSEN], half)
            if is_open:
                record, children = (
                    advance(circuit, call[at.CIRCUIT]),
                    advance(frame, at.FRAME_WORDS),
                )
                record[at.SETTLED] = record[at.COMPONENTS] = 0
                end, ways = split(call, graph, pending, index, component, children, record)
                if call[at.IS_RECORDED]:
                    frame[at.RECORD] = call[at.CIRCUIT]
                    frame[at.SLOT] = call[at.CIRCUIT] + at.BRANCH_WORDS + 3 * record[at.SETTLED]
                    call[at.CIRCUIT] = frame[at.SLOT] + record[at.COMPONENTS]
            set_number(advance(values, frame[at.PRODUCT]), ways)
            frame[at.NEXT] = call[at.FRAME] + at.FRAME_WORDS
            frame[at.LAST], call[at.STEP] = frame[at.NEXT] + end, at.CHILD
            call[at.WORK] += at.BRANCH_WORK
        elif step == at.MULTIPLY:
            outcome = _multiply(call, values, frame)
        elif step == at.ADD:
            outcome = _add(call, values, frame)
        else:
            total, node = advance(values, frame[at.TOTAL]), call[at.CIRCUIT]
            node_words = (at.NODE_WORDS + length(total)) * call[at.IS_RECORDED]
            if not _has_room(call, frame[at.TOTAL] + length(total)):
                return at.ARRAY_FULL
            if node + node_words > call[at.CIRCUIT_LIMIT]:
                return at.ARRAY_FULL
            if not store(call, log, index, component, total, node):
                return at.CACHE_FULL
            if node_words:
                circuit[node], circuit[node + 1] = frame[at.FIRST_RECORD], frame[at.RECORD]
                copy(advance(circuit, node + at.NODE_WORDS), total, length(total))
                call[at.CIRCUIT] += node_words
            call[at.FRAME], above = frame[at.PARENT], advance(stack, frame[at.PARENT])
            _take(call, values, above, total)  # it lies where it is wanted, so there is room
            _pass_child(call, stack, circuit, above, node)
        if outcome == _GO_ON and (call[at.WORK] > call[at.WORK_LIMIT] or is_set(alarm)):
            outcome = at.PAUSED
    return outcome
