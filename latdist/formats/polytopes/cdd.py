"""cdd's .ine and .ext: LattE's rows between `begin` and `end`, with keywords around them."""

import re

from latdist.formats.polytopes.latte import h_representation, v_representation
from latdist.formats.text import Text
from latdist.formats.tokens import Tokens
from latdist.problems.problem import Problem
from latdist.support.wording import shown

_EQUATIONS = ("linearity", "equality", "partial_enum")
_KEYWORD = re.compile(rf"(?:^|\s)({'|'.join(_EQUATIONS)}|nonnegative)\s+(?=\d)", re.IGNORECASE)
_BEGIN = re.compile(r"(?:^\s*|\s)begin(?=\s*$|\s+\d)", re.IGNORECASE)
_END = re.compile(r"(?:^|\s)end(?=\s|$)", re.IGNORECASE)

Lines = list[tuple[int, str]]


def _is_comment(line: str) -> bool:
    return line.lstrip().startswith("*")


def is_cdd(text: Text) -> bool:
    return "begin" in text.content.lower() and any(_BEGIN.search(line) for _, line in text.lines())


def _cut(lines: Lines, pattern: re.Pattern[str]) -> tuple[Lines, Lines] | None:
    for index, (number, line) in enumerate(lines):
        if not _is_comment(line) and (match := pattern.search(line)):
            return [*lines[:index], (number, line[: match.start()])], [
                (number, line[match.end() :]),
                *lines[index + 1 :],
            ]
    return None


def _says(lines: Lines, word: str) -> bool:
    return any(not _is_comment(line) and word in line.lower().split() for _, line in lines)


def read_cdd(text: Text, vrep: bool, is_named_as_vertices: bool) -> Problem:
    if not (opened := _cut(list(text.lines()), _BEGIN)):
        raise text.error(None, "a cdd file needs the word begin before its rows")
    before, rest = opened
    if not (closed := _cut(rest, _END)):
        raise text.error(rest[-1][0], "a cdd file needs the word end after its rows")
    body, after = closed
    vrep = vrep or _says(before, "v-representation") or _says(after, "hull")
    if _says(before, "h-representation"):
        if vrep and not _says(after, "hull"):
            raise text.error(None, "the file says H-representation, so it does not list vertices")
    elif is_named_as_vertices and not vrep:
        text.note("read its rows as inequalities, as cdd does; --vrep reads them as vertices")

    tokens = Tokens(text, (line for line in body if not _is_comment(line[1])))
    height, width = tokens.shape(constants=1)
    if (kind := tokens.word("the number type").lower()) not in ("integer", "rational", "real"):
        raise tokens.error(f"the number type must be integer, rational or real, not {shown(kind)}")
    if kind == "real":
        text.note("took its decimals as exact")
    rows = tokens.rows(height, width)
    if tokens.next() is not None:
        raise tokens.error("there are more numbers than the header promises")

    equations: set[int] = set()
    nonnegative: set[int] = set()
    for number, line in (*before, *after):
        keyword = _KEYWORD.search(line)
        if keyword and _is_comment(line):
            text.note(
                f"ignored {keyword[1]} in the comment on line {number}, though cddlib may not"
            )
        elif keyword:
            listed = Tokens(text, [(number, line[keyword.end() :].replace(",", " "))])
            if keyword[1].lower() == "nonnegative":
                text.note(
                    f"applied nonnegative on line {number} as LattE does, though cddlib would not"
                )
                nonnegative |= listed.indices(keyword[1], width - 1)
            else:
                equations |= listed.indices(keyword[1], height)
            if (extra := listed.next()) is not None and not extra.startswith("*"):
                raise listed.error(f"{keyword[1]} is followed by more than it announces")
        elif line.strip().lower() in (*_EQUATIONS, "nonnegative"):
            text.note(f"ignored {line.strip()} on line {number}, which names no rows on that line")
    if vrep and nonnegative:
        raise text.error(None, "nonnegative does not apply to vertices")
    if vrep:
        return v_representation(text, rows, width - 1, equations)
    return h_representation(rows, width - 1, equations, nonnegative)
