"""Running programs on the compiled machine, over batches of points in constant memory."""

import hashlib
from collections.abc import Iterator
from functools import cached_property

import numpy as np

from latdist.errors import InputError
from latdist.geometry.primes import DOT_PRIME_BITS, PRIME_BITS
from latdist.jit.loader import aligned_zeros, kernel
from latdist.methods.fourier.kernels.opcodes import ADD_TIMES, AXIS_WORDS, HEADER_WORDS, LANES
from latdist.methods.fourier.machine.engines import SUFFIX_NUMBERS, Engine
from latdist.methods.fourier.machine.term_program import Program
from latdist.support import pacing

_MAX_AXES = 64  # enough for any table, as each axis of a box at least doubles its cells
_KERNELS = {
    "lanes": "methods.fourier.kernels.machine:in_lanes",
    "table": "methods.fourier.kernels.machine:one_by_one",
}
_START = (0, -1, 0, 0)  # the kernel's `place` before it has done anything
NO_COORDINATES = np.zeros((1, 0), np.int64)


class Machine:
    """A loaded program. It holds no table, so threads may share it."""

    def __init__(self, program: Program, engine: Engine) -> None:
        self.lanes = LANES if engine == "lanes" else 1
        self.cell_count = program.cells * self.lanes
        self.suffix_batch = max(LANES, SUFFIX_NUMBERS // program.suffix_size // LANES * LANES)
        self._program, self._kernel = program, kernel(_KERNELS[engine])
        self._code = np.array(program.prefix.words + program.pair.words, np.int64)
        self._suffix_code = np.array(program.suffix.words, np.int64)
        self._constants: dict[int, np.ndarray] = {}

    def total(
        self, cells: np.ndarray, prefixes: np.ndarray, suffixes: np.ndarray, prime: int
    ) -> int:
        """The sum of the terms of all these prefixes with all these suffixes, mod the prime."""
        assert len(cells) >= self.cell_count
        program, pacer = self._program, pacing.current()
        if prime.bit_length() > (DOT_PRIME_BITS if program.pair.has_dot else PRIME_BITS):
            raise InputError("the plan is not valid: a prime is too large for its program")
        pacer.check()
        if prime not in self._constants:
            self._constants[prime] = np.fromiter(program.constants.residues(prime), np.float64)
        journal, call = pacer.journal, ""
        if journal and (call := self._call(prefixes, suffixes, prime)) in journal.results:
            return journal.results[call]
        counters, alarm = np.zeros(_MAX_AXES, np.int64), np.frombuffer(pacer.alarm(), np.int64)
        numbers = np.empty((len(suffixes) + self.lanes) * program.suffix_size)

        def pauses(
            code: np.ndarray,
            pair_words: int,
            points: np.ndarray,
            suffix_count: int,
            place: np.ndarray,
        ) -> Iterator[None]:
            """Run the code, yielding at each alarm. The sum ends up in `place[-1]`."""
            padded = np.zeros((len(points) + self.lanes, points.shape[1]), np.int64)
            padded[: len(points)] = points
            while (
                result := self._kernel(
                    *(code, len(code) - pair_words, pair_words, cells, counters),
                    *(padded, len(points), points.shape[1], self._constants[prime]),
                    *(numbers, suffix_count, program.suffix_size, prime, alarm, place),
                )
            ) < 0:
                alarm[0] = 0
                pacer.check()
                yield
            place[-1] = result

        list(pauses(self._suffix_code, 0, suffixes, 0, np.array(_START)))
        place, memory = np.array(_START), cells[: self.cell_count].data.cast("B")
        if journal and journal.has_begun(call):
            saved = journal.restore(memory)
            if self._can_resume(saved, len(prefixes), len(suffixes), prime):
                place[:] = saved
            else:
                cells[: self.cell_count] = 0
        for _ in pauses(self._code, len(program.pair.words), prefixes, len(suffixes), place):
            if (journal := pacer.journal) and journal.is_due(len(memory)):
                call = call or self._call(prefixes, suffixes, prime)
                journal.save(call, place.tolist(), lambda: [memory])
        if journal and call:
            journal.finish(call, int(place[-1]))
        return int(place[-1])

    @cached_property
    def _digest(self) -> bytes:
        program = self._program
        sizes = (self.lanes, program.cells, program.suffix_size, len(program.pair.words))
        identity = repr((self._kernel.fingerprint, sizes, len(self._code))).encode()
        return hashlib.sha256(
            identity + self._code.tobytes() + self._suffix_code.tobytes()
        ).digest()

    def _call(self, prefixes: np.ndarray, suffixes: np.ndarray, prime: int) -> str:
        """The journal's key for a call of `total`: a digest of all that decides its result."""
        digest = hashlib.sha256(
            self._digest + repr((prefixes.shape, suffixes.shape, prime)).encode()
        )
        for numbers in (self._constants[prime], prefixes, suffixes):
            digest.update(numbers.tobytes())
        return digest.hexdigest()[:32]

    def _can_resume(self, place: object, prefixes: int, suffixes: int, prime: int) -> bool:
        """The kernel checks no address, so a saved place must be in range and at an instruction."""
        if not (isinstance(place, list) and list(map(type, place)) == [int] * len(_START)):
            return False
        first, suffix, position, result = place
        words = (self._program.prefix if suffix < 0 else self._program.pair).words
        start = 0
        while start < min(position, len(words)):
            start += HEADER_WORDS + (words[start] <= ADD_TIMES) * words[start + 4] * AXIS_WORDS
        is_inside = first in range(0, prefixes, self.lanes) and -1 <= suffix < suffixes
        return is_inside and start == position and 0 <= result < prime


class Workspace:
    """One task's table memory. It is taken when first needed and freed with the task."""

    def __init__(self) -> None:
        self._cells = np.zeros(0)

    def cells(self, machine: Machine) -> np.ndarray:
        if len(self._cells) < machine.cell_count:
            self._cells = np.zeros(0)  # free the old table before taking the new
            self._cells = aligned_zeros(machine.cell_count)
        return self._cells
