"""Candidates for the ring method: a stable set, one modulus, and the savings that keep Q[Z/NZ]."""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import count

from latdist.errors import InputError
from latdist.geometry.primes import is_prime, prime_count
from latdist.limits import MAX_RING_MODULUS
from latdist.methods.fourier.arrangement import Arrangement, arrange, glynn_layout
from latdist.methods.fourier.machine import costs
from latdist.methods.fourier.machine.blocks import Block
from latdist.methods.fourier.machine.costs import Cost
from latdist.methods.fourier.machine.engines import Engine
from latdist.methods.fourier.ring.part import RingPart
from latdist.methods.fourier.row_groups import split_rows
from latdist.methods.fourier.stable_sets import RowSet, stable_sets
from latdist.methods.fourier.term_bound import term_bound
from latdist.partition import UnitOrbits
from latdist.planner import rates
from latdist.planner.budget import Account
from latdist.planner.choice import Candidate, Choice
from latdist.planner.effort import estimate_effort
from latdist.plans import saturated
from latdist.problems.systems.presolve import Form
from latdist.problems.systems.system import System

_MAX_COORDINATES = 1000
_REFERENCE_ADVANTAGE = 2
"""Plain Python's seconds are divided by this. It is a candidate if they then beat a kernel load."""


def propose(form: Form, choice: Choice) -> None:
    system, preferences, account = form.system, choice.preferences, choice.account()
    given = preferences.stable_set
    needed: list[int] = []
    for rows in stable_sets(system) if given is None else [given]:
        if needed and not account.affords(estimate_effort(system), choice.seconds):
            break
        kept = set(rows)
        least = max((y for row, y in enumerate(system.y) if row not in kept), default=0) + 1
        needed.append(least)
        if max(least, preferences.modulus or 0) <= MAX_RING_MODULUS:
            primes = (n for n in count(least) if is_prime(n) and n not in preferences.used_moduli)
            if (modulus := preferences.modulus or next(primes)) >= least:
                _estimate(system, rows, modulus, choice, account)
    if max(min(needed), preferences.modulus or 0) > MAX_RING_MODULUS:
        raise InputError(
            f"the ring method's modulus would pass its limit of {MAX_RING_MODULUS:,}; try "
            "method auto"
        )
    if preferences.modulus and preferences.modulus < min(needed):
        raise InputError(
            f"the modulus must exceed every summed row's y, so be at least {min(needed)}"
        )


def _estimate(
    system: System, stable: RowSet, modulus: int, choice: Choice, account: Account
) -> None:
    split = split_rows(system, stable, unit_weights=True)
    by_degree = [sorted(group, key=lambda row: -len(system.rows[row])) for group in split.groups]
    fixed = [rows[0] for rows in by_degree]
    free = sorted(
        (row for rows in by_degree for row in rows[1:]), key=lambda row: -len(system.rows[row])
    )
    if (
        len(free) > _MAX_COORDINATES
        or (arrangement := arrange(split, free, choice, account)) is None
    ):
        return
    size = UnitOrbits(len(free), modulus).size
    bound = term_bound(arrangement.blocks)

    def build(engine: Engine, suffix: int, cost: Cost) -> RingPart:
        plain = engine == "reference"
        return RingPart(
            system=system.with_rows([*stable, *free, *fixed]) if plain else arrangement.system,
            kept=len(stable) if plain else arrangement.kept,
            coordinates=len(free),
            modulus=modulus,
            engine=engine,
            suffix=suffix,
            bound=bound,
            unit_seconds=cost.seconds / saturated(size),
            memory=cost.memory,
        )

    seconds = saturated(size) * reference_seconds(arrangement.blocks, system, modulus)
    if seconds < _REFERENCE_ADVANTAGE * rates.KERNEL_LOAD:
        plain_build = partial(build, "reference", 0, Cost(seconds, 0))
        choice.consider(
            Candidate(seconds / _REFERENCE_ADVANTAGE, 0, plain_build, is_compiled=False)
        )
    points = (size - 1) * (modulus - 1) + 1
    for engine, suffix, cost in _engines(
        arrangement, modulus, saturated(points), prime_count(bound * points)
    ):
        choice.consider(Candidate(cost.seconds, cost.memory, partial(build, engine, suffix, cost)))


def _engines(
    arrangement: Arrangement, modulus: int, points: float, primes: int
) -> Iterator[tuple[Engine, int, Cost]]:
    length = len(arrangement.system.y) - arrangement.kept
    yield "table", 0, costs.table_cost(arrangement.blocks, length, points, primes)
    for suffix in range(min(length, 2)):
        work, suffixes = (
            costs.term_work(arrangement.blocks, length - suffix, suffix),
            modulus**suffix,
        )
        cost = costs.lanes_cost(work, points / suffixes, suffixes, 1, primes)
        # Incomplete prefixes at a chunk's ends run without suffixes, which takes no more memory.
        yield "lanes", suffix, cost
    if modulus == 2 and (layout := glynn_layout(arrangement, primes)):
        yield "signs", 0, layout.cost


def reference_seconds(blocks: Sequence[Block], system: System, modulus: int) -> float:
    """One term in plain Python, which neither separates blocks nor drops states short of y."""
    states = max((saturated(block.cells) for block in blocks), default=1.0)
    states *= 1 + len(system.columns) * (len(blocks) > 1) / 4
    values = sum(saturated(most + 1) for most in system.caps)
    return (states * values + 10) * (rates.REFERENCE_MOVE + rates.REFERENCE_COEFFICIENT * modulus)
