"""What the machine costs: seconds on one core, and bytes of table.

Work is counted in cells: one multiply-add at one point.
"""

from collections.abc import Sequence
from math import ceil
from typing import NamedTuple

from latdist.methods.fourier.kernels.opcodes import FIRST_FREE_CELL, LANES
from latdist.methods.fourier.machine.blocks import DOT_TERM, Block, dot_terms, sharing
from latdist.methods.fourier.machine.engines import PREFIX_BATCH, SUFFIX_NUMBERS
from latdist.methods.fourier.machine.glynn_forms import GlynnProgram
from latdist.partition import SUFFIX_BLOCK
from latdist.planner import rates
from latdist.plans import saturated

_INSTRUCTION = 2.0  # cells, for decoding an instruction
_ROOT = 8.0  # cells, for looking up a coordinate's root of unity
_COORDINATE = 10.0  # cells, for a coordinate's share of the point's multiplicity


class Cost(NamedTuple):
    seconds: float
    memory: int


def _cache_penalty(size: int) -> float:
    """The slowdown for a table of `size` bytes: in the second-level cache, in the third, in
    neither, or so large that page faults and misses of the TLB count too."""
    return 1.0 if size <= 1 << 19 else 1.3 if size <= 1 << 24 else 2.4 if size <= 1 << 29 else 8.0


def _monomial_cells(blocks: Sequence[Block]) -> int:
    """At most this many cells hold monomials: a column's, its bound's, and their factors."""
    distinct = {
        (s.factor.exponents, s.factor.column.weight, s.enforce * s.cap)
        for b in blocks
        for s in b.steps
    }
    roots = {(entry, bound) for exponents, _, bound in distinct for entry in exponents}
    return FIRST_FREE_CELL + 6 * len(distinct) + 2 * len(roots) + len(blocks)


class TermWork(NamedTuple):
    """Cell updates for each prefix, each suffix and each pair of them."""

    prefix: float
    suffix: float
    pair: float
    suffix_size: int
    """The numbers that each suffix exports."""
    cells: int
    """The memory needed, in cells."""
    dot: bool


def term_work(blocks: Sequence[Block], prefix_length: int, suffix_length: int) -> TermWork:
    prefix, suffix = (
        _INSTRUCTION + (_ROOT + _COORDINATE) * n for n in (prefix_length, suffix_length)
    )
    pair, suffix_size, any_dot = _INSTRUCTION, 1, False
    cells = max((block.cells for block in blocks), default=0)
    monomials: set[tuple[object, ...]] = set()
    for block in blocks:
        shared, dot = sharing(block, prefix_length)
        early, late = (
            sum(s.volume + _INSTRUCTION for s in steps)
            for steps in (block.steps[:shared], block.steps[shared:])
        )
        powers = sum(_INSTRUCTION + 1.5 * (power.bit_length() - 1) for _, power in block.readouts)
        monomials.update(factor.exponents for factor in block.factors)
        if shared == len(block.steps):
            prefix += early + powers
            continue
        cells += block.cells if shared or dot else 0
        prefix += early
        if dot:
            suffix += late + 4 * block.cells
            pair += DOT_TERM * dot_terms(block) + _INSTRUCTION * len(block.readouts) + powers
            suffix_size, any_dot = suffix_size + block.cells, True
        else:
            copy = min(block.steps[shared].volume, saturated(block.cells)) / 2 if shared else 0
            pair += late + copy + powers + _INSTRUCTION * (len(block.steps) - shared)
            suffix_size += len(block.steps) - shared
    prefix += sum(map(len, monomials)) * _INSTRUCTION
    cells += _monomial_cells(blocks) + prefix_length + suffix_length
    return TermWork(prefix, suffix, pair, suffix_size, cells, any_dot)


def lanes_cost(work: TermWork, prefixes: float, suffixes: float, patches: int, primes: int) -> Cost:
    """For the lanes engine, on patches that each have about so many prefixes and suffixes."""
    memory = 8 * LANES * work.cells
    suffix_batches = ceil(
        suffixes / min(max(LANES, SUFFIX_NUMBERS // work.suffix_size), SUFFIX_BLOCK)
    )
    prefix_batches = ceil(prefixes / PREFIX_BATCH)
    padded = prefixes + LANES / 2 if prefixes > LANES else LANES
    cells = padded * (work.prefix * suffix_batches + suffixes * work.pair)
    cells += prefix_batches * max(suffixes, LANES) * work.suffix
    kernel = cells * rates.LANE_CELL * _cache_penalty(memory)
    return Cost(
        patches
        * (rates.PATCH + primes * (kernel + rates.MACHINE_CALL * suffix_batches * prefix_batches)),
        memory,
    )


def _pass_seconds(cells: int, run: int) -> float:
    """For one cell, in a table of `cells` that is read in runs of `run` adjacent ones."""
    return rates.TABLE_CELL * _cache_penalty(8 * cells) + rates.TABLE_LINE / saturated(run)


def table_cost(blocks: Sequence[Block], coordinates: int, points: float, primes: int) -> Cost:
    """For the table engine, which takes one point at a time."""
    each = rates.TABLE_PASS * coordinates
    for block in blocks:
        # With short axes, the untouched ones fuse into longer runs, but opening and closing a row
        # then costs as much as a pass does.
        axis = block.longest_axis
        per_cell = _pass_seconds(block.cells, max(axis, 16)) * (1 + 4 / saturated(axis))
        if block.is_line:
            per_cell *= 8  # a short shift makes each cell wait for the one before
        each += sum(step.volume for step in block.steps) * per_cell + rates.TABLE_PASS * len(
            block.steps
        )
    cells = (
        max((block.cells for block in blocks), default=0) + _monomial_cells(blocks) + coordinates
    )
    return Cost(primes * (points * each + rates.MACHINE_CALL), 8 * cells)


def writing_seconds(blocks: Sequence[Block]) -> float:
    return rates.PROGRAM_PASS * sum(len(block.steps) for block in blocks)


def glynn_cost(program: GlynnProgram, coordinates: int, primes: int) -> Cost:
    forms = [form for group in program.groups for form in group] + [
        t.form for t in program.tabulated
    ]
    masks = [mask // LANES for form in forms for mask in {mask | (LANES - 1) for mask, _ in form}]
    # The vectors that a step negates, on average. Five of the coordinates are the lanes.
    flipped = sum(mask.bit_count() for mask in masks) / max(1, coordinates - 5)
    each_prime = len(program.groups) + 0.5 + 3.0 * len(program.tabulated)
    cells = 0.6 * flipped + 0.25 * len(forms) + primes * each_prime
    seconds = (
        saturated(2**coordinates) * cells * rates.LANE_CELL + rates.PROGRAM_PASS * len(masks) / 4
    )
    return Cost(seconds, 8 * LANES * (3 * len(masks) + 2 * len(forms) + primes))


def passes_cost(volume: int, steps: int, cells: int, primes: int) -> Cost:
    """For a program that is written once, and updates `volume` cells for each prime."""
    passes = saturated(volume) * _pass_seconds(cells // 8, 32)
    return Cost(primes * passes + rates.PROGRAM_PASS * steps, 8 * cells)
