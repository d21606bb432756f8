"""The method and the rough cost that the planner gives a range of problems.

After a deliberate change to rates or costs, `make snapshot` rewrites `snapshot.json`. Read its
diff.
"""

import json
import random
from pathlib import Path

import models
import problems as p
import pytest

import latdist
from latdist.methods import METHODS
from latdist.planner.budget import LONGEST_SECONDS, Budget
from latdist.planner.preferences import Preferences
from latdist.questions.answers import plan_question
from latdist.questions.question import Question

SNAPSHOT = Path(__file__).with_name("snapshot.json")
TOLERANCE = 3  # a factor on the cost; floating point may steer a search another way elsewhere
TINY_SECONDS = 0.01

rng = random.Random(0)
LONG_ROW = [rng.randrange(10**29, 10**30) for _ in range(10)]
COUNTED = [
    *p.MID_SIZED,
    p.CUWW1,
    p.semimagic(3, 3),
    p.semimagic(3, 10**30),
    p.semimagic(9, 20),
    p.semimagic(14, 14),
    p.semimagic(60, 3),
    p.random_table(3, 12, 400),
    p.random_table(5, 6, 10**6),
    p.random_table(20, 20, 10),
    p.table("3 × 3 × 3 table", [30, 20, 25], [21, 27, 27], [15, 40, 20]),
    p.magic(4, 10**9),
    p.magic(5, 12),
    p.dense(2, 60, 5000),
    p.dense(3, 40, 150),
    p.dense(3, 8, 10**12),
    p.dense(8, 24, 20),
    p.flow(6, 5),
    p.flow(8, 10**6),
    p.knapsack(9, 10**5),
    p.knapsack(40, 100),
    p.system("partitions of 10^15 into parts below 200", [list(range(1, 200))], [10**15]),
    p.system("a knapsack of 30 digits", [LONG_ROW], [sum(a * rng.randrange(50) for a in LONG_ROW)]),
    p.polytope(5, 10**6),
    p.polytope(9, 1),
    p.permanent(6),
    p.permanent(36),
    p.graph(34),
    p.three_dimensional(20, 140),
    p.dominoes(24),
    p.queens(8),
    p.pentominoes(3, 20),
    p.independent_sets(12),
    p.subsets(20),
    p.tournaments(12),
    p.set_covers(44, 5),
    p.hypergraph("a cycle of 3,000", [(v, (v + 1) % 3000) for v in range(3000)]),
]
ASKED = {
    "ehrhart": [p.semimagic(4, 1), p.semimagic(7, 1), p.magic(5, 1), p.flow(6, 2)],
    "volume": [p.semimagic(6, 1), p.magic(5, 1), p.polytope(7, 5)],
}
QUESTIONS = {
    **{case.name: lambda case=case: Question(case.problem()) for case in COUNTED},
    **{
        f"{kind}: {case.name}": lambda case=case, kind=kind: Question(case.problem(), kind)
        for kind, cases in ASKED.items()
        for case in cases
    },
    "monotone functions of 6": lambda: Question(models.monotone_functions(6).problem()),
    "a size on a 5-tree": lambda: Question(models.sized_sets(300, 5, 70).problem()),
    "a box cut by one row": lambda: Question(latdist.polytope([[1] * 50], [10**7], upper=10**6)),
    "volume: cross-polytope": lambda: Question(latdist.hull(p.cross_polytope(12)), "volume"),
    "ehrhart: cross-polytope": lambda: Question(latdist.hull(p.cross_polytope(15)), "ehrhart"),
    "cubic graphs, 60 vertices": lambda: Question(latdist.graphs([3] * 60)),
    "multigraphs, degrees 20": lambda: Question(latdist.graphs([20] * 10, multi=True)),
}


def planned(name):
    """With the real budget, but no clock, which a busy machine would let decide."""
    budget = Budget(is_timed=False)
    plan = plan_question(QUESTIONS[name](), Preferences(budget=budget))
    assert budget.spent < (LONGEST_SECONDS if plan.seconds > 3600 else 4)
    return plan.method, float(f"{plan.seconds:.2g}")


def pinned():
    return json.loads(SNAPSHOT.read_text(encoding="utf-8"))


@pytest.mark.real_planning
@pytest.mark.parametrize("name", QUESTIONS)
def test_the_plan_is_as_pinned(name):
    (method, seconds), (pinned_method, pinned_seconds) = planned(name), pinned()[name]
    assert method == pinned_method
    assert 1 / TOLERANCE < (seconds + TINY_SECONDS) / (pinned_seconds + TINY_SECONDS) < TOLERANCE


def test_every_automatic_method_wins_several():
    winners = [method for method, _ in pinned().values()]
    assert pinned().keys() == QUESTIONS.keys() and len(winners) >= 60
    assert all(winners.count(name) > 1 for name, each in METHODS.items() if "count" in each.answers)


if __name__ == "__main__":
    lines = (f"  {json.dumps(n, ensure_ascii=False)}: {json.dumps(planned(n))}" for n in QUESTIONS)
    SNAPSHOT.write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")
