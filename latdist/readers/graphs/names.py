"""Vertices' names, and the headings that tell which columns hold them."""

import re
from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

from latdist.readers.numerals import is_numeral
from latdist.readers.sheet import composed, is_index_heading

# Headings for a column of vertices, that is, for one end of the edges.
_END = re.compile(
    r"(source|target|src|dst|dest(ination)?|origin|from|to|head|tail|start|end|first|second|third|"
    r"left|right|node|vertex|vertices|endpoint|member)([ _.]?(\d+|[a-z]|id|name))?|(v|x|var)\d|"
    r"\[,\d\]",
    re.IGNORECASE,
)
_SHORT_HEADINGS = (["u", "v"], ["u", "v", "w"], ["i", "j"], ["i", "j", "k"], ["i", "j", "x"])
_WEIGHT = re.compile(r"weights?|value|cost|capacity|length|freq|count", re.IGNORECASE)
_ATTRIBUTE = re.compile(r"label|type|id|key|edge([ _]?id)?|colou?r", re.IGNORECASE)
_WHOLE_DECIMAL = re.compile(r"(\d+)\.0+")
_SCIENTIFIC = re.compile(r"\d\.\d{6,30}e\+[01]\d", re.ASCII)


def vertex_name(cell: str) -> str:
    """One spelling for each vertex: 3.0 and NumPy's 3.000000e+00 both become 3."""
    if "." not in cell:
        return composed(cell)
    if decimal := _WHOLE_DECIMAL.fullmatch(cell):
        return decimal[1]
    if _SCIENTIFIC.fullmatch(cell) and (number := Decimal(cell)) == int(number):
        return str(int(number))
    return composed(cell)


def sounds_like_header(names: Sequence[str], rest: Sequence[Sequence[str]]) -> bool:
    """Whether a first line's words are headings, judging by them and by some lines below."""
    words = [name.lower() for name in names if name]
    others = [name for line in rest for name in line if name]
    if any(_END.fullmatch(name) for name in others):  # vertices are called node1, node2, …
        return False
    ends = sum(bool(_END.fullmatch(word)) for word in words)
    if ends > 1 or (ends and all(_is_known(word) for word in words)):
        return True
    if words in _SHORT_HEADINGS and not any(len(name) == 1 and name.isalpha() for name in others):
        return bool(others)
    if not others or any(map(is_numeral, words)):
        return False
    last = [line[len(names) - 1] if len(line) == len(names) else "" for line in rest]
    is_weighted = len(words) > 2 and _WEIGHT.fullmatch(words[-1]) and all(map(is_numeral, last))
    return bool(is_weighted) or all(map(is_numeral, others))


def _is_known(heading: str) -> bool:
    return any(pattern.fullmatch(heading) for pattern in (_END, _WEIGHT, _ATTRIBUTE))


class Roles(NamedTuple):
    """What a header says of the columns."""

    ignored: set[int]
    weight: int | None
    has_index: bool


def roles_of(header: Sequence[str]) -> Roles:
    has_named_ends = sum(bool(_END.fullmatch(name)) for name in header) > 1
    ignored = {
        place
        for place, name in enumerate(header)
        if not _END.fullmatch(name) and (has_named_ends or _is_known(name))
    }
    has_index = len(header) > 2 and is_index_heading(header[0])
    ignored.discard(0 if has_index else -1)
    weights = [place for place in sorted(ignored) if _WEIGHT.fullmatch(header[place])]
    named = [place for place in weights if header[place].lower().startswith("weight")]
    return Roles(ignored, next(iter(named or weights), None), has_index)
