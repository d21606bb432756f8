"""Exact numbers as decimal text, free of Python's limit on digits and its quadratic time."""

from fractions import Fraction

_SHORT_DIGITS = 600  # Python's limit cannot be set below 640


def decimal(value: int | Fraction) -> str:
    if value.denominator != 1:
        return f"{decimal(value.numerator)}/{decimal(value.denominator)}"
    if value.numerator.bit_length() < 3 * _SHORT_DIGITS:
        return str(value.numerator)
    from gmpy2 import mpz

    return mpz(value.numerator).digits()


def parse_integer(text: str) -> int:
    if len(text) < _SHORT_DIGITS:
        return int(text)
    from gmpy2 import mpz

    return int(mpz(text.removeprefix("+"), 10))


def parse_rational(text: str) -> Fraction:
    numerator, _, denominator = text.partition("/")
    return Fraction(parse_integer(numerator), parse_integer(denominator or "1"))
