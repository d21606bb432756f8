"""The fixed-width steps, at the edges of their ranges, and the kernel cache."""

import os
import random
import subprocess
import sys
import threading
import time

import numpy as np
import pytest
from oracles import count_of, expand, plan_of, ryser

import latdist
from latdist.geometry.primes import DOT_PRIME_BITS, PRIME_BITS, descending_primes
from latdist.methods.fourier.kernels import opcodes as op
from latdist.methods.fourier.machine.assembler import Code, Constants
from latdist.methods.fourier.machine.glynn_forms import EXACT_LIMIT
from latdist.methods.fourier.machine.runner import NO_COORDINATES, Machine, Workspace
from latdist.methods.fourier.machine.term_program import Program
from latdist.partition import Chunk
from latdist.worker import Worker

A, B, C = 10, 70, 130


def execute(write_pair, fill, prime, suffix_numbers=0):
    """Run one pair program on prepared cells; the suffix's numbers are lane 0 of the cells from
    B."""
    constants = Constants()
    prefix, pair, suffix = Code(constants), Code(constants), Code(constants)
    write_pair(pair)
    suffix.emit(op.EXPORT, 0, B + suffix_numbers, 0, suffix_numbers + 1)
    machine = Machine(Program(prefix, pair, suffix, constants, 200, suffix_numbers + 1), "lanes")
    cells = Workspace().cells(machine)
    table = cells.reshape(-1, op.LANES)
    fill(table)
    machine.total(cells, NO_COORDINATES, NO_COORDINATES, prime)
    return table


def extremes(limit, rng, count=op.LANES):
    return [
        rng.choice([-1, 1]) * (limit - rng.choice([0, 1, 2, rng.randrange(limit)]))
        for _ in range(count)
    ]


@pytest.mark.parametrize("prime", [3, 5, 257, next(descending_primes(1, PRIME_BITS))])
def test_multiply_add_is_exact_and_closed_on_the_largest_residues(prime):
    rng = random.Random(prime)
    for _ in range(100):
        a, b, c = (extremes(prime, rng) for _ in range(3))

        def fill(table, a=a, b=b, c=c):
            table[A], table[B], table[C] = a, b, c

        result = execute(lambda code: code.box(op.ADD_TIMES, C, A, times=B), fill, prime)[C]
        assert all((int(r) - x * y - z) % prime == 0 for r, x, y, z in zip(result, a, b, c))
        assert abs(result).max() <= 0.76 * prime


