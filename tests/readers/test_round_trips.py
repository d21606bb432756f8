"""Random tables and graphs, as the libraries write them.

Each must read back as the same problem, or else name the options that make it so.
"""

import logging
import random
import re
from collections import Counter
from itertools import product

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.io
import scipy.sparse
from thoroughness import seed_range

import latdist

SEEDS = seed_range(2)
WORDS = [
    "clay",
    "loam",
    "sand",
    "peat",
    "silt",
    "chalk",
    "marl",
    "loess",
    "shale",
    "slate",
    "basalt",
    "flint",
    "gneiss",
    "tuff",
]
OPTION = re.compile(r"--(format|labels|totals|header|index|weights)\b(?: ([a-z]+))?")
VALUES = {"labels": ("rows", "columns", "both")}


def readings(make, path, caplog, options, depth=3):
    """The problem as read, and then as read with each option that a warning or error names. A
    refusal gives None."""
    caplog.clear()
    with caplog.at_level(logging.INFO, "latdist"):
        try:
            problem, said = make(path, **options), ""
        except latdist.InputError as error:
            problem, said = None, str(error)
    named = dict.fromkeys(OPTION.findall(caplog.text + said))
    yield problem
    for name, value in named if depth else ():
        for each in VALUES.get(name, [value]) if name not in options else ():
            yield from readings(make, path, caplog, options | {name: each}, depth - 1)


