"""The count modulo one prime for each index; see programs/halving.py for the identity."""

from latdist.methods.runner import NO_COORDINATES, Machine, Workspace
from latdist.partition import Chunk
from latdist.plans import HalvingPart
from latdist.programs.halving import halving_program


class HalvingSum:
    def __init__(self, part: HalvingPart) -> None:
        self._primes = part.primes
        self._machine = Machine(halving_program(part.system), "table")

    def __call__(self, chunk: Chunk) -> tuple[int, ...]:
        cells, residues = Workspace().cells(self._machine), [0] * len(self._primes)
        for index in range(*chunk):
            prime = self._primes[index]
            residues[index] = self._machine.total(cells, NO_COORDINATES, NO_COORDINATES, prime)
        return tuple(residues)
