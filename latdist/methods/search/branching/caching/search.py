"""Run the kernel on a network, and give it memory as it asks."""

from collections import Counter
from collections.abc import Iterator
from typing import BinaryIO

import numpy as np

from latdist.jit.loader import kernel
from latdist.methods.search.branching.caching.cache import Cache
from latdist.methods.search.branching.caching.carried import keeps_least
from latdist.methods.search.branching.caching.cubes import Cube, Split
from latdist.methods.search.branching.caching.kernels import layout as at
from latdist.methods.search.branching.caching.network import KEPT_SCORE, SCORE_UNIT, Network
from latdist.methods.search.branching.caching.polynomials import (
    Polynomial,
    long_product,
    polynomial_at,
    terms_at,
)
from latdist.support import pacing

_NO_LIMIT = 1 << 62
_PLACE = [at.STEP, at.FRAME, at.TRAIL, at.TERM]
_PATH_LIMITS = [at.TRAIL_LIMIT, at.STACK_LIMIT, at.VALUES_LIMIT]
_FIRST_WORDS = 1 << 10
_CIRCUIT_SHARE = 1 / 8  # of the memory; it is copied as it grows, and the cache needs as much
_FLINT_WORK = 150  # for each word that goes to FLINT or comes back
LONG_FACTOR = 1500
"""From so many products of limbs for each term of the longer factor, FLINT is faster."""
_CHILD_WORDS = 16  # the most that a vertex adds to a branch's children, but for its factor


