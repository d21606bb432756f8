"""LP, MPS and OPB files: as PuLP and HiGHS write them, and as people do."""

import random
from fractions import Fraction

import highspy
import pulp
import pytest
from oracles import all_points, random_polytope
from thoroughness import seed_range

import latdist

NAMES = ["flow_1", "e2", "Route_(1,_2)", "w"]


def by_pulp(polytope, path):
    A, y, relations, lower, upper = polytope
    model = pulp.LpProblem("model", pulp.LpMaximize)
    x = [model.add_variable(*each, cat="Integer") for each in zip(NAMES, lower, upper)]
    model += pulp.lpSum(x)
    for row, wanted, relation in zip(A, y, relations):
        total = pulp.lpSum(a * v for a, v in zip(row, x))
        model += {"=": total == wanted, "<=": total <= wanted, ">=": total >= wanted}[relation]
    (model.writeLP if path.suffix == ".lp" else model.writeMPS)(str(path))


def by_highs(polytope, path):
    A, y, relations, lower, upper = polytope
    model = highspy.Highs()
    model.silent()
    for name, low, high in zip(NAMES, lower, upper):
        model.addIntegral(lb=low, ub=high, obj=1, name=name)
    for row, wanted, relation in zip(A, y, relations):
        # A distant second end turns each inequality into a ranged row.
        ends = wanted - 999 * (relation == "<="), wanted + 999 * (relation == ">=")
        model.addRow(*ends, len(row), list(range(len(row))), row)
    model.writeModel(str(path))


@pytest.mark.parametrize("suffix", [".lp", ".mps"])
@pytest.mark.parametrize("writer", [by_pulp, by_highs])
def test_what_the_modelling_tools_write(writer, suffix, tmp_path):
    for seed in seed_range(40):
        A, y, *rest = random_polytope(random.Random(seed))
        A, y = (
            [[float(a * Fraction(3, 4)) for a in row] for row in A],
            [float(b * Fraction(3, 4)) for b in y],
        )
        writer((A, y, *rest), path := tmp_path / f"model{suffix}")
        points = latdist.points(latdist.read(path))
        found = sorted(tuple(x[name] for name in NAMES if name in x) for x in points)
        assert found == all_points(A, y, *rest), path.read_text()


def lp(rows, rest="Generals\n x y\n"):
    return f"\\ a comment\nMaximize\n obj: x + [ y ^ 2 ] / 2\nSubject To\n{rows}\n{rest}End\n"


def mps(rows, columns, rest):
    marked = f" M 'MARKER' 'INTORG'\n{columns}\n M 'MARKER' 'INTEND'"
    return f"NAME m\nROWS\n N obj\n{rows}\nCOLUMNS\n{marked}\n{rest}\nENDATA\n"


FIXED = """NAME          SPACES
ROWS
 L  ROW 1
COLUMNS
    X 1       ROW 1              2.0
RHS
              ROW 1              7.0
BOUNDS
 UI BND       X 1                9.0
ENDATA
"""
RANGE = " c: 0.5 x + y - Rgc = 1"
FREE = "BOUNDS\n FR B x"


