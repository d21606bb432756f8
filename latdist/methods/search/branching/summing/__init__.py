"""The search of `../caching`, for more than a count. Only its values change:

    distribution    the form is one more carried row, which bounds nothing
    optimum         the same, but a sum keeps only its lowest term
    projection      it branches on the kept variables first, and below them stops at one point
    means           one pass back through the recorded search (`moments.py`)

Cost: the count's, times the terms for a distribution. A projection's order may be far worse.
"""