class Search:
    """It keeps its cache from one cube to the next."""

    def __init__(
        self, network: Network, degree_weight: float, memory: int, is_recorded: bool = False
    ) -> None:
        self.network, self.degree_weight = network, degree_weight
        self.kernel = kernel("methods.search.branching.caching.kernels.entry:search")
        self.call = call = np.zeros(at.CALL_WORDS, np.int64)
        call[at.BLOCKS_AT], call[at.BLOCK_BITS] = network.blocks_at, network.blocks.bit_length()
        call[at.VERTICES], call[at.IS_RECORDED] = network.vertices, is_recorded
        call[at.BIAS], call[at.GUARDS] = network.carried.bias, network.carried.guards
        call[at.DEGREE_WEIGHT] = degree_weight * SCORE_UNIT
        call[at.LONG_FACTOR] = LONG_FACTOR if network.carried.rows else _NO_LIMIT
        call[at.KEEPS_LEAST] = keeps_least(network.aim, network.carried.rows)
        call[at.LEAST_COUNTED] = KEPT_SCORE * (network.aim.kind == "projection")
        # Narrowing every variable once puts at most so many words on the trail. A branch does that
        # for its assumptions and for the last step of each range, and may creep as far again.
        call[at.CREEP] = once = 6 * network.vertices + 4 * network.ranged.system.nonzeros
        self._reserves = {
            at.TRAIL_LIMIT: 4 * once,
            at.STACK_LIMIT: 3 * at.FRAME_WORDS
            + _CHILD_WORDS * network.vertices
            + network.factor_words,
            at.CIRCUIT_LIMIT: at.BRANCH_WORDS + 4 * network.vertices,
            at.VALUES_LIMIT: 0,
        }
        self._pending = np.empty(2 * once + 2 * network.vertices + 4, np.int64)
        self.arrays = {limit: np.empty(0, np.int64) for limit in self._reserves}
        whole = network.whole
        self._whole = [0, 0, len(whole) // 2, 0, 0, *whole]
        call[at.ROOT] = len(self._whole)
        for limit in self._reserves:
            self._make_room(limit, _FIRST_WORDS + len(self._whole))
        self.cache = Cache(call, memory // 2 if is_recorded else memory)
        self._most_circuit = max(_FIRST_WORDS, _CIRCUIT_SHARE * memory / 8)
        self.begin({})

    def begin(self, cube: Cube) -> None:
        call, root, vertex_of = self.call, len(self._whole), self.network.vertex_of
        self._graph, stack = self.network.graph.copy(), self.arrays[at.STACK_LIMIT]
        stack[:root], stack[root : root + at.FRAME_WORDS] = self._whole, 0
        stack[root + at.BEGAN], stack[root + at.IS_LEADING] = call[at.WORK], 1
        self._assumptions = np.array([(vertex_of[c], *ends) for c, ends in cube.items()], np.int64)
        call[at.ASSUMPTIONS], call[at.TRAIL] = len(cube), 0
        call[at.STEP], call[at.FRAME] = at.BRANCH, root

    @property
    def work(self) -> int:
        return int(self.call[at.WORK])

    @property
    def circuit_words(self) -> int:
        return int(self.call[at.CIRCUIT])

    @property
    def is_too_large(self) -> bool:
        """Whether its circuit has outgrown the memory."""
        return self.circuit_words > self._most_circuit

    def run(self, work: float = _NO_LIMIT) -> bool:
        """Go on for so much more work, or until the pacer's alarm. Whether the cube is done."""
        call, pacer = self.call, pacing.current()
        alarm = np.frombuffer(pacer.alarm(), np.int64)
        call[at.WORK_LIMIT] = min(self.work + int(min(work, _NO_LIMIT)), _NO_LIMIT)
        while (outcome := self._call_kernel(self._assumptions, alarm)) not in (at.DONE, at.PAUSED):
            if outcome == at.CACHE_FULL:
                self._call_kernel(self.cache.make_room(), alarm)
                continue
            if outcome == at.LONG_PRODUCT:
                self._multiply()
                continue
            if self.is_too_large:
                call[at.WORK_LIMIT] = 0
            if call[at.IS_RECORDED]:  # a node is no longer than the values below it
                node = at.NODE_WORDS + int(call[at.VALUES_NEEDED])
                self._make_room(at.CIRCUIT_LIMIT, self.circuit_words + node)
            self._make_room(at.TRAIL_LIMIT, int(call[at.TRAIL]))
            self._make_room(at.STACK_LIMIT, int(call[at.FRAME]))
            self._make_room(at.VALUES_LIMIT, int(call[at.VALUES_NEEDED]))
        alarm[0] = 0
        pacer.check()
        return outcome == at.DONE

    def _multiply(self) -> None:
        """Take over a product of two long polynomials from the kernel, if FLINT can do better."""
        start = int(self.arrays[at.STACK_LIMIT][self.call[at.FRAME] + at.PRODUCT])
        first = terms_at(self.arrays[at.VALUES_LIMIT], start)
        second = terms_at(self.arrays[at.VALUES_LIMIT], start + at.VALUE_WORDS + first.size)
        if (terms := long_product(first, second, self.network.carried)) is None:
            return
        words = np.concatenate([[len(terms), terms.shape[1] - 1], terms.ravel()])
        self._make_room(at.VALUES_LIMIT, start + len(words) + at.NUMBER_WORDS)
        self.arrays[at.VALUES_LIMIT][start : start + len(words)] = words
        self.call[at.WORK] += _FLINT_WORK * (first.size + second.size + terms.size)
        self.call[at.STEP] = at.CHILD

    def _make_room(self, limit: int, words: int) -> None:
        """Raise one of the call's limits to at least so many words."""
        if words > self.call[limit]:
            old, self.call[limit] = self.arrays[limit], 2 * words
            self.arrays[limit] = np.empty(2 * words + self._reserves[limit], np.int64)
            self.arrays[limit][: len(old)] = old

    def _call_kernel(self, extra: np.ndarray, alarm: np.ndarray) -> int:
        trail, stack, circuit, values = self.arrays.values()
        state = self.call, self._graph, trail, self._pending, stack, values
        return int(self.kernel(*state, self.cache.log, self.cache.index, circuit, extra, alarm))

    @property
    def polynomial(self) -> Polynomial:
        """The cube's, once it is done."""
        return polynomial_at(self.words(at.VALUES_LIMIT), 0)

    @property
    def tally(self) -> Counter[int]:
        """The cube's count for each excess of the aim's form over its least; with no form, for
        0."""
        carried, tally = self.network.carried, Counter[int]()
        for exponent, ways in self.polynomial.items():
            if carried.allows(exponent):
                tally[carried.last_field(exponent) if self.network.aim.is_tallied else 0] += ways
        return tally

    @property
    def count(self) -> int:
        return self.tally.total()

    def words(self, limit: int) -> memoryview:
        return self.arrays[limit].data

    def frames(self) -> list[memoryview]:
        """The components that are being counted, from the root down."""
        stack, places = self.words(at.STACK_LIMIT), [int(self.call[at.FRAME])]
        while places[-1] != len(self._whole):
            places.append(stack[places[-1] + at.PARENT])
        return [stack[place : place + at.FRAME_WORDS] for place in reversed(places)]

    @property
    def share(self) -> float:
        """About how much of the cube is done, if each half took as long as the other."""
        return sum(frame[at.HALF] / 2**depth for depth, frame in enumerate(self.frames()[:50]))

    def first_split(self, cube: Cube) -> tuple[int, Split] | None:
        """Begin the cube. Returns the size of its largest component, and how that will be split."""
        self.begin(cube)
        self.run(0)
        (root,), stack, found = self.frames(), self.words(at.STACK_LIMIT), []
        place = root[at.NEXT]
        while place < root[at.LAST]:
            if (chosen := stack[place + at.CHOSEN]) != at.FACTOR and self._is_counted(chosen):
                found.append((stack[place + at.SIZE], chosen))
            place += stack[place + at.LENGTH]
        if not found:
            return None
        size, variable = max(found)
        lower, upper = self._graph[variable * at.VERTEX_WORDS :][: at.UPPER + 1].tolist()
        bit = (lower ^ upper).bit_length() - 1
        return size, (self.network.columns[variable], upper >> bit << bit)

    def _is_counted(self, variable: int) -> bool:
        return self._graph[variable * at.VERTEX_WORDS + at.POSITION] >= self.call[at.LEAST_COUNTED]

    def snapshot(self) -> Iterator[memoryview]:
        """Where it is in the cube, for `restore`."""
        arrays = [self.arrays[limit] for limit in _PATH_LIMITS]
        head = np.array([*self.call[_PLACE], *self.call[_PATH_LIMITS]])
        return (each.data for each in (head, self._graph, *arrays))

    def restore(self, file: BinaryIO) -> None:
        """After `begin`, with the snapshot's cube, network and rule."""
        head = np.frombuffer(file.read(8 * (len(_PLACE) + len(_PATH_LIMITS))), np.int64)
        self.call[_PLACE], self.call[_PATH_LIMITS] = head[: len(_PLACE)], head[len(_PLACE) :]
        for limit in _PATH_LIMITS:
            self.arrays[limit] = np.empty(self.call[limit] + self._reserves[limit], np.int64)
        for array in (self._graph, *map(self.arrays.__getitem__, _PATH_LIMITS)):
            if file.readinto(array.data) != array.nbytes:  # type: ignore[attr-defined]
                raise OSError("the snapshot has been cut short")
