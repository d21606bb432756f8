"""Matrix Market files, exactly.

SciPy's reader is not used: it stops at 64 bits, rounds reals, and reads 1.5 and 1e3 in an integer
file as 1.
"""

import re
from collections.abc import Iterator

from latdist.problems.problem import Number
from latdist.problems.values import Matrix
from latdist.readers.text import Text
from latdist.readers.tokens import Tokens
from latdist.support.wording import counted

_BANNER = re.compile(r"\s*%%?MatrixMarket\b(.*)", re.IGNORECASE)
_KINDS = re.compile(
    r"\s+matrix\s+(coordinate|array)\s+(integer|unsigned-integer|real|double|pattern)"
    r"\s+(general|symmetric|hermitian|skew-symmetric)\s*"
)


def is_matrix_market(text: Text) -> bool:
    return _BANNER.match(text.content) is not None


def read_matrix_market(text: Text) -> Matrix:
    banner = _BANNER.match(text.content)
    if not (kinds := banner and _KINDS.fullmatch(banner[1].lower())):
        raise text.error(
            1, "expected a banner such as %%MatrixMarket matrix coordinate integer general"
        )
    layout, field, symmetry = kinds.groups()
    tokens = Tokens(text, text.lines())
    height, width = tokens.shape()
    if symmetry != "general" and height != width:
        raise tokens.error(f"a {symmetry} matrix must be square, not {height} × {width}")

    def coordinates() -> Iterator[tuple[int, int]]:
        count = tokens.integer("the number of entries")
        for _ in range(count):
            what = f"one of the {counted(count, 'coordinate')} that the header promises"
            yield tokens.integer(what, 1, height) - 1, tokens.integer(what, 1, width) - 1

    def by_columns() -> Iterator[tuple[int, int]]:
        for column in range(width):
            first = 0 if symmetry == "general" else column + (symmetry == "skew-symmetric")
            yield from ((row, column) for row in range(first, height))

    rows: list[dict[int, Number]] = [{} for _ in range(height)]
    for row, column in coordinates() if layout == "coordinate" else by_columns():
        value = 1 if field == "pattern" else tokens.number(f"entry {row + 1}, {column + 1}")
        if column in rows[row] and (field == "pattern" or symmetry != "general"):
            raise tokens.error(f"entry {row + 1}, {column + 1} is given twice")
        rows[row][column] = rows[row].get(column, 0) + value  # repeats add up, as in SciPy
        if symmetry != "general" and row != column:
            rows[column][row] = -value if symmetry == "skew-symmetric" else value
    if tokens.next() is not None:
        raise tokens.error("there are more numbers than the header promises")
    return Matrix([sorted(entry for entry in row.items() if entry[1]) for row in rows], width)
