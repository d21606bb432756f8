"""Random models, as each solver writes them, must keep their points and their objective."""

from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import pytest
import solver_writers as writers
from thoroughness import seed_range

import latdist

pytestmark = pytest.mark.long

# Only GLPK lets one choose fixed columns. OR-Tools has an option for them, which it ignores.
SUFFIXES = {
    writers.by_highs: ["lp", "mps"],
    writers.by_scip: ["lp", "mps", "opb"],
    writers.by_glpk: ["lp", "mps", "fixed.mps"],
    writers.by_mip: ["lp", "mps"],
    writers.by_pulp: ["lp", "mps"],
    writers.by_pyomo: ["lp", "mps"],
    writers.by_ortools: ["lp", "mps"],
    writers.by_gurobi: ["lp", "mps", "opb"],
    writers.by_cplex: ["lp", "mps"],
}


def optimum_or_refusal(path):
    try:
        return latdist.count(latdist.read(path), optimal=True)
    except latdist.LatdistError as error:
        return str(error)


def count_or_refusal(path):
    try:
        return latdist.count(latdist.read(path))
    except latdist.LatdistError as error:
        return str(error)


@pytest.mark.parametrize(
    ("writer", "suffix"), [(writer, suffix) for writer in SUFFIXES for suffix in SUFFIXES[writer]]
)
def test_a_written_model_keeps_its_count(writer, suffix, tmp_path):
    models = {
        tmp_path / f"seed{seed}.{suffix}": writers.random_model(seed, binary=suffix == "opb")
        for seed in seed_range(40)
    }
    # The shared libraries of OR-Tools and python-mip clash in one process.
    with ProcessPoolExecutor(1, get_context("spawn")) as process:
        list(process.map(writer, models.values(), models))

    faults = []
    for path, model in models.items():
        found, wanted = count_or_refusal(path), len(writers.points(model))
        if found != wanted:
            faults.append(f"{path.name} has {wanted} points, but: {found}\n{path.read_text()}")
        best = writers.best_points(model)
        if any(v.cost for v in model.variables) and (found := optimum_or_refusal(path)) != best:
            faults.append(f"{path.name} has {best} best points, but: {found}\n{path.read_text()}")
    if faults:
        pytest.fail(f"{len(faults)} of {len(models)} files; the shortest, {min(faults, key=len)}")
