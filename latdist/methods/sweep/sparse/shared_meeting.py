"""Meet in the middle on many workers. Both sweeps are shared, and then each worker gets a range of
the back's keys. A state of the front fits a run of keys, so

    count = Σ_ranges (matches of the runs that end in it) + (its total) · (runs that cover it)

and it travels to two ranges at most. Nothing is saved: a worker's share takes about a minute at
most.
"""

from typing import Any, Protocol

import numpy as np

from latdist.methods.sweep.costs import MEETING_BYTES, MOST_DIRECT_SHARDS
from latdist.methods.sweep.layers import widened
from latdist.methods.sweep.sharing.run import SharedRun, items, persistently
from latdist.methods.sweep.sharing.turns import Piece, SweepSum, blocks_of
from latdist.methods.sweep.sparse.meet_in_the_middle import Halves, Meeting, half_of, summable
from latdist.methods.sweep.sparse.steps import Steps
from latdist.partition import Chunk
from latdist.problems.points.batches import slices
from latdist.support import pacing
from latdist.support.crew import Crew

_KEYS_A_PIECE = 1024  # that are sampled, to choose the ranges
_BATCH = 1 << 20  # states
_MOST_RANGES = 8 * MOST_DIRECT_SHARDS


class MeetingSum(SweepSum, Protocol):
    def halves(self, chunk: Chunk) -> Halves: ...


def shared_meeting_count(sums: MeetingSum, chunk: Chunk, crew: Crew) -> int:
    def attempt() -> int:
        pacer, sides = pacing.current(), {}
        for is_backward in (True, False):
            run = SharedRun(sums.stepper(chunk, is_backward), crew, is_backward=is_backward)
            sides[is_backward] = [[is_backward, piece] for piece in run.last_pieces()]
            pacer.share = len(sides) / 4
        samples = {side: crew.results(crew.start(sample_keys, sides[side])) for side in sides}
        edges = _edges(samples[True], samples[False], crew, sums.halves(chunk).key_limit)
        dealt = {
            side: items(crew, crew.start(deal, [[*each, edges] for each in own]), range(len(edges)))
            for side, own in sides.items()
        }
        del sides
        (totals, *backs), (coverings, *fronts) = dealt.pop(True), dealt.pop(False)
        matches = crew.start(meet, list(map(list, zip(backs, fronts))))
        del backs, fronts
        whole = (map(sum, zip(*crew.results(each))) for each in (totals, coverings))
        return sum(a * b for a, b in zip(*whole)) + sum(crew.results(matches))

    return persistently(crew, attempt)


def _edges(back: list[Any], front: list[Any], crew: Crew, limit: int) -> list[int]:
    """From 0 to the limit, with about equally many states of both sides between any two."""
    states = sum(size for size, _ in back)
    needed = -(-states * MEETING_BYTES // crew.memory)
    count = min(max(min(crew.threads, MOST_DIRECT_SHARDS), needed), _MOST_RANGES)
    pairs = sorted((key, size / len(keys)) for size, keys in back + front for key in keys)
    below = np.cumsum([weight for _, weight in pairs])
    places = below.searchsorted(np.arange(1, count) / count * below[-1]) if pairs else ()
    return sorted({0, limit, *(pairs[place][0] for place in places)})


def _last_states(pieces: list[Piece], steps: Steps) -> list[np.ndarray]:
    return blocks_of(pieces, len(steps.steps))


def sample_keys(sums: MeetingSum, chunk: Chunk, is_backward: bool, piece: Piece) -> list[Any]:
    """The number of states, and for some of them a key that decides where they go."""
    halves = sums.halves(chunk)
    blocks = _last_states([piece], halves.back if is_backward else halves.front)
    size, keys = sum(map(len, blocks)), []
    for states in (block[:: size // _KEYS_A_PIECE + 1] for block in blocks):
        if is_backward:
            keys += halves.keys(half_of(states, halves.back)).tolist()
        else:
            _, first, last = halves.runs(half_of(states, halves.front))
            keys += np.where(first == 0, last, first).tolist()
    return [size, keys]


def deal(
    sums: MeetingSum, chunk: Chunk, is_backward: bool, piece: Piece, edges: list[int]
) -> list[Any]:
    """For each range, the sum of the counts that lie in it (the back's) or cover it (the front's).
    Then a piece for each range."""
    halves, count = sums.halves(chunk), len(edges) - 1
    steps = halves.back if is_backward else halves.front
    bounds, totals = np.array(edges, halves.kind), [0] * count
    pieces = [Piece(done=piece["done"], blocks=[]) for _ in totals]
    for states in (
        each for block in _last_states([piece], steps) for each in slices(block, _BATCH)
    ):
        pacing.current().check()
        half = half_of(states, steps)
        counts = summable(half.counts)
        if is_backward:
            first = last = halves.keys(half)
        else:
            places, first, last = halves.runs(half)
            states, counts = states[places], counts[places]
        for k, (low, high) in enumerate(zip(bounds, bounds[1:] - 1)):
            meets = (first <= high) & (last >= low)
            covers = (first <= low) & (last >= high) & (not is_backward)
            totals[k] += int(counts[meets if is_backward else covers].sum())
            if len(own := states.compress(meets & ~covers, axis=0)):
                pieces[k]["blocks"].append(own)
    return [totals, *pieces]


def meet(sums: MeetingSum, chunk: Chunk, back: list[Piece], front: list[Piece]) -> int:
    halves = sums.halves(chunk)
    if not (blocks := _last_states(back, halves.back)):
        return 0
    width = max(block.shape[1] for block in blocks)
    states = np.concatenate([widened(block, width) for block in blocks])
    meeting, total = Meeting(halves, half_of(states, halves.back)), 0
    for block in _last_states(front, halves.front):
        pacing.current().check()
        total += meeting.count(half_of(block, halves.front))
    return total
