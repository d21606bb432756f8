"""Tell a polytope file's format by its content, and read it."""

import os
import re
from itertools import islice
from pathlib import Path

from latdist.errors import InputError
from latdist.problems.problem import Problem
from latdist.readers.models import MODEL_READERS, model_format
from latdist.readers.polytopes.cdd import is_cdd, read_cdd
from latdist.readers.polytopes.fourtitwo import COMPANIONS, project_file, read_4ti2, stem_of
from latdist.readers.polytopes.latte import read_latte, read_vrep
from latdist.readers.polytopes.native import read_json
from latdist.readers.polytopes.normaliz import is_normaliz, read_normaliz
from latdist.readers.text import Source, Text, read_text, suffixes_of
from latdist.support.wording import shown

FORMATS = ("auto", "json", "latte", "cdd", "4ti2", "normaliz", "lp", "mps", "opb")

_FOREIGN = {
    "Matrix Market": r"\A\s*%%?MatrixMarket",
    "isl": r"\A(\s*#.*)*\s*(\[[\w, ]*\]\s*->\s*)?\{\s*\w*\[",
    "old Normaliz": r"^[ \t]*((inhom_)?(inequalities|equations|congruences)|polytope|cone|"
    r"vertices|integral_closure|normalization|lattice_ideal|grading)(\s+(\d+|auto))?[ \t]*$",
    "PALP": r"\A\s*\d+([ \t]+\d+)+[ \t]+[^#\n]*(\b[MN]: ?\d+ +\d|(Vertices|Points) of P\b)",
    "PORTA": r"^DIM[ \t]*=",
    "polymake": r"^(POINTS|VERTICES|FACETS|INEQUALITIES)[ \t]*$|polymake\.org",
    "lp_solve": r"\A(?s:\s*/\*.*?\*/)*\s*(?i:m(ax|in)(imi[sz]e)?):[^;]*;",
}
_LATTE_KEYWORD = re.compile(r"\b(linearity|nonnegative)\b", re.IGNORECASE)
_SEPARATED_NUMBERS = re.compile(r"^[^#]*(\d[,;]|[,;] ?\d)")
_OTHER_COMMANDS = "for a table, a matrix or an edge list, use tables, permanent or matchings"


def read_polytope(
    source: Source, format: str = "auto", vrep: bool = False, integer: bool = False
) -> Problem:
    if format not in FORMATS:
        raise InputError(f"format must be one of {', '.join(FORMATS)}, not {shown(format)}")
    path = None if source == "-" else Path(source)
    if path and not os.path.exists(path) and (matrix := project_file(path, ".mat")):
        source = path = matrix
    text = read_text(source)
    suffixes = suffixes_of(source) if format == "auto" else []
    is_named_so = ".vrep" in suffixes or suffixes[-1:] == [".ext"]
    if format == "auto":
        format = _detect(text, path, "".join(suffixes[-1:]))
    if format == "latte":  # nothing in its content tells vertices from inequalities
        return read_vrep(text) if vrep or is_named_so else read_latte(text)
    if format == "cdd":
        return read_cdd(text, vrep, is_named_so)
    if vrep:
        raise text.error(None, f"--vrep is for LattE's and cdd's files, and this is {format}")
    if format in MODEL_READERS:
        return MODEL_READERS[format](text).problem(integer)
    if format == "4ti2":
        return read_4ti2(text, path)
    return read_json(text) if format == "json" else read_normaliz(text)


def _detect(text: Text, path: Path | None, suffix: str) -> str:
    first = next(text.lines(), None)
    if first is None:
        raise text.error(None, "the file is empty")
    is_json = re.match(r'\s*(\{\s*("|\}|$)|\[\s*(\[|\d|$))', first[1]) and "->" not in first[1]
    if is_json and not re.search(r"\A\s*\{\s*\w*\[", text.content):
        return "json"
    if model := model_format(text, suffix):
        return model
    if is_normaliz(text):
        return "normaliz"
    if is_cdd(text):
        return "cdd"
    for name, pattern in _FOREIGN.items():
        if found := re.search(pattern, text.content, re.MULTILINE):
            raise _foreign(text, text.line_at(found.start()), name)
    if first[1].lstrip().startswith(("{", "[")):
        return "json"
    if suffix == ".polylib":  # only its name can say so
        raise _foreign(text, None, "PolyLib")
    if _LATTE_KEYWORD.search(text.content):
        return "latte"
    if path and suffix in COMPANIONS and project_file(stem_of(path), ".mat"):
        raise text.error(None, "this is part of a 4ti2 project; give its .mat file")
    if path and suffix == ".lat" and project_file(stem_of(path), ".sign"):
        raise text.error(None, "this is a 4ti2 lattice basis, which latdist does not read")
    if path and suffix == ".mat":
        if any(project_file(stem_of(path), each) for each in COMPANIONS):
            return "4ti2"
        raise text.error(
            None,
            "a .mat file with no .rhs or .sign beside it could be 4ti2's or LattE's; say "
            "which with --format",
        )
    if all(_SEPARATED_NUMBERS.search(line) for _, line in list(islice(text.lines(), 6))[-2:]):
        raise text.error(
            first[0],
            "this is not a polytope in JSON, LattE, cdd, 4ti2, Normaliz, LP, MPS or OPB format; "
            + _OTHER_COMMANDS,
        )
    return "latte"


def _foreign(text: Text, line: int | None, name: str) -> InputError:
    advice = _OTHER_COMMANDS if name == "Matrix Market" else "write it as LattE, cdd or JSON"
    return text.error(line, f"this is in {name} format, which is not read as a polytope; {advice}")
