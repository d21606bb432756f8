"""Users' numbers, vectors and matrices → exact ones. Nothing is rounded, ever."""

import numbers
import operator
import re
from collections.abc import Iterable, Mapping, Set
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple

from latdist.errors import InputError
from latdist.limits import MAX_DIGITS
from latdist.problems.problem import Number, check_size
from latdist.support.digits import parse_integer
from latdist.support.wording import shown

_NUMBER = re.compile(
    r"([+-]?)(?:(\d+)/(\d+)|(?=\.?\d)(\d*)(?:\.(\d*))?(?:[eE]([+-]?\d+))?)", re.ASCII
)
_MAX_BITS = MAX_DIGITS * 10 // 3
_TOO_LONG = f"has more digits than the limit of {MAX_DIGITS:,}"

SparseRow = list[tuple[int, Number]]


class NotANumber(ValueError):
    """The reason, as a phrase that follows the value."""

    def at(self, place: str, value: object) -> InputError:
        return InputError(f"{place}: {shown(value)} {self}")


def looks_like_number(text: str) -> bool:
    return _NUMBER.fullmatch(text) is not None


def parse_number(text: str) -> Number:
    """An integer, a fraction p/q, or a decimal with an optional exponent."""
    if len(text) < 19 and text.isascii() and text.isdigit():
        return int(text)
    if not (match := _NUMBER.fullmatch(text)):
        raise NotANumber("is not a number")
    sign, numerator, denominator, whole, decimals, exponent = match.groups(default="")
    longest = max(len(numerator), len(denominator), len(whole + decimals))
    if longest > MAX_DIGITS or len(exponent) > 6 or abs(int(exponent or 0)) > MAX_DIGITS:
        raise NotANumber(_TOO_LONG)
    if numerator and not denominator.strip("0"):
        raise NotANumber("divides by zero")
    if numerator:
        value = Fraction(parse_integer(sign + numerator), parse_integer(denominator))
    elif not decimals and not exponent:
        return parse_integer(sign + whole)
    else:
        value = parse_integer(sign + whole + decimals) * Fraction(10) ** (
            int(exponent or 0) - len(decimals)
        )
    return value.numerator if value.denominator == 1 else value


def exact(value: Any) -> Number:
    if isinstance(value, str | Decimal):
        return parse_number(str(value).strip().replace("−", "-"))
    if hasattr(value, "dtype") and getattr(value, "ndim", None) == 0 and value.dtype.kind == "b":
        return int(value)
    if isinstance(value, numbers.Rational):
        parts = (value.numerator, value.denominator)  # which in Sage are methods
        top, bottom = (operator.index(part() if callable(part) else part) for part in parts)
        if max(top.bit_length(), bottom.bit_length()) > _MAX_BITS:
            raise NotANumber(_TOO_LONG)
        return int(top) if bottom == 1 else Fraction(top, bottom)
    if isinstance(value, numbers.Real) and abs(float(value)) < float("inf"):
        # A float is taken only where it cannot be the rounding of what the user meant.
        floating: Any = value
        number = parse_number(str(value))
        if number == Fraction(
            *floating.as_integer_ratio()
        ) and floating + 1 - floating == 1 == floating - (floating - 1):
            return number
        raise NotANumber("is a rounded floating-point number; give an int, a Fraction or a string")
    raise NotANumber("is not a number")


def whole(value: Any) -> int:
    number = exact(value)
    if isinstance(number, Fraction):
        raise NotANumber("is not an integer")
    return number


def items(values: Any, name: str) -> list[Any]:
    if hasattr(values, "is_Matrix") and 1 in getattr(values, "shape", ()):  # SymPy's vector
        return list(values)
    if (
        isinstance(values, str | bytes | Mapping | Set)
        or not (isinstance(values, Iterable) or hasattr(values, "vector"))  # as Sage's vertices
        or getattr(values, "ndim", 1) == 0
    ):
        raise InputError(f"{name} must be a list, not {shown(values)}")
    kind = getattr(getattr(values, "dtype", None), "kind", None)
    return values.tolist() if kind in ("i", "u", "b") else list(values)


def vector(values: Any, name: str, convert: Any = exact) -> list[Any]:
    result = []
    for index, value in enumerate(items(values, name)):
        try:
            result.append(
                value if type(value) is int and value.bit_length() < 64 else convert(value)
            )
        except NotANumber as error:
            raise error.at(f"{name}, entry {index + 1}", value) from None
    return result


class Matrix(NamedTuple):
    rows: list[SparseRow]
    width: int | None
    """None if there is no row to tell by."""


def rows_of(values: Any, name: str) -> list[Any]:
    if hasattr(values, "itertuples"):
        return list(values.itertuples(index=False, name=None)) or [[]] * len(values)
    if hasattr(values, "getA"):  # numpy.matrix, whose rows are matrices again
        return items(values.getA(), name)
    if hasattr(values, "is_Matrix"):  # SymPy's, which iterates over its entries
        return values.tolist()
    return items(values, name)


def matrix(values: Any, name: str, convert: Any = exact) -> Matrix:
    """From nested lists, a NumPy or SymPy matrix, a pandas table or a SciPy sparse matrix, which
    stays sparse."""
    if isinstance(values, Matrix):
        rows = [
            list(zip(dict(row), vector(list(dict(row).values()), f"{name}, row {number}", convert)))
            for number, row in enumerate(values.rows, 1)
        ]
        return Matrix(rows, values.width)
    if hasattr(values, "tocoo"):
        return _from_sparse(values, name, convert)
    shape = getattr(values, "shape", None)
    width = shape[1] if shape is not None and len(shape) == 2 else None
    rows = []
    for number, given in enumerate(rows_of(values, name), 1):
        row = vector(given, f"{name}, row {number}", convert)
        width = len(row) if width is None else width
        if len(row) != width:
            raise InputError(
                f"{name}, row {number}: it has {len(row)} entries, but row 1 has {width}"
            )
        rows.append([(column, a) for column, a in enumerate(row) if a])
    return Matrix(rows, width)


def _from_sparse(values: Any, name: str, convert: Any) -> Matrix:
    if len(values.shape) != 2:
        raise InputError(f"{name} must have two dimensions")
    check_size(*values.shape)
    triples = values.tocoo()
    rows: list[dict[int, Number]] = [{} for _ in range(values.shape[0])]
    for row, column, value in zip(
        triples.row.tolist(), triples.col.tolist(), items(triples.data, name)
    ):
        try:
            rows[row][column] = rows[row].get(column, 0) + convert(value)
        except NotANumber as error:
            raise error.at(f"{name}, row {row + 1}, entry {column + 1}", value) from None
    return Matrix(
        [sorted(entry for entry in row.items() if entry[1]) for row in rows], values.shape[1]
    )
