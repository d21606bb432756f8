"""The modular method's part of a plan. Job folders store its fields, so they can never change."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from math import gcd, lcm, prod

from latdist.methods.fourier.invariants import table_invariants
from latdist.methods.fourier.kernels.opcodes import LANES
from latdist.methods.fourier.machine.engines import IN_WORDS, Engine
from latdist.methods.parts import ResiduePart, SystemPart, prime_invariants
from latdist.partition import Profile, RowClass, SortedPoints
from latdist.plans import Invariants
from latdist.support.wording import counted


@dataclass(frozen=True, kw_only=True)
class ModularPart(SystemPart, ResiduePart):
    """An index is a point of `points`; under the table engine, every point for the first prime,
    then every point for the second, and so on. The system's rows are: kept, then summed."""

    method = "modular"

    kept: int
    """How many rows are kept."""
    classes: tuple[RowClass, ...]
    split: int
    arc: int
    """With `split`, where a point divides into prefix and suffix; see SortedPoints."""
    engine: Engine

    @cached_property
    def points(self) -> SortedPoints:
        return SortedPoints(self.classes, self.split, self.arc)

    @cached_property
    def point_count(self) -> int:
        return prod(each.size for each in self.classes)

    @property
    def size(self) -> int:
        return self.point_count * (len(self.primes) if self.engine == "table" else 1)

    @cached_property
    def profile(self) -> Profile:
        """A patch with few prefixes leaves lanes empty, and can be far slower for each point."""
        if self.engine != "lanes" or not self.arc:
            return Profile([self.size], [1.0])
        from latdist.methods.fourier.modular.layouts import patch_seconds

        patches = self.points.patches
        sizes = [prefixes.size * suffixes.size for prefixes, suffixes in patches]
        return Profile(sizes, patch_seconds(self.system, self.kept, patches, len(self.primes)))

    def round_up(self, index: int) -> int:
        return index if self.engine == "table" else self.points.round_up(index, LANES)

    def invariants(self) -> Invariants:
        yield from super().invariants()
        classes, lengths = self.classes, [each.length for each in self.classes]
        yield (
            all(0 < length <= len(self.system.y) for length in lengths),
            "a class is empty or too long",
        )
        moduli = [modulus for length, modulus, _ in classes for _ in range(length)]
        yield (
            self.engine != "reference" and (self.engine != "signs" or set(lengths) == {1}),
            "the engine does not fit",
        )
        yield from table_invariants(self.system, self.kept, moduli, self.engine)
        yield (
            all(gcd(n, modulus) == 1 for n, modulus, shifted in classes if shifted),
            "a class cannot be shifted",
        )
        yield 0 <= self.split <= len(classes) - bool(self.arc), "the split is out of range"
        yield not self.arc or 0 < self.arc < classes[self.split].modulus, "the arc is out of range"
        yield from prime_invariants(self.primes, self.bound, lcm(*moduli), max([2, *lengths]))

    def explain(self) -> Iterator[str]:
        yield from self._steps()
        yield from super().explain()

    def _steps(self) -> Iterator[str]:
        if not self.classes:
            yield (
                f"keep every row in a table and multiply in {self.variables}: "
                "the classical dynamic programme"
            )
            return
        summed = sum(each.length for each in self.classes)
        moduli = sorted({each.modulus for each in self.classes})
        sizes = (
            f"modulus {moduli[0]}" if len(moduli) == 1 else f"moduli {moduli[0]} to {moduli[-1]}"
        )
        yield (
            f"keep {counted(self.kept, 'row')} in a table, and sum over {counted(summed, 'other')} "
            f"with {sizes}"
        )
        if alike := [str(each.length) for each in self.classes if each.length > 1]:
            yield f"interchangeable rows ({', '.join(alike)}): visit only sorted points"
        if any(each.shifted for each in self.classes):
            yield "the shift leaves only the points whose coordinates add up to 0"
        yield IN_WORDS[self.engine]
        if self.split < len(self.classes) and self.engine == "lanes":
            yield "points that share a prefix share its table"
