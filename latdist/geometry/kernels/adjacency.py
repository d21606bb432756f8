"""The pairs of adjacent rays on either side of a cut. A ray is the mask of its tight constraints.

Two rays are adjacent if no third meets all that both meet. Such a third shares as many with the
first as the second does, so it is among the first's few candidates.
"""

from latdist.jit.bits import ones
from latdist.jit.vectors import Words, advance, inlined


@inlined
def _candidates(tight: Words, rays: int, words: int, own: Words, least: int, near: Words) -> int:
    count = 0
    for other in range(rays):
        shared = 0
        for word in range(words):
            shared += ones(own[word] & tight[other * words + word])
        near[count] = other
        count += shared >= least
    return count


def adjacent_pairs(
    tight: Words,
    sides: Words,
    rays: int,
    words: int,
    least: int,
    near: Words,
    pairs: Words,
    room: int,
    call: Words,
) -> float:
    """Pair each ray with side 1 with those with side −1. `call` has the next ray, and the words
    that may still be read. Returns the number of pairs, of which `room` must exceed `rays`."""
    found = 0
    while call[0] < rays and found + rays <= room and call[1] > 0:
        ray, call[0] = call[0], call[0] + 1
        if sides[ray] != 1:
            continue
        own, work = advance(tight, ray * words), rays * words
        if words == 1:  # compiled apart, without its loop
            count = _candidates(tight, rays, 1, own, least, near)
        else:
            count = _candidates(tight, rays, words, own, least, near)
        for k in range(count):
            other, is_adjacent = advance(tight, near[k] * words), sides[near[k]] == -1
            for third in range(count if is_adjacent else 0):
                missing, work = 0, work + words
                for word in range(words):
                    missing |= own[word] & other[word] & ~tight[near[third] * words + word]
                if not missing and third != k and near[third] != ray:
                    is_adjacent = False
                    break
            pairs[2 * found], pairs[2 * found + 1] = ray, near[k]
            found += is_adjacent
        call[1] -= work
    return found
