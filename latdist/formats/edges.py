"""Edge lists, with a line for each hyperedge. docs/formats.md gives the rules."""

import re
import unicodedata
from collections import Counter
from collections.abc import Callable
from dataclasses import replace

from latdist.errors import InputError
from latdist.formats.delimited import Line, split_cells
from latdist.formats.numerals import is_numeral
from latdist.formats.text import Source, Text, read_text
from latdist.words import shown

HEADER = ("auto", "yes", "no")

_END = re.compile(
    r"(source|target|src|dst|dest(ination)?|from|to|head|tail|start|end|first|second|third|left|right|"
    r"node|vertex|vertices|endpoint|member)([ _.]?(\d+|[a-z]|id|name))?",
    re.IGNORECASE,
)
_SHORT_HEADINGS = (["u", "v"], ["u", "v", "w"], ["i", "j"], ["i", "j", "k"])
_ATTRIBUTE = re.compile(
    r"weights?|value|cost|capacity|length|label|type|id|key|edge([ _]?id)?|colou?r", re.IGNORECASE
)
_NETWORKX_DATA = re.compile(r"[ \t]+\{.*\}[ \t]*$", re.MULTILINE)
_OTHER_FORMAT = re.compile(
    r"^p[ \t]+(edge|col)[ \t]+\d+[ \t]+\d+|"
    r"\A\s*([{\[]|<\?xml|%%MatrixMarket|\*Vertices|(strict )?(di)?graph[^\n]*[{\[])",
    re.MULTILINE,
)
_WHOLE_DECIMAL = re.compile(r"(\d+)\.0+")


def read_edges(source: Source, header: str) -> list[list[str]]:
    if header not in HEADER:
        raise InputError(f"header must be one of {', '.join(HEADER)}, not {shown(header)}")
    text = read_text(source)
    if other := _OTHER_FORMAT.search(text.content):
        raise text.error(
            text.line_at(other.start()),
            "this is not an edge list: each line should name the vertices of one edge",
        )
    if _NETWORKX_DATA.search(text.content):
        text.note("ignored the edge data in braces")
        text = replace(text, content=_NETWORKX_DATA.sub("", text.content))
    lines, delimiter = split_cells(text)
    if delimiter == "\t" and any(
        "\t" not in line and " " in line.strip() for _, line in list(text.lines())[1:]
    ):
        delimiter = None  # tabs and spaces are mixed
        lines = [Line(number, " ".join(cells).split()) for number, cells in lines]
    lines = [Line(number, [vertex_name(cell) for cell in cells]) for number, cells in lines]
    uses = Counter(name for line in lines for name in set(line.cells))

    def is_isolated(names: list[str]) -> bool:
        return all(uses[name] == 1 for name in names)

    if header != "no":
        lines = _without_title(text, lines, delimiter, is_isolated)
    if lines and (
        header == "yes" or (header == "auto" and is_isolated(lines[0].filled) and _is_header(lines))
    ):
        lines = _without_header(text, lines)
    elif (
        header == "auto" and len(lines) > 1 and (is_isolated(lines[0].filled) or _is_header(lines))
    ):
        text.note(f"read line {lines[0].number} as an edge; if it is a header, pass --header yes")
    edges = [line.filled for line in lines]
    _check(text, lines, edges, delimiter)
    return edges


def vertex_name(cell: str) -> str:
    """Equal names may be spelled with other code points, or as 3.0 for 3."""
    if decimal := _WHOLE_DECIMAL.fullmatch(cell):
        return decimal[1]
    return cell if cell.isascii() else unicodedata.normalize("NFC", cell)


