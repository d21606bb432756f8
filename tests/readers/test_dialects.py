"""Files as lrs, Knuth's programs and compressors write them."""

import bz2
import gzip
import lzma
from itertools import product

import numpy as np
import pandas as pd
import pytest
from scipy import sparse

import latdist

TRIANGLE = "begin\n1 3 integer\n3 -1 -1\nend\n"
BOX = "begin\n4 3 integer\n0 1 0\n0 0 1\n2 -1 0\n2 0 -1\nend\n"
SQUARE = "4 3\n1 -1 -1\n1 1 -1\n1 1 1\n1 -1 1\n"
PACKERS = {".gz": gzip.compress, ".bz2": bz2.compress, ".xz": lzma.compress}


@pytest.mark.parametrize(
    ("content", "count", "note"),
    [
        (f"title\nnonnegative\n{TRIANGLE}", 10, "as lrs does"),
        (f"{BOX}this is the convex hull of four points\n", 9, "hull after end for text"),
        ("a V-representation\nbegin\n2 2 integer\n1 0\n1 3\nend\n", 4, "rows as vertices"),
        ("begin\n2 2 integer\n1 0\n1 3\nend\nhull\n", 4, ""),
        (f"{BOX}nonnegative\n", 9, "ignored nonnegative"),
        (f"linearity 2\n 1\n 4\n{BOX}", 1, "as lrs does"),
        ("V-representation\nbegin\n***** 2 rational\nV#1 R#0 B#1\n1 0\n1 3\nend\n", 4, ""),
        (f"table 2 3 4\n{BOX}maximize 2 1 1\nincidence\n", 9, ""),
        ("V-representation\nbegin\n***** 3 rational\n1 0 0\n*x\n1 2 0\n1 0 2\nend\n", 6, ""),
    ],
)
def test_lrs(content, count, note, write, caplog):
    assert latdist.count(latdist.read(write(content))) == count and note in caplog.text


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (f"linearty 1 1\n{BOX}", "line 1.*is it linearity"),
        (f"{BOX}V-representation\n", "must come before begin"),
        (f"V representation\n{BOX}", "is it V-representation"),
        (f"non-negative\n{TRIANGLE}", "is it nonnegative"),
        (f"{BOX}project 1 2\n", "line 8.*projection"),
        (BOX * 2, "second polyhedron"),
        ("V-representation\nbegin\n***** 3 rational\n1 0 0\n1 2\nend\n", "more numbers"),
        ("3 4  M:6 4\n1 0 0 -3\n0 1 0 -1\n0 0 1 -1\n", "PALP"),
    ],
)
def test_a_word_that_could_change_the_set_is_refused(content, message, write):
    with pytest.raises(latdist.InputError, match=message):
        latdist.read(write(content))


@pytest.mark.parametrize("suffix", PACKERS)
def test_compressed_files_and_suffixes_in_capitals(suffix, write):
    def packed(content, name):
        return write(PACKERS[suffix](content.encode()), name + suffix)

    assert latdist.count(latdist.read(packed(SQUARE, "SQUARE.VREP"))) == 9
    assert latdist.count(latdist.permanent(packed("1,2\n3,4\n", "matrix.csv"))) == 10
    packed("1 1\n4\n", "P.RHS"), write("1 2\n1 1\n", "P.sign")
    matrix = packed("1 2\n1 2\n", "P.MAT")
    assert [latdist.count(latdist.read(p)) for p in (matrix, matrix.with_name("P"))] == [3, 3]


@pytest.mark.parametrize("suffix", PACKERS)
def test_a_compressed_file_that_is_damaged_or_too_large(suffix, write, monkeypatch):
    data = PACKERS[suffix](SQUARE.encode() + b" " * 2**21)
    with pytest.raises(latdist.InputError, match="damaged or cut short"):
        latdist.read(write(data[:-5]))
    monkeypatch.setattr("latdist.readers.text.MAX_FILE_BYTES", 2**20)
    with pytest.raises(latdist.InputError, match="unpacked file is larger than the limit of 1 MiB"):
        latdist.read(write(data))


def queens_file(n):
    primary = [f"{kind}{k}" for kind in "r#" for k in range(n)]
    secondary = [f"{kind}{k}" for kind in "ab" for k in range(2 * n)]
    options = (f"#{j} r{i} a{i + j} b{n + i - j}" for i, j in product(range(n), repeat=2))
    return "\n".join(["| queens", " ".join([*primary, "|", *secondary]), *options])


