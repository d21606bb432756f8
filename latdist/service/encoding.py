"""Plans, problems and partial sums as plain JSON values. Nothing is ever pickled.

A dataclass is an object of its fields, a tuple is an array, and an integer that a double could not
hold is a string of decimal digits.
"""

import dataclasses
from collections.abc import Callable
from functools import cache
from itertools import groupby
from types import NoneType, UnionType
from typing import Any, Literal, TypeVar, get_args, get_origin, get_type_hints

from latdist.merge import PartialSum, Tally
from latdist.methods import METHODS
from latdist.partition import Chunk
from latdist.plans import STORED_AS, Part
from latdist.support.digits import decimal, parse_integer

T = TypeVar("T")

_EXACT_IN_JSON = 1 << 53


def encode(value: Any) -> Any:
    if type(value) is int:
        return value if abs(value) < _EXACT_IN_JSON else decimal(value)
    if isinstance(value, tuple):
        return [encode(item) for item in value]
    if dataclasses.is_dataclass(value):
        tags = {"method": value.method, "variant": value.variant} if isinstance(value, Part) else {}
        return {key: tag for key, tag in tags.items() if tag} | {
            _key(f): encode(getattr(value, f.name)) for f in _stored(value)
        }
    return value


def _key(field: dataclasses.Field[Any]) -> str:
    return field.metadata.get(STORED_AS, field.name)


def _stored(kind: Any) -> list[dataclasses.Field[Any]]:
    return [field for field in dataclasses.fields(kind) if field.compare]


def decode(kind: type[T], data: Any) -> T:
    """Raises ValueError, TypeError or KeyError if the data does not have that shape."""
    return _decoder(kind)(data)  # type: ignore[arg-type]


@cache
def _decoder(kind: Any) -> Callable[[Any], Any]:
    arguments = get_args(kind)
    if kind is int:
        return lambda data: data if type(data) is int else parse_integer(data)
    if kind in (float, str, bool):
        return kind
    if get_origin(kind) is Literal:
        return lambda data: arguments[arguments.index(data)]
    if isinstance(kind, UnionType) and NoneType in arguments:
        present = _decoder(arguments[0])
        return lambda data: None if data is None else present(data)
    if kind is Part:
        return lambda data: decode(METHODS[data["method"]].part(data.get("variant", "")), data)
    if arguments[1:] == (...,):
        item = _decoder(arguments[0])
        return lambda data: tuple(map(item, data))
    if arguments:
        items = [_decoder(argument) for argument in arguments]
        return lambda data: tuple(f(value) for f, value in zip(items, data, strict=True))

    # A plan may hold plans, so its fields' decoders are only looked up when they are needed.
    hints = get_type_hints(kind)
    if dataclasses.is_dataclass(kind):
        fields = [(f.name, _key(f), hints[f.name]) for f in _stored(kind)]
        # A field that an older format lacks has a default which means what that format meant.
        return lambda data: kind(**{n: _decoder(h)(data[k]) for n, k, h in fields if k in data})  # type: ignore[operator]
    members = [_decoder(hint) for hint in hints.values()]
    return lambda data: kind(*(f(value) for f, value in zip(members, data, strict=True)))


def encode_sum(partial: PartialSum) -> dict[str, Any]:
    """Vectors are run-length encoded: for a prime N, a ring's N rationals make two runs."""
    values = {
        str(part): [[_written(value), sum(1 for _ in run)] for value, run in groupby(vector)]
        for part, vector in partial.values.items()
    }
    return {
        "ranges": encode(partial.ranges),
        "values": values,
        "seconds": round(partial.seconds, 4),
    }


def decode_sum(data: dict[str, Any]) -> PartialSum:
    values = {
        int(part): tuple(value for text, repeats in runs for value in [_number(text)] * repeats)
        for part, runs in data["values"].items()
    }
    ranges = tuple(decode(Chunk, chunk) for chunk in data["ranges"])
    return PartialSum(ranges, values, float(data["seconds"]))


def _written(value: Any) -> str | dict[str, str]:
    if isinstance(value, Tally):
        return {",".join(map(decimal, key)): decimal(number) for key, number in value.items()}
    return decimal(value)


def _number(text: str | dict[str, str]) -> Any:
    if isinstance(text, dict):
        return Tally({tuple(map(parse_integer, k.split(","))): _number(n) for k, n in text.items()})
    if "/" not in text:
        return parse_integer(text)
    from gmpy2 import mpq

    return mpq(text)