@pytest.mark.parametrize(
    ("content", "count", "note"),
    [
        (lp(" x + y < 3"), 10, "ignored the objective"),
        (lp(" c1: 0.1 x\n + 0.2 y =< 0.3 \\ exactly\n c2: x+y>=2"), 3, ""),
        (lp(" r: -2 <= x - y <= 1\n 2x + x + 3 <= 9"), 11, ""),
        (lp(f" {10**30 + 1} x + {10**30} y = {3 * 10**30 + 1}"), 1, ""),
        (lp(" 0.333333333333 x + y <= 1"), 5, "looks rounded"),
        (lp(" x + y >= -2\n x <= 1", "Bounds\n x free\n -inf <= y <= 0\nGen\n x y\n"), 10, ""),
        (lp(" x + y <= 1e30", "bounds\n 3 >= x >= 2\n y = 4\nint\n x\n"), 2, ""),
        (lp(" x + y <= 5", "Bounds\n x <= -1\nGenerals\n x y\n"), 0, "above its upper bound"),
        (lp(" x + y + z[1,2] <= 2", "Binary\n x y\n z[1,2]\nsemi\n"), 7, ""),
        ("min x\nst x + y <= 1\nbin x y\nend", 3, ""),
        (mps(" L c", " x c 1\n y c 1", "RHS\n c 5"), 4, "as 0 or 1"),
        (mps(" L c", " x c 1 obj 2", "RHS\n R c 5 obj 9\nBOUNDS\n PL B x"), 6, ""),
        (mps(" G c", " x c 1", "RHS\n R c -5\nBOUNDS\n UP B x -2"), 4, "no lower bound"),
        (mps(" L c", " x c 1", f"RHS\n R c 5\nRANGES\n R c -3\n{FREE}"), 4, ""),
        (mps(" G c", " x c 2", f"RHS\n R c 5\nRANGES\n R c -2\n{FREE}"), 1, ""),
        (mps(" E c", " x c 3", f"RHS\n R c 6\nRANGES\n R c -3.5\n{FREE}"), 2, ""),
        (mps(" E c", " x c 3", f"RHS\n R c 4\nRANGES\n R c 1\n{FREE}"), 0, ""),
        (FIXED, 4, ""),
        ("* #variable= 4 #constraint= 1\nmin: x1 ;\n+1 x1\n+2 ~x3 >= 2;", 8, "only the header"),
        ("+1 x1 -1 x5 = 0 ;", 2, "no #variable="),
        ("* #variable= 2 #constraint= 1\n+1*a +1*b <= 1;", 3, ""),
        (mps(" L c", " x c 1", "RHS\n R c 5\nBOUNDS\n FX B x 1\n BV B x"), 1, "both to BV"),
        (mps(" L c", " x c 1", "RHS\n R c 5\nBOUNDS\n BV B x\n UP B x 3"), 2, "both to BV"),
        (mps(" L c", " x c 1", "RHS\n R c 5\nBOUNDS\n UP B x 2\n UP B x 3"), 4, "the last"),
        (mps(" L c", " x c 1", "RHS\n R c 5\nBOUNDS\n LO B x 1"), 5, "GLPK takes 1"),
        (mps(" L c", " x c 1", "RHS\n R c 5\nBOUNDS\n UI B x 2\n BV B y"), 6, "only BOUNDS"),
        (mps(" L c", " x c 1\n y c 0 $ empty column", "RHS\n R c 5"), 4, ""),
        (mps(" L $c", " x obj 1 $c 1", "RHS\n R $c 0"), 1, ""),
        (mps(" N second 0 1 1e-06 0\n L c", " x c 1 second 4", "RHS\n R c 0"), 1, ""),
        (mps(" L c", " x c 1", "RHS\n R c 5\nQUADOBJ\n x x 2"), 2, ""),
        (lp(" x + y >= 1", "Bounds\n x <= 2\n x Free\n y <= 1\nGen\n x y\n"), 5, "kept the upper"),
        (lp(" x + y <= 9", "Bounds\n x <= 3\nBinary\n x y\n"), 4, "cut the bounds"),
        (lp(" x + y <= 4", "Binary\n x\n General y\n"), 9, ""),
        (lp(" x + y + gen <= 1", "Binary\n x\n gen y\n"), 4, ""),
        (lp(" x + y <= 4", "Binary\n x y z\n"), 8, "'z', which only a list"),
        (lp(" x + y <= 4\nLazy Constraints 2\n x + y <= 2"), 6, ""),
        ("Max multi-objectives\n a: Priority=2 Weight=1\n x\nst\n x <= 2\nGen\n x\nEnd", 3, ""),
        (lp(RANGE, "Bounds\n Rgc <= 1\nGen\n x y\n"), 7, "eliminated 'Rgc'"),
        (lp(" u - 0.5 x = 0\n v - u - y = 0\n v <= 1", "Bounds\n v free\nGen\n x y\n"), 4, "'u'"),
        (lp(" x + y + slack = 2"), 6, "eliminated"),
        (lp(" x + y + u <= 2", "Bounds\n u = 0.5\nGen\n x y\n"), 3, "eliminated"),
        ("min: +1e3 x1 +2 x2 +7;\n+1 x1 +1 x2 >= 1 ;", 3, ""),
        ("min: 1 x1 + 2.5 Constant ;\n0.5 x1 +0.25 x2 >= 0.5 ;", 2, "'Constant'"),
        ("min: +1 x1 +1 x2 ;\n+1 x1 >= 1 ;", 2, "only the objective"),
        ("+1 x1 +1 x2 < 1 ;", 1, "as strict"),
        ("+0.5 x1 +0.5 x2 > 0.25 ;", 3, "as strict"),
        ("+1 x1 >= 0 ; * remark\n+1 x2 >= 1 ;", 2, ""),
    ],
)
def test_each_format_and_its_defaults(content, count, note, write, caplog):
    assert latdist.count(latdist.read(write(content))) == count
    assert note in caplog.text


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (lp(" x + y <= 3", "Generals\n x\n"), "'y' is continuous.*--integer"),
        (lp(" x - y <= 3"), "variable [xy] can grow"),
        (lp(" x + y <= 3")[:-4], "cut short"),
        (lp(" x <= 2 y"), "line 5: expected the row to end"),
        (lp(" x + 1/2 y <= 3"), "line 5"),
        (lp(" x + [ x * y ] <= 3"), "only linear"),
        (lp(" x = 1 -> y <= 3"), "only linear"),
        (lp(" 1 <= x >= y"), "same way"),
        (lp(" x + y <= 3", "SOS\n s1: S1:: x:1 y:2\n"), "SOS"),
        (lp(" x + y + bin <= 3", "Generals\n x\n bin\n y\n"), "both a variable and a heading"),
        (lp(" x <= 3\n max:\n y <= 1"), "objective has a relation"),
        ("max: 3x + 2y;\nc1: x + y <= 4;\nint x,y;", "lp_solve"),
        (mps(" L c", " x d 1", ""), "line 7: 'd' is not among the ROWS"),
        (mps(" L c", " x c 1\n x c 2", ""), "second number"),
        (mps(" L c", " x c 1", "RHS\n A c 1\n B c 2"), "second set"),
        (mps(" L c", " x c 1", "BOUNDS\n SC B x 4"), "kind SC"),
        (mps(" L c", " x c 1", "QCMATRIX c\n x x 1"), "QCMATRIX"),
        (mps(" L c", " x c 1", "RHS\n c 1\nLATER\n x 1"), "not a line of RHS"),
        (mps(" L c", " x c 1", "")[:-7], "cut short"),
        ("* #variable= 2 #constraint= 1\n+1 x1 x2 >= 1;", "line 2.*product"),
        ("* #variable= 2 #constraint= 2\n+1 x1 +1 x2 >= 1;", "promises 2 constraints"),
        ("* #variable= 2 #constraint= 1\n+1 x1 +1 x2 >= 1", "semicolon"),
        ("* #variable= 2 #constraint= 1\n* p show 1 0\n+1 x1 +1 x2 >= 1;", "projected"),
        ("* #variable= 2 #constraint= 1\n+1 x1 +1 x2 >= 1;\nw x1 2\n", "line 3.*weight"),
        ('* #variable= 1 #constraint= 1\n+1 "a b" >= 1;', "line 2.*quoted"),
        ("* #variable= 1 #constraint= 1\nsoft: 2;\n[1] +1 x1 >= 1;", "line 2.*soft"),
        ("+1 x1 >= 0 ;\nremark\n+1 x2 >= 1 ;", "line 2: 'remark'"),
        (lp(" x + y <= 4", "Binary\n x y # both\n"), "line 7.*'# both'"),
        (lp(" x + y <= 4", "Binary\n x General y\n"), "line 7.*'General y'"),
        (lp(" x + y <= 4\n inf >= -3"), "line 6: 'inf' is both"),
        (lp(" x + inf <= 4", "Bounds\n x <= inf\nGen\n x y inf\n"), "'inf' is both"),
        (lp(" x + y <= 4").replace("obj: x", "obj: x in euros"), "line 3.*a sign between"),
        *(
            (lp(f" x + y <= 3\n {row}"), "line 6.*a slip for '[xy]'")
            for row in ("x/2 + y = 1", "x + y!= 2", "x−y = 0", "2·x = 2", "x² = 1", "x + Y = 2")
        ),
        (lp(" x + y <= 3", "Binary\n x, y\n"), "'x,' would be a new variable"),
        (lp(" x + y <= 3", "Binary Variables\n x y\n"), "found 'Variables'"),
        *(
            (f"+1 x1 +1 x2 >= 1;\n{row};", "line 2")
            for row in ("+1 x1-x2 >= 0", "c: +1 x1 >= 1", "+1 x2!= 0", "+1 x1, +1 x2 >= 1")
        ),
        (lp(" x + y + u + v = 4"), "'u', 'v' are continuous"),
        (mps(" L c", " x c 1", "QUADOBJ\n x x 2\nCSECTION k 0 QUAD\n x"), "not a line of QUADOBJ"),
    ],
)
def test_what_cannot_be_counted_is_refused_with_its_place(content, message, write):
    with pytest.raises(latdist.InputError, match=message):
        latdist.count(latdist.read(write(content)))


