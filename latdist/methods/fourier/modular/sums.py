"""A chunk's sum of terms, modulo each prime.

A sorted point of k interchangeable rows stands for k! / ∏ m! points. In a shifted class, adding 1
to every coordinate of its group changes no term but moves the class's sum by k, which is a unit
mod N; so the points with sum 0 stand for N times as many.
"""

from math import factorial, prod

from latdist.methods.fourier.machine.engines import PREFIX_BATCH
from latdist.methods.fourier.machine.glynn_runner import GlynnRunner
from latdist.methods.fourier.machine.runner import Workspace
from latdist.methods.fourier.machine.terms import Terms, point_batches
from latdist.methods.fourier.modular.part import ModularPart
from latdist.partition import Chunk, Segments


class Sum:
    def __init__(self, part: ModularPart) -> None:
        self._part = part
        moduli = [modulus for length, modulus, _ in part.classes for _ in range(length)]
        self._terms = Terms(part.system, part.kept, moduli)
        self._signs = GlynnRunner(self._terms) if part.engine == "signs" else None
        self._numerator = prod(
            factorial(length) * (modulus if shifted else 1)
            for length, modulus, shifted in part.classes
        )
        self._denominator = prod(moduli)

    def __call__(self, chunk: Chunk) -> tuple[int, ...]:
        """One residue for each prime."""
        part, workspace = self._part, Workspace()
        totals = [0] * len(part.primes)
        if self._terms.vanish:
            return tuple(totals)
        if self._signs:
            totals = self._signs.residues(chunk, part.primes)
        elif part.engine == "table":
            for index, points in Segments([part.point_count] * len(totals)).overlap(chunk):
                (totals[index],) = self._residues(points, part.primes[index : index + 1], workspace)
        else:
            totals = self._residues(chunk, part.primes, workspace)
        return tuple(
            total and total * self._numerator * pow(self._denominator, -1, prime) % prime
            for total, prime in zip(totals, part.primes)
        )

    def _residues(self, chunk: Chunk, primes: tuple[int, ...], workspace: Workspace) -> list[int]:
        totals = [0] * len(primes)
        for patch, prefix_range, suffix_range in self._part.points.tiles(chunk):
            machine = self._terms.machine(patch, self._part.engine)
            for suffixes in point_batches(patch.suffixes, suffix_range, machine.suffix_batch):
                for prefixes in point_batches(patch.prefixes, prefix_range, PREFIX_BATCH):
                    for index, prime in enumerate(primes):
                        totals[index] += machine.total(
                            workspace.cells(machine), prefixes, suffixes, prime
                        )
        return totals
