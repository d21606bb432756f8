"""The D classes of a cone's lattice modulo its index D."""

from latdist.kernels.vectors import Words, advance, inlined, stand_alone, subroutine
from latdist.kernels.wide import remainder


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
def list_classes(lattice: Words, d: int, index: int, classes: Words) -> None:
    """Each generator adds cosets of the subgroup so far, until a multiple of it lies in that."""
    stand_alone()
    side, count = d + 1, 1
    for j in range(side):
        classes[j] = 0
    for k in range(d):
        generator, subgroup = advance(lattice, k * side), count
        for j in range(side if count < index else 0):
            generator[j] = remainder(generator[j], index)
        coset = count
        while count < index:
            new, old = advance(classes, count * side), advance(classes, (count - subgroup) * side)
            for j in range(side):
                total = old[j] + generator[j]
                new[j] = total - index if total >= index else total
            if count == coset:
                if _is_listed(classes, subgroup, new, d):
                    break
                coset += subgroup
            count += 1
