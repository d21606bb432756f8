"""A distribution as a few lines of bars."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from fractions import Fraction
from math import gcd, lcm

from latdist.support.digits import decimal

_MOST_LINES, _BAR_WIDTH, _LONGEST_LABEL = 20, 50, 20


def bars(distribution: Mapping[int | Fraction, int | Fraction]) -> Iterator[str]:
    """Each line stands for equally many of the values' steps, from its label on. There is none if
    a count is negative."""
    if len(distribution) < 2 or min(distribution.values()) < 0:
        return
    least, common = min(distribution), lcm(*(value.denominator for value in distribution))
    step = Fraction(gcd(*(int((value - least) * common) for value in distribution)), common)
    width = step * ((max(distribution) - least) / step // _MOST_LINES + 1)
    heights: dict[int, int | Fraction] = defaultdict(int)
    for value, count in distribution.items():
        heights[(value - least) // width] += count
    labels = [_short(decimal(least + line * width)) for line in range(max(heights) + 1)]
    tallest, total = max(heights.values()), sum(heights.values())
    for line, label in enumerate(labels):
        bar = "█" * round(Fraction(_BAR_WIDTH * heights[line], tallest)) or "▏" * bool(
            heights[line]
        )
        share = float(Fraction(heights[line], total))
        yield f"{label:>{max(map(len, labels))}} {share:6.1%} {bar}".rstrip()


def _short(label: str) -> str:
    return label if len(label) <= _LONGEST_LABEL else f"{label[: _LONGEST_LABEL - 1]}…"
