"""A shared sweep gives the same count for any number of shards, and loses no merging."""

import random
from contextlib import contextmanager
from itertools import combinations
from math import prod

import numpy as np
import problems
import pytest
from hypothesis import given
from hypothesis import strategies as st
from oracles import all_points, altered, count_of, plan_of, sweep_of
from thoroughness import examples

import latdist
from latdist import merge
from latdist.methods.sweep.run import SweepRun
from latdist.methods.sweep.sharing import run, scout
from latdist.methods.sweep.sharing.dealing import classes
from latdist.methods.sweep.sharing.scout import Scout
from latdist.methods.sweep.sharing.turns import take_turn
from latdist.partition import Chunk
from latdist.support import journal
from latdist.support.crew import Lost
from latdist.support.pacing import Pacer, Stopped
from latdist.worker import Worker

seeds = st.integers(0, 10**6)
SHARDS = st.sampled_from([1, 2, 3, 5, 16])


class Box:
    def __init__(self, value):
        self.value = value


def opened(argument):
    if isinstance(argument, list):
        return list(map(opened, argument))
    return argument.value if isinstance(argument, Box) else argument


class InstantCrew:
    """Runs each task as it is started. `mishap` is called before each wait."""

    memory = 10**9

    def __init__(self, plan, chunk, threads, mishap=lambda: None):
        self._sums, self._chunk = Worker(plan).summer(0), chunk
        self.threads, self._mishap = threads, mishap
        self.reports, self.tasks = [], 0

    def put(self, value, seat):
        return Box(value)

    def start(self, function, arguments):
        with Pacer():
            values = [function(self._sums, self._chunk, *opened(own)) for own in arguments]
        self.reports += [[value[0] for value in values]] if function is take_turn else []
        return list(map(Box, values))

    def items(self, places):
        self.tasks += len(places)
        return [Box(handle.value[index]) for handle, index in places]

    def results(self, handles):
        self._mishap()
        return opened(handles)

    def recover(self, has_progressed):
        pass


