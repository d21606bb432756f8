"""A turn is one shard's part of a round, and one task on a worker."""

import time
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple, Protocol, TypedDict

import numpy as np

from latdist.methods.sweep.layers import Layer, Stepper, count_bits, limbs_for, split
from latdist.methods.sweep.run import SweepRun
from latdist.methods.sweep.sharing.dealing import Dealing
from latdist.partition import Chunk
from latdist.support.crew import Lost


class SweepSum(Protocol):
    """The `Sum` of a method whose sweeps can be shared."""

    def stepper(self, chunk: Chunk, is_backward: bool) -> Stepper: ...


class Piece(TypedDict):
    """Some states, on their way from one turn to another."""

    done: int
    """The number of steps that they have taken."""
    blocks: list[np.ndarray]


class TurnReport(TypedDict):
    """All that the coordinator learns of a turn."""

    done: int
    sizes: list[int]
    """The number of states after each of its steps."""
    size: int
    width: int
    """Of its last states, in words."""
    seconds: float
    sample: np.ndarray
    """Some keys of the last states, without their counts."""


class TurnOrders(NamedTuple):
    """What all turns of a round are told."""

    is_backward: bool
    start: int
    stop: int
    shards: int = 1
    """Into how many the last states are dealt."""
    dealing: list[Any] | None = None
    sample_size: int = 0
    skip: int = 0
    """As in `Layer`, for a saved layer's first state."""
    limits: list[float] | None = None
    """The states and the seconds at which a turn that has the whole layer stops early."""


def take_turn(sums: SweepSum, chunk: Chunk, fields: list[Any], pieces: list[Piece]) -> list[Any]:
    """A report, and then a piece for each shard of the next round."""
    orders = TurnOrders(*fields)
    stepper, started = sums.stepper(chunk, orders.is_backward), time.perf_counter()
    blocks, sizes = blocks_of(pieces, orders.start), [0] * (orders.stop - orders.start)
    if orders.stop > orders.start and blocks:
        if len(pieces) > 1:
            blocks = stepper.arranged(orders.start, blocks)
        bits = max(count_bits(block, stepper.words) for block in blocks)
        run = SweepRun(stepper).at(orders.start, Layer(blocks, bits, orders.skip))
        del blocks

        def is_early(size: int) -> bool:
            most_states, most_seconds = orders.limits or (np.inf, np.inf)
            return size >= most_states or time.perf_counter() - started > most_seconds

        done, blocks = run.until(orders.stop, sizes, is_early)
    else:
        done = orders.stop
    blocks = list(_narrowed(blocks, stepper.words))
    size = sum(map(len, blocks))
    gap = size // max(1, orders.sample_size) + 1
    keys = [block[::gap, : stepper.words] for block in blocks] * bool(orders.sample_size)
    report = TurnReport(
        done=done,
        sizes=sizes[: done - orders.start],
        size=size,
        width=max((block.shape[1] for block in blocks), default=0),
        seconds=time.perf_counter() - started,
        sample=np.concatenate([np.zeros((0, stepper.words), np.int64), *keys]),
    )
    return [report, *(Piece(done=done, blocks=own) for own in _dealt(blocks, orders))]


def blocks_of(pieces: Sequence[Piece], done: int) -> list[np.ndarray]:
    """As the kernels need them, however they lay in a message. They must have taken so many steps:
    a lone turn that Dask has run again may have stopped elsewhere than its report said."""
    if any(piece["done"] != done for piece in pieces):
        raise Lost("some states are from another step")
    return [
        np.require(block, np.int64, ["C", "A"]) for piece in pieces for block in piece["blocks"]
    ]


def _narrowed(blocks: list[np.ndarray], words: int) -> Iterator[np.ndarray]:
    """Views without the limbs that are 0 in every count."""
    return (block[:, : words + limbs_for(count_bits(block, words))] for block in blocks)


def _dealt(blocks: list[np.ndarray], orders: TurnOrders) -> list[list[np.ndarray]]:
    """Copies, so that the table behind each block is freed. It uses up the list."""
    shards: list[list[np.ndarray]] = [[] for _ in range(orders.shards)]
    dealing = orders.dealing and Dealing.unpacked(orders.dealing)
    while blocks:
        block = blocks.pop(0)
        parts = split(block, dealing.shards(block), len(shards)) if dealing else [block.copy()]
        for shard, states in zip(shards, parts):
            if len(states):
                shard.append(states)
    return shards
