"""The states between two steps, as arrays with a row for each: in memory, or in a file."""

import tempfile
import weakref
from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from math import prod
from typing import NamedTuple, Protocol

import numpy as np

from latdist.errors import RunError
from latdist.jit.words import LIMB_BITS, WORD_BITS
from latdist.methods.sweep.fields import Field
from latdist.support.scratch import free_disk, spill_folder


@contextmanager
def _disk_errors() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise RunError(
            f"the states outgrow the memory limit, and a temporary file cannot take them "
            f"({error.strerror or error}); raise the limit, or set TMPDIR or the worker's "
            "--local-directory"
        ) from None


class SpillFile:
    """A file with no name, which goes when nothing refers to it or the process ends."""

    def __init__(self) -> None:
        with _disk_errors():
            self._file = tempfile.TemporaryFile(dir=spill_folder())  # noqa: SIM115
        weakref.finalize(self, self._file.close)
        self.bytes = 0

    def put(self, states: np.ndarray) -> "Spilled":
        offset, self.bytes = self.bytes, self.bytes + states.nbytes
        with _disk_errors():
            self._file.seek(offset)
            self._file.write(states.data)
        return Spilled(self, offset, states.shape)

    def get(self, offset: int, shape: tuple[int, ...]) -> np.ndarray:
        states = np.empty(shape, np.int64)
        with _disk_errors():
            self._file.seek(offset)
            if self._file.readinto(states.data) != states.nbytes:
                raise OSError("it has been cut short")
        return states


class Spilled(NamedTuple):
    spill_file: SpillFile
    offset: int
    shape: tuple[int, ...]


Slab = np.ndarray | Spilled


def loaded(block: Slab) -> np.ndarray:
    return block.spill_file.get(block.offset, block.shape) if isinstance(block, Spilled) else block


class Layer:
    """The states between two steps, in blocks. A step consumes them from the front. The same key
    may be in several blocks."""

    def __init__(self, blocks: Iterable[Slab], bits: int, skip: int = 0) -> None:
        self.blocks = deque(block for block in blocks if block.shape[0])
        self.bits = bits
        """The bit length of the largest count."""
        self.skip = skip
        """If a step stopped within the first state: the offset of its next value from its first."""

    @property
    def size(self) -> int:
        return sum(block.shape[0] for block in self.blocks)

    def spill(self) -> None:
        """Free its memory."""
        spill_file = SpillFile()
        self.blocks = deque(b if isinstance(b, Spilled) else spill_file.put(b) for b in self.blocks)

    def spill_into(self, spill_file: SpillFile) -> None:
        """Move all blocks to this file, even spilled ones, so that no other file need stay open."""
        self.blocks = deque(spill_file.put(loaded(block)) for block in self.blocks)

    def trim(self) -> None:
        """Copy the blocks that are views, so that the larger arrays behind them can be freed."""
        self.blocks = deque(np.require(loaded(block), requirements="O") for block in self.blocks)


class Invariant(NamedTuple):
    """A function of the key that some steps leave unchanged: some bits, and a sum of fields."""

    masks: Sequence[int]
    """The bits, for each word."""
    terms: Sequence[Sequence[int]] = ()
    """For each field, its word, shift and mask, and its coefficient modulo 2^64."""


class Stepper(Protocol):
    """A sweep that a kernel runs. A state is a key of `words` words, and then its count."""

    words: int
    start: int
    """The key of the first state."""
    is_signed: bool
    """If so, the lowest bit of a key is the sign of the count."""
    length: int
    """The number of steps."""

    def advance(self, number: int, parents: Layer, disk: int) -> Layer:
        """Take step `number`, writing at most about `disk` bytes. The states that it has not got to
        stay in `parents`."""

    def name(self) -> str:
        """Equal names mean equal sweeps."""

    def most_states(self, width: int) -> int:
        """How many states of `width` words it holds in memory."""

    def invariants(self, start: int) -> Iterator[tuple[int, Invariant, bool]]:
        """For ever later stops: the stop, an invariant of the steps from `start` to there, and
        whether the layer there is much smaller than those around it."""

    def arranged(self, number: int, blocks: list[np.ndarray]) -> list[np.ndarray]:
        """The states of several shards, in an order in which step `number` can merge them."""