def _without_title(
    text: Text, lines: list[Line], delimiter: str | None, is_isolated: Callable[[list[str]], bool]
) -> list[Line]:
    """A title is made of words that no edge has, and is not the shape of the edges."""
    sizes = Counter(len(line.filled) for line in lines)
    while len(lines) > 1:
        names = lines[0].filled
        if _is_header(lines):
            break
        wordy = any(re.search(r"[^\W\d_]{3}", name) for name in names)
        alone = is_isolated([name for name in names if not name.isdigit()])
        odd_shape = (
            len(names) == 1 if delimiter else sizes[len(names)] == 1 or _is_header(lines[1:])
        )
        if not (wordy and alone and odd_shape and (len(lines) > 3 or _is_header(lines[1:]))):
            break
        text.note(
            f"took line {lines[0].number} for a title: {shown(' '.join(names))}; --header no "
            "reads it as an edge"
        )
        lines = lines[1:]
    return lines


def _is_header(lines: list[Line]) -> bool:
    names = [name.lower() for name in lines[0].cells if name]
    rest = [name for line in lines[1:20] for name in line.cells if name]
    if any(_END.fullmatch(name) for name in rest):  # vertices are called node1, node2, …
        return False
    if (
        all(_END.fullmatch(name) or _ATTRIBUTE.fullmatch(name) for name in names)
        or sum(bool(_END.fullmatch(n)) for n in names) > 1
    ):
        return any(map(_END.fullmatch, names))
    if names in _SHORT_HEADINGS and not any(len(name) == 1 and name.isalpha() for name in rest):
        return bool(rest)
    return bool(rest) and all(map(is_numeral, rest)) and not any(map(is_numeral, names))


def _without_header(text: Text, lines: list[Line]) -> list[Line]:
    header, *lines = lines
    text.note(
        f"took line {header.number} for a header: {shown(' '.join(header.cells).strip())}; "
        "--header no reads it as an edge"
    )
    has_named_ends = sum(bool(_END.fullmatch(name)) for name in header.cells) > 1
    ignored = {
        place
        for place, name in enumerate(header.cells)
        if _ATTRIBUTE.fullmatch(name) or (has_named_ends and not _END.fullmatch(name))
    }
    for place in sorted(ignored):
        if any(cells[place : place + 1] not in ([], [""]) for _, cells in lines):
            text.note(
                f"ignored column {place + 1} ({shown(header.cells[place])}), which does not "
                "name vertices"
            )
    return [
        Line(number, [c for place, c in enumerate(cells) if place not in ignored])
        for number, cells in lines
    ]


def _check(text: Text, lines: list[Line], edges: list[list[str]], delimiter: str | None) -> None:
    for line, edge in zip(lines, edges):
        if not edge:
            raise text.error(line.number, "this line names no vertex")
        if (
            any(re.search("[,;]", name) for name in edge)
            if delimiter is None
            else (len(edge) == 1 and re.search("[ ,;]", edge[0]))
        ):
            raise text.error(
                line.number, "this line separates its names differently from the others"
            )
    if not edges:
        text.note("the file has no edges")
    if loop := next((line for line, edge in zip(lines, edges) if len(set(edge)) < len(edge)), None):
        text.note(
            f"line {loop.number} names a vertex twice, so that edge counts twice towards its degree"
        )
    if gap := next(
        (line for line, edge in zip(lines, edges) if not all(line.cells[: len(edge)])), None
    ):
        text.note(f"skipped empty cells, first on line {gap.number}")
    if edges and all(
        len(edge) == 3 and is_numeral(edge[2]) and not is_numeral(edge[1]) for edge in edges
    ):
        text.note(
            "read the numbers in column 3 as vertices; if they are weights, add the header: "
            "source target weight"
        )
    if edges and all(len(edge) == 1 for edge in edges):
        text.note("every edge has a single vertex")
    spellings: dict[str, str] = {}
    for name in (name for edge in edges for name in edge):
        twin = spellings.setdefault(
            unicodedata.normalize("NFKC", name).casefold().rstrip("."), name
        )
        if twin != name:
            text.note(f"took {shown(twin)} and {shown(name)} for different vertices")
            break
