"""Which shape a file is taken for, and what is said about it."""

import pickle
import zipfile

import networkx as nx
import numpy as np
import openpyxl
import pandas as pd
import pytest
import sympy

import latdist
from latdist import limits

SURVIVAL = latdist.tables([[81, 233], [468, 109]])
THREE_WAY = latdist.tables([[[3, 1], [2, 4]], [[1, 2], [5, 1]]])
SQUARE = latdist.matchings([(0, 1), (1, 2), (2, 3), (3, 0)])
BANNER = "%%MatrixMarket matrix"


@pytest.mark.parametrize(
    "content",
    [
        "81,233\n468,109\n",
        "5 2 1\n3 6 2\n1 2 4\n",
        "1,2\n3,4\n",
        "1 0 1 1\n0 1 1 0\n1 1 0 0\n0 0 1 1\n1 0 0 1\n",
        "low,mid,high\n5,2,1\n3,6,2\n1,2,4\n",
        "Soil,low,high\nclay,5,2\nloam,3,6\n",
        "group,N,Y\na,5,5\nb,3,3\n",
        '"","no","yes"\n"f",81,233\n"m",468,109\n',
        "        Out\nSex      died lived\n  female   81   233\n  male    468   109\n",
        f"{BANNER} array integer general\n% a comment\n2 2\n1\n2\n3\n4\n",
    ],
)
def test_a_clean_table_gets_no_warning(content, write, caplog):
    latdist.tables(write(content))
    assert not caplog.text


@pytest.mark.parametrize(
    "content",
    [
        "a b\nb c\nc d\nd a\n",
        "0 1\n1 2\n2 3\n3 0\n",
        "0,1\n1,2\n2,3\n3,0\n",
        "# a square\nsource,target\na,b\nb,c\nc,d\nd,a\n",
        "(0, 0) (1, 0) {}\n(1, 0) (1, 1) {}\n(1, 1) (0, 1) {}\n(0, 1) (0, 0) {}\n",
        "(0, 1),\n(1, 2),\n(2, 3),\n(3, 0),\n",
        '"from" "to"\n"1" "a" "b"\n"2" "b" "c"\n"3" "c" "d"\n"4" "d" "a"\n',
        "c a square\np edge 4 4\ne 1 2\ne 2 3\ne 3 4\ne 4 1\n",
        "p tw 4 4\n1 2\n2 3\nc half way\n3 4\n4 1\n",
    ],
)
def test_a_clean_graph_gets_no_warning(content, write, caplog):
    assert latdist.matchings(write(content)) == SQUARE
    assert not caplog.text


@pytest.mark.parametrize(
    "content",
    [
        "Sex,Out,Freq\nf,died,81\nf,lived,233\nm,died,468\nm,lived,109\n",
        "n;Sex;Out\n81;f;died\n233;f;lived\n468;m;died\n109;m;lived\n",
        "rownames,a,b,Freq\n1,0,0,81\n2,0,1,233\n3,1,0,468\n4,1,1,109\n",
        "f died 81\nf lived 233\nm died 468\nm lived 109\n",
        "Sex,Out,n\nf,a,81\nf,b,233\nf,Sum,314\nm,a,468\nm,b,109\nm,Sum,577\nSum,Sum,891\n",
        "Sex,Out\n" + "f,a\n" * 81 + "f,b\n" * 233 + "m,a\n" * 468 + "m,b\n" * 109,
        "Sex,Out\n" + "f,0\n" * 81 + "f,1\n" * 233 + "m,0\n" * 468 + "m,1\n" * 109,
        "        Survived\nSex        0   1\n  female  81 233\n  male   468 109\n",
        "Survived    0    1\nSex               \nfemale     81  233\nmale      468  109\n",
        "   \n      3   5\n  4  81 233\n  6 468 109\n",
        '"3" "5"\n"4" 81 233\n"6" 468 109\n',
        "|   0 |   1 |\n|--:|--:|\n| 81 | 233 |\n| 468 | 109 |\n",
        "# A tibble: 4 × 3\n  a     b         n\n  <chr> <chr> <int>\n1 f     x        81\n"
        "2 f     y       233\n3 m     x       468\n4 m     y       109\n",
    ],
    ids=lambda content: content[:24],
)
def test_evidence_settles_a_table_and_one_line_says_so(content, write, caplog):
    assert latdist.tables(write(content)) == SURVIVAL
    assert "read a 2 × 2 table of 891 observations" in caplog.records[0].message


