"""A proven bound on every term of a sum over roots of unity."""

from collections.abc import Sequence
from math import prod

from latdist.methods.fourier.bounds import count_bound
from latdist.methods.fourier.machine.blocks import Block
from latdist.problems.systems.system import System

_MAX_EXACT_LINE = 200_000  # cell updates


def term_bound(blocks: Sequence[Block]) -> int:
    """|term(j)| is at most term(0) with |w| for each weight w. So is the count, their mean."""
    total = 1
    for block in blocks:
        if block.vanishes:
            return 0
        columns = tuple(factor.column for factor in block.factors)
        if block.is_line and len(columns) * block.y[0] <= _MAX_EXACT_LINE:
            line = _exact_line(block)
            total *= prod(line[exponent] ** power for exponent, power in block.readouts)
        else:
            for exponent, power in block.readouts:
                total *= (
                    count_bound(System(columns, (exponent,) if block.is_line else block.y)) ** power
                )
    return total


def _exact_line(block: Block) -> list[int]:
    """The table of a one-row block at j = 0, with |w|, in integers."""
    line = [1] + [0] * block.y[0]
    for step in block.steps:
        ((_, a),), _, weight = step.factor.column
        for exponent in range(a, len(line)):
            line[exponent] += abs(weight) * line[exponent - a]
        if (shift := a * (step.cap + 1)) < len(line):
            power = abs(weight) ** (step.cap + 1)
            for exponent in reversed(range(shift, len(line))):
                line[exponent] -= power * line[exponent - shift]
    return line
