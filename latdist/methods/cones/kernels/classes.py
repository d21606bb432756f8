"""The D classes of a cone's lattice modulo its index D: the characters that its term sums over."""

from latdist.jit.vectors import Words, advance, inlined, stand_alone, subroutine
from latdist.jit.wide import remainder
from latdist.methods.cones.kernels import layout as at
from latdist.methods.cones.kernels.places import region


@inlined
def common_divisor(positive: int, other: int) -> int:
    """Of two numbers below 2^50."""
    other = remainder(other, positive) if positive > 1 else 0
    while other:
        positive, other = other, remainder(positive, other)
    return positive


@inlined
def _has_table(words: Words, exponent: int) -> bool:
    return exponent <= words[at.LARGEST_TABLE] and region(words, at.TABLE_AT)[exponent] >= 0


@subroutine
def is_leaf(words: Words, frame: Words) -> bool:
    """Whether the cone is summed without splitting. If so, the frame gets its exponent: the index
    if that has a table, or else the exponent of the group of classes."""
    stand_alone()
    d, index = words[at.DIMENSION], frame[at.CONE_INDEX]
    if index > words[at.MOST_CLASSES]:
        return False
    common = 1 if _has_table(words, index) else index
    for place in range(d * (d + 1)):
        if common == 1:
            break
        common = common_divisor(common, frame[at.FRAME_HEAD + place])
    frame[at.EXPONENT] = index // common
    return _has_table(words, index // common)


@inlined
def _is_listed(classes: Words, count: int, row: Words, d: int) -> bool:
    for number in range(count):
        j = 0
        while j < d and classes[number * (d + 1) + j] == row[j]:
            j += 1
        if j == d:
            return True
    return False


@subroutine
def list_classes(frame: Words, d: int, classes: Words) -> None:
    """List the classes as vectors modulo the exponent. Each generator adds cosets of the subgroup
    so far, until a multiple of it lies in that subgroup."""
    stand_alone()
    side, count, index, exponent = d + 1, 1, frame[at.CONE_INDEX], frame[at.EXPONENT]
    shrink = exponent / index  # its multiples below the index round to the exact quotients
    for j in range(side):
        classes[j] = 0
    for k in range(d):
        generator, subgroup = advance(frame, at.FRAME_HEAD + k * side), count
        for j in range(side if count < index else 0):
            generator[j] = int(remainder(generator[j], index) * shrink + 0.5)
        coset = count
        while count < index:
            new, old = advance(classes, count * side), advance(classes, (count - subgroup) * side)
            for j in range(side):
                total = old[j] + generator[j]
                new[j] = total - exponent if total >= exponent else total
            if count == coset:
                if _is_listed(classes, subgroup, new, d):
                    break
                coset += subgroup
            count += 1
