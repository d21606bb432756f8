"""The coordinator's side of a shared sweep. It keeps the workers one round ahead of what it knows.

States pass through it only to be saved, or to be handed out again. A saved round has the form that
an unshared sweep saves, so either can go on from the other's.
"""

from collections.abc import Callable, Iterator, Sequence
from math import ceil, isqrt
from typing import TypeVar

import numpy as np

from latdist.methods.sweep.costs import MOST_DIRECT_SHARDS
from latdist.methods.sweep.layers import Layer, SpillFile, Stepper, count_bits, loaded
from latdist.methods.sweep.run import PendingLayer, SweepRun
from latdist.methods.sweep.sharing.scout import Round, Scout, sample_size
from latdist.methods.sweep.sharing.turns import Piece, TurnOrders, blocks_of, take_turn
from latdist.support import pacing
from latdist.support.crew import Crew, Handle, Lost
from latdist.support.journal import SaveClock

_T = TypeVar("_T")
Shards = list[list[Handle]]
"""For each shard, the pieces that make it up."""
_HANDED_COPIES = 4  # of its bytes, that a shard takes while it is dealt


def persistently(crew: Crew, attempt: Callable[[], _T], progress: Callable[[], int] = int) -> _T:
    """Try again after each loss."""
    while True:
        before = progress()
        try:
            return attempt()
        except Lost:
            pass  # its traceback holds the void handles, which must go first
        crew.recover(progress() > before)


