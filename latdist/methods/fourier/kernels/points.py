"""Consecutive points of a partition.Grid, from a first one found with unbounded integers."""

from latdist.jit.vectors import Words, advance

RULE_WORDS = 5
"""For each coordinate: its partition.Run's low, high, first coordinate and modulus; then the run's
residue if it has one and this is its last coordinate, or else −1."""


def successors(points: Words, count: int, length: int, rules: Words) -> float:
    """Fill rows 1 .. count − 1 of `points` from row 0. The grid must hold that many more."""
    for row in range(1, count):
        point = advance(points, row * length)
        for i in range(length):
            point[i] = point[i - length]
        i, backing_up = length - 1, True
        while i < length:
            rule = advance(rules, i * RULE_WORDS)
            if backing_up:
                value = point[i] + 1 if rule[4] < 0 else rule[1]
            else:
                floor = rule[0] if rule[2] == i else point[i - 1]
                value = floor
                if rule[4] >= 0:
                    # The others in its run decide this one. An int64 holds the sum of fewer
                    # than 2^32 values below 2^31.
                    value = rule[4]
                    for other in range(rule[2], i):
                        value += rule[3] - point[other]
                    value %= rule[3]
                    if value < floor:
                        value = rule[1]
            backing_up = value >= rule[1]
            if backing_up:
                i -= 1
            else:
                point[i] = value
                i += 1
    return 0.0
