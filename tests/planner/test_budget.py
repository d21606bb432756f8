"""Planning keeps to its budget, and says that it is at work."""

import logging
import random
import time
from math import inf

import problems
import pytest
from oracles import count_of, plan_of

import latdist
from latdist.methods.sweep.sparse.kernel_probe import KernelProbe
from latdist.methods.sweep.sparse.steps import Steps
from latdist.methods.sweep.sparse.survey import Survey
from latdist.planner import budget
from latdist.planner.budget import MOMENT, Account, Budget
from latdist.planner.choice import Candidate, Choice, Later, Proposer, Prospect, Turn
from latdist.planner.preferences import Preferences
from latdist.service import planning

pytestmark = pytest.mark.real_planning


def greedy(log, seconds):
    """A proposer whose search never finds anything better, and would go on for ever."""

    def propose(_, choice):
        account = choice.account()

        def search():
            while account.affords(0.1, choice.seconds):
                log.append(0.1)

        choice.consider(Candidate(seconds, 0, list, is_compiled=False))
        return Later(Turn.SEARCH, search)

    return Proposer(propose)


@pytest.mark.parametrize(
    ("job", "least", "most"), [(1, 0, 0.2), (10, 0.8, 1.3), (3000, 3, 3.5), (10**5, 8, 10.5)]
)
def test_all_searches_share_one_budget_that_only_hours_extend(job, least, most):
    log = []
    Choice(Preferences()).among([greedy(log, job) for _ in range(3)], None).search_on()
    assert least <= sum(log) <= most + 1e-9


def test_a_job_that_nobody_would_run_gets_no_extension_unless_others_took_its_share():
    preferences, first, second = Preferences(), [], []
    Choice(preferences).among([greedy(first, 1e20)], None).search_on()
    Choice(preferences).among([greedy(second, 1e20)], None).search_on()
    assert 1.9 < sum(first) < 2.2 and sum(second) > 4


def test_the_clock_ends_searches_whose_effort_was_underestimated(monkeypatch):
    monkeypatch.setattr(budget, "_CLOCK_SECONDS", 0.0)
    with planning.Pacer():
        timed, untimed = Account(Budget()), Account(Budget(is_timed=False))
        time.sleep(0.01)
        assert timed.allowance(1000) == MOMENT < 1 < untimed.allowance(1000)


def test_a_look_that_is_dear_beside_the_incumbent_is_not_taken():
    asked = []

    def proposer(name, effort, seconds):
        def propose(_, choice):
            asked.append(name)
            choice.consider(Candidate(seconds, 0, name.upper, is_compiled=False))

        return Proposer(propose, lambda *_: Prospect(effort))

    proposers = [proposer("first", 9, 1.0), proposer("dear", 0.5, 0), proposer("cheap", 0.01, 0.5)]
    assert Choice(Preferences()).among(proposers, None).best.build() == "CHEAP"
    assert asked == ["first", "cheap"]


def test_slow_planning_shows_that_it_is_working(monkeypatch, caplog):
    plan_question = planning.plan_question
    monkeypatch.setattr(planning, "QUIET_SECONDS", 0.2)
    with caplog.at_level(logging.INFO, "latdist"):
        latdist.plan([[1, 2]], [3])
        assert "still planning" not in caplog.text
        monkeypatch.setattr(
            planning, "plan_question", lambda *both: time.sleep(1) or plan_question(*both)
        )
        latdist.plan([[1, 2]], [3])
    assert "still planning" in caplog.text


@pytest.mark.parametrize(
    "case",
    [problems.set_covers(48, 5), problems.tournaments(13), problems.independent_sets(21)],
    ids=lambda case: case.name,
)
def test_a_sweeps_range_holds_its_true_operations(case):
    """A survey that drops no state counts them."""
    (part,) = plan_of(case.problem(), method="sparse", budget=Budget(is_timed=False)).parts
    steps, size = Steps(part.ranged), 1 << 22
    survey = Survey(steps, KernelProbe(steps, size // 8), size, part.memory)
    truth = survey.cost(inf, inf, Budget(is_timed=False))
    least, most = part.seconds_range
    assert truth.shortfall == 1 < part.shortfall and not part.backward
    assert min(least, part.seconds / 2) < truth.seconds < most


def test_a_wide_range_is_shown_as_one():
    text = str(latdist.plan(problems.set_covers(64, 5).problem(), method="sparse"))
    assert "between" in text and "most likely" in text


def test_a_form_that_loses_does_not_extend_the_budget(monkeypatch):
    """In its own coordinates this takes hours, and in reduced ones no time."""
    seen, search_on = [], Choice.search_on
    monkeypatch.setattr(Choice, "search_on", lambda self: seen.append(self) or search_on(self))
    rng = random.Random(0)
    row = [rng.randrange(10**11, 10**12) for _ in range(9)]
    problem = latdist.polytope([row], [sum(a * rng.randrange(20) for a in row)])
    plan = plan_of(problem, method="sparse")
    assert plan.seconds < 1 and count_of(plan) >= 1 and not seen
    plan_of(problems.dominoes(34).problem(), method="sparse", budget=Budget(is_timed=False))
    assert seen
