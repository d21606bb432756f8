"""A model's objective, as it is read. Most questions do not use it, so a fault in it is only
kept."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field

from latdist.problems.polynomials import Expression, Objective
from latdist.problems.problem import Number
from latdist.problems.values import NotANumber, parse_number
from latdist.readers.models.continuous import Values
from latdist.support.wording import shown

_ROUNDED_DIGITS = 10  # significant digits from which a decimal looks rounded


def looks_rounded(word: str) -> bool:
    whole, _, decimals = word.lower().partition("e")[0].partition(".")
    digits = (whole.lstrip("+-") + decimals.rstrip("0")).lstrip("0")
    return bool(decimals.strip("0")) and len(digits) >= _ROUNDED_DIGITS


@dataclass
class NamedObjective:
    names: set[str] = field(default_factory=set)
    """The variables in it, even if it has a fault."""
    terms: dict[str, Number] = field(default_factory=dict)
    constant: Number = 0
    is_maximised: bool | None = None
    """None if the file has no objective."""
    fault: str | None = None
    """Why it cannot be used."""
    readings: dict[str, str] = field(default_factory=dict)
    """What to say if it is used, once for each topic."""

    def refuse(self, cause: str) -> None:
        self.fault = self.fault or cause

    def add(self, name: str | None, word: str) -> None:
        """A term, or with no name a constant."""
        try:
            value = parse_number(word)
        except NotANumber as reason:
            return self.refuse(f"{shown(word)} {reason}")
        if "." in word and looks_rounded(word):
            self.readings.setdefault(
                "rounded", f"took {shown(word)} as exact, though it looks rounded"
            )
        if name is None:
            self.constant += value
        else:
            self.terms[name] = self.terms.get(name, 0) + value

    def rescale(self, scale: Number, offset: Number) -> None:
        """It stands for scale · (itself + offset)."""
        self.terms = {name: scale * a for name, a in self.terms.items()}
        self.constant = scale * (self.constant + offset)
        self.is_maximised = self.is_maximised != (scale < 0)

    def of(self, places: Mapping[str, int], values: Values) -> Objective:
        total, constant = defaultdict[int, Number](int), self.constant
        for name, a in self.terms.items():
            terms, offset = values.get(name, ({name: 1}, 0))
            for other in filter(places.__contains__, terms):
                total[places[other]] += a * terms[other]
            constant += a * offset
        return Objective(Expression.linear(total.items(), constant), bool(self.is_maximised))
