"""The hash table of a step's new states, with linear probing. The states lie side by side in order
of arrival. A slot of the index holds 31 bits of a state's hash, and its number from 1."""

from latdist.jit.bits import prefetch, scrambled
from latdist.jit.limbs import add_product, add_times, bit_length
from latdist.jit.vectors import Words, advance, inlined
from latdist.methods.sweep.sparse.kernels import layout as at

_HALF = 31  # bits
_LOW_HALF = (1 << _HALF) - 1
_AHEAD = 16  # states, by which prefetching runs ahead


@inlined
def hashed(key: Words, words: int) -> int:
    value = scrambled(key[0])
    for word in range(1, words):
        value = scrambled(value ^ key[word])
    return value


@inlined
def home(hash_: int, slots: int) -> int:
    """The first slot to probe. Both factors are below 2^31, so the product fits a word."""
    return (hash_ >> _HALF) * slots >> _HALF


@inlined
def _probe(
    key: Words, hash_: int, words: int, width: int, states: Words, index: Words, slots: int
) -> int:
    """The key's slot, or the empty one where it belongs."""
    slot = home(hash_, slots)
    while index[slot]:
        if index[slot] >> _HALF == hash_ & _LOW_HALF:
            other, difference = advance(states, ((index[slot] & _LOW_HALF) - 1) * width), 0
            for word in range(words):
                difference |= other[word] ^ key[word]
            if not difference:
                break
        slot = slot + 1 if slot + 1 < slots else 0
    return slot


@inlined
def make_index(call: Words, states: Words, index: Words) -> None:
    words, width, slots = call[at.WORDS], call[at.WORDS] + call[at.LIMBS], 2 * call[at.CAPACITY]
    for slot in range(slots):
        index[slot] = 0
    for number in range(call[at.SIZE]):
        coming = advance(states, min(number + _AHEAD, call[at.SIZE] - 1) * width)
        prefetch(advance(index, home(hashed(coming, words), slots)))
        key = advance(states, number * width)
        hash_ = hashed(key, words)
        slot = _probe(key, hash_, words, width, states, index, slots)
        index[slot] = (hash_ & _LOW_HALF) << _HALF | number + 1
    call[at.IS_INDEXED] = 1


@inlined
def merge(
    batch: Words,
    moves: int,
    call: Words,
    words: int,
    limbs: int,
    parents: Words,
    factors: Words,
    states: Words,
    index: Words,
) -> None:
    count_limbs, factor_limbs, size = call[at.PARENT_LIMBS], call[at.FACTOR_LIMBS], call[at.SIZE]
    width, slots = words + limbs, 2 * call[at.CAPACITY]
    for number in range(moves):
        move = advance(batch, number * (at.MOVE_WORDS + words))
        key = advance(move, at.MOVE_WORDS)
        slot = _probe(key, move[at.HASH], words, width, states, index, slots)
        if not index[slot]:
            fresh = advance(states, size * width)
            for word in range(words):
                fresh[word] = key[word]
            for limb in range(limbs):
                fresh[words + limb] = 0
            size += 1
            index[slot] = (move[at.HASH] & _LOW_HALF) << _HALF | size
        total = advance(states, ((index[slot] & _LOW_HALF) - 1) * width + words)
        count = advance(parents, move[at.FROM] * (words + count_limbs) + words)
        if factor_limbs:
            factor = advance(factors, move[at.BY] * factor_limbs)
            add_product(total, limbs, count, count_limbs, factor, factor_limbs)
        elif limbs == 1:
            total[0] += count[0] * move[at.VALUES]
        else:
            add_times(total, limbs, count, count_limbs, move[at.VALUES])
    call[at.SIZE] = size


@inlined
def match(batch: Words, moves: int, call: Words, keys: Words, index: Words, edges: Words) -> None:
    """Write down the moves that lead to one of the keys."""
    words = call[at.WORDS]
    for number in range(moves):
        move = advance(batch, number * (at.MOVE_WORDS + words))
        key = advance(move, at.MOVE_WORDS)
        slot = _probe(key, move[at.HASH], words, words, keys, index, 2 * call[at.CAPACITY])
        if index[slot]:
            edge = advance(edges, call[at.EDGES] * at.MOVE_WORDS)
            edge[at.FROM], edge[at.BY], edge[at.VALUES] = (
                move[at.FROM],
                move[at.BY],
                move[at.VALUES],
            )
            edge[at.TO] = (index[slot] & _LOW_HALF) - 1
            call[at.EDGES] += 1


@inlined
def longest_count(call: Words, states: Words) -> int:
    words, limbs, bits = call[at.WORDS], call[at.LIMBS], 0
    for number in range(call[at.SIZE]):
        bits = max(bits, bit_length(advance(states, number * (words + limbs) + words), limbs))
    return bits
