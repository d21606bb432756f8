"""What `calibrate.py` times: short pieces of real work, each with the planner's estimate of it.

A new rate needs a workload here, or calibration refuses to run.
"""

import random
import subprocess
import sys
from collections import deque
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from itertools import islice, product
from math import inf
from typing import NamedTuple

import models
import numpy as np
import problems as p

import latdist
from latdist.geometry.vertices import vertices
from latdist.methods.cones import costs as cone_costs
from latdist.methods.cones.candidates import lattice_effort
from latdist.methods.cones.estimate import ConeEstimate
from latdist.methods.cones.polytope import inequalities
from latdist.methods.cones.triangulation.descent.candidates import spent
from latdist.methods.cones.triangulation.descent.faces import Faces
from latdist.methods.fourier.halving.row.candidates import propose_one
from latdist.methods.fourier.halving.row.coins import Coin, OneRow
from latdist.methods.fourier.modular.candidates import ModularPlanner
from latdist.methods.search.branching.caching.circuit import Circuit
from latdist.methods.search.branching.caching.efforts import network_effort
from latdist.methods.search.branching.caching.network import Network
from latdist.methods.search.branching.caching.points import BRANCH_WORDS
from latdist.methods.search.branching.caching.search import Search
from latdist.methods.search.branching.cuts import cuts_effort, learnt_cuts
from latdist.methods.sweep.histogram.candidates import census_effort
from latdist.methods.sweep.histogram.costs import cost_of
from latdist.methods.sweep.histogram.fillings import margin_points
from latdist.methods.sweep.histogram.margins import margins_of
from latdist.methods.sweep.histogram.steps import histograms_of
from latdist.methods.sweep.sparse.descent import plain_points
from latdist.methods.sweep.sparse.kernel_probe import KernelProbe
from latdist.methods.sweep.sparse.orders import Orders
from latdist.methods.sweep.sparse.plain_probe import PlainProbe
from latdist.methods.sweep.sparse.steps import Steps
from latdist.methods.sweep.sparse.survey import Survey
from latdist.partition import Chunk
from latdist.planner import rates
from latdist.planner.budget import Budget
from latdist.planner.choice import Choice
from latdist.planner.effort import conversion_effort, estimate_effort
from latdist.planner.preferences import Preferences
from latdist.plans import Plan, Product
from latdist.problems.affine_hull import AffineHull
from latdist.problems.points.chance import Chance, Draws
from latdist.problems.systems.nonnegative import nonnegative_form
from latdist.problems.systems.presolve import Form, presolve
from latdist.problems.systems.ranged import without_slacks
from latdist.problems.systems.region import Region, ranges_of
from latdist.problems.systems.standard_form import standard_forms
from latdist.questions.answers import answer_of
from latdist.questions.count import plan_count
from latdist.questions.dilations.counting import dilation_effort, plan_counts
from latdist.questions.dilations.planner import plan_polynomial, plan_volume
from latdist.questions.points.rejection import propose_rejection
from latdist.worker import Worker

_WHOLE_SAMPLE = 1 << 21  # states, so that a survey drops none


class Workload(NamedTuple):
    name: str
    estimate: float
    run: Callable[[], object]


def workloads() -> Iterator[Workload]:
    for family in (
        _starting,
        _planning,
        _fourier,
        _rows,
        _cones,
        _hulls,
        _sparse,
        _histogram,
        _trees,
        _points,
    ):
        yield from family()


def _preferences(method: str = "auto", **more: object) -> Preferences:
    return Preferences(method, budget=Budget(is_timed=False), **more)


def _form(case: p.Case) -> Form:
    return presolve(next(standard_forms(Region.of(case.problem()))))


def _job(name: str, plan: Plan) -> Workload:
    def run() -> None:
        answer_of(plan, Worker(plan).partial_sum(Chunk(0, plan.size)))

    return Workload(name, plan.seconds, run)


def _count(method: str, case: p.Case, **more: object) -> Workload:
    name = ", ".join([f"{method}: {case.name}", *(f"{key} {more[key]}" for key in more)])
    return _job(name, plan_count(case.problem(), _preferences(method, **more)))


