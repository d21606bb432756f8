"""An LP file cut into sections, and a section into tokens."""

import re
from collections.abc import Container, Iterator
from itertools import pairwise
from typing import NamedTuple

from latdist.readers.models.model import check_extent
from latdist.readers.text import Text

_SECTIONS = {
    "objective": r"m(?:ax|in)(?:imi[sz]e|imum)?(?:[ \t]+multi-objectives)?",
    "refused": r"general[ \t]+constraints|gen[ \t]*cons|user[ \t]+cuts|semi(?:s|-continuous)?"
    r"|sos[12]?|pwl",
    # The number is Gurobi's: how eagerly it enforces those rows.
    "rows": r"subject[ \t]+to|such[ \t]+that|s\.t\.|st\.?"
    r"|lazy[ \t]+constraints(?:[ \t]+-?\d(?=[ \t]*(?:\\|$)))?",
    "bounds": r"bounds?",
    "integers": r"generals?|gen|integers?|int",
    "binaries": r"binary|binaries|bin",
    "end": r"end",
}
_WORDS = "|".join(f"(?P<{kind}>{words})" for kind, words in _SECTIONS.items())
_HEADING = re.compile(
    rf"^[^\S\n]*+(?=[begilmpsu])(?:{_WORDS})(?:[^\S\n]*:?[^\S\n]*(?=\\|$)|[^\S\n]++(?![:<>=]))",
    re.IGNORECASE | re.MULTILINE,
)
_BLANK = re.compile(r"(?:\s|\\.*)*+")
_START = re.compile(
    rf"{_BLANK.pattern}(?:{_SECTIONS['objective']}|subject\s+to|s\.t\.)(?=\s|\\)", re.IGNORECASE
)
_NUMBER = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?"
_NAME = r"[^][\s<>=:+*^\\-](?:[^][\s<>=:+*^\\-]|\[[^][\s\\]*\])*+"
_TOKEN = re.compile(
    rf"(?P<newline>\n)|\\.*|(?P<number>{_NUMBER})|(?P<nonlinear>->|<->|[][*^])"
    rf"|(?P<relation>=[<>]|[<>=]=?)|(?P<sign>[+-])|(?P<colon>:)|(?P<mark>[/.,;])|(?P<name>{_NAME})"
)
# For check_extent. Only the group counts; the other branches skip comments and the like.
_RELATION = re.compile(r"\\.*|([<>=]+)")
_VARIABLE = re.compile(rf"\\.*|{_NUMBER}|{_NAME}\s*:|(?i:free|inf|infinity)\s|({_NAME})")


class Token(NamedTuple):
    kind: str
    word: str
    line: int


class Section(NamedTuple):
    heading: Token
    start: int
    stop: int


def is_lp(text: Text) -> bool:
    return _START.match(text.content) is not None


def is_heading(word: str) -> bool:
    return _HEADING.fullmatch(word) is not None


def sections(text: Text, variables: Container[str]) -> Iterator[Section]:
    """The sections, lazily. Telling a heading from a name takes the `variables` seen so far, so the
    caller must read each section before asking for the next."""
    content = text.content
    headings = list(_HEADING.finditer(content))
    if not headings or not _BLANK.fullmatch(content, 0, headings[0].start()):
        blank = _BLANK.match(content)
        line = text.line_at(blank.end() if blank else 0)
        raise text.error(line, "expected Minimize, Maximize or Subject To")
    if headings[-1].lastgroup != "end":
        raise text.error(None, "its last line is not End, so it may be cut short")
    spans = [(old.lastgroup, old.end(), new.start()) for old, new in pairwise(headings)]
    check_extent(text, _RELATION, (span[1:] for span in spans if span[0] == "rows"))
    check_extent(text, _VARIABLE, (span[1:] for span in spans), of_names=True)

    def section(heading: re.Match[str], stop: int) -> Section:
        kind = heading.lastgroup or ""
        return Section(Token(kind, heading[kind], line), heading.end(), stop)

    current, line = headings[0], text.line_at(headings[0].start())
    for found in headings[1:]:
        is_alone = content[found.end() : found.end() + 1] in ("", "\n", "\\")
        # Among names, an indented word that no variable has can only be a heading.
        is_in_list = current.lastgroup in ("integers", "binaries")
        is_unknown = found[0].split()[0] not in variables
        if is_alone or not found[0][0].isspace() or (is_in_list and is_unknown):
            yield section(current, found.start())
            current, line = found, line + content.count("\n", current.start(), found.start())
    if current.lastgroup != "end":
        raise text.error(None, "its last line is not End, so it may be cut short")
    yield section(current, len(content))


def tokens(text: Text, section: Section) -> Iterator[Token]:
    """The section's tokens, and then tokens of the kind "none" without end."""
    line = last = section.heading.line
    for found in _TOKEN.finditer(text.content, section.start, section.stop):
        if (kind := found.lastgroup) == "newline":
            line += 1
        elif kind:
            yield Token(kind, found[0], last := line)
    while True:
        yield Token("none", "", last)