def labels_of(kind, count, rng, words):
    return {
        "words": lambda: rng.sample(words, count),
        "phrases": lambda: [f"{rng.choice(words)} {n + 1}" for n in range(count)],
        "default": lambda: list(range(count)),
        "numbers": lambda: list(range(start := rng.randint(1, 9), 99, start))[:count],
        "decimals": lambda: [0.5 * (n + 1) for n in range(count)],
        "tuples": lambda: [(n // 2, n % 2) for n in range(count)],
    }[kind]()


def text(render):
    return lambda value, path: path.write_text(render(value), encoding="utf-8")


def excel(**options):
    def write(frame, path):
        with path.open("wb") as file:
            frame.to_excel(file, **options)

    return write


def npy(array, path):
    with path.open("wb") as file:
        np.save(file, array)


def mtx(matrix, path, **options):
    with path.open("wb") as file:
        scipy.io.mmwrite(file, matrix, **options)


FRAME_WRITERS = {
    "csv": lambda f, path: f.to_csv(path),
    "csv without index": lambda f, path: f.to_csv(path, index=False),
    "csv without header": lambda f, path: f.to_csv(path, header=False),
    "bare csv": lambda f, path: f.to_csv(path, header=False, index=False),
    "csv without corner": lambda f, path: f.to_csv(path, index_label=False),
    "tsv": lambda f, path: f.to_csv(path, sep="\t"),
    "semicolons": lambda f, path: f.to_csv(path, sep=";", encoding="utf-16"),
    "spaces": lambda f, path: f.to_csv(path, sep=" "),
    "quoted text": lambda f, path: f.to_csv(path, quoting=2),
    "quoted all": lambda f, path: f.to_csv(path, quoting=1),
    "printed": text(lambda f: f.to_string()),
    "printed without index": text(lambda f: f.to_string(index=False)),
    "markdown": text(lambda f: f.to_markdown()),
    "markdown without index": text(lambda f: f.to_markdown(index=False)),
    "psql": text(lambda f: f.to_markdown(tablefmt="psql")),
    "xlsx": excel(engine="openpyxl"),
    "xlsx without index": excel(engine="openpyxl", index=False),
    "ods": excel(engine="odf"),
}
ARRAY_WRITERS = {
    "savetxt": lambda a, path: np.savetxt(path, a),
    "savetxt of integers": lambda a, path: np.savetxt(path, a, "%d", ",", header="made up"),
    "savetxt in columns": lambda a, path: np.savetxt(path, a, "%5d"),
    "npy": npy,
    "npy of floats": lambda a, path: npy(np.asfortranarray(a, float), path),
    "dense mtx": mtx,
    "sparse mtx": lambda a, path: mtx(scipy.sparse.coo_array(a), path),
    "real mtx": lambda a, path: mtx(scipy.sparse.coo_array(a * 1.0), path, symmetry="general"),
}


def margins(problem):
    """The one-way margins, sorted and without zeros: all that the count of tables depends on."""
    ways, seen = [], set()
    for entries, total, _ in problem.constraints if problem else ():
        if not ways or seen & dict(entries).keys():
            ways, seen = [*ways, []], set()
        seen |= dict(entries).keys()
        ways[-1].append(total)
    return sorted(sorted(filter(None, way)) for way in ways)


def assert_table(array, path, caplog):
    axes = set(range(array.ndim))
    wanted = sorted(sorted(filter(None, array.sum(tuple(axes - {a})).tolist())) for a in axes)
    found = map(margins, readings(latdist.tables, path, caplog, {}))
    assert wanted in found, f"{caplog.text}\n{path.read_bytes()[:600].decode(errors='replace')}"


def random_array(rng, *shape, most=None):
    most = most or rng.choice([9, 300])
    return np.array([rng.randint(0, most) for _ in range(np.prod(shape))]).reshape(shape) + 1


KINDS = ["words", "phrases", "default", "numbers", "decimals", "tuples"]


@pytest.mark.parametrize("writer", FRAME_WRITERS)
def test_wide_tables_from_pandas(writer, tmp_path, caplog):
    slow = writer.startswith(("xlsx", "ods"))
    for seed, down, across in product(SEEDS[:1] if slow else SEEDS, KINDS, KINDS):
        rng = random.Random(f"{seed} {down} {across}")
        array = random_array(rng, rng.randint(3, 5), rng.randint(3, 5))
        index, columns = (
            pd.Index(labels_of(kind, count, rng, words), tupleize_cols=False)
            for kind, count, words in zip((down, across), array.shape, (WORDS[:7], WORDS[7:]))
        )
        if rng.random() < 0.5:
            index.name, columns.name = "Soil", "Yield"
        frame = pd.DataFrame(array * rng.choice([1, 1, 1.0]), index, columns)
        FRAME_WRITERS[writer](frame, tmp_path / "table")
        assert_table(array, tmp_path / "table", caplog)
        assert margins(latdist.tables(frame)) == margins(latdist.tables(array))


@pytest.mark.parametrize("writer", ARRAY_WRITERS)
def test_tables_and_permanents_from_numpy_and_scipy(writer, tmp_path, caplog):
    for seed in SEEDS:
        rng = random.Random(seed)
        array = random_array(rng, size := rng.randint(2, 5), size) - 1
        array = array + array.T if seed % 2 else array
        ARRAY_WRITERS[writer](array, tmp_path / "table")
        assert_table(array, tmp_path / "table", caplog)
        ARRAY_WRITERS[writer](array - 3, tmp_path / "matrix")
        assert latdist.permanent(tmp_path / "matrix") == latdist.permanent(array - 3)


def random_series(rng, ways, kinds, most=None):
    array = random_array(rng, *(rng.randint(2, 4) for _ in range(ways)), most=most)
    levels = [
        labels_of(kind, count, rng, WORDS[4 * axis : 4 * axis + 4])
        for axis, (kind, count) in enumerate(zip(kinds, array.shape))
    ]
    index = pd.MultiIndex.from_product(levels, names=["Soil", "Yield", "Site"][:ways])
    return array, pd.Series(array.ravel(), index)


@pytest.mark.parametrize("writer", FRAME_WRITERS)
@pytest.mark.parametrize("shape", ["long", "cases"])
def test_records_from_pandas(writer, shape, tmp_path, caplog):
    slow = writer.startswith(("xlsx", "ods"))
    for seed, ways, first in product(SEEDS[:1] if slow else SEEDS, (2, 3), KINDS[:4]):
        rng = random.Random(f"{seed} {ways} {first}")
        kinds = [first, *rng.choices(["words", "default", "numbers"], k=2)]
        array, series = random_series(rng, ways, kinds, most=3 if shape == "cases" else None)
        if shape == "long":
            frame = series.rename(rng.choice(["Freq", "count", "n", "plots"])).reset_index()
        else:
            frame = series.index.repeat(series).to_frame(index=False)
            frame = frame.sample(frac=1, random_state=seed, ignore_index=True)
        FRAME_WRITERS[writer](frame, tmp_path / "table")
        assert_table(array, tmp_path / "table", caplog)
        wanted = margins(latdist.tables(array))
        assert wanted in map(margins, readings(latdist.tables, frame, caplog, {}))


@pytest.mark.parametrize("writer", ["csv", "tsv", "printed", "xlsx"])
def test_many_way_tables_from_pandas(writer, tmp_path, caplog):
    for seed, kind in product(SEEDS, ["words", "phrases", "numbers"]):
        rng = random.Random(f"{seed} {kind}")
        array, series = random_series(rng, 3, [kind, *rng.choices(["words", kind], k=2)])
        for table in (series.rename("count"), series.unstack(), series.unstack([1, 2])):
            FRAME_WRITERS[writer](table, tmp_path / "table")
            assert_table(array, tmp_path / "table", caplog)
            wanted = margins(latdist.tables(array))
            assert wanted in map(margins, readings(latdist.tables, table, caplog, {}))
        npy(array, tmp_path / "table")
        assert latdist.tables(tmp_path / "table") == latdist.tables(array.tolist())


def test_printed_tables_that_wrap_or_are_cut_short(write):
    frame = pd.DataFrame(random_array(random.Random(0), 4, 30), WORDS[:4])
    assert latdist.tables(write(frame.to_string(line_width=60))) == latdist.tables(frame)
    for options in ({"max_rows": 2}, {"max_cols": 6}):
        with pytest.raises(latdist.InputError, match="leaves cells out"):
            latdist.tables(write(frame.to_string(**options)))


def stringly(write):
    return lambda graph, path: write(nx.relabel_nodes(graph, str), path)


def edge_frame(graph, columns=None):
    rows = [(u, v, *data.values()) for u, v, data in graph.edges(data=True)]
    return pd.DataFrame(rows, columns=columns and columns[: len(rows[0])])


def adjacency_frame(graph):
    index = pd.Index(list(graph), tupleize_cols=False)
    return pd.DataFrame(nx.to_numpy_array(graph, dtype=int), index, index)


def through(convert, writers, prefix):
    return {
        f"{prefix} {name}": lambda graph, path, write=write: write(convert(graph), path)
        for name, write in writers.items()
    }


GRAPH_WRITERS = {
    "edgelist": nx.write_edgelist,
    "edgelist without data": lambda g, path: nx.write_edgelist(g, path, data=False),
    "edgelist with commas": lambda g, path: nx.write_edgelist(g, path, delimiter=","),
    "edgelist with tabs": lambda g, path: nx.write_edgelist(g, path, "#", "\t", ["weight"]),
    "weighted edgelist": nx.write_weighted_edgelist,
    "printed edges": text(lambda g: "\n".join(map(str, g.edges))),
    "printed edges with data": text(lambda g: "\n".join(map(str, g.edges(data=True)))),
    "adjlist": nx.write_adjlist,
    "adjlist with commas": lambda g, path: nx.write_adjlist(g, path, delimiter=","),
    "adjlist without comments": text(lambda g: "\n".join(nx.generate_adjlist(g))),
    "graphml": nx.write_graphml,
    "gml": stringly(nx.write_gml),
    **through(nx.to_pandas_edgelist, FRAME_WRITERS, "edges as"),
    **through(lambda g: edge_frame(g, ["A", "B", "Weight"]), FRAME_WRITERS, "A and B as"),
    **through(adjacency_frame, FRAME_WRITERS, "adjacency as"),
    **through(lambda g: nx.to_numpy_array(g, dtype=int), ARRAY_WRITERS, "adjacency as"),
}
GRAPH_OBJECTS = {
    "graph": lambda g: g,
    "edges": lambda g: g.edges,
    "weighted edges": lambda g: g.edges(data="weight"),
    "list of weighted edges": lambda g: list(g.edges(data="weight")),
    "list of edges with data": lambda g: list(g.edges(data=True)),
    "keyed edges": lambda g: nx.MultiGraph(g).edges,
    "array": nx.to_numpy_array,
    "lists": lambda g: nx.to_numpy_array(g, dtype=int).tolist(),
    "sparse": nx.to_scipy_sparse_array,
    "mapping": nx.to_dict_of_lists,
    "adjacency view": lambda g: g.adj,
    "frame": lambda g: edge_frame(g, ["Source", "Target", "Weight"]),
    "unnamed frame": edge_frame,
    "adjacency frame": adjacency_frame,
}
LOSE_WEIGHTS = ("edgelist without data", "printed edges", "edges", "keyed edges", "mapping")


def random_graphs(kinds, seeds):
    for seed, kind, is_weighted in product(seeds, kinds, (False, True)):
        rng = random.Random(f"{seed} {kind} {is_weighted}")
        graph = nx.connected_watts_strogatz_graph(rng.randint(6, 9), 4, 0.6, seed=seed)
        graph.remove_edges_from(rng.sample(list(graph.edges), 2))
        for _, _, data in graph.edges(data=True) if is_weighted else ():
            data["weight"] = rng.randint(2, 7)
        names = dict(enumerate(labels_of(kind, len(graph), rng, WORDS)))
        if not nx.number_of_isolates(graph):
            yield nx.relabel_nodes(graph, names), is_weighted


def is_graph(problem, graph, with_weights):
    ends = {edge: [] for edge in range(problem.variables)} if problem else {}
    for vertex, row in enumerate(problem.constraints if problem else ()):
        for edge, times in row.entries:
            ends[edge] += [vertex] * times
    if Counter(map(len, ends.values())) != {2: graph.size()}:
        return False
    read = nx.empty_graph(len(problem.constraints))
    read.add_weighted_edges_from((*ends[edge], problem.weights[edge]) for edge in ends)
    return nx.is_isomorphic(
        read, graph, edge_match=lambda a, b: a["weight"] == (b["weight"] if with_weights else 1)
    )


def assert_graph(source, graph, has_weights, caplog, content):
    found = readings(latdist.matchings, source, caplog, {})
    assert any(is_graph(each, graph, False) for each in found), f"{content}\n{caplog.text}"
    if has_weights:
        found = readings(latdist.matchings, source, caplog, {"weights": "use"})
        assert any(is_graph(each, graph, True) for each in found), f"{content}\n{caplog.text}"


@pytest.mark.parametrize("writer", GRAPH_WRITERS)
def test_graphs_in_files(writer, tmp_path, caplog):
    seeds = SEEDS[:1] if "xlsx" in writer or "ods" in writer else SEEDS
    for graph, is_weighted in random_graphs(["words", "default", "numbers", "tuples"], seeds):
        GRAPH_WRITERS[writer](graph, path := tmp_path / "graph")
        has_weights = is_weighted and writer not in LOSE_WEIGHTS and "adjlist" not in writer
        content = path.read_bytes()[:400].decode(errors="replace")
        assert_graph(path, graph, has_weights, caplog, content)


@pytest.mark.parametrize("kind", GRAPH_OBJECTS)
def test_graphs_in_python(kind, caplog):
    for graph, is_weighted in random_graphs(["words", "default", "numbers", "tuples"], SEEDS):
        source = GRAPH_OBJECTS[kind](graph)
        assert_graph(source, graph, is_weighted and kind not in LOSE_WEIGHTS, caplog, source)
