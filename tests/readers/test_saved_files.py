"""Files as people and their programs save them: encodings, titles, totals and damage."""

import codecs
import contextlib
import random
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st
from thoroughness import examples

import latdist
from latdist.readers import text

EXAMPLES = Path(__file__).parents[2] / "examples"
TABLE = latdist.tables([[1200, 34, 5], [7, 2500, 12]])

SAVED_TABLES = {
    "clean": "1200,34,5\n7,2500,12",
    "spaces and tabs": " 1200  34\t5\n7\t2500 12\n",
    "byte-order mark": codecs.BOM_UTF8 + b"1200,34,5\r\n7,2500,12\r\n",
    "utf-16": "\ta\tb\tc\r\nx\t1200\t34\t5\r\ny\t7\t2500\t12\r\n".encode("utf-16"),
    "utf-16 unmarked": "1200,34,5\n7,2500,12\n".encode("utf-16-be"),
    "code page": ";Größe;b;c\nÉté;1200;34;5\ny;7;2500;12\n".encode("cp1252"),
    "old mac": "1200,34,5\r7,2500,12\r",
    "title and note": "Poll of 2024, wave 2\n\nG,a,b,c\nx,1200,34,5\ny,7,2500,12\n\nBy us\n",
    "padded title": "Survey;;;\n;;;\n;a;b;c\nx;1200;34;5\ny;7;2500;12\n",
    "spaced title": "Table 1\nlow mid high\nNew York 1200 34 5\nRome 7 2500 12\n",
    "totals": ",a,b,c,Total\nx,1200,34,5,1239\ny,7,2500,12,2519\nTotal,1207,2534,17,3758\n",
    "totals first": ",All,a,b,c\nAll,3758,1207,2534,17\nx,1239,1200,34,5\ny,2519,7,2500,12\n",
    "bare totals": "1200,34,5,1239\n7,2500,12,2519\n1207,2534,17,3758\n",
    "totals row only": "x,1200,34,5\ny,7,2500,12\nSumme,1207,2534,17\n",
    "empty corner total": ",a,b,c,Sum\nx,1200,34,5,1239\ny,7,2500,12,2519\nSum,1207,2534,17,\n",
    "comments": "# made by hand\n1200,34,5  # first\n\n% second\n7,2500,12\n",
    "decimals": "1200.0,34.00,5.0\n7.0,2.5e3,12.\n",
    "decimal commas": "1200,0;34,0;5\n7;2500,00;12\n",
    "numpy": "1.200000000000000000e+03 3.400000000000000000e+01 5\n7 2500 12\n",
    "quoted thousands": '"1,200",34,5\n7,"2,500",12\n',
    "dotted thousands": "1.200;34;5\n7;2.500;12\n",
    "spaced thousands": "1\u202f200;34;5\n7;2 500;12\n",
    "thousands between spaces": "1,200 34 5\n7 2,500 12\n",
    "pandas": ",0,1,2\n0,1200,34,5\n1,7,2500,12\n",
    "crosstab": "dose,10,20,30,All\ngroup,,,,\nx,1200,34,5,1239\ny,7,2500,12,2519\n",
    "R": '"a" "b" "c"\n"1" 1200 34 5\n"2" 7 2500 12\n',
    "years": ",2019,2020,2021\nx,1200,34,5\ny,7,2500,12\n",
    "open classes": "children,0,1,2+\n0,1200,34,5\n1+,7,2500,12\n",
    "declared separator": "sep=;\n1200;34;5;\n7;2500;12;\n",
    "markdown": "| | a | b | c |\n|---|---|---|---|\n|x|1200|34|5|\n|y|7|2500|12|\n",
    "units and remarks": "G,a,b,c,remark\n-,-,-,-,-\nx,1200,34,5,fine\ny,7,2500,12,\n",
}


@pytest.mark.parametrize("kind", SAVED_TABLES)
def test_tables_as_people_save_them(kind, write):
    assert latdist.tables(write(SAVED_TABLES[kind])) == TABLE


