"""Calls of `tasks.py` in a form that any Dask process can unpickle.

A function that travels by name needs latdist on the scheduler, and kills a worker that lacks it.
One that travels by value is bytecode, which crashes another Python. So what travels is the builtin
`eval` with a constant expression. That checks the worker's build of latdist before calling it.
"""

from typing import Any

from latdist.version import build

_BUILD = "__import__('latdist.version').version.build()"
PROBE: tuple[str, dict[str, Any]] = (_BUILD, {})
"""The arguments for `eval` that give a worker's build of latdist."""

_CALL = (
    "getattr(__import__('importlib').import_module(module), function)(*arguments) "
    f"if {_BUILD} == build else {{}}['another latdist']"
)


def call(function: Any, *arguments: Any) -> tuple[str, dict[str, Any]]:
    """The arguments for `eval`, which raise KeyError on a worker with another latdist."""
    names = {"module": function.__module__, "function": function.__name__, "build": build()}
    return _CALL, names | {"arguments": list(arguments)}
