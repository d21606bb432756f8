"""Polynomials as people write them, and the objectives and polynomials of files."""

import random
from fractions import Fraction

import pytest
import sympy
from thoroughness import seed_range

import latdist

POINT = latdist.polytope([[1, 0, 0], [0, 1, 0], [0, 0, 1]], [2, -3, 5], lower=[None] * 3)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("x1^3*x2^2 - 7/2*x1 + 1", 66),
        ("-x2^2", -9),
        ("-x1 - -x2 * -1", 1),
        ("2 x1 + 3x2 - 2(x1 + x3)", -19),
        ("x1 / 4 / 2", Fraction(1, 4)),
        ("0.1*x3**2", Fraction(5, 2)),
        ("(x1 - x2)^0 + 0", 1),
        ('total^2 − "x1"', 14),
    ],
)
def test_precedence_and_spellings(text, value):
    assert latdist.sum_over(POINT, text) == value


@pytest.mark.parametrize("seed", seed_range(30))
def test_random_expressions_against_sympy(seed):
    rng, x = random.Random(seed), sympy.symbols("x1:4")

    def grown(depth):
        if not depth:
            return rng.choice([*x, sympy.Rational(rng.randint(-9, 9), rng.randint(1, 4))])
        a, b = grown(depth - 1), grown(rng.randrange(depth))
        return rng.choice([a + b, a - b, a * b, a**2, -a / 3])

    expression = grown(4)
    assert latdist.sum_over(POINT, expression) == expression.subs(zip(x, (2, -3, 5)))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("x1 + y2", "character 6.*no variable 'y2'"),
        ("x11", "near ones are 'x1'"),
        ("x1 x2", "character 4.*expected"),
        ("x1^-1", "exponent"),
        ("x1^1.5", "exponent"),
        ("x1^2^3", "brackets"),
        ("1/x1", "only divide by a number"),
        ("1/0", "only divide by a number"),
        ("1e3", "write the number out"),
        ("(x1", "the end: expected \\)"),
        ("", "the end"),
        ("__import__('os')", "no variable"),
        ("objective", "no objective"),
        ("x1^201", "0 to 200"),
        ("(x1^200)^2", "degree"),
        ("(x1 + x2 + x3 + 1)^200", "more than|limit"),
        ("((9^200)^200)^200", "digits"),
        ("(" * 99 + "1" + ")" * 99, "levels"),
    ],
)
def test_refusals_name_the_place(text, message):
    with pytest.raises(latdist.InputError, match=message):
        latdist.sum_over(POINT, text)


def lp(objective, rows="", lists="Generals\n x y\n"):
    return f"{objective}\nSubject To\n x + y <= 2\n{rows}{lists}End"


def mps(head="", rows="", rhs=""):
    columns = " M 'MARKER' 'INTORG'\n x cost 2 c 1\n y cost -1 c 1\n M 'MARKER' 'INTEND'"
    end = f"RHS\n R c 2\n{rhs}BOUNDS\n UP B x 2\n UP B y 2\nENDATA"
    return f"NAME m\n{head}ROWS\n{rows} N cost\n L c\nCOLUMNS\n{columns}\n{end}"