@contextmanager
def dealt_into(shards):
    """Whatever the size of a layer. `shards` is called for each round."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Scout, "shards_at", lambda *_: shards())
        patch.setattr(scout, "LEAST_SHARD", 1)
        patch.setattr(run, "MOST_DIRECT_SHARDS", 4)
        yield patch


def shared_sum(plan, crew=None, chunk=None, journals=lambda: None, threads=3):
    chunk, pacer = chunk or Chunk(0, plan.size), Pacer()
    pacer.crew = crew or InstantCrew(plan, chunk, threads)
    return Worker(plan).partial_sum(chunk, pacer, journals)


def shared_count(plan, *more, **options):
    return merge.counts(plan, shared_sum(plan, *more, **options))[0]


@examples(150)
@given(seeds, SHARDS, st.booleans())
def test_signed_systems_and_their_meetings(seed, shards, is_varying):
    rng = random.Random(seed)
    caps = [rng.choice([1, 1, 2, 3, 5]) for _ in range(rng.randint(2, 6))]
    entries = rng.choice([[0, 1], [0, 1, -1], [0, 2, 3, -4, 6], [0, 2**40, 1 - 2**40, 7]])
    A = [[rng.choice(entries) for _ in caps] for _ in range(rng.randint(0, 3))]
    A = [row for row in A if any(row)] + [[rng.choice(entries[1:]) for _ in caps]]
    point = [rng.randint(0, cap) for cap in caps]
    slack = [rng.choice([0, 0, 2, 9, 2**45]) for _ in A]
    y = [
        sum(map(prod, zip(row, point))) + rng.randint(0, min(room, 3))
        for row, room in zip(A, slack)
    ]
    weights = rng.choice([None, [rng.choice([1, 2, -1, -3, 10**25]) for _ in caps]])
    sides = [*y, *(wanted - room for wanted, room in zip(y, slack))]
    points = all_points(A + A, sides, ["<="] * len(A) + [">="] * len(A), [0] * len(caps), caps)

    plan, cut = sweep_of(A, y, slack, caps, weights), rng.randint(1, len(caps))
    cut = cut if plan.parts[0].ranged.slack_rows_across(cut) <= 1 else len(caps)
    plan = altered(plan, backward=len(caps) - cut, depth=rng.randint(0, 1))
    chunks = [Chunk(index, index + 1) for index in range(plan.size)]
    with dealt_into(lambda: rng.randint(1, shards) if is_varying else shards):
        total = merge.add(shared_sum(plan, chunk=chunk, threads=shards) for chunk in chunks)
    assert merge.counts(plan, total)[0] == sum(prod(map(pow, weights or (), x)) for x in points)


@examples(60)
@given(seeds, SHARDS, st.booleans(), st.booleans())
def test_tables_and_graphs(seed, shards, is_binary, is_graph):
    rng = random.Random(seed)
    values = [0, 1] if is_binary else [0, 1, 1, 2]
    if is_graph:
        edges = {edge: rng.choice(values) for edge in combinations(range(7), 2)}
        degrees = [sum(n for edge, n in edges.items() if v in edge) for v in range(7)]
        problem = latdist.graphs(degrees, multi=not is_binary)
    else:
        problem = latdist.tables([rng.choices(values, k=6) for _ in range(5)], binary=is_binary)
    expected = count_of(plan_of(problem, method="sparse"))
    try:
        plan = plan_of(problem, method="histogram")
    except latdist.InputError:  # presolve has fixed some cells, and left no plain table
        plan = altered(plan_of(problem, method="sparse"), is_compiled=True)
    with dealt_into(lambda: shards):
        assert (shared_count(plan) if len(plan.parts) == 1 else count_of(plan)) == expected


MEDIUM = {
    "grid": (problems.independent_sets(14).problem(), "sparse"),
    "dominoes": (problems.dominoes(14).problem(), "sparse"),
    "dense": (problems.dense(5, 12, 22).problem(), "sparse"),
    "binary table": (latdist.tables(rows=[6] * 16, cols=[6] * 16, binary=True), "histogram"),
    "table": (latdist.tables(rows=[7] * 10, cols=[7] * 10), "histogram"),
    "graph": (latdist.graphs([6] * 18), "histogram"),
    "multigraph": (latdist.graphs([7] * 12, multi=True), "histogram"),
}


def medium(name):
    problem, method = MEDIUM[name]
    plan = plan_of(problem, method=method)
    return altered(plan, depth=0, backward=0, is_compiled=True) if method == "sparse" else plan


def stepper_of(plan):
    return Worker(plan).summer(0).stepper(Chunk(0, 1), False)


@pytest.mark.parametrize("shards", [2, 6])
@pytest.mark.parametrize("name", MEDIUM)
def test_shards_hold_few_more_states_than_one_sweep_and_in_equal_shares(name, shards):
    plan = medium(name)
    sizes = [0] * stepper_of(plan).length
    SweepRun(stepper_of(plan)).until(len(sizes), sizes, lambda _: False)
    crew = InstantCrew(plan, Chunk(0, 1), shards)
    with dealt_into(lambda: shards):
        assert shared_count(plan, crew) == count_of(plan)
    work = [[sum(report["sizes"]) for report in each] for each in crew.reports]
    assert sum(sizes) <= sum(map(sum, work)) < 1.3 * sum(sizes)
    assert sum(map(max, work)) < 1.7 * sum(sizes) / shards
    assert sum(map(any, work)) < 0.7 * len(sizes) or name == "dense"


@pytest.mark.parametrize("name", ["dominoes", "dense", "binary table", "table"])
def test_no_step_changes_an_invariant_but_by_a_constant(name):
    """So the states that come from one class are again one class."""
    stepper = stepper_of(medium(name))
    start = stepper.length // 2
    _, (layer,) = SweepRun(stepper).until(start, [0] * start, lambda _: False)
    checked = 0
    for stop, invariant, is_narrow in stepper.invariants(start):
        before = classes(layer, invariant)
        if not is_narrow and len(set(before.tolist())) > 1:
            own = run.Layer([layer[before == before[len(before) // 2]]], 200)
            _, blocks = SweepRun(stepper).at(start, own).until(stop, [0] * stop, lambda _: False)
            assert all(len(set(classes(block, invariant).tolist())) == 1 for block in blocks)
            checked += len(blocks)
    assert checked


def test_relays_keep_the_tasks_of_many_shards_far_below_their_square():
    plan, crew = (plan := medium("table")), InstantCrew(plan, Chunk(0, 1), 64)
    with dealt_into(lambda: 64):
        assert shared_count(plan, crew) == count_of(plan)
    rounds = sum(any(report["sizes"] for report in each) for each in crew.reports)
    assert crew.tasks / rounds < 64**2 / 3


def test_a_layer_that_fits_no_worker_gets_more_shards_than_threads(monkeypatch):
    monkeypatch.setattr(scout, "LEAST_SHARD", 10)
    plan, crew = (plan := medium("binary table")), InstantCrew(plan, Chunk(0, 1), 2)
    crew.memory = 100_000
    assert shared_count(plan, crew) == count_of(plan)
    largest = max(8 * r["width"] * max([0, *r["sizes"]]) for each in crew.reports for r in each)
    assert max(map(len, crew.reports)) > 4 and largest < crew.memory


@pytest.mark.parametrize("name", ["grid", "graph"])
def test_losses_cost_only_the_rounds_since_the_last_save(name):
    plan, rng = medium(name), random.Random(0)

    def mishap():
        if rng.random() < 0.1:
            raise Lost

    crew = InstantCrew(plan, Chunk(0, 1), 3, mishap)
    with dealt_into(lambda: 3) as patch:
        patch.setattr(journal.SaveClock, "is_due", lambda *_: True)
        assert shared_count(plan, crew) == count_of(plan)
    done = [each[0]["done"] for each in crew.reports]
    assert done != sorted(done) and done.count(0) < 6


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("name", ["dense", "grid", "binary table", "multigraph"])
def test_shared_and_unshared_runs_go_on_from_each_others_saves(name, seed, tmp_path):
    """With no room, an unshared run saves several unfinished layers and a half-done state."""
    plan, rng, shares = medium(name), random.Random(seed), []
    with dealt_into(lambda: rng.randint(1, 4)) as patch:
        patch.setattr(journal.SaveClock, "is_due", lambda *_: True)
        patch.setattr("os.fsync", lambda _: None)
        patch.setattr("latdist.methods.sweep.run.free_disk", lambda: 0)
        for turn in range(4):
            checks = iter(range(rng.randint(5, 12)))
            pacer = Pacer(lambda checks=checks: next(checks, None) is None)
            if (turn + seed) % 2:
                pacer.crew = InstantCrew(plan, Chunk(0, 1), 3, pacer.check)
            own = plan if pacer.crew else plan.within(rng.choice([0, 10**8]))
            try:
                Worker(own).partial_sum(Chunk(0, 1), pacer, lambda: tmp_path / "journals")
            except Stopped:
                shares.append(pacer.share)
        crew = InstantCrew(plan, Chunk(0, 1), 2)
        assert shared_count(plan, crew, journals=lambda: tmp_path / "journals") == count_of(plan)
    assert shares and (not crew.reports or crew.reports[0][0]["done"] > 0)


def test_a_turn_refuses_states_from_another_step():
    plan = medium("grid")
    piece = {"done": 4, "blocks": [np.array([[0, 1]])]}
    with pytest.raises(Lost, match="another step"):
        take_turn(Worker(plan).summer(0), Chunk(0, 1), [False, 3, 5], [piece])
