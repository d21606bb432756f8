"""A problem as a system with nothing simplified, for a user who names the rows to keep."""

from latdist.errors import InputError
from latdist.problems.problem import Problem
from latdist.problems.systems.factors import product
from latdist.problems.systems.presolve import Form
from latdist.problems.systems.system import Column, System


def as_given(problem: Problem, stable_set: tuple[int, ...]) -> tuple[Form, str | None]:
    """The form, and the name of an unbounded variable if there is one. Only the variables that
    meet no row are taken out."""
    constraints = problem.constraints
    bare = System(tuple(Column((), *pair) for pair in zip(problem.upper, problem.weights)), ())
    system = bare.replace_rows((row.entries for row in constraints), (row.y for row in constraints))
    if (
        not system.is_nonnegative
        or set(problem.lower) - {0}
        or not all(c.is_equation for c in constraints)
    ):
        raise InputError(
            "a stable set can only be given for A x = y, x ≥ 0 with no negative entry in A"
        )
    _check_stable(system, stable_set)
    if any(y < 0 for y in system.y) or any((upper or 0) < 0 for upper in problem.upper):
        return Form(0, System((), (0,) * len(system.y)), ()), None

    sums, loose = [], None
    for index, (entries, upper, weight) in enumerate(system.columns):
        if not entries and upper is not None:
            sums.append((weight, upper))
        elif not entries and weight:
            loose = loose or problem.view.name(index)
    columns = [column for column in system.columns if column.entries]
    if loose:
        sums, columns = [], [column._replace(weight=int(column.weight != 0)) for column in columns]
    system = System(tuple(columns), system.y)
    return Form(product((), sums), system, system.caps), loose


def _check_stable(system: System, rows: tuple[int, ...]) -> None:
    """Rows are named from 1 in the messages."""
    for row in rows:
        if not 0 <= row < len(system.y):
            raise InputError(
                f"the stable set names row {row + 1} (from 1), but there are {len(system.y)} rows"
            )
    chosen = set(rows)
    for index, column in enumerate(system.columns):
        met = [row + 1 for row, _ in column.entries if row in chosen]
        if len(met) > 1:
            raise InputError(
                f"the set is not stable: column {index + 1} meets rows {met[0]} and {met[1]} "
                "(counting from 1)"
            )
