"""The keywords of the public functions, declared once for editors, type checkers and `help()`."""

import inspect
import os
from collections.abc import Callable, Iterable
from typing import Any, TypedDict, TypeVar

from latdist.service.options import Options

Function = TypeVar("Function", bound=Callable[..., Any])


class Keywords(TypedDict, total=False):
    """The keywords of `polytope`, and then the options of the command line."""

    relations: str | Iterable[str] | None
    lower: Any
    upper: Any
    weights: Any
    optimal: bool
    project: str | Iterable[str] | None
    interior: bool
    method: str
    workers: int | None
    scheduler: str | None
    scheduler_file: str | os.PathLike[str] | None
    client: Any
    checkpoint: str | os.PathLike[str] | None
    memory: int | str | None
    verify: bool
    stable_set: Iterable[int] | str | None
    modulus: int | None
    chunks: int | None
    dashboard: bool


def with_keywords(function: Function) -> Function:
    """Show `**options: Unpack[Keywords]` as the keywords themselves."""
    signature = inspect.signature(function)
    *named, options = signature.parameters.values()
    named += [
        options.replace(
            name=name,
            kind=options.KEYWORD_ONLY,
            default=getattr(Options, name, None),
            annotation=kind,
        )
        for name, kind in Keywords.__annotations__.items()
    ]
    function.__signature__ = signature.replace(parameters=named)  # type: ignore[attr-defined]
    return function
