"""Drop redundant inequalities. One that touches the polytope adds degenerate bases to the walk."""

from fractions import Fraction

from latdist.geometry.dictionary import Dictionary

_PATIENCE = 0.2
"""The share of the pivots to spend until one is dropped. A list of facets has none to drop."""


def needed(place: Dictionary, most_pivots: float) -> list[int]:
    """Inequalities that describe the same polytope. The dictionary must be feasible, and is
    destroyed. Those not yet tested after about `most_pivots` pivots are kept."""
    count = len(place.outside)
    for k in sorted((*place.basis, *place.outside)):
        if place.pivots > most_pivots * (1 if len(place.outside) < count else _PATIENCE):
            break
        if _is_implied(place, k):
            row = place.outside.index(k)
            del place.slacks[row], place.outside[row]
    return sorted((*place.basis, *place.outside))


def _is_implied(place: Dictionary, k: int) -> bool:
    """Whether slack k stays nonnegative under the other inequalities. It is lowered by Bland's
    rule, until it is least or could fall below 0."""
    slacks = place.slacks
    if k in place.basis:
        column = place.basis.index(k)
        stopping = [n for n, row in enumerate(slacks) if row[-1] == 0 and row[column] < 0]
        if not stopping:
            return False
        place.pivot(stopping[0], column)
    own = place.outside.index(k)
    while lowering := [j for j in range(place.dimension) if slacks[own][j] > 0]:
        column = min(lowering, key=place.basis.__getitem__)
        *_, first = min(
            (Fraction(row[-1], row[column]), n == own, place.outside[n], n)
            for n, row in enumerate(slacks)
            if row[column] > 0
        )
        if first == own:
            return False
        place.pivot(first, column)
    return True