@pytest.mark.parametrize(
    ("content", "best", "note"),
    [
        (lp("Maximize\n 2 x + 2 y + 0.5"), {Fraction(9, 2): 3}, ""),
        (lp("min\n cost: - x - - y + x + 3 - 1"), {2: 3}, ""),
        (lp("Minimize\n obj:"), {0: 6}, ""),
        (lp("Max\n 0.33333333333 x"), {Fraction("0.66666666666"): 1}, "looks rounded"),
        (lp("Max\n 2 z + y", " 2 z - x = 3\n"), {5: 3}, ""),
        (mps(), {-2: 1}, ""),
        (mps("OBJSENSE\n MAX\n"), {4: 1}, ""),
        (mps("OBJSENSE MAXIMIZE\n"), {4: 1}, ""),
        (mps("*SENSE:Maximize\n"), {4: 1}, "solvers would minimise"),
        (mps(rhs=" R cost 10\n"), {-12: 1}, "GLPK keeps its sign"),
        (mps(rows=" N other\n"), {0: 6}, "the first row of kind N"),
        (mps("OBJNAME\n cost\n", " N other\n"), {-2: 1}, ""),
        ("min: +2 ~x1 -1 x2 +1 x1 ;\n+1 x1 +1 x2 <= 1 ;", {1: 2}, ""),
        (
            "* Obj. scale : -0.5\n* Obj. offset : 3\nmin: -7 x1 ;\n+1 x1 +1 x2 <= 1 ;",
            {2: 1},
            "SCIP",
        ),
        ("* #variable= 2\nmax: -3 ~x1 +1 x2 +4 ;\n+1 x1 +1 x2 <= 1 ;", {4: 1}, ""),
    ],
)
def test_objectives_keep_their_sense_and_constant(content, best, note, write, caplog):
    assert latdist.distribution(latdist.read(write(content)), "objective", optimal=True) == best
    assert note in caplog.text and "ignored the objective" not in caplog.text


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (lp("Min\n x + [ x^2 + 2 x * y ] / 2"), "not one linear form, at '\\['"),
        (lp("Min\n a: x\n b: y"), "not one linear form"),
        (lp("Min\n x 2"), "not one linear form"),
        (lp("Max multi-objectives\n a: Priority=2 Weight=1\n x"), "several"),
        (lp("")[1:], "no objective"),
        (mps().replace("ENDATA", "QUADOBJ\n x x 2\nENDATA"), "QUADOBJ"),
        (mps().replace("N cost", "N cost 0 -1 1e-06 0"), "priority and a weight"),
        (mps("OBJNAME\n c\n"), "not among"),
        ("* #variable= 3\nmin: +1 x1 x2 ;\n+1 x1 +1 x2 <= 1 ;", "not linear"),
    ],
)
def test_an_objective_is_only_refused_if_it_is_used(content, message, write):
    problem = latdist.read(write(content))
    assert latdist.count(problem) == 6
    with pytest.raises(latdist.InputError, match=message):
        latdist.count(problem, optimal=True)


def test_a_models_names_may_hold_any_symbol(write):
    names = "x(1,2) x(1,2)b a.b x[1,2] total"
    problem = latdist.read(
        write(f"Min\n 0\nst\n {names.replace(' ', ' + ')} <= 1\nBin\n {names}\nEnd")
    )
    assert latdist.sum_over(problem, "x(1,2) + 2*x(1,2)b + 4*a.b + 8*x[1,2] + 16*total") == 31
    assert latdist.count(problem, project="x[1,2], x(1,2),a.b") == 4


def test_normalizs_polynomial(write, caplog):
    path = write("amb_space 3\npolytope 3\n0 0\n2 0\n0 2\npolynomial 1/2*(x[1]+x[2])^2 * x[3];")
    problem = latdist.read(path)
    assert latdist.integrate(problem) == 2
    assert latdist.sum_over(problem, "polynomial") == 7
    assert not caplog.text
    assert latdist.count(problem) == 6 and "ignored the polynomial" in caplog.text


def test_eliminated_variables_have_their_names_and_a_writers_constant_is_not_in_the_total(write):
    problem = latdist.read(write(lp("Min\n x", " 5 x + 7 y - total = -1\n")))
    assert list(latdist.distribution(problem, "total")) == [1, 6, 8, 11, 13, 15]
    problem = latdist.read(write(lp("Min\n x + 4 Constant", "Bounds\n Constant = 1\n")))
    assert latdist.distribution(problem, "total") == {0: 1, 1: 2, 2: 3}


def test_sympys_names_and_floats_are_not_misread(write):
    problem = latdist.read(write(mps().replace(" y ", " 2x ")))
    x, other = sympy.symbols(["x", "2x"])
    assert (
        latdist.sum_over(problem, other + 0.5 * x) == latdist.sum_over(problem, '"2x" + x/2') == 6
    )
    for given, message in (
        (x / 3.0, "0.333"),
        (sympy.Float("1.000000000000000000001") * x, "1.000"),
        ("2x", "quotes"),
    ):
        with pytest.raises(latdist.InputError, match=message):
            latdist.sum_over(problem, given)
