"""LattE's H-representation: m n, then m rows b c_1 … c_d meaning b + c·x ≥ 0, then keywords."""

from collections.abc import Sequence
from itertools import dropwhile

from latdist.formats.text import Text
from latdist.formats.tokens import Tokens, words_of
from latdist.problem import Problem, build_problem, constraint
from latdist.values import SparseRow, looks_like_number
from latdist.words import shown


def read_latte(text: Text) -> Problem:
    lines = list(text.lines())
    body = list(
        dropwhile(lambda line: not any(map(looks_like_number, words_of(line[1])[:1])), lines)
    )
    if body and len(body) < len(lines):
        title = lines[: len(lines) - len(body)]
        for number, line in title:
            if words_of(line)[0].lower() in ("linearity", "nonnegative"):
                raise text.error(number, "keywords must come after the rows")
        text.note(f"took everything before line {body[0][0]} for a title")
    tokens = Tokens(text, body or lines)
    height, width = tokens.shape(least_width=1)
    rows = tokens.rows(height, width)
    equations: set[int] = set()
    nonnegative: set[int] = set()
    while (word := tokens.next()) is not None:
        if word.lower() == "linearity":
            equations |= tokens.indices("linearity", height)
        elif word.lower() == "nonnegative":
            nonnegative |= tokens.indices("nonnegative", width - 1)
        elif looks_like_number(word):
            raise tokens.error("there are more numbers than the header or the keyword promises")
        else:
            raise tokens.error(f"expected linearity or nonnegative, not {shown(word)}")
    return h_representation(rows, width - 1, equations, nonnegative)


def h_representation(
    rows: Sequence[SparseRow], variables: int, equations: set[int], nonnegative: set[int]
) -> Problem:
    constraints = []
    for index, row in enumerate(rows):
        constant = row[0][1] if row and row[0][0] == 0 else 0
        entries = [(column - 1, -a) for column, a in row if column]
        constraints.append(constraint(entries, "=" if index in equations else "<=", constant))
    lower = [0 if variable in nonnegative else None for variable in range(variables)]
    return build_problem(variables, constraints, lower)
