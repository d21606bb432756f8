"""Our own format: {"A": …, "y": …}, with optional "relations", "lower", "upper" and "weights"."""

import json
import re
from typing import Any

from latdist.errors import InputError
from latdist.problems import families
from latdist.problems.problem import Problem
from latdist.problems.values import NotANumber, parse_number
from latdist.readers.text import Text
from latdist.support.wording import shown

_OPTIONAL = ("relations", "lower", "upper", "weights")
_FOR_PEOPLE = ("name", "title", "description", "comment", "source", "$schema")
_COMMENT_LINE = re.compile(r"^[ \t]*(//|#).*", re.MULTILINE)


def read_json(text: Text) -> Problem:
    def number(word: str) -> Any:
        try:
            return parse_number(word)
        except NotANumber as reason:
            line = text.line_at(text.content.find(word))
            raise text.error(line, f"{shown(word)} {reason}") from None

    def unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        fields: dict[str, Any] = {}
        for key, value in pairs:
            if key in fields:
                raise text.error(None, f"the key {shown(key)} appears twice")
            fields[key] = value
        return fields

    content = _COMMENT_LINE.sub("", text.content)
    # Python's limit on the digits that int() takes can be set as low as 640.
    long_numbers = re.search(r"(?<!\d)\d{600}", content)
    try:
        data = json.loads(
            content,
            parse_int=number if long_numbers else int,
            parse_float=number,
            object_pairs_hook=unique,
        )
    except json.JSONDecodeError as error:
        raise text.error(
            error.lineno, f"not valid JSON at column {error.colno}: {error.msg}"
        ) from None
    except RecursionError:
        raise text.error(
            None, "the JSON is nested too deeply; the format has three levels"
        ) from None

    if not isinstance(data, dict) or not {"A", "y"} <= data.keys():
        raise text.error(None, 'expected a JSON object with the keys "A" and "y"')
    for key in data.keys() - {"A", "y", *_OPTIONAL, *_FOR_PEOPLE}:
        raise text.error(
            None, f"unknown key {shown(key)}; the keys are A, y, {', '.join(_OPTIONAL)}"
        )
    if "true" in content or "false" in content:
        for key in data.keys() - set(_FOR_PEOPLE):
            if _has_boolean(data[key], depth=2):
                raise text.error(None, f"{key} holds true or false, which is not a number")
    optional = [data.get(key) for key in _OPTIONAL]
    if "lower" in data and data["lower"] is None:
        raise text.error(
            None, "lower is null: list a number or null for each variable, or leave it out"
        )
    try:
        return families.polytope(data["A"], data["y"], *optional)
    except InputError as error:
        raise text.error(None, str(error)) from None


def _has_boolean(value: Any, depth: int) -> bool:
    if isinstance(value, list) and depth:
        return any(_has_boolean(item, depth - 1) for item in value)
    return isinstance(value, bool)
