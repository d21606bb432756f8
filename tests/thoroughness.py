"""How many random cases the tests try, and which. `make test-long` sets both variables."""

import os

from hypothesis import settings

SEED = int(os.environ.get("LATDIST_TEST_SEED", 0))
"""With 0, every run tries the same cases."""
MULTIPLIER = int(os.environ.get("LATDIST_TEST_MULTIPLIER", 1))


def examples(count):
    """For a Hypothesis test."""
    return settings(max_examples=count * MULTIPLIER)


def seed_range(count):
    return range(SEED, SEED + count * MULTIPLIER)