def test_every_decision_is_reported(write, caplog):
    latdist.tables(write('Title\n,a,b,Total\nx,"1,000",2,"1,002"\ny,3,4,7\n'))
    for decision in (
        "line 1 for a title",
        "line 2 for column labels",
        "column 1 for row labels",
        "1,000 as 1000",
        "'Total' for totals",
    ):
        assert decision in caplog.text


@pytest.mark.parametrize(
    ("content", "note"),
    [
        ("0,1,2\n5,6,7\n", "--labels columns"),
        ("dose,10,20\nx,5,6\n", "--labels both"),
        ("1,2\n3,9\n4,11\n", "--totals row"),
        ("#1,5,6\n2,7,8\n", "for a comment"),
    ],
)
def test_a_doubtful_reading_is_never_silent(content, note, write, caplog):
    latdist.tables(write(content))
    assert note in caplog.text


@pytest.mark.parametrize(
    ("content", "message", "option", "matrix"),
    [
        (
            "1,,3\n4,5,6\n",
            "line 1: column 2 is empty.*--empty",
            {"empty": "zero"},
            [[1, 0, 3], [4, 5, 6]],
        ),
        (",9,3\n4,5,6\n", "line 1: column 1 is empty", {"empty": "zero"}, [[0, 9, 3], [4, 5, 6]]),
        ("1,000;2\n3;4\n", "line 1.*--thousands", {"thousands": "comma"}, [[1000, 2], [3, 4]]),
        ("1,000;2\n3;4\n", "line 1.*--thousands", {"thousands": "none"}, [[1, 2], [3, 4]]),
        (
            "1,000,2\n3,500,4\n",
            "line 1.*--thousands",
            {"thousands": "none"},
            [[1, 0, 2], [3, 500, 4]],
        ),
        ("g,2019,2020\nx,1,2\ny,3,4\n", "line 1.*--labels", {"labels": "both"}, [[1, 2], [3, 4]]),
        (
            "a,b,Total\n1,2,4\n3,4,7\n",
            "'Total' is not the sum",
            {"totals": "none"},
            [[1, 2, 4], [3, 4, 7]],
        ),
    ],
)
def test_an_ambiguous_table_names_the_option_that_settles_it(
    content, message, option, matrix, write
):
    with pytest.raises(latdist.InputError, match=message):
        latdist.tables(write(content))
    assert latdist.tables(write(content), **option) == latdist.tables(matrix)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("1,2\n3\n", "line 2: it has 1 cell, but line 1 has 2"),
        ("1 2 3\n4 5\n6 7 8\n", "line 2: it has 2 cells"),
        ("1,2\n3,4.5\n", "line 2: column 2: '4.5' is not an integer"),
        ("1,x\n3,4\n", "line 1: column 2: 'x' is not a number"),
        ("x,1\n3,4\n", "line 1: column 1: 'x' is not a number"),
        ("1,2\n3,4\nx,y\n", "line 3.*'x' is not a number"),
        ("#DIV/0!,2\n3,4\n", "line 1.*not a number"),
        ("1,2\n3,1.23457E+15\n", "line 2.*rounded"),
        ("1,2\n3,1e999999999\n", "line 2.*limit"),
        ("1,2\n3,-4\n", "line 2.*negative"),
        (b"PK\x03\x04...", "save it as CSV"),
    ],
)
def test_a_bad_table_names_the_line_and_cause(content, message, write):
    with pytest.raises(latdist.InputError, match=f"input.txt.*{message}"):
        latdist.tables(write(content))


def test_a_permanent_never_guesses_totals_from_sums(write):
    assert latdist.permanent(write("1,1,2\n1,1,2\n2,2,4\n")) == latdist.permanent(
        [[1, 1, 2], [1, 1, 2], [2, 2, 4]]
    )


