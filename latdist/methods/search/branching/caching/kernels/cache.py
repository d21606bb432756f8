"""The cache: a log of entries, and an index to it with linear probing.

An entry is a key, its value and, if the search is recorded, its node. Keys are compared whole. The
log is reused a section at a time, and `reindex` first takes out every slot that points there.
"""

from latdist.jit.vectors import Words, advance, inlined, subroutine
from latdist.methods.search.branching.caching.kernels import layout as at
from latdist.methods.search.branching.caching.kernels.values import copy, length

_PLACE_MASK = (1 << at.PLACE_BITS) - 1


@inlined
def home(hashed: int, slots: int) -> int:
    """The hash is below 2^32, and there are fewer than 2^31 slots."""
    return hashed * slots >> 32


@inlined
def _key(child: Words) -> tuple[Words, int]:
    start = at.COMPONENT_WORDS + 2 * child[at.PAIRS]
    return advance(child, start), child[at.LENGTH] - start


@inlined
def _insert(index: Words, slots: int, slot: int) -> None:
    first = home(slot >> at.PLACE_BITS, slots)
    for place in range(first, first + at.MOST_PROBES):
        if not index[place]:
            index[place] = slot
            return


@inlined
def find(call: Words, log: Words, index: Words, child: Words) -> int:
    """Where the component's value is in the log, or 0."""
    (key, words), first = _key(child), home(child[at.HASH], call[at.SLOTS])
    for place in range(first, first + at.MOST_PROBES):
        if not index[place]:
            break
        if index[place] >> at.PLACE_BITS == child[at.HASH]:
            entry, same = (index[place] & _PLACE_MASK) - 1, 0
            while same < words and log[entry + same] == key[same]:
                same += 1
            if same == words:
                return entry + words
    return 0


@inlined
def store(call: Words, log: Words, index: Words, child: Words, value: Words, node: int) -> bool:
    """False if the log's section is full. An entry that no section could hold is not kept."""
    (key, words), entry = _key(child), call[at.LOG]
    end = entry + words + length(value) + call[at.IS_RECORDED]
    if end - entry > call[at.MOST_ENTRY]:
        return True
    if end > call[at.LOG_LIMIT]:
        return False
    log[end - 1] = node
    copy(advance(log, entry), key, words)
    copy(advance(log, entry + words), value, length(value))
    _insert(index, call[at.SLOTS], child[at.HASH] << at.PLACE_BITS | entry + 1)
    call[at.LOG] = end
    call[at.WORK] += end - entry
    return True


@subroutine
def reindex(call: Words, old: Words, index: Words) -> None:
    """Move the old index's slots to the new one, which may be the same array."""
    for place in range(call[at.OLD_SLOTS] + at.MOST_PROBES):
        slot, old[place] = old[place], 0
        if slot and not call[at.FORGET_FROM] < slot & _PLACE_MASK <= call[at.FORGET_TO]:
            _insert(index, call[at.SLOTS], slot)