def test_continuous_variables_can_be_taken_as_integers(write):
    assert latdist.count(latdist.read(write(lp(" x + y <= 3", "")), integer=True)) == 10


def test_only_a_ranges_slack_escapes_being_taken_as_an_integer(write):
    ranged = write(lp(RANGE, "Bounds\n Rgc <= 1\n"))
    assert latdist.count(latdist.read(ranged, integer=True)) == 7
    with pytest.raises(latdist.InputError, match="'x', 'y' are continuous"):
        latdist.read(ranged)
    halved = write(lp(" 2 x + y = 3", "Generals\n y\n"))
    assert [latdist.count(latdist.read(halved, integer=each)) for each in (False, True)] == [4, 2]


def test_a_chain_of_definitions_has_a_limit(write, monkeypatch):
    monkeypatch.setattr("latdist.readers.models.continuous.MAX_SUBSTITUTED_ENTRIES", 300)
    rows = "\n".join(f" s{k + 1} - s{k} - z{k} = 0" for k in range(30))
    binaries = " ".join(f"z{k}" for k in range(30))
    with pytest.raises(latdist.InputError, match="limit of 300"):
        latdist.read(write(lp(f" s0 = 0\n{rows}", f"Binary\n x y {binaries}\n")))


MANY = 2_000_002  # just past the limit on rows, and on variables


@pytest.mark.parametrize(
    ("what", "content"),
    [
        ("rows", lambda: lp(" x + y <= 1\n" * MANY)),
        ("rows", lambda: mps(" L c\n" * MANY, " x c 1", "")),
        ("rows", lambda: "+1 x1 >= 1;\n" * MANY),
        ("variables", lambda: lp("".join(f" + v{k}\n" for k in range(MANY)) + " <= 1")),
        ("variables", lambda: mps(" L c", "".join(f" v{k} c 1\n" for k in range(MANY)), "")),
        ("variables", lambda: "+1 x1 >= 1;" + "".join(f"+1 x{k}\n" for k in range(MANY)) + "= 1;"),
    ],
)
def test_a_model_past_a_limit_is_refused_before_it_is_parsed(what, content, write, monkeypatch):
    monkeypatch.delattr("latdist.readers.models.model.Model.variable")
    with pytest.raises(latdist.InputError, match=f"more {what} than the limit"):
        latdist.read(write(content()))