@pytest.mark.parametrize(
    "content",
    [
        "a b\nb c\nc d\nd a\n",
        "source,target\r\na,b\r\nb,c\r\nc,d\r\nd,a\r\n",
        "Source;Target;Weight\na;b;1\nb;c;2\nc;d;1\nd;a;5\n",
        "My little graph\n# a square\n\na\tb\nb c\nc\td\nd\ta\n",
        "New York,Rome\nRome,Oslo\nOslo,Zo\u00eb\nZoe\u0308,New York\n",
        "0 1 {}\n1 2 {'weight': 3}\n2.0 3 {}\n3 0 {}\n",
        "left right\n0 1\n1 2\n2 3\n3 0\n",
        "node1 node2\nnode2 node3\nnode3 node4\nnode4 node1\n",
        "甲 乙\n乙 丙\n丙 丁\n丁 甲\n".encode("shift_jis"),
    ],
)
def test_edge_lists_as_people_save_them(content, write):
    assert latdist.matchings(write(content)) == latdist.matchings([(0, 1), (1, 2), (2, 3), (3, 0)])


def test_the_header_option_and_a_file_of_degrees(write):
    edges = write("from,to\na,b\nb,c\na,c\n")
    assert latdist.matchings(edges, header="no").variables == 4
    assert latdist.count(latdist.matchings(edges, write("name;b\na;3\nb;4\nc;5.0\n", "b.csv"))) == 1
    with pytest.raises(latdist.InputError, match="no number for vertex 'c'"):
        latdist.matchings(edges, write("a 3\nb 4\n", "b.csv"))


@pytest.mark.parametrize(
    "content",
    [
        '{"A": [[1, 2]], "y": [6.0], "name": "a line"}',
        '{"A": [[0.5, "1"], [-1, -2]], "y": [3, -6], "relations": "<=", "lower": [0, 0]}',
        "1 3\n6 -1 -2\nlinearity 1 1\nnonnegative 2 1 2",
        "A line\n4 3 # header\n6 -1\n-2 -6 1 2\n+0 1 0\n0 0 01\nlinearity 0\n".encode("utf-16"),
        "1 3\r\n3 -1/2 -1\r\nnonnegative\t2 1 2\r\nlinearity 1 1\r\n",
        "any text\nH-representation\nlinearity 1 1\nbegin\n3 3 rational\n3 -1/2 -1\n0 1 0\n0 "
        "0 1\nend\nincidence\n",
        "* linearity 1 2\nbegin\n3 3 real\n3 -0.5 -1\n0 1 0\n0 0 1\nend\nequality 1, 1\n",
    ],
)
def test_one_polytope_in_every_format(content, write):
    assert latdist.count(latdist.read(write(content))) == 4


def test_4ti2_projects_are_read_as_zsolve_reads_them(write, caplog):
    path = write("2 3\n1 1 1\n1 -1 0\n", "p.mat")
    for suffix, content in {"rhs": "1 2\n5 0", "rel": "1 2\n= <", "sign": "1 3\n1 + h"}.items():
        write(content, f"p.{suffix}")
    assert latdist.count(latdist.read(path.with_suffix(""))) == 12
    write("1 3\n1 -1 *", "p.ub")
    assert latdist.count(latdist.read(path)) == 10
    assert "ignored 1 of the bounds in .ub, first that of x2" in caplog.text
    write("1 2\n0 0", "p.lb")
    with pytest.raises(latdist.InputError, match=r"p\.lb, line 1: .* needs 1 × 3"):
        latdist.read(path)


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a", "1\n2\n1 0\ninequalities\n", "old Normaliz"),
        ("a.mat", "1 2\n1 1\n", "--format"),
        ("a", "3 3\n1 -1 0\n0 1 0\n", "line 3: the file ends where row 3"),
        ("a", "1 2\n1 -1\n0 1\n", "line 3: there are more numbers"),
        ("a", "1 2\n1 -1\nlinearity 1 2\n", "line 3: an index of linearity"),
        ("a", "999999999999 2\n", "limit"),
        ("a", "1,2\n3,4\n", "use tables"),
        ("a", '{"A": [[1, 2], [3]], "y": [1, 2]}', "row 2: it has 1 entries"),
        ("a", '{"A": [[1]], "y": [1], "uper": [1]}', "unknown key 'uper'"),
        ("a", '{"A": [[1]], "y": [1], "y": [2]}', "appears twice"),
        ("a", '{"A": [[true]], "y": [1]}', "true or false"),
        ("a", '{"A": [[1]], "y": [1], "weights": [0.5]}', "not an integer"),
        ("a", '{"A": [[1]],\n"y": [' + "9" * 10_001 + "]}", "line 2.*limit of 10,000"),
        ("a", "[" * 100_000, "nested too deeply"),
    ],
    ids=lambda value: value[:20],
)
def test_a_bad_polytope_file_names_the_cause(name, content, message, write):
    with pytest.raises(latdist.InputError, match=message):
        latdist.read(write(content, name))


