"""Random models, their points by definition, and the solvers that write them to files.

Each writer imports its own solver, so that tests can be collected without any.
"""

import gzip
import random
from dataclasses import dataclass, replace
from itertools import product
from math import inf

COEFFICIENTS = [-3, -2, -1.5, -1, -0.5, 0.25, 0.5, 1, 1, 1.5, 2, 3]
# Some writers keep to fixed columns only while every name has at most eight characters.
NAMES = [["x", "y", "z", "w", "v"], ["flow_1", "x2", "a_rather_long_name", "Route_1_2", "w"]]


@dataclass(frozen=True)
class Variable:
    name: str
    kind: str
    """B for binary, I for integer or C for continuous, as most solvers have it."""
    lower: float
    upper: float
    cost: float = 0


@dataclass(frozen=True)
class Row:
    terms: dict[int, float]
    lower: float
    upper: float

    @property
    def is_range(self):
        return -inf < self.lower < self.upper < inf

    def total(self, x):
        return sum(a * x[j] for j, a in self.terms.items())


@dataclass(frozen=True)
class Model:
    variables: list[Variable]
    rows: list[Row]
    constant: float
    maximize: bool
    box: list[range]
    """Ranges of the integer variables that hold every point. A continuous variable has none: it
    comes last, and the last row defines it."""


def completed(model, x):
    if len(x) == len(model.variables):
        return x
    definition = model.rows[-1]
    return (*x, (definition.lower - definition.total((*x, 0))) / definition.terms[len(x)])


def best_points(model):
    """{the optimum: its number of points}"""
    values = [objective(model, completed(model, x)) for x in points(model)]
    best = (max if model.maximize else min)(values, default=None)
    return {best: values.count(best)} if values else {}


def points(model):
    def holds(x):
        x = completed(model, x)
        in_bounds = all(v.lower <= value <= v.upper for v, value in zip(model.variables, x))
        return in_bounds and all(row.lower <= row.total(x) <= row.upper for row in model.rows)

    return list(filter(holds, product(*model.box)))


def random_variable(rng, name, binary):
    if binary or rng.random() < 0.3:
        return Variable(name, "B", *rng.choice([(0, 1)] * 4 + [(0, 0), (1, 1)]))
    low = rng.randint(-4, 2)
    high = low + rng.randint(1, 4)
    closed = [(low, high), (low, high), (0, high - low), (low, low)]
    return Variable(
        name, "I", *rng.choice([*closed, (-inf, inf), (-inf, high), (low, inf), (0, inf)])
    )


def random_terms(rng, columns):
    chosen = rng.sample(columns, rng.randint(1, len(columns)))
    return {j: rng.choice(COEFFICIENTS) for j in sorted(chosen)}


def random_ends(rng, middle):
    low, high = middle - rng.randint(0, 16) / 4, middle + rng.randint(1, 16) / 4
    return rng.choice([(low, high), (low, high), (low, inf), (-inf, high), (middle, middle)])


