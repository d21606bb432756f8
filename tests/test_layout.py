"""The package's shape."""

import ast
import subprocess
import sys
from collections import Counter
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

import latdist

A, Y = [[1, 1, 3], [1, 1, 1]], [5, 3]

PACKAGE = Path(latdist.__file__).parent


@pytest.mark.parametrize("options", ["", "method='ring'", "stable_set='none', modulus=6"])
def test_a_tiny_job_loads_neither_dask_nor_the_compiler(options):
    script = f"import sys, latdist; print(latdist.count({A}, {Y}, {options}), *sys.modules)"
    count, *modules = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert count == "3" and not {"dask", "distributed", "numba", "llvmlite", "rich"} & set(modules)
    assert sum(name.startswith("latdist") for name in modules) <= 129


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
        folders = set(module.split("."))
        assert folders & {"jit", "kernels"} or not libraries & {"numba", "llvmlite"}, module
        assert "cluster" in folders or not libraries & {"dask", "distributed"}, module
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
    "jit",
    "geometry",
    "problems",
    "partition",
    "plans",
    "merge",
    "planner",
    "methods",
    "worker",
    "questions",
    "readers",
    "service",
    "api",
    "cli",
]


def test_each_layer_imports_only_from_those_before_it():
    for module, names in imports().items():
        if (layer := [*module.split("."), ""][1]) not in ("", "__main__"):
            used = {name.split(".")[1] for name in names if name.startswith("latdist.")}
            assert used <= set(LAYERS[: LAYERS.index(layer) + 1]), module


def packages_in(folder):
    return [path.parent.name for path in folder.glob("*/__init__.py")]


def test_only_the_table_reaches_into_a_familys_folder():
    families = [f"latdist.methods.{name}" for name in packages_in(PACKAGE / "methods")]
    assert len(families) > 1
    for module, names in imports().items():
        for family in families:
            if module != "latdist.methods" and not module.startswith(family):
                assert not any(name.startswith(family) for name in names), module


def test_there_are_at_most_ten_packages_and_the_tests_mirror_them():
    packages = packages_in(PACKAGE)
    tested = {path.parent.name for path in Path(__file__).parent.glob("*/test_*.py")}
    assert len(packages) <= 10 and tested <= set(packages)


def test_a_class_name_has_one_meaning():
    names = Counter(
        node.name
        for path in PACKAGE.rglob("*.py")
        for node in ast.parse(path.read_text(encoding="utf-8")).body
        if isinstance(node, ast.ClassDef) and not node.name.startswith("_")
    )
    assert [name for name, count in names.items() if count > 1] == ["Sum"]  # one for each method


def test_every_folder_of_modules_is_a_package():
    assert all((path.parent / "__init__.py").exists() for path in PACKAGE.rglob("*.py"))