@pytest.mark.parametrize(
    "content",
    [
        "           Result no yes\nSite Arm                \nA    ctrl         3   1\n"
        "     drug         2   4\nB    ctrl         1   2\n     drug         5   1\n",
        "     Arm    ctrl     drug    \n     Result   no yes   no yes\nSite                   "
        "      \nA              3   1    2   4\nB              1   2    5   1\n",
        ", , Result = no\n\n    Arm\nSite ctrl drug\n   A    3    2\n   B    1    5\n\n"
        ", , Result = yes\n\n    Arm\nSite ctrl drug\n   A    1    4\n   B    2    1\n\n",
    ],
)
def test_many_way_tables_as_r_prints_them(content, write):
    assert latdist.tables(write(content)) == THREE_WAY


@pytest.mark.parametrize(
    ("content", "option"),
    [
        ("cyl,auto,manual\n4,81,233\n6,468,109\n", {"labels": "both"}),
        ("Sex,0,1\nf,81,233\nm,468,109\n", {"labels": "both"}),
        ("0,1\n81,233\n468,109\n", {"labels": "columns"}),
        ("i,j,x\n0,0,81\n0,1,233\n1,0,468\n1,1,109\n", {"format": "long"}),
        (
            "a,b\n" + "0,0\n" * 81 + "0,1\n" * 233 + "1,0\n" * 468 + "1,1\n" * 109,
            {"format": "cases"},
        ),
    ],
    ids=lambda value: str(value)[:24],
)
def test_numbers_are_data_but_the_other_reading_is_named(content, option, write, caplog):
    assert latdist.tables(write(content)) != SURVIVAL
    assert all(f"--{name} {value}" in caplog.text for name, value in option.items())
    assert latdist.tables(write(content), **option) == SURVIVAL


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("Sex,Out,Age\nf,a,31\nf,a,45\nm,b,31\nm,a,60\n", "--format long.*--format cases"),
        ("Sex,Out,Freq\nf,a,1\nf,b,x\nm,a,3\nm,b,4\n", "line 3.*'x' is not a number"),
        ("Sex,Out\nf,a\nf,\nm,a\nm,b\n", "line 3.*'Out' is empty"),
        ("a,b,Freq\nf,x,1\nf,y,2\nf,Total,4\nm,x,1\n", "not the sum"),
        (f"{BANNER} coordinate integer general\n2 2 2\n1 1 3\n", "line 3.*2 coordinates"),
        (f"{BANNER} coordinate integer general\n2 2 1\n1 3 3\n", "line 3.*from 1 to 2"),
        (f"{BANNER} coordinate integer general\n1 1 1\n1 1 1.5\n", "not an integer"),
        (f"{BANNER} coordinate complex general\n1 1 1\n1 1 1 0\n", "line 1: expected a banner"),
        ("<table><tr><td>1</td></tr></table>", "HTML"),
        (pickle.dumps([[1, 2]], 4), "pickle"),
        (b"\x93NUMPY\x01\x00junk", "damaged"),
    ],
)
def test_a_table_that_fits_no_shape_or_two_is_refused(content, message, write):
    with pytest.raises(latdist.InputError, match=message):
        latdist.tables(write(content))


def test_a_comment_that_could_be_data_is_named(write, caplog):
    latdist.tables(write("x 1 2\n%fat 3 4\ny 5 6\n"))
    assert "line 2 for a comment" in caplog.text
    assert latdist.tables(write('x 1 2\n"%fat" 3 4\n')) == latdist.tables([[1, 2], [3, 4]])


def test_matrix_market_is_exact_and_knows_symmetries(write):
    big = 10**30 + 1
    general = write(f"{BANNER} coordinate integer general\n2 2 2\n1 1 {big}\n2 2 1e3\n")
    assert latdist.count(latdist.permanent(general)) == 1000 * big
    skew = write(f"{BANNER} array real skew-symmetric\n2 2\n3.0\n")
    assert latdist.permanent(skew) == latdist.permanent([[0, -3], [3, 0]])


def test_an_array_of_objects_is_never_unpickled(tmp_path):
    np.save(tmp_path / "a.npy", np.array([[1, 2], [3, 10**30]], object))
    with pytest.raises(latdist.InputError, match="pickled objects"):
        latdist.tables(tmp_path / "a.npy")


def test_workbooks_with_several_sheets_rounded_numbers_or_a_vast_range(tmp_path):
    book, path = openpyxl.Workbook(), tmp_path / "book.xlsx"
    for row in ([81, 233], [468, 109]):
        book.active.append(row)
    other = book.create_sheet("notes")
    other["C5"] = 10**15
    book.save(path)
    with pytest.raises(latdist.InputError, match="--sheet which of 'Sheet', 'notes'"):
        latdist.tables(path)
    assert latdist.tables(path, sheet="Sheet") == SURVIVAL
    with pytest.raises(latdist.InputError, match=r"row 5.*rounded"):
        latdist.tables(path, sheet="notes")
    other["C5"] = 10**15 - 1
    book.save(path)
    assert latdist.count(latdist.permanent(path, sheet="notes")) == 10**15 - 1
    other["XFD1048576"] = 1
    book.save(path)
    with pytest.raises(latdist.InputError, match="limit"):
        latdist.tables(path, sheet="notes")
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("a.txt", "1 2")
    with pytest.raises(latdist.InputError, match="archive"):
        latdist.tables(path)


