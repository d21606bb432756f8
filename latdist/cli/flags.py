"""Options that several commands share, and the parsing of their values."""

import re
from collections.abc import Callable
from typing import Any

import click

from latdist.errors import InputError
from latdist.methods import CHOICES
from latdist.support.wording import shown

Decorator = Callable[[Any], Any]


def _together(*options: Decorator) -> Decorator:
    def decorate(command: Any) -> Any:
        for option in reversed(options):
            command = option(command)
        return command

    return decorate


def listed(text: str) -> list[str]:
    return re.split(r"\s*,\s*|\s+", text.strip()) if text.strip() else []


def _stable_set(_: click.Context, __: click.Parameter, text: str | None) -> list[int] | None:
    if text is None or text.lower() == "none":
        return None if text is None else []
    if not all(re.fullmatch(r"0*[1-9]\d{0,8}", row, re.ASCII) for row in listed(text)):
        raise InputError(
            f"--stable-set takes row numbers from 1, such as 1,2,3, or none; not {shown(text)}"
        )
    return [int(row) - 1 for row in listed(text)]


def held(_: click.Context, __: click.Parameter, given: tuple[str, ...]) -> list[Any] | None:
    """Parse --hold. Factors are numbered from 1 on the command line, and from 0 in the result."""

    def factor(word: str) -> str | int:
        return int(word) - 1 if re.fullmatch(r"\d{1,9}", word, re.ASCII) else word

    return [
        text if re.fullmatch(r"\d+-way", text) else [factor(w.strip()) for w in text.split(",")]
        for text in given
    ] or None


def dilations(_: click.Context, __: click.Parameter, text: str | None) -> range | None:
    if text is None:
        return None
    match = re.fullmatch(r"(\d{1,300})(?:\.\.(\d{1,300}))?", text.strip(), re.ASCII)
    if not match or int(match[2] or match[1]) < int(match[1]):
        raise InputError(f"--values takes a range such as 0..10, or one number; not {shown(text)}")
    return range(int(match[1]), int(match[2] or match[1]) + 1)


as_json = click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")

running = _together(
    click.option(
        "--workers",
        type=int,
        metavar="K",
        help="Start K local Dask workers, or none. By default the job's size decides.",
    ),
    click.option("--scheduler", metavar="ADDRESS", help="Use an existing Dask cluster."),
    click.option("--scheduler-file", metavar="FILE", help="The same, by its scheduler file."),
    click.option(
        "--chunks", type=int, metavar="K", help="Make K equal chunks instead of timed ones."
    ),
    click.option(
        "--memory", metavar="SIZE", help="The most table memory a worker may use, such as 16MB."
    ),
    click.option(
        "--detach", is_flag=True, help="Run in the background, and print the job's folder."
    ),
    click.option("--dashboard", is_flag=True, help="Open Dask's dashboard for the local workers."),
    as_json,
)

counting = _together(
    click.option(
        "--method", type=click.Choice(CHOICES), default="auto", help="auto takes the cheapest plan."
    ),
    click.option(
        "--checkpoint", metavar="DIR", help="Record progress there; the same command resumes."
    ),
    click.option(
        "--dry-run", is_flag=True, help="Explain the plan and estimate its time; count nothing."
    ),
    click.option("--verify", is_flag=True, help="Count again another way, and compare."),
    running,
    click.option(
        "--stable-set",
        metavar="ROWS|none",
        callback=_stable_set,
        help="Keep these rows (from 1), and sum the system as given.",
    ),
    click.option("--modulus", type=int, metavar="N", help="Sum over {0..N-1} on every other row."),
)


def file_format(choices: str) -> Decorator:
    return click.option("--format", metavar=choices, help="By default the content tells.")


polytope = _together(
    file_format("json|latte|cdd|4ti2|normaliz|lp|mps|opb"),
    click.option(
        "--integer", is_flag=True, help="Take a model's continuous variables as integers."
    ),
    click.option("--vrep", is_flag=True, help="The rows of a LattE or cdd file are vertices."),
)
POLYTOPE_OPTIONS = ("format", "vrep", "integer")

points = _together(
    click.option("--list", "lists", is_flag=True, help="Print every point, as a line of JSON."),
    click.option("--sample", type=int, metavar="K", help="Print K random points, exactly uniform."),
    click.option("--seed", type=int, metavar="S", help="The same seed gives the same sample."),
)

summed = click.option("--sum", metavar="POLYNOMIAL", help="Its sum over the points.")

sums = _together(
    click.option("--by", metavar="FORM", help="How many points give a linear form each value."),
    click.option("--mean", is_flag=True, help="Each variable's exact mean."),
    summed,
    click.option(
        "--project", metavar="NAMES", help="How many values these variables take together."
    ),
    click.option("--optimal", is_flag=True, help="Only the points where the objective is best."),
    click.option("--interior", is_flag=True, help="Only the points of the relative interior."),
)

sheet = click.option("--sheet", metavar="NAME", help="Which sheet of a workbook to read.")

grid = _together(
    click.option(
        "--labels", metavar="none|rows|columns|both", help="Which of them the file labels."
    ),
    click.option("--totals", metavar="none|row|column|both", help="Which last line holds totals."),
    click.option("--empty", metavar="error|zero", help="What an empty cell is."),
    click.option("--thousands", metavar="comma|dot|none", help="The mark between thousands."),
    sheet,
)
GRID_OPTIONS = ("labels", "totals", "empty", "thousands", "sheet")

graph = _together(
    file_format("edges|adjacency|adjlist|incidence|dlx|dimacs|mtx|graphml|gml"),
    click.option(
        "--weights", metavar="use|ignore", help="The edges have weights: multiply them, or not."
    ),
    click.option("--header", metavar="yes|no", help="Whether the first line is a header."),
    click.option("--index", metavar="yes|no", help="Whether the first column only names lines."),
    sheet,
)
GRAPH_OPTIONS = ("weights", "header", "index", "sheet")
