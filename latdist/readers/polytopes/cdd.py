"""cdd's and lrs's .ine and .ext: LattE's rows between `begin` and `end`, among keywords."""

import re

from latdist.problems.problem import Problem
from latdist.readers.polytopes.latte import h_representation, v_representation
from latdist.readers.text import Text
from latdist.readers.tokens import Tokens, resembles, words_of
from latdist.support.wording import shown

_EQUATIONS = ("linearity", "equality", "partial_enum")
_KEYWORD = re.compile(rf"(?:^|\s)({'|'.join(_EQUATIONS)}|nonnegative)\s+(?=\d)", re.IGNORECASE)
_BEGIN = re.compile(r"(?:^\s*|\s)begin(?=\s*$|\s+\d)", re.IGNORECASE)
_END = re.compile(r"(?:^|\s)end(?=\s|$)", re.IGNORECASE)
_UNKNOWN_HEIGHT = re.compile(r"\s*\*{3,}\s+(\d{1,9})\s+(integer|rational|real)\b", re.IGNORECASE)
_REMARK = re.compile(r"\s*(\*|[VF]#\d)")  # lrs reports a basis as V#1 R#0 B#1 …
_INDICES = re.compile(r"[\d\s,]+")
_PROJECTION = re.compile(r"\s*(project|projection|eliminate|extract)\s+\d[\d\s]*", re.IGNORECASE)
_SWITCHES = ("nonnegative", "V-representation", "H-representation")

Lines = list[tuple[int, str]]


def _is_comment(line: str) -> bool:
    return line.lstrip().startswith("*")


def is_cdd(text: Text) -> bool:
    return "begin" in text.content.lower() and any(_BEGIN.search(line) for _, line in text.lines())


def _cut(lines: Lines, pattern: re.Pattern[str]) -> tuple[Lines, Lines] | None:
    """The lines before and after the pattern's first match outside a comment, or None."""
    for index, (number, line) in enumerate(lines):
        if not _is_comment(line) and (match := pattern.search(line)):
            return [*lines[:index], (number, line[: match.start()])], [
                (number, line[match.end() :]),
                *lines[index + 1 :],
            ]
    return None


def _says(lines: Lines, word: str) -> bool:
    return any(not _is_comment(line) and word in line.lower().split() for _, line in lines)


def _with_height(body: Lines) -> Lines:
    """The body without comments, and with the number of rows in place of lrs's *****."""
    rows = [line for line in body if line[1].strip() and not _REMARK.match(line[1])]
    for number, line in body:
        if (header := _UNKNOWN_HEIGHT.match(line)) and not (rows and rows[0][0] < number):
            height = sum(len(words_of(row)) for _, row in rows) // max(1, int(header[1]))
            return [(number, f"{height} {header[1]} {header[2]}"), *rows]
    return rows


def _with_whole_lists(text: Text, lines: Lines) -> Lines:
    """Join to a keyword's line the numbers that continue its list below."""
    joined: Lines = []
    for number, line in lines:
        above = joined[-1][1] if joined and not _is_comment(joined[-1][1]) else ""
        if _INDICES.fullmatch(line) and _KEYWORD.search(f"{above} {line}"):
            text.note(f"took line {number} to go on from the last, as lrs does; cddlib would not")
            joined[-1] = joined[-1][0], f"{above} {line}"
        elif line.strip():
            joined.append((number, line))
    return joined


def _check_understood(text: Text, number: int, line: str) -> None:
    """Refuse a line outside the rows that could change the set: a second polyhedron, a projection
    or a misspelt keyword. Other words are titles and options, which cddlib skips."""
    if _is_comment(line) or _KEYWORD.search(line):
        return
    if _BEGIN.search(line):
        raise text.error(number, "a second polyhedron begins; keep only one")
    if found := _PROJECTION.fullmatch(line):
        raise text.error(number, f"{found[1]} asks for a projection; remove it to count all points")
    word, *rest = line.replace(",", " ").split() or [""]
    is_list = len(rest) > 1 and all(map(str.isdecimal, rest)) and rest[0] == str(len(rest) - 1)
    meant = resembles(word, (*_EQUATIONS, "equations"), 0.7) if is_list else None
    meant = meant or resembles(line, _SWITCHES, 0.85)
    if meant and meant != "H-representation" and meant.lower() not in line.lower().split():
        raise text.error(number, f"cannot read {shown(line.strip())}; is it {meant}?")


def read_cdd(text: Text, vrep: bool, is_named_as_vertices: bool) -> Problem:
    if not (opened := _cut(list(text.lines()), _BEGIN)):
        raise text.error(None, "a cdd file needs the word begin before its rows")
    before, rest = opened
    if not (closed := _cut(rest, _END)):
        raise text.error(rest[-1][0], "a cdd file needs the word end after its rows")
    body, after = closed
    before, after = _with_whole_lists(text, before), _with_whole_lists(text, after)
    for number, line in (*before, *after):
        _check_understood(text, number, line)
    if _says(after, "v-representation") and not (vrep or _says(before, "v-representation")):
        raise text.error(None, "V-representation must come before begin")
    is_hull = any(words_of(line.lower()) == ["hull"] for _, line in after)
    if _says(after, "hull") and not is_hull:
        text.note("took the word hull after end for text, though cddlib would read vertices")
    if not vrep and _says(before, "v-representation"):
        vrep = True
        if not any(words_of(line.lower())[:1] == ["v-representation"] for _, line in before):
            text.note("read its rows as vertices, as cdd does, since a line says V-representation")
    vrep = vrep or is_hull
    if _says(before, "h-representation"):
        if vrep and not is_hull:
            raise text.error(None, "the file says H-representation, so it does not list vertices")
    elif is_named_as_vertices and not vrep:
        text.note("read its rows as inequalities, as cdd does; --vrep reads them as vertices")

    tokens = Tokens(text, _with_height(body))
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
        elif (number, line) in before and words_of(line.lower()) == ["nonnegative"]:
            text.note(
                f"took nonnegative on line {number} for all variables, as lrs does; cddlib "
                "ignores it"
            )
            nonnegative = set(range(width - 1))
        elif line.strip().lower() in (*_EQUATIONS, "nonnegative"):
            text.note(f"ignored {line.strip()} on line {number}, which names no rows on that line")
    if vrep and nonnegative:
        raise text.error(None, "nonnegative does not apply to vertices")
    if vrep:
        return v_representation(text, rows, width - 1, equations)
    return h_representation(rows, width - 1, equations, nonnegative)