@pytest.mark.parametrize(
    "content",
    [
        "4 4\n1 2\n2 3\n3 4\n4 1\n",
        "4\n1 2\n2 3\n3 4\n4 1\n",
        "a b 1.5\nb c 2\nc d 1\nd a 1\n",
        "0 1 0 1\n1 0 1 0\n0 1 0 1\n1 0 1 0\n",
        "0 1 0 1\n0 0 1 0\n0 0 0 1\n0 0 0 0\n",
        ",d,b,a,c\na,1,1,0,0\nb,0,0,1,1\nc,1,1,0,0\nd,0,0,1,1\n",
        "     [,1] [,2] [,3] [,4]\n[1,]    0    1    0    1\n[2,]    1    0    1    0\n"
        "[3,]    0    1    0    1\n[4,]    1    0    1    0\n",
        "a b d\nb c\nc d\nd\n",
        "a b d\nb a c\nc b d\nd a c\n",
        "a: b, d\nb: c\nc: d\n",
        "p edge 4 8\n" + "".join(f"e {u} {v}\ne {v} {u}\n" for u, v in ("12", "23", "34", "41")),
    ],
)
def test_evidence_settles_a_graph_and_one_line_says_so(content, write, caplog):
    assert latdist.count(latdist.matchings(write(content))) == 2
    assert "read a graph with 4 vertices and 4 edges" in caplog.records[0].message


@pytest.mark.parametrize(
    ("content", "name", "value"),
    [
        ("0 1 5\n1 2 6\n2 3 7\n3 0 8\n", "weights", "ignore"),
        ("0,a,b\n1,b,c\n2,c,d\n3,d,a\n", "index", "yes"),
        ("0,1\na,b\nb,c\nc,d\nd,a\n", "header", "yes"),
        ("a b\nb a\nb c\nc b\nc d\nd c\nd a\na d\n", "format", "adjlist"),
    ],
)
def test_lines_are_edges_but_the_other_reading_is_named(content, name, value, write, caplog):
    assert latdist.matchings(write(content)) != SQUARE
    assert f"--{name} {value}" in caplog.text
    assert latdist.matchings(write(content), **{name: value}) == SQUARE


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("0 1 1 0\n0 0 1 1\n1 0 0 1\n1 1 0 0\n", "--format edges.*--format adjacency"),
        ("1 1 0\n0 1 1\n0 0 1\n", "--format edges.*--format incidence"),
        (",x,y,z\na,0,1,1\nb,1,0,1\nc,1,1,0\n", "different vertices.*permanent"),
        ("p edge 4 3\ne 1 2\n", "line 1: it promises 3 edges"),
        ("p edge 4 1\ne 1 5\n", "line 2.*from 1 to 4"),
        ("p cnf 4 1\n1 2 0\n", "not a graph"),
        ("New York Rome {}\n", "line 1.*3 names"),
        ("0 2\n1 {}\n2 {}\n", "multiline"),
        ("4 4\n2 4\n1 3\n2 4\n1 3\n", "METIS"),
        ("*Vertices 2\n1 a\n2 b\n", "Pajek"),
        ("graph G {\n a -- b\n}\n", "DOT"),
        (">>graph6<<Cl\n", "graph6"),
        ("graph [\n node [ id 0 ]\n edge [ source 0 ]\n]\n", "as GML"),
        ("<graphml><graph>", "as GraphML"),
        (f"{BANNER} coordinate pattern general\n3 3 2\n1 2\n3 1\n", "symmetric"),
    ],
)
def test_a_graph_that_fits_no_shape_or_two_is_refused(content, message, write):
    with pytest.raises(latdist.InputError, match=message):
        latdist.matchings(write(content))


def test_weights_multiply_when_asked_and_must_then_be_integers(write, caplog):
    path = write("Source,Target,Weight\na,b,2\nb,c,3\nc,d,5\nd,a,-7\n")
    assert latdist.count(latdist.matchings(path)) == 2 and "--weights use" in caplog.text
    assert latdist.count(latdist.matchings(path, weights="use")) == 2 * 5 - 3 * 7
    for content, message in (
        ("a b 2\nc d 1.5\n", "line 2.*not an integer"),
        ("a b\n", "no weight"),
    ):
        with pytest.raises(latdist.InputError, match=message):
            latdist.matchings(write(content), weights="use")


