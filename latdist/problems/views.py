"""How a problem's points are shown, in the terms that the user posed it in."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from itertools import compress
from math import prod
from typing import Any


@dataclass(frozen=True)
class View:
    """A point is its variables' values, in order."""

    def name(self, variable: int) -> str:
        return f"x{variable + 1}"

    def point(self, values: Sequence[Any]) -> Any:
        return tuple(values)


VARIABLES = View()


@dataclass(frozen=True)
class Named(View):
    """A point maps the names to their values."""

    names: tuple[str, ...]

    def name(self, variable: int) -> str:
        return self.names[variable]

    def point(self, values: Sequence[Any]) -> Any:
        return dict(zip(self.names, values))


@dataclass(frozen=True)
class Cells(View):
    """A point is a table of nested rows."""

    shape: tuple[int, ...]

    def point(self, values: Sequence[Any]) -> Any:
        rows = tuple(values)
        for axis in reversed(range(1, len(self.shape))):
            length, count = self.shape[axis], prod(self.shape[:axis])
            rows = tuple([rows[k * length : (k + 1) * length] for k in range(count)])
        return rows


@dataclass(frozen=True)
class Edges(View):
    """A point is the edges that it uses, each as often as it does."""

    edges: tuple[tuple[Hashable, ...], ...]

    def point(self, values: Sequence[Any]) -> Any:
        used = zip(compress(self.edges, values), filter(None, values))
        return tuple([edge for edge, times in used for _ in range(times)])


def layout_of(view: View) -> dict[str, Any]:
    """Its fields, which `laid_out` reads back from JSON."""
    return vars(view)


def laid_out(layout: Mapping[str, Any], values: Sequence[Any]) -> Any:
    """A value for each variable, as a point is shown; but for edges, each with its value."""
    if "edges" in layout:
        return tuple(zip(layout["edges"], values))
    if "names" in layout:
        return Named(tuple(layout["names"])).point(values)
    return (Cells(tuple(layout["shape"])) if "shape" in layout else VARIABLES).point(values)