@pytest.mark.parametrize(
    ("content", "options", "count", "note"),
    [
        (queens_file(6), {}, 4, "dlx"),
        ("A B C D E F G\nC E F\nA D G\nB C F\nA D\nB G\nD E G\n", {}, 1, "--format edges"),
        ("a b c\na b\nc\n", {}, 2, "--format dlx"),
        ("a b c\na b\nc\n", {"format": "dlx"}, 1, ""),
        ("a b c d e f\na b\nc d\ne f\n", {"header": "no"}, 2, ""),
        ("source,target,weight\n0,1,1\n1,0,1\n", {}, 2, ""),
        ("0 1 1\n0 1 1\n", {"weights": "use"}, 2, ""),
        ("a | x\na\nx\na x\n", {}, 2, "no primary item"),
        ("1 2 3 4 5 6\n2 1\n3 1\n4 1\n5 1\n6 1\n", {"all": True}, 6, "adjacency list"),
    ],
)
def test_dlx(content, options, count, note, write, caplog):
    assert latdist.count(latdist.matchings(write(content), **options)) == count
    assert note in caplog.text


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("a b | x\na x:1\nb\n", "line 2.*colour"),
        ("2|a b | x\na x\nb\n", "line 1.*multiplicities"),
        ("a b | x\na y\nb\n", "line 2: 'y' is no item"),
        ("a b |c\na\nb c\n", "between spaces"),
        ("a,b,c,cost\n1,1,0,5\n0,0,1,3\n1,1,1,2\n", "--format incidence"),
        ("Title,,,\na,b,c,d\n1,1,0,0\n0,0,1,1\n1,0,1,0\n", "say what this is"),
        ("a,b,c,weight\n1,1,0,1\n0,0,1,1\n1,1,1,1\n", "say what this is"),
        ("a a | x\na x\n", "twice"),
    ],
)
def test_what_exact_covers_are_refused(content, message, write):
    with pytest.raises(latdist.InputError, match=message):
        latdist.matchings(write(content))


INCIDENCE = np.array([[1, 1, 0, 0], [0, 0, 1, 1], [1, 0, 0, 0], [0, 1, 1, 1], [1, 1, 1, 1]])


def test_an_incidence_matrix_in_every_form(tmp_path, caplog):
    frames = pd.DataFrame(INCIDENCE), pd.DataFrame(INCIDENCE, list("vwxyz"), list("abcd"))
    sources = [INCIDENCE, INCIDENCE > 0, INCIDENCE.tolist(), sparse.csr_array(INCIDENCE), *frames]
    for number, (frame, header, index) in enumerate(product(frames, (True, False), (True, False))):
        if header or not index or frame is frames[1]:
            frame.to_csv(path := tmp_path / f"{number}.csv", header=header, index=index)
            sources.append(path)
    np.save(tmp_path / "m.npy", INCIDENCE > 0)
    for source in [*sources, tmp_path / "m.npy"]:
        caplog.clear()
        assert latdist.count(latdist.matchings(source)) == 3, source
        assert "an incidence matrix" in caplog.text


def test_a_matrix_with_a_column_for_each_edge_is_not_guessed_at(caplog):
    by_columns = [[1, 1, 1, 0, 0], [1, 0, 0, 1, 0], [0, 1, 0, 1, 1], [0, 0, 1, 0, 1]]
    with pytest.raises(latdist.InputError, match="--format incidence"):
        latdist.matchings(by_columns)
    latdist.matchings(by_columns, format="incidence")
    assert "transpose it" in caplog.text
    with pytest.raises(latdist.InputError, match="row 1 has 2"):
        latdist.matchings([[2, 0, 1]], format="incidence")


def test_binary_tables_with_the_margins_of_one_that_is_not(caplog):
    latdist.tables([[1, 0], [1, 1]], binary=True)
    assert not caplog.text
    assert latdist.count(latdist.tables([[2, 0], [0, 2]], binary=True)) == 1
    assert "entries up to 2" in caplog.text


@pytest.mark.parametrize(
    ("read", "content", "note"),
    [
        (latdist.tables, "g,a,b\nx,5,2\ny,7,1\nAll,12,4\n", "'All' for data"),
        (latdist.tables, "1,2,3\n// 3,4,5\n4,5,6\n", "for a comment"),
        (latdist.matchings, "a -- b\nc -- d\n", "-- for a vertex"),
        (
            latdist.read,
            "Min\nst\n x + y <= 3\nBounds\n x <= 1\n x <= 2\nGen\n x y\nEnd\n",
            "last of two",
        ),
    ],
)
def test_a_likely_slip_is_read_as_written_but_not_in_silence(read, content, note, write, caplog):
    read(write(content))
    assert note in caplog.text