def test_degrees_find_the_vertices_of_every_shape(write, tmp_path):
    degrees = write("1 1\n2 2\n3 1\n", "b.txt")
    nx.write_gml(nx.path_graph("123"), tmp_path / "gml")
    for path in (
        write("0 1 0\n1 0 1\n0 1 0\n", "matrix"),
        write(f"{BANNER} coordinate pattern symmetric\n3 3 2\n2 1\n3 2\n", "mtx"),
        write("p edge 3 2\ne 1 2\ne 2 3\n", "dimacs"),
        tmp_path / "gml",
    ):
        assert latdist.count(latdist.matchings(path, degrees)) == 1


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: latdist.matchings(nx.cycle_graph(5)), "vertices, 5, is odd"),
        (lambda: latdist.matchings(nx.cycle_graph(5), 3), "degrees, 15, is odd"),
        (lambda: latdist.matchings({0: [1], 2: [], 3: []}), "vertex 2 is in no edge"),
        (lambda: latdist.matchings([(0, 1)], 2, simple=True), "cannot have 2 edges"),
        (lambda: latdist.tables(rows=[1, 2], cols=[2, 2]), "totals differ"),
        (lambda: latdist.tables([[5, 0], [0, 1]], binary=True), "only 2 cells"),
        (lambda: latdist.permanent([[1, 0], [1, 0]]), "column 2 is all zeros"),
    ],
)
def test_a_count_of_zero_with_a_plain_cause_says_it(make, cause, caplog):
    assert latdist.count(make()) == 0 and cause in caplog.text


def test_options_on_python_objects_are_honoured_or_refused():
    with_totals = [[81, 233, 314], [468, 109, 577], [549, 342, 891]]
    assert latdist.tables(with_totals) != SURVIVAL
    for table in (with_totals, np.array(with_totals), pd.DataFrame(with_totals)):
        assert latdist.tables(table, totals="both") == SURVIVAL
    labelled = pd.DataFrame({"cyl": [4, 6], "auto": [81, 468], "manual": [233, 109]})
    assert latdist.tables(labelled, labels="both") == SURVIVAL
    holed = pd.DataFrame([[1, None], [3, 4]])
    assert latdist.tables(holed, empty="zero") == latdist.tables([[1, 0], [3, 4]])
    for call, message in (
        (lambda: latdist.tables(holed), "--empty zero"),
        (lambda: latdist.tables(pd.DataFrame([[2.0**53, 1], [1, 1]])), "rounded"),
        (lambda: latdist.tables(np.ones((2, 2, 2)), totals="both"), "no reading options"),
        (lambda: latdist.tables(with_totals, sheet="a"), "workbook"),
        (lambda: latdist.matchings(nx.cycle_graph(4), header="yes"), "no header"),
        (lambda: latdist.matchings([(0, 1)], format="gml"), "not a file"),
    ):
        with pytest.raises(latdist.InputError, match=message):
            call()


def test_sympy_matrices_and_very_wide_frames():
    assert latdist.tables(sympy.Matrix([[81, 233], [468, 109]])) == SURVIVAL
    assert latdist.count(sympy.Matrix([[sympy.Rational(1, 2), 1]]), sympy.Matrix([2])) == 3
    wide = np.arange(20_000).reshape(2, -1) % 7
    for array in (wide, wide * 0 + 1, np.arange(3_600).reshape(3, -1)):
        assert latdist.tables(pd.DataFrame(array)) == latdist.tables(array)


def test_too_many_edges_are_refused_before_they_are_cut_into_cells(write, monkeypatch):
    path = write("source target\n" + "1 2\n" * (limits.MAX_VARIABLES + 1))
    monkeypatch.delattr("latdist.readers.graphs.read_sheet")
    with pytest.raises(latdist.InputError, match="limit of 2,000,000"):
        latdist.matchings(path)


@pytest.mark.parametrize(
    ("content", "name"),
    [
        (f"{BANNER} array integer general\n1 2\n3\n-1\n", "Matrix Market"),
        ("{ [i, j] : 0 <= i <= j <= 9 }\n", "isl"),
        ("[n] -> { S[i] : 0 <= i < n }\n", "isl"),
        ("2 3\n1 1 -1\n1 -1 10\n", "unbounded.*PolyLib"),
        ("2 3\n1 1 -1\n1 -1 10\n0 2\n", "PolyLib"),
        ("3 3\n1 0 0\n1 4 0\n1 0 4\n", "unbounded.*--vrep"),
        ("DIM = 2\nINEQUALITIES_SECTION\n", "PORTA"),
    ],
)
def test_polytopes_in_other_formats_are_refused_by_name(content, name, write):
    with pytest.raises(latdist.InputError, match=name):
        latdist.count(latdist.read(write(content)))


def test_vertices_are_suspected_only_where_the_origin_is_alone(write, caplog):
    assert latdist.count(latdist.read(write("2 2\n1 1\n1 -1\n"))) == 3 and not caplog.text
    assert latdist.count(latdist.read(write("2 2\n1 2\n1 -2\n"))) == 1 and "--vrep" in caplog.text
