"""Drive the kernel, and take over in integers of any size wherever it gives up."""

import random
from collections import Counter

import numpy as np

from latdist.geometry.dictionary import Basis, Dictionary
from latdist.jit.loader import Kernel, kernel
from latdist.methods.cones.cone import ExactCone
from latdist.methods.cones.kernels import layout as at
from latdist.methods.cones.memory import KernelSetting, Memory
from latdist.methods.cones.part import Cone
from latdist.plans import PartSum
from latdist.support import pacing

_LONGEST_PATH = 1 << 14  # pivots from the root, that the kernel can report


class Walker:
    """The current basis is in the kernel's tableau, or in a `Dictionary` if it does not fit.

    A probe follows one random child of each cone and tallies the work, in place of summing.
    This class counts, and its subclasses serve the other goals.
    """

    def __init__(self, setting: KernelSetting, is_probe: bool = False) -> None:
        self._setting, self._rows, self.goal = setting, setting.rows, setting.goal
        self._kernel, self._pacer = self._load_kernel(), pacing.current()
        self._alarm = np.frombuffer(self._pacer.alarm(), np.int64)
        self._memory = Memory(setting)
        self._words, self._out = self._memory.words, np.zeros(_LONGEST_PATH, np.int64)
        self._words[at.IS_PROBE] = self._is_probe = is_probe
        self._exact: Dictionary | None = None
        self._exact_total = [0] * len(setting.primes)
        self._periods: Counter[int] = Counter()
        self._random = random.Random(0)
        self.tally = self._memory.region(at.TALLY)
        self.exact_steps = self.exact_cones = 0.0
        """Work left to Python, in pivots and in cones. A cone with long numbers counts for more."""
        self.steps_taken = self.cones_taken = 0.0
        """The same as really done, without a probe's scaling. `forget` does not reset these."""

    def _load_kernel(self) -> Kernel:
        return kernel("methods.cones.kernels.entry:cones")

    @property
    def basis(self) -> Basis:
        return tuple(self._exact.basis if self._exact else self._memory.region(at.BASIS).tolist())

    @property
    def periods(self) -> Counter[int]:
        """How many apexes have had each denominator, unless the goal is a count."""
        counts = self._memory.region(at.PERIODS)
        return self._periods + Counter({q: int(counts[q]) for q in counts.nonzero()[0].tolist()})

    def total(self) -> PartSum:
        return tuple(map(int.__add__, self._memory.total(), self._exact_total))

    def forget(self) -> None:
        """Reset the tally of work."""
        self.tally[:] = self.exact_steps = self.exact_cones = 0

    def move_to(self, place: Dictionary) -> None:
        self._exact = None if self._memory.load_basis(place) else place

    def _run(self, command: int) -> int:
        arrays = (self._words, self._memory.reals, self._memory.tableau, self._out, self._alarm)
        while (outcome := int(self._kernel(command, *arrays))) == at.PAUSED:
            self._alarm[0] = 0
            self._pacer.check()
        return outcome

    def _dictionary(self, steps: float = 1) -> Dictionary:
        self._pacer.check()
        self.steps_taken += steps
        return Dictionary(self._rows, self.basis, is_open=self.goal == at.SIMPLICES)

    def walk(self, stop: Basis = (), budget: int = -1) -> int:
        """Add the cones from this basis on. The outcome is AT_STOP, EXHAUSTED, or DONE once
        `budget` bases have been visited."""
        words = self._words
        self._memory.region(at.STOP)[:] = 0
        self._memory.region(at.STOP)[list(stop)] = 1
        words[[at.CURSOR, at.IS_NEW, at.BUDGET]] = 0, 1, budget
        while True:
            outcome = self._visit(stop) if self._exact else self._run(at.WALK)
            if outcome == at.CONE_FAILED:
                self.add(Cone(1, tuple(self._rows[k] for k in self.basis)))
            elif outcome != at.OVERFLOW:
                return outcome
            elif (place := self._dictionary()).step(int(words[at.CURSOR])):
                self.exact_steps += 1
                self.move_to(place)
                words[[at.CURSOR, at.IS_NEW]] = 0, 1
            else:
                return at.EXHAUSTED

    def _visit(self, stop: Basis) -> int:
        """What the kernel would say at a basis that it cannot hold."""
        words = self._words
        if not words[at.IS_NEW]:
            return at.OVERFLOW if words[at.BUDGET] else at.DONE
        if set(self.basis) == set(stop):
            return at.AT_STOP
        words[[at.IS_NEW, at.BUDGET]] = 0, words[at.BUDGET] - 1
        self.tally[at.BASES] += 1
        return at.CONE_FAILED

    def add(self, cone: Cone) -> None:
        self._split(cone)

    def _split(self, cone: Cone, share: float = 1.0) -> None:
        """Split in Python, until the kernel takes the children or they have index 1."""
        waiting = [cone]
        while waiting:
            self._pacer.check()
            exact = ExactCone(waiting.pop())
            self._charge(exact, share)
            self.tally[at.SHARE] = share
            if self._kernel_takes(exact):
                continue
            if exact.index > 1 and self._is_probe:
                children = exact.children()
                waiting, share = [self._random.choice(children)], min(share * len(children), 1e200)
            elif exact.index > 1:
                waiting += exact.children()
            else:
                self._add_unimodular(exact)

    def _charge(self, cone: ExactCone, share: float = 1.0) -> None:
        self.cones_taken += (size := 1 + cone.index.bit_length() / 64)
        self.exact_cones += share * size

    def _kernel_takes(self, cone: ExactCone) -> bool:
        return self._memory.load_cone(cone) and self._run(at.SPLIT) == at.DONE

    def _add_unimodular(self, cone: ExactCone) -> None:
        for place, prime in enumerate(self._setting.primes):
            self._exact_total[place] += cone.term(self._setting.direction, prime)[0]

    def wander(self, samples: int) -> list[int]:
        """Walk along random edges, and return the hashes of 1 to `samples` bases that lie far
        apart. All bases have d edges, so the stationary distribution is uniform."""
        keys = []
        if not self._exact:
            self._words[at.BUDGET] = samples = min(samples, len(self._out))
            outcome = self._run(at.WANDER)
            keys = self._out[self._words[at.BUDGET] : samples].tolist()
            if outcome == at.DONE:
                return keys
        place = self._dictionary(steps=len(self._setting.direction))
        for _ in range(2 * place.dimension + 4 + self._random.randrange(2)):
            place.follow(self._random.randrange(place.dimension))
        self.move_to(place)
        return [*keys, int(np.bitwise_xor.reduce(self._memory.region(at.KEYS)[place.basis]))]

    def path(self) -> tuple[int, ...]:
        """The way from the root to this basis."""
        basis, self._words[at.BUDGET] = self.basis, len(self._out)
        if not self._exact and self._run(at.CLIMB) == at.DONE:
            return tuple(self._out[self._out[0] : 0 : -1].tolist())
        self.steps_taken += len(basis)
        self.move_to(Dictionary(self._rows, basis))
        return Dictionary(self._rows, basis).climb()