def _timed_afresh(before: str, timed: str) -> float:
    script = f"import time, latdist; {before}; t = time.time(); {timed}; print(time.time() - t)"
    return float(subprocess.check_output([sys.executable, "-c", script]))


def _starting() -> Iterator[Workload]:
    count = "latdist.count([[1, 2, 3]], [9], method={!r}, workers={})".format
    loading = partial(_timed_afresh, count("sparse", 0), count("modular", 0))
    yield Workload("loading a kernel", rates.KERNEL_LOAD, loading)
    starting = partial(_timed_afresh, count("modular", 0), count("modular", 2))
    yield Workload("starting two workers", rates.CLUSTER_START, starting)
    cluster = "from latdist.service.cluster.local import Local; c = Local(10**9); c.grow(2)"
    before = f"{cluster}; c.client.wait_for_workers(2); c = c.client"
    tasks = partial(_timed_afresh, before, "c.gather(c.map(abs, c.map(abs, range(500))))")
    yield Workload("1,000 small tasks", 1000 * rates.DASK_TASK, tasks)


def _planning() -> Iterator[Workload]:
    def estimate(form: Form) -> None:
        choice = Choice(_preferences(stable_set=(0,)))
        ModularPlanner(form.system, choice).propose_likeliest()

    for case in (p.semimagic(2, 30), p.dense(4, 30, 95), p.magic(8, 10)):
        form = _form(case)
        effort = 2 * estimate_effort(form.system)
        yield Workload(f"a candidate: {case.name}", effort, partial(estimate, form))
    signed = [random.Random(row).choices(range(-9, 10), k=24) for row in range(9)] + [[1] * 24]
    for case in (p.flow(12, 100), p.system("dense", signed, [5 * sum(row) for row in signed])):
        form = _form(case)
        run = partial(nonnegative_form, form)
        yield Workload(f"nonnegative rows: {case.name}", conversion_effort(form.system), run)
    for case in (p.semimagic(2, 1), p.magic(4, 1), p.semimagic(5, 1)):
        run = partial(plan_counts, problem := case.problem(), range(1, 13), _preferences())
        yield Workload(f"12 dilations: {case.name}", 12 * dilation_effort(problem), run)
    for case in (p.polytope(4, 10), p.random_table(4, 5, 1000), p.magic(7, 100)):
        run = partial(inequalities, (form := _form(case)).system)
        yield Workload(f"integer coordinates: {case.name}", lattice_effort(form), run)
    problem, work = p.polytope(22, 10).problem(), 10**6
    run = partial(vertices, ranges_of(problem), problem.lower, problem.upper, work)
    yield Workload("listing vertices", work * rates.VERTEX_STEP, run)

    for case in (p.dominoes(12), p.independent_sets(20), p.three_dimensional(14, 259)):
        orders = Orders(ranged := without_slacks(_form(case)))
        run = partial(lambda each: next(each.quick()), orders)
        yield Workload(f"a quick order: {case.name}", orders.effort, run)
        entries = ranged.system.nonzeros + len(ranged.system.columns)
        yield Workload(f"steps: {case.name}", rates.STEPS_ENTRY * entries, partial(Steps, ranged))
        for number, search in enumerate(orders.searches()[:2], 1):
            yield Workload(f"search {number} for an order: {case.name}", *search)
    for case in (p.semimagic(6, 30), p.semimagic(30, 60)):
        way = next(iter(histograms_of(margins_of(_form(case).system))))
        yield Workload(f"a census: {case.name}", census_effort(way), partial(cost_of, way, 1 << 30))
    for case, nodes in ((p.polytope(6, 9), 150), (p.polytope(14, 9), 600)):
        run = partial(learnt_cuts, ranged := without_slacks(_form(case)), nodes, inf)
        yield Workload(f"cuts: {case.name}", cuts_effort(ranged, nodes), run)