class SharedRun(SweepRun):
    """The top of its stack is the last saved round."""

    def __init__(
        self,
        stepper: Stepper,
        crew: Crew,
        milestones: Sequence[int] = (),
        is_backward: bool = False,
    ) -> None:
        super().__init__(stepper, milestones)
        self._crew, self._is_backward, self._clock = crew, is_backward, SaveClock()

    def last_states(self, call: Callable[[], str] | None = None) -> Iterator[np.ndarray]:
        def attempt() -> list[np.ndarray]:
            try:
                return blocks_of(self._crew.results(self.last_pieces(call)), self._stepper.length)
            except Lost:
                self._clock.hurry()
                raise

        while self._stack:
            blocks = persistently(self._crew, attempt, lambda: self._stack[-1].done)
            self._stack.pop()
            yield from blocks

    def last_pieces(self, call: Callable[[], str] | None = None) -> list[Handle]:
        """Take the saved round to the end. Later ones are saved too, if `call` names the run."""
        crew, length, guide = self._crew, self._stepper.length, Scout(self._stepper)
        done, layer, _ = self._stack[-1]
        shards, skip = self._handed_out(), layer.skip
        # A state that is partly done must take its next step before it can be dealt.
        current = Round(done, done + bool(skip), len(shards))
        unread: list[Handle] = []
        while True:
            # Where a lone turn stops is only known from its report, so the next round must wait.
            is_alone = current.shards == 1 and current.stop > current.start and not skip
            must_wait = is_alone or not guide.is_informed or current.stop == length
            following = None if must_wait else self._round_from(guide, current.stop)
            orders = self._orders(current, following)._replace(skip=skip)
            orders = orders._replace(limits=guide.limits) if is_alone else orders
            finished = current.start, shards
            reports, shards = self._started(orders, shards, following)
            if unread:
                guide.observe(crew.results(unread))
            unread, skip = reports if following else [], 0
            if following is None:
                guide.observe(crew.results(reports))
                if guide.done == length:
                    return [piece for pieces in shards for piece in pieces]
                finished = guide.done, shards
            self._show(guide.done)
            if call and self._clock.is_due(guide.bytes):
                self._save(call, *finished)
            current = following or self._after_pause(guide, len(shards))

    def _round_from(self, guide: Scout, start: int) -> Round:
        threads = self._crew.threads
        return guide.round_from(start, guide.shards_at(start, threads, self._crew.memory), threads)

    def _after_pause(self, guide: Scout, shards: int) -> Round:
        """The states have not been dealt. Unless one turn may simply go on, a round of no steps
        does that."""
        if shards == 1 == guide.shards_at(guide.done, self._crew.threads, self._crew.memory):
            return guide.round_from(guide.done, 1, 1)
        return Round(guide.done, guide.done, shards)

    def _orders(self, current: Round, following: Round | None) -> TurnOrders:
        """Without a next round, each shard keeps its states."""
        keys = ceil(sample_size(max(current.shards, self._crew.threads)) / current.shards)
        orders = TurnOrders(self._is_backward, current.start, current.stop, sample_size=keys)
        if following is None or following.dealing is None:
            return orders
        group, dealing = _group(following.shards), following.dealing
        to_groups = dealing._replace(table=dealing.table // group)
        return orders._replace(shards=ceil(following.shards / group), dealing=to_groups.packed())

    def _started(
        self, orders: TurnOrders, shards: Shards, following: Round | None
    ) -> tuple[list[Handle], Shards]:
        """The round's reports, and the shards of the next."""
        fields = [list(orders), *[list(orders._replace(skip=0))] * (len(shards) - 1)]
        turns = self._crew.start(take_turn, list(map(list, zip(fields, shards))))
        reports, *dealt = items(self._crew, turns, range(1 + orders.shards))
        if following is None:
            return reports, [[piece] for piece in dealt[0]]
        group = _group(following.shards)
        return reports, dealt if group == 1 else self._relayed(following, dealt, group)

    def _relayed(self, following: Round, groups: Shards, group: int) -> Shards:
        """P shards would exchange P² pieces. So the states have gone to groups of √P shards first,
        and now relays deal them within each group, which makes 2·P·√P."""
        assert following.dealing is not None
        within = following.dealing._replace(table=following.dealing.table % group)
        orders = TurnOrders(
            self._is_backward, following.start, following.start, group, within.packed()
        )
        share = ceil(len(groups[0]) / group)  # of a group's pieces, for each relay
        starts = range(0, len(groups[0]), share)
        arguments = [[list(orders), own[at : at + share]] for own in groups for at in starts]
        relays = self._crew.start(take_turn, arguments)
        shards: Shards = []
        for first in range(0, len(relays), len(starts)):
            members = range(1, 1 + min(group, following.shards - len(shards)))
            shards += items(self._crew, relays[first : first + len(starts)], members)
        return shards

    def _handed_out(self) -> Shards:
        """The saved round, cut anywhere. Dask cannot make such pieces again, so it also forgets how
        all later ones were made, once they are used up."""
        done, layer, _ = self._stack[-1]
        sizes = [8 * size * width for size, width in (block.shape for block in layer.blocks)]
        most = min(self._crew.memory / _HANDED_COPIES, sum(sizes) / self._crew.threads)
        shards: Shards = [[]]
        held = 0
        for block, size in zip(layer.blocks, sizes):
            if held >= most:
                shards.append([])
                held = 0
            piece = Piece(done=done, blocks=[loaded(block)])
            shards[-1].append(self._crew.put(piece, len(shards) - 1))
            held += size
        return shards

    def _show(self, done: int) -> None:
        if self._milestones:
            *others, top = self._stack
            pacing.current().share = self._share([*others, top._replace(done=done)])

    def _save(self, call: Callable[[], str], done: int, shards: Shards) -> None:
        """One shard at a time, through a file, while the workers go on with the next round."""
        with self._clock.saving():
            layer, spill_file = Layer([], 0), SpillFile()
            for pieces in shards:
                for block in blocks_of(self._crew.results(pieces), done):
                    layer.bits = max(layer.bits, count_bits(block, self._stepper.words))
                    layer.blocks.append(spill_file.put(block))
            if layer.blocks:
                self._stack[-1] = PendingLayer(done, layer, self._stack[-1].portion)
                if journal := pacing.current().journal:
                    journal.save(call(), self._place(), self._pieces, self._share(self._stack))


def _group(shards: int) -> int:
    """How many shards share a relay."""
    return isqrt(shards) if shards > MOST_DIRECT_SHARDS else 1


def items(crew: Crew, lists: list[Handle], indices: range) -> Shards:
    """For each index, that item of every list."""
    found = crew.items([(handle, index) for index in indices for handle in lists])
    return [found[first : first + len(lists)] for first in range(0, len(found), len(lists))]
