"""The count modulo one prime for each index."""

from latdist.methods.fourier.halving.part import HalvingPart
from latdist.methods.fourier.halving.program import halving_program
from latdist.methods.fourier.machine.runner import NO_COORDINATES, Machine, Workspace
from latdist.partition import Chunk


class Sum:
    def __init__(self, part: HalvingPart) -> None:
        self._primes = part.primes
        self._machine = Machine(halving_program(part.system), "table")

    def __call__(self, chunk: Chunk) -> tuple[int, ...]:
        cells, residues = Workspace().cells(self._machine), [0] * len(self._primes)
        for index in range(*chunk):
            prime = self._primes[index]
            residues[index] = self._machine.total(cells, NO_COORDINATES, NO_COORDINATES, prime)
        return tuple(residues)
