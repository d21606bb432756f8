"""The commands."""

from functools import partial
from pathlib import Path
from typing import Any

import click

from latdist.cli import batch, flags, output
from latdist.cli.batch import Item
from latdist.errors import InputError
from latdist.questions.question import Question
from latdist.readers import inputs
from latdist.readers.text import display_name
from latdist.service.asking import Wish, dilations_of, integral_of, question_of, volume_of
from latdist.service.execution.coordinator import Progress
from latdist.version import __version__


@click.group(context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="latdist")
def latdist() -> None:
    """Count, list, sample and sum over the integer points of polytopes, exactly."""


@latdist.command()
@click.argument("files", nargs=-1, required=True, metavar="FILE...")
@flags.polytope
@flags.sums
@flags.points
@flags.counting
def count(files: tuple[str, ...], **options: Any) -> int:
    """Count the integer points of polytopes.

    A file is JSON, LattE, cdd, 4ti2, Normaliz, LP, MPS or OPB; - is standard input. Many files run
    as one batch, with a line for each.
    """
    reading, wish = _reading(options, *flags.POLYTOPE_OPTIONS), _wish(options)

    def question(file: str) -> Question:
        return question_of(inputs.read(file, **reading), wish)

    return batch.run([Item(file, partial(question, file)) for file in files], options)


def _wish(options: dict[str, Any]) -> Wish:
    """Takes it out of the options."""
    wish = Wish.taken_from(options)
    if options.get("sample") is not None:
        wish.refuse("--sample", "by", "mean", "sum", "project")
    if options.get("lists"):
        wish.refuse("--list", "by", "mean", "sum")
    return wish


def _reading(options: dict[str, Any], *names: str) -> dict[str, Any]:
    """Takes these out of the options, and returns those that were given."""
    return {name: value for name in names if (value := options.pop(name)) is not None}


@latdist.command()
@click.argument("file", required=False)
@click.option("--rows", metavar="R", help="Row sums, such as 3,4,5.")
@click.option("--cols", metavar="C", help="Column sums.")
@click.option(
    "--margin",
    "margins",
    metavar="M",
    multiple=True,
    help="One margin of a k-way table; repeat it.",
)
@click.option("--binary", is_flag=True, help="Entries are 0 or 1.")
@click.option(
    "--hold",
    metavar="FACTORS|K-way",
    multiple=True,
    callback=flags.held,
    help="A margin of the FILE to keep, such as 1,2 or Sex,Age; repeat it. 2-way keeps all pairs.",
)
@flags.file_format("wide|long|cases|ftable")
@flags.grid
@flags.sums
@flags.points
@flags.counting
def tables(
    file: str | None,
    rows: str | None,
    cols: str | None,
    margins: tuple[str, ...],
    binary: bool,
    **options: Any,
) -> int:
    """Count the tables with given margins.

    Give --rows and --cols, or --margin for each way, or a FILE with an observed table.
    """
    if (file is not None) + (rows is not None or cols is not None) + bool(margins) != 1 or (
        rows is None
    ) != (cols is None):
        raise InputError("give a FILE, or both --rows and --cols, or --margin for each way")
    problem = inputs.tables(
        file,
        rows=None if rows is None else flags.listed(rows),
        cols=None if cols is None else flags.listed(cols),
        margins=[flags.listed(margin) for margin in margins] or None,
        binary=binary,
        **_reading(options, "hold", "format", *flags.GRID_OPTIONS),
    )
    return batch.run([Item("", partial(question_of, problem, _wish(options)))], options)


@latdist.command()
@click.argument("file")
@click.option(
    "--b",
    default="1",
    metavar="B",
    help="Every vertex's degree (default 1), or a file of name, number.",
)
@click.option("--simple", is_flag=True, help="Use each edge at most once.")
@click.option("--all", is_flag=True, help="Meet each vertex at most b times, not exactly.")
@flags.graph
@flags.sums
@flags.points
@flags.counting
def matchings(file: str, b: str, simple: bool, **options: Any) -> int:
    """Count a hypergraph's perfect b-matchings.

    FILE is an edge list, with the vertices of one edge on each line; an adjacency matrix or list;
    an incidence matrix; Knuth's DLX; or DIMACS, Matrix Market, GraphML or GML.
    """
    problem = inputs.matchings(
        file, b, simple=simple, **_reading(options, "all", "format", *flags.GRAPH_OPTIONS)
    )
    return batch.run([Item(file, partial(question_of, problem, _wish(options)))], options)


