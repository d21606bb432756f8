"""Random models, as each solver writes them, must keep their points and their objective."""

from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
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


# What some writers leave out of the file. Of those without a sense, some negate the objective.
_LOSSY = {(writers.by_mip, "lp"), (writers.by_mip, "mps"), (writers.by_gurobi, "opb")}
WITHOUT_CONSTANT = _LOSSY | {(writers.by_pulp, "lp"), (writers.by_pulp, "mps")}
WITHOUT_SENSE = _LOSSY | {(writers.by_glpk, "mps"), (writers.by_cplex, "mps")}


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
    if faults:
        pytest.fail(f"{len(faults)} of {len(models)} files; the shortest, {min(faults, key=len)}")


@pytest.mark.parametrize(
    ("writer", "suffix"), [(writer, suffix) for writer in SUFFIXES for suffix in SUFFIXES[writer]]
)
def test_a_written_model_keeps_its_optimum(writer, suffix, tmp_path):
    models, kind = {}, (writer, suffix.removeprefix("fixed."))
    for seed in seed_range(40):
        model = writers.with_every_variable_used(writers.random_model(seed, suffix == "opb"))
        if any(v.cost for v in model.variables):
            models[tmp_path / f"seed{seed}.{suffix}"] = replace(
                model,
                constant=model.constant * (kind not in WITHOUT_CONSTANT),
                maximize=model.maximize and kind not in WITHOUT_SENSE,
            )
    with ProcessPoolExecutor(1, get_context("spawn")) as process:
        list(process.map(writer, models.values(), models))
    for path, model in models.items():
        found = latdist.distribution(latdist.read(path), "objective", optimal=True)
        assert found == writers.best_points(model), path.read_text()