def random_model(seed, binary=False):
    rng = random.Random(seed)
    names = rng.choice(NAMES)[: rng.randint(2, 5)]
    variables = [random_variable(rng, name, binary) for name in names]
    # Rows are laid around this point, or few models would have a feasible one.
    centre = [min(max(rng.randint(-2, 2), v.lower), v.upper) for v in variables]
    rows, box = [], []
    for j, v in enumerate(variables):
        low, high = v.lower, v.upper
        if high - low == inf:
            # A row closes the open sides, by a tie to an earlier variable if there is one.
            terms = {rng.randrange(j): rng.choice([-0.5, 0.5]), j: 1} if j else {j: 1}
            middle = Row(terms, -inf, inf).total(centre)
            ends = middle - 2 if low == -inf else -inf, middle + 2 if high == inf else inf
            rows.append(Row(terms, *ends))
            radius = 2 + sum(len(box[k]) // 2 for k in terms if k != j)
            low = centre[j] - radius if low == -inf else low
            high = centre[j] + radius if high == inf else high
        box.append(range(low, high + 1))

    columns = list(range(len(variables) - (rng.random() < 0.3)))  # the last may meet no row
    definitions = []
    if not binary and rng.random() < 0.25:
        terms = random_terms(rng, columns) | {len(variables): rng.choice([-2, -1, 0.5, 1])}
        columns.append(len(variables))
        centre.append(rng.randint(0, 6) / 2)
        low, high = centre[-1] - 2.5, centre[-1] + 2
        bounds = rng.choice([(-inf, inf), (0, inf), (-inf, high), (low, high)])
        variables.append(Variable("total", "C", *bounds))
        value = Row(terms, -inf, inf).total(centre)
        definitions.append(Row(terms, value, value))
    for _ in range(rng.randint(1, 3)):
        terms = random_terms(rng, columns)
        miss = rng.choice([0] * 9 + [7.25])
        rows.append(Row(terms, *random_ends(rng, Row(terms, -inf, inf).total(centre) + miss)))

    if rng.random() < 0.7:
        variables = [replace(v, cost=rng.choice([0, 1, -2, 1.5])) for v in variables]
    return Model(
        variables, rows + definitions, rng.choice([0, 0, 7, -2.5]), rng.random() < 0.5, box
    )


def with_every_variable_used(model):
    """For the writers that leave out a variable which is in neither a row nor the objective."""
    used = {j for row in model.rows for j in row.terms}
    variables = [v if j in used else replace(v, cost=1) for j, v in enumerate(model.variables)]
    return replace(model, variables=variables)


def finite(bound):
    return bound if abs(bound) < inf else None


def objective(model, x):
    return sum(v.cost * each for v, each in zip(model.variables, x) if v.cost) + model.constant


def comparisons(row, x):
    """For the tools that have no ranges."""
    if row.lower == row.upper:
        return [row.total(x) == row.lower]
    at_least = [row.total(x) >= row.lower] if row.lower > -inf else []
    return at_least + ([row.total(x) <= row.upper] if row.upper < inf else [])


def by_highs(model, path):
    import highspy

    highs = highspy.Highs()
    highs.silent()
    for v in model.variables:
        add = highs.addVariable if v.kind == "C" else highs.addIntegral
        add(lb=v.lower, ub=v.upper, obj=v.cost, name=v.name)
    for row in model.rows:
        highs.addRow(row.lower, row.upper, len(row.terms), [*row.terms], [*row.terms.values()])
    highs.changeObjectiveOffset(model.constant)
    if model.maximize:
        highs.setMaximize()
    highs.writeModel(str(path))


def by_scip(model, path):
    import pyscipopt

    if path.suffix == ".opb":
        model = with_every_variable_used(model)
    scip = pyscipopt.Model()
    scip.hideOutput()
    x = [scip.addVar(v.name, v.kind, finite(v.lower), finite(v.upper)) for v in model.variables]
    for row in model.rows:
        scip.addCons(pyscipopt.ExprCons(row.total(x), finite(row.lower), finite(row.upper)))
    scip.setObjective(objective(model, x), "maximize" if model.maximize else "minimize")
    scip.writeProblem(str(path), verbose=False)


def by_glpk(model, path):
    import swiglpk as glpk

    def bounds(lower, upper):
        kinds = [[glpk.GLP_FR, glpk.GLP_UP], [glpk.GLP_LO, glpk.GLP_DB]]
        kind = glpk.GLP_FX if lower == upper else kinds[lower > -inf][upper < inf]
        return kind, lower, upper

    glpk.glp_term_out(glpk.GLP_OFF)
    problem = glpk.glp_create_prob()
    for v in model.variables:
        j = glpk.glp_add_cols(problem, 1)
        glpk.glp_set_col_name(problem, j, v.name)
        glpk.glp_set_col_kind(problem, j, getattr(glpk, f"GLP_{v.kind}V"))
        glpk.glp_set_col_bnds(problem, j, *bounds(v.lower, v.upper))
        glpk.glp_set_obj_coef(problem, j, v.cost)
    for row in model.rows:
        i, size = glpk.glp_add_rows(problem, 1), len(row.terms)
        columns, values = glpk.intArray(size + 1), glpk.doubleArray(size + 1)
        for k, (j, a) in enumerate(row.terms.items(), 1):
            columns[k], values[k] = j + 1, a
        glpk.glp_set_mat_row(problem, i, size, columns, values)
        glpk.glp_set_row_bnds(problem, i, *bounds(row.lower, row.upper))
    glpk.glp_set_obj_coef(problem, 0, model.constant)
    glpk.glp_set_obj_dir(problem, glpk.GLP_MAX if model.maximize else glpk.GLP_MIN)
    if path.suffix == ".lp":
        glpk.glp_write_lp(problem, None, str(path))
    else:
        layout = glpk.GLP_MPS_DECK if "fixed" in path.name else glpk.GLP_MPS_FILE
        glpk.glp_write_mps(problem, layout, None, str(path))
    glpk.glp_delete_prob(problem)


def by_mip(model, path):
    import mip

    if path.suffix == ".mps":
        model = with_every_variable_used(model)
    cbc = mip.Model(solver_name=mip.CBC)
    cbc.verbose = 0
    x = [cbc.add_var(v.name, v.lower, v.upper, var_type=v.kind) for v in model.variables]
    for v, each in zip(model.variables, x):
        each.lb, each.ub = v.lower, v.upper  # add_var resets those of a binary
    for row in model.rows:
        for comparison in comparisons(row, x):
            cbc.add_constr(comparison)
    goal = mip.maximize if model.maximize else mip.minimize
    cbc.objective = goal(mip.LinExpr() + objective(model, x))
    cbc.write(str(path))
    if path.suffix == ".mps":  # CBC compresses MPS unasked, and adds to the name
        path.write_bytes(gzip.decompress(path.with_suffix(".mps.mps.gz").read_bytes()))


def by_pulp(model, path):
    import pulp

    model = with_every_variable_used(model)
    problem = pulp.LpProblem("model", pulp.LpMaximize if model.maximize else pulp.LpMinimize)
    kinds = {"B": "Binary", "I": "Integer", "C": "Continuous"}
    x = [problem.add_variable(v.name, cat=kinds[v.kind]) for v in model.variables]
    for v, each in zip(model.variables, x):
        each.bounds(finite(v.lower), finite(v.upper))
    problem += pulp.lpSum([objective(model, x)])
    for row in model.rows:
        for comparison in comparisons(row, x):
            problem += comparison
    (problem.writeLP if path.suffix == ".lp" else problem.writeMPS)(str(path))


def by_pyomo(model, path):
    import pyomo.environ as pyomo

    model = with_every_variable_used(model)
    block = pyomo.ConcreteModel()
    kinds = {"B": pyomo.Binary, "I": pyomo.Integers, "C": pyomo.Reals}
    x = [pyomo.Var(domain=kinds[v.kind], bounds=(v.lower, v.upper)) for v in model.variables]
    for v, each in zip(model.variables, x):
        block.add_component(v.name, each)
    block.rows = pyomo.ConstraintList()
    for row in model.rows:
        block.rows.add((finite(row.lower), row.total(x), finite(row.upper)))
    sense = pyomo.maximize if model.maximize else pyomo.minimize
    block.goal = pyomo.Objective(expr=objective(model, x), sense=sense)
    block.write(str(path), io_options={"symbolic_solver_labels": True})


def by_ortools(model, path):
    from ortools.linear_solver import pywraplp

    if path.suffix == ".lp":
        model = with_every_variable_used(model)
    solver = pywraplp.Solver.CreateSolver("SCIP")
    x = [solver.Var(v.lower, v.upper, v.kind != "C", v.name) for v in model.variables]
    for row in model.rows:
        constraint = solver.RowConstraint(row.lower, row.upper, "")
        for j, a in row.terms.items():
            constraint.SetCoefficient(x[j], a)
    (solver.Maximize if model.maximize else solver.Minimize)(objective(model, x))
    if path.suffix == ".lp":
        last = model.variables[-1]
        if last.kind == "C" and last.lower == -inf and last.upper < inf:
            # It would be written `total <= 2`, which keeps the default lower bound of 0.
            x[-1].SetUb(inf)
            solver.Add(x[-1] <= last.upper)
        path.write_text(solver.ExportModelAsLpFormat(obfuscate=False))
    else:
        path.write_text(solver.ExportModelAsMpsFormat(fixed_format=False, obfuscate=False))


def by_gurobi(model, path):
    import gurobipy

    opb = path.suffix == ".opb"
    with gurobipy.Env(params={"OutputFlag": 0}) as env, gurobipy.Model(env=env) as gurobi:
        x = [gurobi.addVar(v.lower, v.upper, vtype=v.kind, name=v.name) for v in model.variables]
        for row in model.rows:
            if row.is_range and not opb:  # OPB cannot hold the continuous slack of a range
                gurobi.addRange(row.total(x), row.lower, row.upper)
            else:
                for comparison in comparisons(row, x):
                    gurobi.addConstr(comparison)
        if opb:
            # Gurobi drops the bounds: fixed binaries come loose, and the constant becomes one more.
            model = replace(model, constant=0)
            for v, each in zip(model.variables, x):
                if v.lower == v.upper:
                    gurobi.addConstr(each == v.lower)
        sense = gurobipy.GRB.MAXIMIZE if model.maximize else gurobipy.GRB.MINIMIZE
        gurobi.setObjective(objective(model, x), sense)
        gurobi.write(str(path))


def by_cplex(model, path):
    from cplex import Cplex

    with Cplex() as cplex:
        cplex.set_results_stream(None)
        cplex.set_warning_stream(None)
        for v in model.variables:
            cplex.variables.add([v.cost], [v.lower], [v.upper], v.kind, [v.name])
        for row in model.rows:
            terms = [[*row.terms], [*row.terms.values()]]
            if row.is_range:
                cplex.linear_constraints.add([terms], "R", [row.lower], [row.upper - row.lower])
            elif row.lower == -inf:
                cplex.linear_constraints.add([terms], "L", [row.upper])
            else:
                cplex.linear_constraints.add([terms], "G" if row.upper == inf else "E", [row.lower])
        cplex.objective.set_offset(model.constant)
        senses = cplex.objective.sense
        cplex.objective.set_sense(senses.maximize if model.maximize else senses.minimize)
        cplex.write(str(path))
