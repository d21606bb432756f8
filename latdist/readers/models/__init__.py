"""Solvers' models, whose feasible integer points are counted."""

import re
from collections.abc import Callable

from latdist.readers.models.lp import read_lp
from latdist.readers.models.lp_tokens import is_lp
from latdist.readers.models.model import Model
from latdist.readers.models.mps import read_mps
from latdist.readers.models.opb import is_opb, read_opb
from latdist.readers.text import Text

MODEL_READERS: dict[str, Callable[[Text], Model]] = {
    "lp": read_lp,
    "mps": read_mps,
    "opb": read_opb,
}


def model_format(text: Text, suffix: str) -> str | None:
    if re.search(r"(?mi)^ROWS[ \t]*$", text.content) and not is_lp(text):
        return "mps"
    if suffix == ".opb" or is_opb(text):
        return "opb"
    return "lp" if is_lp(text) else None
