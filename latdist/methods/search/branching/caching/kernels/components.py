"""Split what a branch leaves of a component into new components, each with its key.

A key holds the component's vertices, the bounds of its wide variables and the rooms of its rows.
That fixes the subproblem, as a row's spare follows from its room and its variables' bounds. No
key is the start of another, since its first bits say how many masks follow.
"""

from latdist.jit.bits import lowest_one, ones, prefetch, scrambled
from latdist.jit.vectors import Words, advance, inlined, subroutine
from latdist.methods.search.branching.caching.kernels import layout as at
from latdist.methods.search.branching.caching.kernels.bounds import vertex_at
from latdist.methods.search.branching.caching.kernels.cache import home
from latdist.methods.search.branching.caching.kernels.values import copy, product_fits, set_number


@inlined
def _block(call: Words, graph: Words, number: int) -> Words:
    return advance(graph, call[at.BLOCKS_AT] + number * at.BLOCK_WORDS)


@inlined
def _popped(number: int, bits: int) -> tuple[int, int]:
    """The first vertex among these bits of a block, and the other bits."""
    return number << 6 | lowest_one(bits), bits ^ 1 << lowest_one(bits)


@inlined
def _reach(call: Words, graph: Words, pending: Words, seed: int, unseen: int) -> tuple[int, int]:
    """Mark the seed's component as seen, by a breadth-first search that queues a block's new
    vertices together. Returns their number, which is at most `unseen`, and their last block."""
    blocks = _block(call, graph, 0)
    pending[0], blocks[(seed >> 6) * at.BLOCK_WORDS + at.QUEUED] = seed >> 6, 1 << (seed & 63)
    blocks[(seed >> 6) * at.BLOCK_WORDS + at.UNSEEN] ^= 1 << (seed & 63)
    taken, top, vertices, work, last = 0, 1, 1, 0, 0
    while taken < top:
        number, taken = pending[taken], taken + 1
        first = advance(blocks, number * at.BLOCK_WORDS)
        bits, first[at.QUEUED], last = first[at.QUEUED], 0, max(last, number)
        if vertices == unseen:
            continue
        for link in range(first[at.LINKS], first[at.LINKS_END], 3):
            block, sources = advance(blocks, graph[link] * at.BLOCK_WORDS), graph[link + 1]
            rest, new, work = bits & sources if block[at.UNSEEN] else 0, 0, work + 1
            if not rest:
                continue
            masks, work = advance(graph, graph[link + 2]), work + at.LINK_WORK + ones(rest)
            while rest:
                new |= masks[ones(sources & ~(-1 << lowest_one(rest)))]
                rest ^= 1 << lowest_one(rest)
            new, pending[top] = new & block[at.UNSEEN], graph[link]
            top += (new != 0) & (block[at.QUEUED] == 0)
            block[at.UNSEEN] ^= new
            block[at.QUEUED] |= new
            vertices += ones(new)
    call[at.WORK] += work
    return vertices, last


@subroutine
def choose(call: Words, graph: Words, component: Words) -> None:
    """Find its variable with the best score, and its size: the links that its variables have."""
    blocks, pairs = _block(call, graph, 0), advance(component, at.COMPONENT_WORDS)
    weight, best, chosen, links, work = call[at.DEGREE_WEIGHT], -1, 0, 0, 0
    for k in range(component[at.PAIRS]):
        bits = pairs[2 * k + 1] & blocks[pairs[2 * k] * at.BLOCK_WORDS + at.VARIABLES]
        while bits:
            variable, bits = _popped(pairs[2 * k], bits)
            own, degree = vertex_at(graph, variable), 0
            near, end = own[at.NEAR], own[at.ENTRIES]
            work += end - near
            while near < end:
                block = advance(blocks, graph[near] * at.BLOCK_WORDS)
                degree, near = degree + ones(graph[near + 1] & block[at.ALIVE]), near + 2
            score, links = own[at.POSITION] + weight * degree, links + degree
            chosen, best = (variable, score) if score > best else (chosen, best)
    component[at.CHOSEN], component[at.SIZE] = chosen, links
    call[at.WORK] += work


@inlined
def survivors(call: Words, graph: Words, component: Words) -> int:
    pairs, count = advance(component, at.COMPONENT_WORDS), 0
    for k in range(component[at.PAIRS]):
        count += ones(pairs[2 * k + 1] & _block(call, graph, pairs[2 * k])[at.ALIVE])
    return count


@inlined
def _packed(child: Words, end: int, used: int, field: int, bits: int) -> tuple[int, int]:
    """Append a field to the child's last word, which has so many bits in use, or start another."""
    if used + bits > 64:
        child[end], end, used = 0, end + 1, 0
    child[end - 1] |= field << (used & 63)
    return end, used + bits


