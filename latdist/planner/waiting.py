"""What a list costs. Its reader may stop at any point, so the start counts for most."""

_FIRST_POINTS = 100
_READING_SECONDS = 1e-6  # that the reader spends on a point at least
_DELAY_SHARE, _MOST_DELAY_COST = 0.01, 0.3

UNSURE_SECONDS, LAST_RESORT_SECONDS = 1.0, 30.0
"""For ways whose first point cannot be estimated: those that are mostly quick, and the others."""


def listing_cost(each: float, whole: float, points: float) -> float:
    """From the seconds for each of the first points, and those for all the points."""
    delay = max(0.0, whole - points * _READING_SECONDS)
    return min(_FIRST_POINTS * each, whole) + min(_DELAY_SHARE * delay, _MOST_DELAY_COST)
