"""The traces of sums.py, on the compiled kernels.

    trace_q(term(j)) = Σ term(h·j)(ω)    over the h of order q in Z/NZ

is an integer of absolute value at most φ(q) · part.bound. It is found modulo enough primes for
that bound, so counts of any size are exact.
"""

from collections.abc import Iterator
from functools import cache
from math import gcd

import numpy as np

from latdist.geometry.primes import DOT_PRIME_BITS, descending_primes, enough_primes
from latdist.merge import bounded_remainder
from latdist.methods.fourier.machine.engines import PREFIX_BATCH
from latdist.methods.fourier.machine.glynn_runner import GlynnRunner
from latdist.methods.fourier.machine.runner import NO_COORDINATES, Workspace
from latdist.methods.fourier.machine.terms import Terms, point_batches
from latdist.methods.fourier.ring.part import RingPart
from latdist.partition import Chunk, Grid, Patch, rectangles
from latdist.support.divisors import divisors


class CompiledTraces:
    def __init__(self, part: RingPart) -> None:
        self._part = part
        self._terms = Terms(part.system, part.kept, [part.modulus] * part.coordinates)
        self._signs = GlynnRunner(self._terms) if part.engine == "signs" else None
        self._at_one = cache(lambda: self._trace(0, Chunk(0, 1), [0]))

    def __call__(self, segment: int, chunk: Chunk) -> dict[int, int]:
        modulus = self._part.modulus
        if self._terms.vanish:
            return {1: 0}
        traces = {1: self._at_one() * (chunk.stop - chunk.start)}  # at s = 1 all terms are equal
        for order in divisors(modulus)[1:]:
            multiples = [g * (modulus // order) for g in range(order) if gcd(g, order) == 1]
            if segment == 0:
                traces[order] = self._at_one() * len(multiples)
            else:
                traces[order] = self._trace(segment, chunk, multiples)
        return traces

    def _trace(self, segment: int, chunk: Chunk, multiples: list[int]) -> int:
        part = self._part
        bound = part.bound * len(multiples) * (chunk.stop - chunk.start)
        primes = enough_primes(descending_primes(part.modulus, DOT_PRIME_BITS), bound)
        if self._signs:
            # At N = 2 every point represents itself, and its index is its binary expansion.
            first = part.orbits.segments.starts[segment]
            totals = self._signs.residues(Chunk(first + chunk.start, first + chunk.stop), primes)
            return bounded_remainder(totals, primes, bound)

        totals, workspace = [0] * len(primes), Workspace()
        for patch, prefix_range in self._patches(part.orbits.grid(segment), chunk):
            machine = self._terms.machine(patch, part.engine)
            # All the multiples have one order, so each maps the set of all suffixes to the same
            # multiset, and the first can stand for the others.
            every_suffix = Chunk(0, patch.suffixes.size)
            for suffixes in point_batches(patch.suffixes, every_suffix, machine.suffix_batch):
                suffixes = suffixes * multiples[0] % part.modulus
                for prefixes in self._images(patch.prefixes, prefix_range, multiples):
                    for index, prime in enumerate(primes):
                        totals[index] += machine.total(
                            workspace.cells(machine), prefixes, suffixes, prime
                        )
        return bounded_remainder(totals, primes, bound)

    def _patches(self, grid: Grid, chunk: Chunk) -> Iterator[tuple[Patch, Chunk]]:
        """The chunk as ranges of prefixes with all their suffixes. Where it has only some of a
        prefix's suffixes, each whole point serves as a prefix."""
        whole, cut = Patch(grid, Grid(())), grid.length - self._part.suffix
        shared = Patch(Grid(grid.runs[:cut]), Grid(grid.runs[cut:]))
        width = shared.suffixes.size
        if width != self._part.modulus:
            yield whole, chunk
            return
        for prefixes, suffixes in rectangles(chunk, width):
            if suffixes == (0, width):
                yield shared, prefixes
            else:
                yield (
                    whole,
                    Chunk(
                        prefixes.start * width + suffixes.start,
                        prefixes.start * width + suffixes.stop,
                    ),
                )

    def _images(self, grid: Grid, chunk: Chunk, multiples: list[int]) -> Iterator[np.ndarray]:
        if not grid.length:
            yield NO_COORDINATES
            return
        for points in point_batches(grid, chunk, max(1, PREFIX_BATCH // len(multiples))):
            for first in range(0, len(multiples), PREFIX_BATCH):
                factors = np.array(multiples[first : first + PREFIX_BATCH], np.int64)
                images = factors[:, None, None] * points % self._part.modulus  # both below 2^31
                yield images.reshape(-1, grid.length)
