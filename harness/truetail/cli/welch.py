"""`truetail welch`: Welch's test on the user's own data."""

from pathlib import Path
from typing import Any

import click

from truetail.cli.parsing import NumbersCommand
from truetail.errors import UsageError


@click.command("welch", cls=NumbersCommand, short_help="Welch's t-test on your own two samples.")
@click.argument("file", required=False, type=Path)
@click.option("--columns", nargs=2, metavar="A B", help="The two columns of values: names, letters or positions.")
@click.option("--group", metavar="G", help="The column that says which sample a row belongs to.")
@click.option("--value", metavar="V", help="The column of values that goes with --group.")
@click.option("--groups", nargs=2, metavar="A B", help="The two groups to compare, if there are more.")
@click.option("--header/--no-header", default=None, help="Whether the first row names the columns.  [default: guess]")
@click.option(
    "--all-rows", is_flag=True, default=None, help="Take every row as data, even if it looks like a mean or a sum."
)
@click.option("--sheet", metavar="NAME", help="The sheet of a workbook, if several hold a table.")
@click.option("--stats", nargs=6, metavar="MEAN1 SD1 N1 MEAN2 SD2 N2", help="Summary statistics, in place of FILE.")
@click.option("--json", "as_json", is_flag=True, help="Print JSON, for scripts.")
def command(file: Path | None, stats: tuple[str, ...] | None, as_json: bool, **reading: Any) -> None:
    """Welch's t-test on your own two samples, with every printed digit right.

    FILE is CSV, TSV or xlsx (or - for standard input), with two columns of values, or with a group column and a value
    column. Empty cells and NA are skipped and counted. Means, sums and p-values kept in the sheet are left out
    with a note, or refused where they might be data.
    """
    if (file is None) == (stats is None):
        raise UsageError("give either a FILE with two samples, or --stats MEAN1 SD1 N1 MEAN2 SD2 N2")
    if stats and any(option is not None for option in reading.values()):
        raise UsageError("all options but --json describe a FILE, so they do not go with --stats")
    columns, by_group = reading.pop("columns"), [reading.pop("group"), reading.pop("value")]
    if columns and reading["groups"]:
        raise UsageError("--groups picks labels of a group column, so it does not go with --columns")
    if (grouped := by_group != [None, None]) and (columns or None in by_group):
        raise UsageError("name the columns with either --columns A B, or both --group G and --value V")

    from truetail.workflows.welch import outcome
    from truetail.workflows.welch.samples import read_samples

    if file is None:
        result = outcome.of_statistics(stats or ())
    else:
        result = outcome.of_samples(read_samples(file, by_group if grouped else columns or (), grouped, **reading))
    click.echo(result.as_json() if as_json else result.as_text())
