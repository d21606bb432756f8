"""LattE's files: m n, then m rows b c_1 … c_d meaning b + c·x ≥ 0, then keywords.

In a list of vertices, a row q p_1 … p_d is the point p / q.
"""

from collections.abc import Sequence
from dataclasses import replace
from itertools import dropwhile

from latdist.errors import InputError
from latdist.problems import hulls
from latdist.problems.problem import Number, Problem, build_problem, constraint
from latdist.problems.values import SparseRow, looks_like_number
from latdist.readers.text import Text
from latdist.readers.tokens import Tokens, words_of
from latdist.support.wording import shown

_VERTICES = "it could list vertices (say so with --vrep)"
_POLYLIB = "it could be a PolyLib file (move each row's constant to the front, for LattE's format)"


def _after_title(text: Text) -> Tokens:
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
    return Tokens(text, body or lines)


def read_vrep(text: Text) -> Problem:
    tokens = _after_title(text)
    height, width = tokens.shape(constants=1)
    rows = tokens.rows(height, width)
    if (word := tokens.next()) is not None:
        raise tokens.error(
            f"a list of {height} vertices ends after its rows, not with {shown(word)}"
        )
    return v_representation(text, rows, width - 1, set())


def v_representation(
    text: Text, rows: Sequence[SparseRow], variables: int, lines: set[int]
) -> Problem:
    """A row that starts with 0 is a ray, and the rows indexed by `lines` extend both ways. If there
    are only rays, they start at the origin, as in cdd."""
    if negative := [number for number, row in enumerate(rows, 1) if _first(row) < 0]:
        raise text.error(
            None, f"row {negative[0]} starts with a negative number, so it is no vertex"
        )
    try:
        hulls.check_dimension(variables)
        rays = [[*hulls.dense(row, variables + 1)[1:], _first(row)] for row in rows]
        rays += [[-a for a in rays[line]] for line in lines]
        if rows and not any(map(_first, rows)):
            rays.append([*[0] * variables, 1])
        return hulls.generated(rays, variables)
    except InputError as error:
        raise text.error(None, str(error)) from None


def read_latte(text: Text) -> Problem:
    tokens = _after_title(text)
    height, width = tokens.shape(constants=1)
    rows = tokens.rows(height, width)
    equations: set[int] = set()
    nonnegative: set[int] = set()
    while (word := tokens.next()) is not None:
        if word.lower() == "linearity":
            equations |= tokens.indices("linearity", height)
        elif word.lower() == "nonnegative":
            nonnegative |= tokens.indices("nonnegative", width - 1)
        elif looks_like_number(word):
            hint = (
                f"; {_POLYLIB}" if _could_be_polylib(rows) and not equations | nonnegative else ""
            )
            raise tokens.error(f"there are more numbers than the header or keyword promises{hint}")
        else:
            raise tokens.error(f"expected linearity or nonnegative, not {shown(word)}")
    problem = h_representation(rows, width - 1, equations, nonnegative)
    if equations or nonnegative or not rows:
        return problem
    others = [_VERTICES] if all(_first(row) > 0 for row in rows) else []
    others += [_POLYLIB] if _could_be_polylib(rows) and len(rows) >= width - 1 > 1 else []
    suspicion = f"{text.name} was read as LattE's inequalities, but {', or '.join(others)}"
    return replace(problem, suspicion=suspicion) if others else problem


def _first(row: SparseRow) -> Number:
    return row[0][1] if row and row[0][0] == 0 else 0


def _could_be_polylib(rows: Sequence[SparseRow]) -> bool:
    """PolyLib's rows are `k c b`, with k = 0 for an equation and 1 for an inequality. If they have
    a solution x, then read as LattE's they allow every positive multiple of (x, 1), so such a file
    is refused as unbounded and not miscounted."""
    return all(_first(row) in (0, 1) for row in rows)


def h_representation(
    rows: Sequence[SparseRow], variables: int, equations: set[int], nonnegative: set[int]
) -> Problem:
    constraints = []
    for index, row in enumerate(rows):
        entries = [(column - 1, -a) for column, a in row if column]
        constraints.append(constraint(entries, "=" if index in equations else "<=", _first(row)))
    lower = [0 if variable in nonnegative else None for variable in range(variables)]
    return build_problem(variables, constraints, lower)
