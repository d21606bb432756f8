"""Candidates for the ring method: a stable set, one modulus, and the savings that keep Q[Z/NZ]."""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import count

from latdist.errors import InputError
from latdist.limits import MAX_RING_MODULUS
from latdist.machine import costs
from latdist.machine.blocks import Block
from latdist.machine.costs import Cost
from latdist.machine.engines import Engine
from latdist.methods.common.effort import KERNEL_LOAD, planning_effort
from latdist.methods.common.search import Candidate, Preferences, Search
from latdist.methods.common.sweeps import Sweep, arrange, signs_layout
from latdist.methods.common.term_bound import term_bound
from latdist.methods.ring.part import RingPart
from latdist.partition import UnitOrbits
from latdist.plans import saturated
from latdist.primes import is_prime, prime_count
from latdist.systems.presolve import Form
from latdist.systems.row_groups import split_rows
from latdist.systems.stable_sets import Rows, stable_sets
from latdist.systems.system import System

_MAX_COORDINATES = 1000
_REFERENCE_ADVANTAGE = 2  # in kernel loads: it also spares the import of NumPy


def offer(form: Form, preferences: Preferences, search: Search) -> None:
    system = form.system
    given = preferences.stable_set
    needed: list[int] = []
    for rows in stable_sets(system) if given is None else [given]:
        if needed and not search.affords(planning_effort(system)):
            break
        kept = set(rows)
        least = max((y for row, y in enumerate(system.y) if row not in kept), default=0) + 1
        needed.append(least)
        if max(least, preferences.modulus or 0) <= MAX_RING_MODULUS:
            primes = (n for n in count(least) if is_prime(n) and n not in preferences.avoid)
            if (modulus := preferences.modulus or next(primes)) >= least:
                _price(system, rows, modulus, search)
    if max(min(needed), preferences.modulus or 0) > MAX_RING_MODULUS:
        raise InputError(
            f"the ring method's modulus would pass its limit of {MAX_RING_MODULUS:,}; try "
            "method auto"
        )
    if preferences.modulus and preferences.modulus < min(needed):
        raise InputError(
            f"the modulus must exceed every summed row's y, so be at least {min(needed)}"
        )


def _price(system: System, stable: Rows, modulus: int, search: Search) -> None:
    split = split_rows(system, stable, unit_weights=True)
    by_degree = [sorted(group, key=lambda row: -len(system.rows[row])) for group in split.groups]
    fixed = [rows[0] for rows in by_degree]
    free = sorted(
        (row for rows in by_degree for row in rows[1:]), key=lambda row: -len(system.rows[row])
    )
    if len(free) > _MAX_COORDINATES or (sweep := arrange(split, free, search)) is None:
        return
    size = UnitOrbits(len(free), modulus).size
    bound = term_bound(sweep.blocks)

    def build(engine: Engine, twig: int, cost: Cost) -> RingPart:
        plain = engine == "reference"
        return RingPart(
            system=system.with_rows([*stable, *free, *fixed]) if plain else sweep.system,
            kept=len(stable) if plain else sweep.kept,
            coordinates=len(free),
            modulus=modulus,
            engine=engine,
            twig=twig,
            bound=bound,
            unit_seconds=cost.seconds / saturated(size),
            memory=cost.memory,
        )

    seconds = saturated(size) * reference_seconds(sweep.blocks, system, modulus)
    if seconds < _REFERENCE_ADVANTAGE * KERNEL_LOAD:
        plain_build = partial(build, "reference", 0, Cost(seconds, 0))
        search.offer(Candidate(seconds / _REFERENCE_ADVANTAGE, 0, plain_build), compiled=False)
    points = (size - 1) * (modulus - 1) + 1
    for engine, twig, cost in _engines(
        sweep, modulus, saturated(points), prime_count(bound * points)
    ):
        search.offer(Candidate(cost.seconds, cost.memory, partial(build, engine, twig, cost)))


def _engines(
    sweep: Sweep, modulus: int, points: float, primes: int
) -> Iterator[tuple[Engine, int, Cost]]:
    length = len(sweep.system.y) - sweep.kept
    yield "table", 0, costs.table_cost(sweep.blocks, length, points, primes)
    for twig in range(min(length, 2)):
        work, twigs = costs.sweep_work(sweep.blocks, length - twig, twig), modulus**twig
        cost = costs.lanes_cost(work, points / twigs, twigs, 1, primes)
        # The ragged ends of a chunk run without twigs, which never takes more memory.
        yield "lanes", twig, cost
    if modulus == 2 and (layout := signs_layout(sweep, primes)):
        yield "signs", 0, layout.cost


def reference_seconds(blocks: Sequence[Block], system: System, modulus: int) -> float:
    """One term in plain Python, which neither separates blocks nor drops hopeless states."""
    states = max((saturated(block.cells) for block in blocks), default=1.0)
    states *= 1 + len(system.columns) * (len(blocks) > 1) / 4
    values = sum(saturated(most + 1) for most in system.caps)
    return (states * values + 10) * (1.5e-6 + 0.1e-6 * modulus)
