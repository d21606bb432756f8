"""The depth-first walk: of all nodes in a range of pieces, or of a sample of the whole tree.

A node's label is its last variable's value, or in a cover its place among its siblings. Each node
at depth CUT, and each leaf above that, is in the piece (hash of its ancestors' labels + its own
label) mod the number of pieces.

Sampling is Knuth's estimator, with about as many nodes kept at every depth. One random child stands
for a run of siblings and is weighted by the run's length, so the sums are unbiased.
"""

from latdist.jit.bits import scrambled
from latdist.jit.vectors import Doubles, Words, advance, inlined, is_set
from latdist.methods.search.branching.kernels import layout as at
from latdist.methods.search.branching.kernels.cover import enter_cover, leave_cover
from latdist.methods.search.branching.kernels.lifting import enter_lifting

_LONGEST_RUN = float(1 << 60)


@inlined
def _distance(call: Words, frame: Words, child: int) -> int:
    """How many siblings to skip to get to one in the wanted pieces; 0 if this child is."""
    piece = (frame[at.PATH] + frame[at.FIRST] + child) % call[at.PIECES]
    is_wanted = call[at.START] <= piece < call[at.STOP]
    return 0 if is_wanted else (call[at.START] - piece) % call[at.PIECES]


@inlined
def _draw(call: Words, frame: Words, tally: Doubles) -> int:
    """A random child of the next run, which may lie past the last child. Whenever a depth has had
    SAMPLE visits, its runs get longer."""
    own = advance(tally, at.TALLY_WORDS)
    run = int(min(max(own[at.WANTED_WEIGHT] / tally[at.WEIGHT], 1.0), _LONGEST_RUN))
    call[at.SEED] += 1
    child = frame[at.NEXT] + (scrambled(scrambled(call[at.SEED])) % run if run > 1 else 0)
    frame[at.NEXT] += run
    if child < frame[at.CHILDREN]:
        own[at.WEIGHT] = tally[at.WEIGHT] * run
        own[at.NODES] += own[at.WEIGHT]
        frame[at.VISITS] += 1
        if frame[at.VISITS] >= call[at.SAMPLE]:
            own[at.WANTED_WEIGHT] = 4 * max(own[at.WANTED_WEIGHT], own[at.WEIGHT])
            frame[at.VISITS] = 0
    return child


@inlined
def _write_leaf(call: Words, frames: Words, depth: int, points: int, leaves: Words) -> None:
    """Its number of points, its depth, what was chosen on the way, and its first value."""
    leaf = advance(leaves, call[at.LEAVES] * call[at.LEAF_WORDS])
    leaf[0], leaf[1] = points, depth
    for k in range(1, depth + 1):
        leaf[k + 1] = frames[k * at.FRAME_WORDS + at.CHOSEN]
    leaf[depth + 2] = frames[(depth + 1) * at.FRAME_WORDS + at.FIRST]
    call[at.LEAVES] += 1


def walk(
    call: Words,
    frames: Words,
    tree: Words,
    numbers: Doubles,
    tallies: Doubles,
    leaves: Words,
    alarm: Words,
) -> float:
    depth, outcome = call[at.DEPTH], at.DONE
    while outcome == at.DONE:
        frame = advance(frames, depth * at.FRAME_WORDS)
        child, tally = frame[at.NEXT], advance(tallies, (depth + 1) * at.TALLY_WORDS)
        if child >= frame[at.CHILDREN]:
            if not depth:
                break
            depth -= 1
            if call[at.IS_COVER] and depth:
                leave_cover(tree, advance(frame, -at.FRAME_WORDS))
            continue
        if call[at.SAMPLE]:
            child = _draw(call, frame, tally)
            if child >= frame[at.CHILDREN]:
                continue
        elif depth == call[at.CUT] and _distance(call, frame, child):
            frame[at.NEXT] += _distance(call, frame, child)
            continue
        else:
            frame[at.NEXT] += 1

        if call[at.IS_COVER]:
            points, work = enter_cover(tree, frame, depth, child)
        else:
            points, work = enter_lifting(tree, numbers, frame, depth, child)
        below = advance(frame, at.FRAME_WORDS)
        below[at.NEXT], below[at.RESUME] = below[at.RESUME], 0
        if depth < call[at.CUT]:
            below[at.PATH] = scrambled(frame[at.PATH] + frame[at.FIRST] + child)
            points = 0 if points and _distance(call, frame, child) else points

        if call[at.SAMPLE]:
            weight = tally[at.TALLY_WORDS + at.WEIGHT]
            call[at.WORK_LEFT] -= work + at.NODE_WORK
            tallies[at.TOTAL_WORK] += weight * (work + at.NODE_WORK)
            tallies[at.TOTAL_POINTS] += weight * points
            if call[at.WORK_LEFT] < 0 or tallies[at.TOTAL_WORK] > tallies[at.MOST_WORK]:
                outcome = at.GIVEN_UP
        elif points:
            call[at.POINTS] += points
            if call[at.LEAF_ROOM]:
                _write_leaf(call, frames, depth, points, leaves)
            if call[at.POINTS] >= at.MOST_COUNT or 0 < call[at.LEAF_ROOM] <= call[at.LEAVES]:
                outcome = at.FULL
        depth += 1
        if outcome == at.DONE and is_set(alarm):
            outcome = at.PAUSED
    call[at.DEPTH] = depth
    return outcome