def first_layer(stepper: Stepper) -> Layer:
    return Layer(
        [to_limbs([stepper.start | 1 << WORD_BITS * stepper.words], stepper.words + 1, WORD_BITS)],
        1,
    )


def all_layers(stepper: Stepper, memory: int) -> list[Layer]:
    """The states before each step, and after the last. What the memory cannot hold goes to disk."""
    layers, disk = [first_layer(stepper)], free_disk()
    spill_file: SpillFile | None = None
    for number in range(stepper.length):
        parents, following = Layer(layers[-1].blocks, layers[-1].bits), Layer([], 0)
        while parents.blocks:
            more = stepper.advance(number, parents, disk)
            memory -= sum(8 * prod(block.shape) for block in more.blocks)
            if memory < 0:
                more.spill_into(spill_file := spill_file or SpillFile())
            else:
                more.trim()
            following.blocks += more.blocks
            following.bits = max(following.bits, more.bits)
        layers.append(following)
    return layers


def split(states: np.ndarray, numbers: np.ndarray, count: int) -> Iterator[np.ndarray]:
    """For each number below `count`, a copy of the states that have it, in their old order."""
    order = np.argsort(numbers, kind="stable")
    ends = np.bincount(numbers, minlength=count).cumsum()
    return (states.take(own, axis=0) for own in np.split(order, ends[:-1]))


def widened(states: np.ndarray, width: int) -> np.ndarray:
    """With as many more limbs of 0 as make `width` words."""
    missing = width - states.shape[1]
    return np.pad(states, ((0, 0), (0, missing))) if missing else states


def read_field(states: np.ndarray, field: Field) -> np.ndarray:
    word, shift, mask = field.words
    return states[:, word] >> shift & mask


def signed_counts(states: np.ndarray, words: int, is_signed: bool) -> np.ndarray:
    """The states' counts: as int64 if each fits one limb, and otherwise as Python's integers."""
    limbs = states[:, words:]
    counts = from_limbs(limbs) if limbs[:, 1:].any() else limbs[:, 0]
    return np.where(states[:, 0] & 1, -counts, counts) if is_signed else counts


def count_bits(states: np.ndarray, words: int) -> int:
    """The bit length of the largest count."""
    for limb in reversed(range(states.shape[1] - words)):
        if top := int(states[:, words + limb].max(initial=0)):
            return LIMB_BITS * limb + top.bit_length()
    return 0


def untouched_bits(touched: int, words: int) -> list[int]:
    """For each word of a key, the bits outside this mask, as a signed word. No field has a word's
    top bit."""
    return [~(touched >> WORD_BITS * word & (1 << WORD_BITS) - 1) for word in range(words)]


def limbs_for(bits: int) -> int:
    return max(1, -(-bits // LIMB_BITS))


def to_limbs(numbers: Sequence[int], pieces: int = 0, bits: int = LIMB_BITS) -> np.ndarray:
    """A row for each number, with its lowest bits first."""
    pieces = pieces or limbs_for(max(numbers).bit_length())
    mask = (1 << bits) - 1
    columns = [[number >> bits * k & mask for number in numbers] for k in range(pieces)]
    return np.ascontiguousarray(np.array(columns, np.int64).T)


def from_limbs(limbs: np.ndarray) -> np.ndarray:
    """The number in each row, as Python's integers."""
    numbers = limbs[:, -1].astype(object)
    for k in reversed(range(limbs.shape[1] - 1)):
        numbers = numbers << LIMB_BITS | limbs[:, k].astype(object)
    return numbers


def fingerprints(states: np.ndarray, words: int, masks: np.ndarray | None = None) -> np.ndarray:
    """A 64-bit hash of each key, or of its bits within the masks."""
    prints = np.zeros(len(states), np.uint64)
    for word in range(words):
        bits = states[:, word] if masks is None else states[:, word] & masks[word]
        prints ^= bits.view(np.uint64)
        prints *= np.uint64(0x9E3779B97F4A7C15)
        prints ^= prints >> np.uint64(29)
    return prints
