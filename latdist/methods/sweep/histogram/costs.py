"""What a sweep of histograms costs, from the census of its states."""

from math import lgamma, log

from latdist.jit.words import LIMB_BITS, WORD_BITS
from latdist.methods.sweep.costs import MOST_DISK, SweepCost, milestones
from latdist.methods.sweep.histogram.census import states_after
from latdist.methods.sweep.histogram.stepper import MOST_GROUPS, most_states
from latdist.methods.sweep.histogram.steps import Histogram

_STEP = 110e-6
_STATE, _LEVEL, _MOVE, _LIMB = 40e-9, 1.8e-9, 13e-9, 2.5e-9
_SORTING = 120e-9  # of a graph's state, once for each vertex
_SPILLED_WORD, _SPILLED_BLOCK = 6e-9, 30e-6
_LEAST_INNER = 6  # states within a line of a table of any entries, for each between the lines
_MOST = 1e120


def price(histogram: Histogram, memory: int) -> SweepCost:
    lines, count = histogram.all_lines(), len(histogram.members)
    words = 1 + sum(height.bit_length() for height in histogram.heights) // WORD_BITS
    after = states_after(histogram, lines).tolist()
    seconds, bits, repeats = [], 0.0, 1.0
    for line, old, new in zip(lines, [1.0, *after], after):
        # Within a line, what is left to place takes about as many values as one c does.
        between = 0.55 * (old + new)  # the census cuts the corners between its lines
        spread = min(1 + 0.7 * line.most, between ** (1 / max(1, line.levels - 1)))
        inner = 0.9 * spread
        if histogram.lines and not histogram.is_binary:
            inner = min(1 + 0.6 * line.most, max(_LEAST_INNER, 0.6 * spread))
        states, moves = max(1.0, inner) * between, 0.7 + 0.35 * spread
        choices = count + (0 if histogram.is_binary else line.most - 1)
        factor_bits = _binomial_bits(choices, line.most)
        bits += factor_bits * (0.9 if histogram.lines else 0.4)
        limbs = 1 + bits / LIMB_BITS
        products = limbs * (1 + factor_bits / line.levels / LIMB_BITS)
        each = _STATE * (1 + words) / 2 + _LEVEL * line.levels + moves * (_MOVE + _LIMB * products)
        each += 0 if histogram.lines else _SORTING / spread / line.levels
        step, width = _STEP + states * each, words + int(limbs)
        if (groups := states / most_states(histogram, memory, width)) > 1:
            step += states * width * _SPILLED_WORD
            step += groups * (_STEP + _SPILLED_BLOCK * (2 * spread + 2 * min(line.most, count)))
            # States that go on without the rest soon become as many again.
            batches = max(1, groups / MOST_GROUPS, 8 * width * states / MOST_DISK)
            repeats = min(repeats * batches, _MOST)
        seconds += [_STEP] * (not histogram.lines) + [min(step * repeats, _MOST)] * line.levels
    return SweepCost(sum(seconds), milestones(seconds))


def _binomial_bits(n: int, k: int) -> float:
    return (lgamma(n + 1) - lgamma(k + 1) - lgamma(n - k + 1)) / log(2) if k < n else 0.0
