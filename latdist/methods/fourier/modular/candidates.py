"""Candidates for the modular method: any choice of rows to keep in a table, from none to all."""

from collections.abc import Iterator, Sequence
from functools import partial
from math import inf, lcm

from latdist.geometry.primes import DOT_PRIME_BITS, PRIME_BITS, prime_count
from latdist.limits import MAX_SECONDS
from latdist.methods.fourier.arrangement import Arrangement, Layout, arrange, glynn_layout
from latdist.methods.fourier.bounds import count_bound
from latdist.methods.fourier.kernels.opcodes import LANES
from latdist.methods.fourier.machine import costs
from latdist.methods.fourier.modular import moduli
from latdist.methods.fourier.modular.layouts import layouts
from latdist.methods.fourier.modular.moduli import SummedClass
from latdist.methods.fourier.modular.part import ModularPart
from latdist.methods.fourier.row_groups import Group, Split, split_rows
from latdist.methods.fourier.stable_sets import RowSet, stable_sets
from latdist.methods.fourier.term_bound import term_bound
from latdist.planner import rates
from latdist.planner.choice import Candidate, Choice, Later, Turn
from latdist.planner.effort import estimate_effort
from latdist.plans import saturated
from latdist.problems.systems.dependencies import independent_rows
from latdist.problems.systems.nonnegative import with_missing_margin
from latdist.problems.systems.presolve import Form
from latdist.problems.systems.symmetry import Symmetry
from latdist.problems.systems.system import System

_MAX_SUMMED_ROWS = 1000
_MAX_MODULUS = 1 << 22  # its roots are tabulated, and the machine needs N < 2^31
_FIRST_STABLE_SETS = 4


def propose(form: Form, choice: Choice) -> Later:
    as_given = choice.preferences.stable_set is not None
    planner = ModularPlanner(form.system if as_given else with_missing_margin(form.system), choice)
    planner.propose_likeliest()
    return Later(Turn.SEARCH, planner.propose_more)