def _fourier() -> Iterator[Workload]:
    for case in (p.semimagic(4, 9), p.TABLE_5X5, p.TABLE_7X7, p.semimagic(11, 11), p.magic(5, 9)):
        yield _count("modular", case)
    for case in (p.permanent(27), p.dense(3, 40, 150), p.dense(4, 20, 50), p.graph(24)):
        yield _count("modular", case)
    yield _count("modular", p.dense(3, 12, 90), memory=200_000)
    yield _count("modular", p.dense(2, 30, 2000))
    for case in (p.semimagic(3, 10**30), p.dense(3, 8, 10**9), p.knapsack(12, 20_000)):
        yield _count("halving", case)
    for case in (p.dense(2, 8, 40), p.semimagic(3, 5), p.semimagic(4, 3), p.semimagic(5, 20)):
        yield _count("ring", case)


def _cones() -> Iterator[Workload]:
    counts = [p.random_table(4, 4, 10**6), p.random_table(5, 5, 10**6), p.knapsack(10, 10**5)]
    counts += [p.polytope(6, 10**6), p.flow(7, 10**9), p.dense(2, 12, 10**30)]
    row = [random.Random(k).randrange(10**30) for k in range(4)]
    for case in (*counts, p.system("a knapsack past the kernel's words", [row], [10**60])):
        yield _count("cones", case)
    preferences = _preferences("cones")
    for case in (p.magic(5, 1), p.system("coins", [[101, 210, 331, 397]], [1])):
        yield _job(f"series: {case.name}", plan_polynomial(case.problem(), None, preferences))
    for case in (
        p.polytope(9, 5),
        p.magic(5, 1),
        p.dense(3, 12, 70),
        p.system("a long simplex", [list(range(10**20, 10**20 + 24))], [1]),
    ):
        yield _job(f"volume: {case.name}", plan_volume(case.problem(), preferences))

    def descents(probe: object) -> None:
        for _ in range(300):
            probe.wander(1)
            probe.walk(budget=1)

    for case in (p.knapsack(5, 10**5), p.polytope(8, 100)):
        rows = inequalities(_form(case).system)
        estimate = ConeEstimate(rows, "count", 10**30, Choice(preferences))
        seconds = 300 * cone_costs.descent_seconds(estimate.d)
        yield Workload(f"300 descents: {case.name}", seconds, partial(descents, estimate.probe))


def _rows() -> Iterator[Workload]:
    def row(
        name: str, entries: list[int], upper: int | None, y: int, is_tabulated: bool
    ) -> Workload:
        choice = Choice(_preferences())
        propose_one(
            OneRow(tuple(Coin(a, upper) for a in entries), y), "count", is_tabulated, choice
        )
        return _job(f"one row: {name}", Plan((choice.best.build(),), (Product(1, ((0, 1),)),)))

    yield row("a slab", list(range(1, 21)), 10**6, 7 * 10**7, False)
    yield row("three large coins", [7001, 9001, 11003], None, 10**9, False)
    yield row("many small coins", [1, 3, 5] * 60, None, 10**12, False)
    yield row("a short table", [97, 101, 103], None, 10**6, True)
    yield row("a table of long numbers", [1, 2, 3, 5, 7] * 20, None, 10**9, True)


def _hulls() -> Iterator[Workload]:
    rng, preferences = random.Random(0), _preferences("triangulation")
    for d, size in ((8, 5), (4, 1500)):
        points = [rng.choices(range(size), k=d) for _ in range(d + 9)]
        yield _job(
            f"a series from {d + 9} points",
            plan_polynomial(latdist.hull(points), None, preferences),
        )

    def descend(faces: Faces) -> Faces:
        level = faces.top
        while level.dimension:
            level, _ = faces.below(level, 1 << 60)
        return faces

    for name, points in (
        ("cube", product((0, 1), repeat=11)),
        ("cross-polytope", p.cross_polytope(11)),
    ):
        hull = AffineHull(latdist.hull(list(points)))
        run = partial(lambda *both: descend(Faces(*both)), hull.generators(inf), hull.forms(inf))
        yield Workload(f"a descent: {name}", spent(run()), run)


