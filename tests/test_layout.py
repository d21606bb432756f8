"""The package's shape."""

import ast
import subprocess
import sys
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

import latdist
from latdist.methods import METHODS

A, Y = [[1, 1, 3], [1, 1, 1]], [5, 3]

PACKAGE = Path(latdist.__file__).parent


@pytest.mark.parametrize("options", ["", "method='ring'", "stable_set='none', modulus=6"])
def test_a_tiny_job_loads_neither_dask_nor_the_compiler(options):
    script = f"import sys, latdist; print(latdist.count({A}, {Y}, {options}), *sys.modules)"
    count, *modules = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert count == "3" and not {"dask", "distributed", "numba", "llvmlite", "rich"} & set(modules)


def imports():
    graph = {}
    for path in PACKAGE.rglob("*.py"):
        module = ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts).removesuffix(
            ".__init__"
        )
        graph[module] = set()
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom):
                graph[module] |= {f"{node.module}.{alias.name}" for alias in node.names}
            elif isinstance(node, ast.Import):
                graph[module] |= {alias.name for alias in node.names}
    return graph


def test_imports_go_one_way_and_heavy_ones_stay_in_their_place():
    graph = imports()
    for module, names in graph.items():
        libraries = {name.partition(".")[0] for name in names}
        assert module.startswith("latdist.kernels") or not libraries & {"numba", "llvmlite"}
        assert module.startswith("latdist.service.cluster") or not libraries & {
            "dask",
            "distributed",
        }
        assert "pickle" not in libraries
    edges = {
        module: {n if n in graph else n.rpartition(".")[0] for n in names}
        for module, names in graph.items()
    }
    assert len(list(TopologicalSorter(edges).static_order())) > len(graph)  # a cycle would raise


LAYERS = [
    "errors",
    "limits",
    "version",
    "support",
    "geometry",
    "problems",
    "systems",
    "partition",
    "primes",
    "plans",
    "merge",
    "kernels",
    "machine",
    "states",
    "trees",
    "methods",
    "worker",
    "planning",
    "dilations",
    "solutions",
    "running",
    "formats",
    "inputs",
    "jobs",
    "api",
    "cli",
]


def test_each_layer_imports_only_from_those_before_it():
    for module, names in imports().items():
        if (layer := [*module.split("."), ""][1]) not in ("", "__main__"):
            used = {name.split(".")[1] for name in names if name.startswith("latdist.")}
            assert used <= set(LAYERS[: LAYERS.index(layer) + 1]), module


def test_only_the_table_reaches_into_a_methods_folder():
    for module, names in imports().items():
        for folder in (f"latdist.methods.{method}" for method in METHODS):
            if module != "latdist.methods" and not module.startswith(folder):
                assert not any(name.startswith(folder) for name in names), module