class ModularPlanner:
    def __init__(self, system: System, choice: Choice) -> None:
        self._system, self._preferences, self._choice = system, choice.preferences, choice
        self._account = choice.account()
        self._symmetry = Symmetry(system)
        self._bound = count_bound(system)
        self._primes = prime_count(self._bound)
        # The limit on L, the lcm of the moduli. It leaves over 1024 numbers k·L + 1 below 2^47 for
        # each prime that is needed, and about one in 33 of those is prime, or more for a smooth L.
        self._max_order = (1 << DOT_PRIME_BITS) // (1024 * (self._primes + 4))
        self._effort = 2 * estimate_effort(system)
        self._tried: dict[RowSet, float] = {}  # the least seconds for each set of kept rows
        self._later = stable_sets(system)

    def propose_likeliest(self) -> None:
        if self._preferences.stable_set is not None:
            self._try(self._preferences.stable_set)
            return
        self._try(next(self._later))
        if self._effort < self._choice.seconds / 4:
            self._try(self._all_rows())
        for _, rows in zip(range(_FIRST_STABLE_SETS), self._later):
            if self._affords():
                self._try(rows)

    def propose_more(self) -> None:
        if self._preferences.stable_set is not None:
            return
        for rows in self._further_sets():
            if rows not in self._tried:
                if not self._affords():
                    return
                self._try(rows)

    def _affords(self) -> bool:
        return self._account.affords(self._effort, self._choice.seconds)

    def _all_rows(self) -> RowSet:
        system = self._system
        widest_first = sorted(
            range(len(system.y)), key=lambda row: (-system.y[row], -len(system.rows[row]))
        )
        return tuple(independent_rows(system, widest_first))

    def _further_sets(self) -> Iterator[RowSet]:
        system, every = self._system, self._all_rows()
        for rows in list(self._tried):
            if totalled := split_rows(system, rows).totalled:
                yield tuple(sorted((*rows, *totalled)))
        for _, rows in zip(range(_FIRST_STABLE_SETS), self._later):
            yield rows
        # Keep ever fewer rows. The longest go first, as they tend to stay open longest.
        busiest = sorted(every, key=lambda row: (-len(system.rows[row]), -system.y[row]))
        for count in (2, 3, 4, 6, 8, 12, 16):
            yield tuple(sorted(busiest[count:]))
        # Then local search: move one row in or out of the best set, for as long as that helps.
        centres = set()
        while (centre := min(self._tried, key=self._tried.__getitem__)) not in centres:
            centres.add(centre)
            for row in sorted(range(len(system.y)), key=lambda row: -system.y[row]):
                yield tuple(sorted(set(centre) ^ {row}))
        yield from self._later

    def _try(self, kept: RowSet) -> None:
        if kept in self._tried:
            return
        self._tried[kept] = inf
        system = self._system
        if len(system.y) - len(kept) > _MAX_SUMMED_ROWS:
            return
        split = split_rows(system, kept)
        singles = [(group, [[row] for row in group]) for group in split.groups]
        if self._preferences.modulus in (None, 2):
            classes = moduli.dropping_classes(singles, system.y)
            if classes and all(each.modulus == 2 for each in classes):
                self._estimate(kept, split, classes, signs=True)

        groups = [(group, self._classes_within(group)) for group in split.groups]
        if (modulus := self._preferences.modulus) is None:
            chosen = moduli.summed_classes(groups, system.y, self._max_order)
        else:
            chosen = moduli.with_modulus(moduli.dropping_classes(groups, system.y), modulus)
        if chosen is not None and all(each.modulus <= _MAX_MODULUS for each in chosen):
            self._estimate(kept, split, chosen, signs=False)

    def _classes_within(self, group: Group) -> list[list[int]]:
        by_weight: dict[int, list[int]] = {}
        for row, weight in group.items():
            by_weight.setdefault(weight, []).append(row)
        return [rows for equal in by_weight.values() for rows in self._symmetry.classes(equal)]

    def _estimate(
        self, kept: RowSet, split: Split, classes: Sequence[SummedClass], signs: bool
    ) -> None:
        least = saturated(moduli.point_count(classes)) * rates.LANE_CELL
        if least > min(self._choice.seconds, MAX_SECONDS):
            return
        # The last class makes the suffixes: it should have many points and meet few columns.
        degree = [len(row) for row in self._system.rows]
        classes = sorted(classes, key=lambda c: (c.points, -degree[c.rows[0]]))
        arrangement = arrange(
            split, [row for each in classes for row in each.rows], self._choice, self._account
        )
        if arrangement is None:
            return
        if signs:
            options = list(filter(None, [glynn_layout(arrangement, self._primes)]))
        else:
            options = list(layouts(arrangement, [each.row_class for each in classes], self._primes))
        for layout in options:
            seconds = layout.cost.seconds + costs.writing_seconds(arrangement.blocks)
            points = saturated(moduli.point_count(classes))
            pieces = points * self._primes if layout.engine == "table" else max(1, points / LANES)
            build = partial(self._build, arrangement, classes, layout)
            self._choice.consider(Candidate(seconds, layout.cost.memory, build, pieces))
            if layout.cost.memory <= self._choice.memory:
                self._tried[kept] = min(self._tried[kept], seconds)

    def _build(
        self, arrangement: Arrangement, classes: Sequence[SummedClass], layout: Layout
    ) -> ModularPart:
        bound = min(self._bound, term_bound(arrangement.blocks)) if classes else self._bound
        primes = self._preferences.primes(
            order=lcm(*(each.modulus for each in classes)),
            bits=DOT_PRIME_BITS if layout.dot else PRIME_BITS,
            bound=bound,
            above=max((len(each.rows) for each in classes), default=0),
        )
        seconds = (
            layout.cost.seconds / self._primes * (1 if layout.engine == "table" else len(primes))
        )
        return ModularPart(
            system=arrangement.system,
            kept=arrangement.kept,
            classes=tuple(each.row_class for each in classes),
            split=layout.split,
            arc=layout.arc,
            engine=layout.engine,
            primes=primes,
            bound=bound,
            unit_seconds=seconds / saturated(moduli.point_count(classes)),
            memory=layout.cost.memory,
        )