def _sweep(case: p.Case, is_compiled: bool = True, memory: int = 1 << 30) -> Workload:
    """With its true operations, as a sample's error is no fault of the rates."""
    plan = plan_count(case.problem(), _preferences("sparse"))
    part = replace(plan.parts[0], depth=0, backward=0, is_compiled=is_compiled, memory=memory)
    steps = Steps(part.ranged)
    probe = (KernelProbe if is_compiled else PlainProbe)(steps, _WHOLE_SAMPLE)
    cost = Survey(steps, probe, _WHOLE_SAMPLE, memory).cost(inf, inf, Budget(is_timed=False))
    name = f"sparse, {'compiled' if is_compiled else 'plain'}, {memory:,} bytes: {case.name}"
    return _job(name, replace(plan, parts=(replace(part, unit_seconds=cost.seconds),)))


def _sparse() -> Iterator[Workload]:
    cases = [p.dominoes(8), p.dominoes(18), p.independent_sets(20), p.permanent(21), p.queens(10)]
    yield from map(_sweep, [*cases, p.dense(4, 14, 40), p.subsets(22)])
    yield _sweep(p.permanent(21), memory=3 * 10**6)
    yield _count("sparse", p.zigzag(30, 20_000))
    for case in (p.dominoes(4), p.dominoes(12), p.dense(3, 10, 25)):
        yield _sweep(case, is_compiled=False)
    yield _count("sparse", p.subsets(40))
    row = [random.Random(k).randrange(10**29) for k in range(30)]
    yield _count("sparse", p.system("long subset sum", [row], [sum(row[::2])], upper=1))


def _histogram() -> Iterator[Workload]:
    binary = p.table("24 × 24 of 0 and 1, sums 7", [7] * 24, [7] * 24, upper=1)
    for case in (p.semimagic(8, 3), p.semimagic(12, 9), p.semimagic(100, 3), binary, p.MAMMALS):
        yield _count("histogram", case)
    yield _count("histogram", binary, memory=4 * 10**6)
    for degrees in ([5] * 50, [9] * 22):
        plan = plan_count(latdist.graphs(degrees), _preferences("histogram"))
        yield _job(f"histogram: {degrees[0]}-regular graphs", plan)


def _trees() -> Iterator[Workload]:
    for case in (p.queens(12), p.pentominoes(4, 15), p.polytope(6, 6)):
        yield _count("branching", case)

    def search(network: Network, is_recorded: bool = False) -> Search:
        (found := Search(network, 10, 1 << 30, is_recorded)).run()
        return found

    graph = models.partial_k_tree(400, 5)
    for case in (models.independent_sets("5-tree", graph), models.monotone_functions(3)):
        system = (ranged := without_slacks(_form(case))).system
        set_up = partial(lambda each: Search(Network(each), 0, 1 << 30), ranged)
        yield Workload(f"a network: {case.name}", network_effort(system), set_up)
    clauses = models.random_clauses("3-SAT", 70, 200, 3, (1, -1))
    for case in (clauses, models.random_clauses("set covers", 48, 48, 5, (1,))):
        run = partial(search, Network(without_slacks(_form(case))))
        yield Workload(f"a search: {case.name}", run().work * rates.SEARCH_WORK, run)
    # With so many ranks, every branch is visited.
    recorded = search(Network(without_slacks(_form(models.monotone_functions(5)))), True)
    circuit, branches = Circuit(recorded), recorded.circuit_words / BRANCH_WORDS
    run = partial(circuit.points, np.arange(0, circuit.total, 16))
    yield Workload("ranks through a circuit", branches * rates.CIRCUIT_BRANCH, run)


def _points() -> Iterator[Workload]:
    def first(stream: Callable[[], Iterator[object]], count: int) -> None:
        deque(islice((point for batch in stream() for point in batch), count), maxlen=0)

    ranged = without_slacks(_form(p.subsets(15)))
    run = partial(first, partial(plain_points, ranged), ranged.box_size)
    yield Workload("a descent in Python", ranged.box_size * rates.PLAIN_NODE, run)
    margins = margins_of(_form(p.MAMMALS).system)
    seconds = 2000 * len(margins.variables) * rates.FILLING_CELL
    yield Workload("filling tables", seconds, partial(first, partial(margin_points, margins), 2000))
    propose_rejection(Draws(ranged, 10**5, Chance(0)), choice := Choice(_preferences()))
    yield Workload("rejection sampling", choice.best.seconds, choice.best.build)