def test_a_file_past_the_size_limit_is_refused(write, monkeypatch):
    monkeypatch.setattr(text, "MAX_FILE_BYTES", 10)
    with pytest.raises(latdist.InputError, match="larger than the limit"):
        latdist.read(write("1 2\n1 -1\n" * 2))


READERS = {
    "paper.json": latdist.read,
    "octahedron.latte": latdist.read,
    "triangle.ine": latdist.read,
    "packing.lp": latdist.read,
    "change.mat": lambda path: latdist.read(path, format="4ti2"),
    "eyes-and-hair.csv": latdist.tables,
    "derangements.csv": latdist.permanent,
    "petersen.txt": latdist.matchings,
}
SCRAPS = [
    *b'\n\r\t ,;|"#-./0e9{}[]:*\x00\xff',
    b"Total",
    b"end",
    b"linearity 1",
    b"\xe2\x88\x92",
    b"\xc2\xb2",
    b"1,000",
    b"null",
]


SHAPES = [
    "Sex,Out,Freq\nf,a,81\nf,b,233\nm,a,468\nm,b,109\n",
    "           Result no yes\nSite Arm                \nA    ctrl         3   1\n"
    "     drug         2   4\nB    ctrl         1   2\n     drug         5   1\n",
    ", , S = a\n\n   B\nA   0 1\n  x 3 2\n  y 1 5\n\n"
    ", , S = b\n\n   B\nA   0 1\n  x 1 4\n  y 2 1\n",
    "| | a | b |\n|---|---|---|\n| a | 0 | 1 |\n| b | 1 | 0 |\n",
    "%%MatrixMarket matrix coordinate integer symmetric\n3 3 2\n2 1 4\n3 2 5\n",
    "p edge 4 2\ne 1 2\ne 3 4\n",
    "4 3\n1 2 {}\n(2, 0) 3 {'weight': 2}\n3 4 {}\n",
    "a: b, d\nb: c\nc: d\n",
    "graph [\n node [ id 0 ]\n node [ id 1 ]\n edge [ source 0 target 1 ]\n]\n",
]
SAMPLES = [((EXAMPLES / name).read_bytes(), read) for name, read in READERS.items()] + [
    (shape.encode(), read) for shape in SHAPES for read in (latdist.tables, latdist.matchings)
]


@examples(400)
@given(st.sampled_from(SAMPLES), st.integers(0, 10**9))
def test_mangled_text_gives_a_problem_or_our_own_error(tmp_path_factory, sample, seed):
    rng = random.Random(seed)
    data = bytearray(sample[0])
    for _ in range(rng.randint(1, 6)):
        start, scrap = rng.randrange(len(data) + 1), rng.choice([b"", *SCRAPS])
        data[start : start + rng.choice([0, 0, 1, 1, 5, 40, 999])] = (
            [scrap] if isinstance(scrap, int) else scrap
        )
    path = tmp_path_factory.getbasetemp() / "mangled"
    path.write_bytes(data)
    with contextlib.suppress(latdist.InputError):
        assert isinstance(sample[1](path), latdist.Problem)
