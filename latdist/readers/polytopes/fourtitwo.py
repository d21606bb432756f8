"""4ti2's zsolve projects: NAME.mat with NAME.rhs, .rel, .sign, .lb and .ub, read as zsolve does."""

import os
import re
from collections.abc import Callable
from itertools import product
from pathlib import Path
from typing import TypeVar

from latdist.problems.problem import Problem, Relation, build_problem, constraint
from latdist.problems.values import NotANumber, parse_number, whole
from latdist.readers.compressed import unpacked_name
from latdist.readers.text import Text, read_text
from latdist.readers.tokens import Tokens
from latdist.support.wording import shown

T = TypeVar("T")

COMPANIONS = (".rhs", ".rel", ".sign", ".lb", ".ub")
_RELATIONS: dict[str, Relation] = {
    **dict.fromkeys(("=", "0", "=="), "="),
    **dict.fromkeys(("<", "-1", "<="), "<="),
    **dict.fromkeys((">", "1", ">="), ">="),
}
_FREE, _EITHER = 0, 2
_SIGNS = {
    **dict.fromkeys(("0", "f", "free"), _FREE),
    **dict.fromkeys(("1", "+", "h", "+h", "hilbert"), 1),
    **dict.fromkeys(("-1", "-", "-h", "-hilbert"), -1),
    **dict.fromkeys(("2", "g", "graver"), _EITHER),
}


def stem_of(path: Path) -> Path:
    """The name of the project that the file belongs to."""
    name = unpacked_name(path.name)
    return path.with_name(re.sub(r"(?i)(?<=.)\.(mat|lat|rhs|rel|sign|lb|ub)\Z", "", name))


def project_file(stem: Path, suffix: str) -> Path | None:
    """The project's file with this suffix, perhaps in capitals or compressed, if it exists."""
    spellings = product((suffix, suffix.upper(), suffix.title()), ("", ".gz", ".bz2", ".xz", ".GZ"))
    return next(filter(os.path.isfile, (Path(f"{stem}{a}{b}") for a, b in spellings)), None)


def read_4ti2(text: Text, path: Path | None) -> Problem:
    tokens = Tokens(text, text.lines())
    height, width = tokens.shape()
    rows = tokens.rows(height, width)
    if tokens.next() is not None:
        raise tokens.error("there is more than the header promises")

    def companion(suffix: str, length: int, convert: Callable[[str], T]) -> list[T] | None:
        found = path and project_file(stem_of(path), suffix)
        return _vector(read_text(found), length, convert) if found else None

    right = companion(".rhs", height, parse_number)
    relations = companion(".rel", height, _lookup(_RELATIONS)) or [_RELATIONS["="]] * height
    signs = companion(".sign", width, _lookup(_SIGNS)) or [_FREE] * width
    if right is None:
        text.note("there is no .rhs file, so the right-hand side is 0")

    def bounds(suffix: str, side: int) -> list[int | None]:
        """`side` is -1 for the lower bounds and 1 for the upper."""
        given = companion(suffix, width, lambda word: None if word == "*" else whole(word))
        if given is None:
            return [0 if sign == -side else None for sign in signs]
        used = [
            None if b is None or sign == _FREE or b * side < 0 else b
            for b, sign in zip(given, signs)
        ]
        if ignored := [index + 1 for index in range(width) if used[index] != given[index]]:
            text.note(
                f"ignored {len(ignored)} of the bounds in {suffix}, first that of "
                f"x{ignored[0]}, as "
                "4ti2 does for a free variable, a positive lower bound and a negative upper bound"
            )
        if lifted := [i + 1 for i in range(width) if used[i] is None and signs[i] == -side]:
            text.note(f"{suffix} lifts the sign of x{lifted[0]}, as it does in 4ti2")
        return used

    constraints = [constraint(*row) for row in zip(rows, relations, right or [0] * height)]
    return build_problem(width, constraints, bounds(".lb", -1), bounds(".ub", 1))


def _lookup(table: dict[str, T]) -> Callable[[str], T]:
    def convert(word: str) -> T:
        if word.lower() not in table:
            raise NotANumber(f"is not one of {' '.join(table)}")
        return table[word.lower()]

    return convert


def _vector(text: Text, length: int, convert: Callable[[str], T]) -> list[T]:
    tokens = Tokens(text, text.lines())
    if (shape := tokens.shape()) != (1, length):
        raise tokens.error(
            f"the header says {shape[0]} × {shape[1]}, but the matrix needs 1 × {length}"
        )
    result = []
    for index in range(length):
        word = tokens.word(f"entry {index + 1} of {length}")
        try:
            result.append(convert(word))
        except NotANumber as reason:
            raise tokens.error(f"{shown(word)} {reason}") from None
    if tokens.next() is not None:
        raise tokens.error("there is more than the header promises")
    return result