@latdist.command()
@click.option("--degrees", required=True, metavar="D", help="Each vertex's, such as 3,2,2,1.")
@click.option("--multi", is_flag=True, help="Allow parallel edges.")
@flags.sums
@flags.points
@flags.counting
def graphs(degrees: str, multi: bool, **options: Any) -> int:
    """Count the labelled graphs with given degrees."""
    problem = inputs.graphs(flags.listed(degrees), multi=multi)
    return batch.run([Item("", partial(question_of, problem, _wish(options)))], options)


@latdist.command()
@click.argument("file")
@flags.grid
@flags.sums
@flags.counting
def permanent(file: str, **options: Any) -> int:
    """Compute the permanent of a rational matrix, of any shape."""
    problem = inputs.permanent(file, **_reading(options, *flags.GRID_OPTIONS))
    return batch.run([Item(file, partial(question_of, problem, _wish(options)))], options)


@latdist.command()
@click.argument("file")
@click.option(
    "--values",
    metavar="0..K",
    callback=flags.dilations,
    help="Only count these dilations, a line each.",
)
@click.option(
    "--period", type=int, metavar="P", help="Assume this period, and check it on further values."
)
@flags.summed
@flags.polytope
@flags.counting
def ehrhart(file: str, values: range | None, period: int | None, **options: Any) -> int:
    """Count as a function of the dilation."""
    problem = inputs.read(file, **_reading(options, *flags.POLYTOPE_OPTIONS))
    return batch.run(
        [Item(file, partial(dilations_of, problem, _wish(options), period, values))], options
    )


@latdist.command()
@click.argument("file")
@click.option("--euclidean", is_flag=True, help="The ordinary volume, and not the normalised one.")
@flags.polytope
@flags.counting
def volume(file: str, euclidean: bool, **options: Any) -> int:
    """Compute a polytope's volume, exactly."""
    problem = inputs.read(file, **_reading(options, *flags.POLYTOPE_OPTIONS))
    return batch.run([Item(file, partial(volume_of, problem, Wish(), euclidean))], options)


@latdist.command(context_settings={"ignore_unknown_options": True})
@click.argument("file")
@click.argument("polynomial", required=False)
@flags.polytope
@flags.counting
def integrate(file: str, polynomial: str | None, **options: Any) -> int:
    """Integrate a polynomial over a polytope, exactly.

    POLYNOMIAL is written as x1^3*x2 - 7/2*x1 + 1. A Normaliz file may give its own.
    """
    if mistaken := [word for word in (file, polynomial) if word and word.startswith("--")]:
        raise click.NoSuchOption(mistaken[0])
    problem = inputs.read(file, **_reading(options, *flags.POLYTOPE_OPTIONS))
    return batch.run([Item(file, partial(integral_of, problem, Wish(), polynomial))], options)


_folders = click.argument("folders", nargs=-1, required=True, metavar="DIR...")


def _jobs_in(folders: tuple[str, ...]) -> list[Path]:
    from latdist.service.folders.folder_commands import job_folders

    return [job for folder in folders for job in job_folders(Path(folder))]


@latdist.command()
@_folders
@flags.as_json
def status(folders: tuple[str, ...], as_json: bool) -> None:
    """Show a job's progress, or its answer."""
    from latdist.service.folders import folder_commands

    paths = _jobs_in(folders)
    for job in paths:
        found = folder_commands.status(job)
        label = display_name(job) if len(paths) > 1 else None
        output.show(output.status_text(found), output.status_fields(found), as_json, label)


@latdist.command()
@_folders
@flags.running
def resume(folders: tuple[str, ...], **options: Any) -> int:
    """Go on with a job, on any workers."""
    return batch.run([Item(str(job), None) for job in _jobs_in(folders)], options)


@latdist.command()
@_folders
def cancel(folders: tuple[str, ...]) -> None:
    """Stop a job; it can still be resumed."""
    from latdist.service.folders import folder_commands

    paths = _jobs_in(folders)
    folder_commands.cancel(paths)
    for job in paths:
        found = folder_commands.status(job)
        share = f"{found.progress.fraction:.0%}" + " of a round" * found.is_one_round
        output.say(f"{job}: {found.progress.state} at {share}")


@latdist.command()
@click.option("--remove-finished", is_flag=True, help="Print their answers, and delete them.")
@flags.as_json
def jobs(remove_finished: bool, as_json: bool) -> None:
    """List the job folders that latdist made by itself."""
    from latdist.service.folders import folder_commands

    for folder in folder_commands.own_folders():
        try:
            found = folder_commands.status(folder.path)
        except InputError as error:
            found = folder_commands.Status(Progress("unreadable"), error=str(error))
        age, remove = folder.age, remove_finished and found.answer is not None
        fields = {"folder": str(folder.path), "age_seconds": round(age), "removed": remove}
        text = output.job_line(display_name(folder.path), found, age, remove)
        output.show(text, fields | output.status_fields(found), as_json)
        if remove:
            folder_commands.remove(folder)
