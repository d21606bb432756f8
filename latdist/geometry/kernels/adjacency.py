"""The pairs of adjacent rays on either side of a cut. A ray is the mask of its tight constraints.

Two rays are adjacent if no third meets all that both meet. So a ray's neighbours are those whose
common constraints with it are maximal. Taken by falling number, each need only be compared with
the neighbours found so far.
"""

from latdist.jit.bits import ones
from latdist.jit.vectors import Words, advance, inlined


@inlined
def _link(
    tight: Words, rays: int, words: int, ray: int, least: int, heads: Words, links: Words
) -> int:
    """Make a linked list of the rays for each number in common. Returns the largest number."""
    own, most = advance(tight, ray * words), -1
    for other in range(rays):
        shared = 0
        for word in range(words):
            shared += ones(own[word] & tight[other * words + word])
        if shared >= least and other != ray:
            links[other], heads[shared], most = heads[shared], other + 1, max(most, shared)
    return most


@inlined
def _pair(
    tight: Words,
    sides: Words,
    rays: int,
    words: int,
    ray: int,
    least: int,
    scratch: Words,
    pairs: Words,
    most: int,
) -> tuple[int, int]:
    """Returns the number of pairs, and the work. It gives up once that is over `most`."""
    own, heads, links = advance(tight, ray * words), advance(scratch, rays * (1 + words)), scratch
    neighbours, count, found, work = advance(scratch, rays), 0, 0, rays * words
    for shared in range(_link(tight, rays, words, ray, least, heads, links), least - 1, -1):
        while heads[shared] and work <= most:
            other = heads[shared] - 1
            heads[shared], common, missing = links[other], advance(neighbours, count * words), 1
            for word in range(words):
                common[word] = own[word] & tight[other * words + word]
            for k in range(count):
                missing, work = 0, work + words
                for word in range(words):
                    missing |= common[word] & ~neighbours[k * words + word]
                if not missing:
                    break
            pairs[2 * found], pairs[2 * found + 1] = ray, other
            count, found = count + (missing != 0), found + (missing != 0 and sides[other] == -1)
            work += 16
    return found, work


def adjacent_pairs(
    tight: Words,
    sides: Words,
    rays: int,
    words: int,
    least: int,
    scratch: Words,
    pairs: Words,
    room: int,
    call: Words,
) -> float:
    """Pair each ray with side 1 with those with side −1. `call` has the next ray, the work left for
    this call, and the work past which one ray makes the caller give up. `scratch` has 1 + `words`
    for each ray, and then a 0 for each number of constraints. Returns the number of pairs."""
    found = 0
    while call[0] < rays and found + rays <= room and call[1] > 0:
        ray, call[0], free = call[0], call[0] + 1, advance(pairs, 2 * found)
        if sides[ray] != 1:
            continue
        if words == 1:  # these are compiled apart, without their loops
            more, work = _pair(tight, sides, rays, 1, ray, least, scratch, free, call[2])
        elif words == 2:
            more, work = _pair(tight, sides, rays, 2, ray, least, scratch, free, call[2])
        else:
            more, work = _pair(tight, sides, rays, words, ray, least, scratch, free, call[2])
        found, call[1] = found + more, call[1] - work
    return found
