import inspect
import subprocess
import sys
from dataclasses import fields
from decimal import Decimal
from fractions import Fraction
from typing import Any

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse
from processes import wait_for

import latdist
from latdist.service.options import Options

A, Y = [[1, 1, 3], [1, 1, 1]], [5, 3]


@pytest.mark.parametrize(
    "convert",
    [
        list,
        np.array,
        lambda a: np.array(a, np.uint8),
        lambda a: np.array(a, np.float32),
        pd.DataFrame,
        scipy.sparse.csr_array,
        scipy.sparse.coo_matrix,
    ],
)
def test_every_kind_of_matrix(convert):
    count = latdist.count(convert(A), np.array(Y))
    assert (type(count), count) == (int, 3)


def test_exact_numbers_of_every_kind():
    assert (
        latdist.count(
            [[Fraction(1, 2), "1/2", Decimal("1.5")], [1.0, np.True_, np.int8(1)]], [2.5, 3]
        )
        == 3
    )
    assert latdist.count(A, Y, upper=[np.inf, None, 1]) == 3


@pytest.mark.parametrize(
    "value", [0.1, 1 / 3, 2.0**53, 1e300, np.float32(2**24), float("nan"), "x", None, 1j, [1]]
)
def test_what_may_have_been_rounded_or_is_no_number_is_refused(value):
    with pytest.raises(latdist.InputError, match="A, row 1, entry 2"):
        latdist.count([[1, value]], [1])


def test_the_largest_exact_float_is_taken():
    assert latdist.count([[1, 1]], [2.0**53 - 1]) == 2**53


def test_pandas_tables_and_networkx_graphs():
    frame = pd.DataFrame({"a": list("xxyyy"), "b": list("pqpqq")})
    assert latdist.tables(pd.crosstab(frame.a, frame.b, margins=True)) == latdist.tables(
        [[1, 1], [1, 2]]
    )
    graph = nx.petersen_graph()
    assert latdist.count(latdist.matchings(graph)) == 6
    assert latdist.count(latdist.matchings(nx.to_pandas_edgelist(graph).assign(weight=7))) == 6
    graph.add_node("alone")
    assert latdist.count(latdist.matchings(graph)) == 0
    assert latdist.count(latdist.matchings(nx.MultiGraph([(0, 1), (0, 1)]), b={0: 2, 1: 2})) == 3


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "fast"}, "method must be one of"),
        ({"workers": -1}, "workers"),
        ({"workers": 1, "scheduler": "tcp://127.0.0.1:1"}, "only one of"),
        ({"memory": "lots"}, "memory"),
        ({"stable_set": [0, 1]}, "column 1 meets rows 1 and 2"),
        ({"stable_set": [5]}, "there are 2 rows"),
        ({"stable_set": [], "modulus": 5}, "at least 6"),
        ({"method": "sparse", "modulus": 7}, "no stable set or modulus"),
        ({"upper": [1]}, "3 variables"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(latdist.InputError, match=message):
        latdist.count(A, Y, **options)


def test_a_misspelt_option_is_an_error():
    with pytest.raises(TypeError, match="worker"):
        latdist.count(A, Y, worker=2)


def test_plan_explains_and_counts_nothing():
    forecast = latdist.plan(latdist.tables(rows=[60] * 13, cols=[60] * 13), method="modular")
    assert forecast.method == "modular" and forecast.points > 10**12 and forecast.seconds > 3600
    assert "interchangeable rows (13)" in str(forecast)


def test_submit_returns_at_once_and_can_be_cancelled(tmp_path):
    problem = latdist.tables(rows=[60] * 13, cols=[60] * 13)
    job = latdist.submit(
        problem, method="modular", workers=0, chunks=10**8, checkpoint=tmp_path / "job"
    )
    with pytest.raises(TimeoutError):
        job.result(timeout=0.01)
    wait_for(lambda: job.progress().done)
    job.cancel()
    assert job.progress().state == "cancelled"
    with pytest.raises(latdist.Cancelled, match="latdist resume"):
        job.result()


def test_a_script_needs_no_main_guard_even_inside_an_event_loop(write):
    script = f"""
import asyncio, latdist
print("started")
async def cell():
    return latdist.submit({A}, {Y}, workers=2).result()
print(asyncio.run(cell()))
"""
    result = subprocess.run(
        [sys.executable, write(script, "script.py")], capture_output=True, text=True, timeout=90
    )
    assert (result.stdout, result.stderr) == ("started\n3\n", "")


@pytest.mark.parametrize("function", [latdist.count, latdist.plan, latdist.submit, latdist.ehrhart])
def test_help_names_every_keyword(function):
    signature = inspect.signature(function)
    assert {field.name for field in fields(Options)} | {"upper"} <= signature.parameters.keys()
    assert signature.parameters["method"].default == "auto" and signature.return_annotation != Any