@inlined
def _write_key(call: Words, graph: Words, child: Words) -> None:
    """A word of fields, the masks, and more words of fields if one does not hold them all."""
    count, pairs = child[at.PAIRS], advance(child, at.COMPONENT_WORDS)
    start = at.COMPONENT_WORDS + 2 * count
    child[start], end, used = count, start + 1, call[at.BLOCK_BITS]
    for k in range(count):
        end, used = _packed(child, end, used, pairs[2 * k], call[at.BLOCK_BITS])
    masks = end
    for k in range(count):
        bits = pairs[2 * k + 1] & _block(call, graph, pairs[2 * k])[at.KEYED]
        while bits:
            vertex, bits = _popped(pairs[2 * k], bits)
            own = vertex_at(graph, vertex)
            end, used = _packed(child, end, used, own[at.LOWER], own[at.KEY_BITS])
            if not own[at.IS_ROW]:
                end, used = _packed(child, end, used, own[at.UPPER], own[at.KEY_BITS])
    for word in range(end - 1, masks - 1, -1):
        child[word + count] = child[word]
    for k in range(count):
        child[masks + k] = pairs[2 * k + 1]
    hashed = 0
    for word in range(start, end + count):
        hashed = scrambled(hashed ^ child[word])
    child[at.LENGTH], child[at.HASH] = end + count, scrambled(hashed) >> 30


@inlined
def _write_number(child: Words, number: int) -> int:
    child[at.LENGTH], child[at.CHOSEN] = at.FACTOR_VALUE + at.NUMBER_WORDS, at.FACTOR
    set_number(advance(child, at.FACTOR_VALUE), number)
    return child[at.LENGTH]


@inlined
def _record_settled(record: Words, variable: int, lower: int, values: int) -> None:
    place = at.BRANCH_WORDS + 3 * record[at.SETTLED]
    record[place], record[place + 1], record[place + 2] = variable, lower, lower + values - 1
    record[at.SETTLED] += 1


@inlined
def _take_fixed(
    call: Words, graph: Words, parent: Words, children: Words, record: Words
) -> tuple[int, int]:
    """Write the factors of the variables that have just been fixed. Returns their length, and the
    number of vertices that are left."""
    end, left, pairs = 0, 0, advance(parent, at.COMPONENT_WORDS)
    for k in range(parent[at.PAIRS]):
        block, mask = _block(call, graph, pairs[2 * k]), pairs[2 * k + 1]
        block[at.UNSEEN] = block[at.UNCLAIMED] = mask & block[at.ALIVE]
        left += ones(block[at.UNSEEN])
        wanted = block[at.VARIABLES] if call[at.IS_RECORDED] else block[at.HAS_FACTORS]
        bits = mask & wanted & ~block[at.ALIVE]
        while bits:
            variable, bits = _popped(pairs[2 * k], bits)
            own = vertex_at(graph, variable)
            if call[at.IS_RECORDED]:
                _record_settled(record, variable, own[at.LOWER], 1)
            words = own[at.FACTOR_WORDS]
            if words:
                factor = advance(graph, own[at.FACTORS] + own[at.LOWER] * words)
                children[end + at.LENGTH] = at.FACTOR_VALUE + words
                children[end + at.CHOSEN] = at.FACTOR
                copy(advance(children, end + at.FACTOR_VALUE), factor, words)
                end += at.FACTOR_VALUE + words
    return end, left


@inlined
def split(
    call: Words,
    graph: Words,
    pending: Words,
    index: Words,
    parent: Words,
    children: Words,
    record: Words,
) -> tuple[int, int]:
    """Write the children. Returns their length, and a further factor for variables in no live row,
    which is below 2^61."""
    (end, unseen), ways = _take_fixed(call, graph, parent, children, record), 1
    pairs = advance(parent, at.COMPONENT_WORDS)
    for k in range(parent[at.PAIRS]):
        first = _block(call, graph, pairs[2 * k])
        while first[at.UNSEEN]:
            seed, child = pairs[2 * k] << 6 | lowest_one(first[at.UNSEEN]), advance(children, end)
            (vertices, last), own = (
                _reach(call, graph, pending, seed, unseen),
                vertex_at(graph, seed),
            )
            unseen -= vertices
            if vertices == 1 and not own[at.FACTOR_WORDS]:
                first[at.UNCLAIMED], values = first[at.UNSEEN], own[at.UPPER] - own[at.LOWER] + 1
                values = values if own[at.POSITION] >= call[at.LEAST_COUNTED] else 1
                if not product_fits(ways, values):
                    end, ways = end + _write_number(child, ways), 1
                ways *= values
                if call[at.IS_RECORDED]:
                    _record_settled(record, seed, own[at.LOWER], values)
                continue
            count, place = 0, k
            while place < parent[at.PAIRS] and pairs[2 * place] <= last:
                block, pair = _block(call, graph, pairs[2 * place]), at.COMPONENT_WORDS + 2 * count
                child[pair], child[pair + 1] = (
                    pairs[2 * place],
                    block[at.UNCLAIMED] ^ block[at.UNSEEN],
                )
                count += block[at.UNCLAIMED] != block[at.UNSEEN]
                block[at.UNCLAIMED], place = block[at.UNSEEN], place + 1
            child[at.PAIRS], child[at.CHOSEN] = count, seed
            _write_key(call, graph, child)
            if call[at.FRAME] == call[at.ROOT]:  # cubes are cut from these
                choose(call, graph, child)
            prefetch(advance(index, home(child[at.HASH], call[at.SLOTS])))
            end += child[at.LENGTH]
            if call[at.IS_RECORDED]:
                record[at.COMPONENTS] += 1
    return end, ways
