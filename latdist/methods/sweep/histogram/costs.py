"""What a sweep of histograms costs, from the census of its states.

The census counts the states between two lines. The factors below, for those within a line, were
fitted to the true layers of tables and graphs.
"""

from math import lgamma, log

from latdist.jit.words import LIMB_BITS, WORD_BITS
from latdist.methods.sweep.costs import MOST_DISK, MOST_SECONDS, SweepCost, milestones
from latdist.methods.sweep.histogram.census import states_after
from latdist.methods.sweep.histogram.stepper import MOST_GROUPS, most_states
from latdist.methods.sweep.histogram.steps import Histogram
from latdist.planner import rates

_LEAST_INNER = 6  # states within a line of a table of any entries, for each between the lines


def cost_of(histogram: Histogram, memory: int) -> SweepCost:
    lines, count = histogram.all_lines(), len(histogram.members)
    words = 1 + sum(height.bit_length() for height in histogram.heights) // WORD_BITS
    after = states_after(histogram, lines).tolist()
    seconds, bits, repeats = [], 0.0, 1.0
    for line, old, new in zip(lines, [1.0, *after], after):
        # Within a line, what is left to place takes about as many values as one c does.
        between = 0.55 * (old + new)  # above the mean, as the census's interpolation errs low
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
        each = (
            rates.LEVEL_STATE * (1 + words) / 2
            + rates.LEVEL_FIELD * line.levels
            + moves * (rates.LEVEL_MOVE + rates.LEVEL_LIMB * products)
        )
        each += 0 if histogram.lines else rates.VERTEX_SORT / spread / line.levels
        step, width = rates.LEVEL_STEP + states * each, words + int(limbs)
        if (groups := states / most_states(histogram, memory, width)) > 1:
            step += states * width * rates.SPILLED_WORD
            step += groups * (
                rates.LEVEL_STEP + rates.SPILLED_SLAB * (2 * spread + 2 * min(line.most, count))
            )
            # A batch that goes on alone soon grows to a whole layer, so later work repeats.
            batches = max(1, groups / MOST_GROUPS, 8 * width * states / MOST_DISK)
            repeats = min(repeats * batches, MOST_SECONDS)
        seconds += [rates.LEVEL_STEP] * (not histogram.lines)  # taking out a graph's vertex
        seconds += [min(step * repeats, MOST_SECONDS)] * line.levels
    return SweepCost(sum(seconds), milestones(seconds))


def _binomial_bits(n: int, k: int) -> float:
    return (lgamma(n + 1) - lgamma(k + 1) - lgamma(n - k + 1)) / log(2) if k < n else 0.0
