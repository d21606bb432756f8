"""Choose among the shapes that a file may have. Each shape's reader says how well it fits."""

from collections.abc import Callable, Mapping, Sequence
from enum import IntEnum
from typing import Generic, NamedTuple, TypeVar

from latdist.errors import InputError
from latdist.readers.report import Report
from latdist.support.wording import shown

T = TypeVar("T")


class Fit(IntEnum):
    NONE = 0
    """It could be read so, if the user insists, but nothing suggests that."""
    POSSIBLE = 1
    """Worth naming, but never chosen unasked."""
    USUAL = 2
    """What such a file means unless it holds evidence to the contrary."""
    SETTLED = 3
    """The file holds evidence for this shape, which overrules the usual one."""


class Shape(NamedTuple, Generic[T]):
    what: str
    """How messages describe it."""
    fit: Callable[[], Fit]
    read: Callable[[Report], T]
    """Raises InputError, with the line and what was expected there."""


def check_choice(name: str, value: object, allowed: Sequence[str]) -> None:
    if not isinstance(value, str) or value not in allowed:
        raise InputError(f"{name} must be one of {', '.join(allowed)}, not {shown(value)}")


def choose(shapes: Mapping[str, Shape[T]], asked: str, report: Report) -> T:
    """Read the source as the shape `asked`, or if that is "auto" as the one that fits best. The
    keys are the values of --format. The first shape is tried if none fits."""
    if asked != "auto":
        return shapes[asked].read(report)
    fits = {name: fit for name, shape in shapes.items() if (fit := shape.fit())}

    def described(names: Sequence[str]) -> str:
        return ", or ".join(f"{shapes[name].what} (--format {name})" for name in names)

    best = max(fits.values(), default=Fit.NONE)
    leaders = [name for name in fits if fits[name] == best] or [next(iter(shapes))]
    if len(leaders) > 1 or best == Fit.POSSIBLE:
        raise report.error(None, f"say what this is: it could be {described(list(fits))}")
    (chosen,) = leaders
    # Name the shapes one step below the best: USUAL beside SETTLED, POSSIBLE beside USUAL.
    alternatives = [name for name in fits if name != chosen and fits[name] >= best - 1]
    try:
        value = shapes[chosen].read(report)
    except InputError as error:
        if others := [name for name in fits if name != chosen]:
            raise InputError(f"{error}; it could also be {described(others)}") from None
        raise
    if alternatives := [name for name in alternatives if _can_read(shapes[name], report)]:
        report.other_reading(f"it could also be {described(alternatives)}")
    return value


def _can_read(shape: Shape[T], report: Report) -> bool:
    try:
        shape.read(report.blank())
    except InputError:
        return False
    return True