@pytest.mark.parametrize("prime", [3, 2**23 + 9, next(descending_primes(1, DOT_PRIME_BITS))])
@pytest.mark.parametrize("same_sign", [True, False])
def test_the_longest_dot_product_of_the_largest_residues_is_exact(prime, same_sign):
    rng, limit = random.Random(prime), max(1, prime * 54 // 100)
    for _ in range(20):
        if same_sign:
            vectors = [
                [(-1) ** lane * (limit - rng.randrange(min(limit, 99))) for lane in range(op.LANES)]
                for _ in range(op.DOT_TERMS)
            ]
            scalars = [limit] * op.DOT_TERMS
        else:
            vectors = [extremes(limit, rng) for _ in range(op.DOT_TERMS)]
            scalars = extremes(limit, rng, op.DOT_TERMS)

        def fill(table, vectors=vectors, scalars=scalars):
            table[A : A + op.DOT_TERMS] = vectors
            table[B : B + op.DOT_TERMS, 0] = scalars[::-1]

        table = execute(
            lambda code: code.emit(op.DOT, C, A, 1, op.DOT_TERMS), fill, prime, op.DOT_TERMS
        )
        for result, column in zip(table[C], zip(*vectors)):
            assert (int(result) - sum(x * y for x, y in zip(column, scalars))) % prime == 0
            assert abs(result) <= 0.54 * prime + 1


def test_a_dot_product_refuses_a_prime_outside_its_proof():
    with pytest.raises(latdist.InputError, match="plan is not valid"):
        execute(
            lambda code: code.emit(op.DOT, C, A, 1, 1),
            np.asarray,
            next(descending_primes(1, 48)),
            1,
        )


@pytest.mark.parametrize("row_sum", [EXACT_LIMIT, 2**25, EXACT_LIMIT + 1])
def test_sign_sums_are_exact_up_to_their_limit_and_not_used_past_it(row_sum):
    n, rng = 12, random.Random(row_sum)
    share = row_sum // n
    matrix = [[share - rng.randrange(99) for _ in range(n - 1)] for _ in range(n)]
    matrix = [[*row, row_sum - sum(row)] for row in matrix]
    plan = plan_of(latdist.permanent(matrix), method="modular", stable_set=tuple(range(n)))
    assert (plan.parts[0].engine == "signs") == (row_sum <= EXACT_LIMIT)
    assert count_of(plan) == ryser(matrix)


@pytest.mark.parametrize("shift", [1, 3, 4, 5, 15, 16, 17])
def test_vectors_along_a_table_respect_short_recurrences(shift):
    A, y, upper = [[shift, shift + 1, shift, 2 * shift + 1, 7]], [400], [None, 9, 1, None, None]
    plan = plan_of(latdist.polytope(A, y, upper=upper), method="modular")
    assert plan.parts[0].engine == "table"
    assert count_of(plan) == expand(A, y, upper)


def test_a_kernel_releases_the_gil():
    plan = plan_of(latdist.polytope([list(range(20, 420))], [600_000]), method="modular")
    worker = Worker(plan)
    worker.partial_sum(Chunk(0, 1))
    thread, ticks = threading.Thread(target=worker.partial_sum, args=(Chunk(0, 1),)), 0
    thread.start()
    while thread.is_alive():
        time.sleep(0.0001)
        ticks += 1
    assert ticks > 25  # holding it, the one long call would let a handful through


COUNTING = """
import latdist
from latdist.jit import loader
compiled, compile = [], loader._compile
loader._compile = lambda name: compiled.append(name) or compile(name)
ones = [[1 + (i * j * j + i) % 3 for j in range(12)] for i in range(12)]
print(latdist.count(latdist.permanent(ones), method="modular", stable_set=range(12)), len(compiled))
"""


def count_in_a_fresh_process(**environment):
    """Whether it compiled."""
    command = [sys.executable, "-c", COUNTING]
    result = subprocess.run(
        command, env=os.environ | environment, capture_output=True, text=True, check=True
    )
    count, compiled = map(int, result.stdout.split())
    assert count == ryser([[1 + (i * j * j + i) % 3 for j in range(12)] for i in range(12)])
    return compiled > 0


def test_the_cache_is_used_checked_and_optional(tmp_path):
    cache = {"LATDIST_CACHE_DIR": str(tmp_path / "cache")}
    assert count_in_a_fresh_process(**cache)
    assert not count_in_a_fresh_process(**cache)
    for path in (tmp_path / "cache").iterdir():
        path.write_bytes(path.read_bytes()[:-9] + b"something")
    assert count_in_a_fresh_process(**cache)
    (tmp_path / "file").touch()
    assert count_in_a_fresh_process(LATDIST_CACHE_DIR=str(tmp_path / "file" / "impossible"))


def test_a_processor_without_fma_or_wide_vectors_gets_its_own_exact_kernels(tmp_path):
    cache = {"LATDIST_CACHE_DIR": str(tmp_path)}
    count_in_a_fresh_process(**cache)
    assert count_in_a_fresh_process(**cache, NUMBA_CPU_NAME="generic")


def test_a_kernel_that_the_build_did_not_translate_is_translated_when_needed(tmp_path):
    script = (
        "import sys; from pathlib import Path; from latdist.jit import compiler;"
        "compiler.translation_path = lambda name: Path('missing');"
        "code = compiler.compiled('methods.fourier.kernels.points:successors');"
        "print(code.partition(b'\\n')[0].decode(), 'numba' in sys.modules)"
    )
    output = subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path, text=True)
    assert output == "IiiI True\n"
