"""List or sample the points of a recorded search, a cube at a time if the whole would not fit."""

from collections.abc import Callable, Iterator

import numpy as np

from latdist.geometry.ranges import Empty
from latdist.methods.search.branching.caching import efforts
from latdist.methods.search.branching.caching.aims import COUNT, Aim
from latdist.methods.search.branching.caching.circuit import Circuit
from latdist.methods.search.branching.caching.cubes import Cube, halves
from latdist.methods.search.branching.caching.network import Network
from latdist.methods.search.branching.caching.search import Search
from latdist.methods.search.branching.caching.trials import Race, Trial
from latdist.planner import rates
from latdist.planner.budget import FORM_SHARE
from latdist.planner.choice import Candidate, Choice
from latdist.planner.waiting import UNSURE_SECONDS
from latdist.problems.points.batches import Batches, batch_size
from latdist.problems.points.chance import Draws
from latdist.problems.systems.ranged import Ranged

_LEAST_BATCH = 256  # points, as each pass down the circuit has its own cost
BRANCH_WORDS, _SETTLED = 12, 3  # a typical branch's words in a circuit; the variables it settles


def propose_list(ranged: Ranged, choice: Choice, aim: Aim = COUNT) -> None:
    _propose(ranged, choice, 1, lambda trial: lambda: _listed(trial, choice.memory), aim)


def propose_sample(draws: Draws, choice: Choice) -> None:
    _propose(draws.ranged, choice, draws.size, lambda trial: _drawn(trial, draws, choice.memory))


def _propose(
    ranged: Ranged, choice: Choice, points: int, build: Callable[[Trial], object], aim: Aim = COUNT
) -> None:
    incumbent, account = choice.likely_seconds, choice.account(FORM_SHARE)
    if efforts.network_effort(ranged.system) > FORM_SHARE * incumbent:
        return
    race = Race(ranged, account, choice.memory, is_recorded=True, aim=aim)
    race.run(lambda estimate: efforts.allowance(account, incumbent, estimate))
    if trial := race.leader:
        cells = points * len(ranged.system.columns)
        branches = trial.search().circuit_words / BRANCH_WORDS * trial.estimate / trial.seconds
        seconds = trial.guess + UNSURE_SECONDS * (not trial.is_done)
        seconds += (
            rates.CIRCUIT_BRANCH * min(branches, cells / _SETTLED) + rates.ARRAY_CELL * 4 * cells
        )
        choice.kernel_load = 0
        choice.consider_guess(Candidate(seconds, 0, lambda: build(trial)))


def _circuits(trial: Trial, memory: int) -> Iterator[Circuit]:
    first = trial.search()
    if trial.is_done:
        return iter([Circuit(first)])
    return map(Circuit, recorded(first.network, first.degree_weight, memory, {}))


def recorded(network: Network, degree_weight: float, memory: int, whole: Cube) -> Iterator[Search]:
    """Finished searches of cubes that make up the whole."""
    stack = [whole]
    while stack:
        cube, search = stack.pop(), Search(network, degree_weight, memory, True)
        found = search.first_split(cube)
        while not (is_done := search.run()) and not (found and search.is_too_large):
            pass
        if is_done:
            yield search
        elif found:
            stack += reversed(halves(cube, found[1], network.ranged.system.caps))


def _listed(trial: Trial, memory: int) -> Batches:
    most = max(_LEAST_BATCH, 8 * batch_size(len(trial.search().network.columns)))
    size = 1
    for circuit in _circuits(trial, memory):
        first = 0  # no listing gets near 2^62 points
        while first < circuit.total:
            yield circuit.points(np.arange(first, min(first + size, circuit.total)))
            first, size = first + size, min(16 * size, most)


def _drawn(trial: Trial, draws: Draws, memory: int) -> np.ndarray:
    """Reservoir sampling: a cube replaces each point with its share of the weight so far."""
    points, seen = np.zeros((draws.size, len(draws.ranged.system.columns)), np.int64), 0
    for circuit in _circuits(trial, memory):
        if circuit.total:
            ranks = draws.chance.below([seen := seen + circuit.total] * draws.size)
            if len(replaced := np.flatnonzero(ranks < circuit.total)):
                points[replaced] = circuit.points(ranks[replaced])
    if not seen:
        raise Empty
    return points
