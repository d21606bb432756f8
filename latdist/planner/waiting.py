"""The cost of listing points. The reader may stop early, so the first points count for most."""

_FIRST_POINTS = 100
_READING_SECONDS = 1e-6  # the least that the reader spends on a point
# Waiting for later points counts for this share of its time, up to so many seconds.
_DELAY_SHARE, _MOST_DELAY_COST = 0.01, 0.3

UNSURE_SECONDS, LAST_RESORT_SECONDS = 1.0, 30.0
"""Nominal costs for candidates whose time to the first point cannot be estimated: one for those
that are usually quick, and one for the rest."""


def listing_cost(each: float, whole: float, points: float) -> float:
    """The cost in seconds, if each early point takes `each` and all the `points` take `whole`."""
    delay = max(0.0, whole - points * _READING_SECONDS)
    return min(_FIRST_POINTS * each, whole) + min(_DELAY_SHARE * delay, _MOST_DELAY_COST)
