"""truetail plot"""

from pathlib import Path
from typing import Any

import click

from truetail.cli.options import options_of, shared


@click.command(short_help="Draw the error in ulps, as curves or heat maps.")
@click.argument("subjects", nargs=-1, required=True)
@click.option("--out", required=True, type=Path, metavar="FILE", help="A .png or .svg file.")
@shared("function", "where", "integer", "samples", "seed", "dtype", "float32")
@shared("flush_subnormals", "hex", "timeout", "jobs", "scheduler")
def command(subjects: tuple[str, ...], out: Path, **given: Any) -> None:
    """Draw the errors of SUBJECTS on one function: curves if --where gives one range, and heat maps if it gives two.

    An argument that --where leaves open takes an everyday value, which the title shows.
    """
    from truetail.cli import display
    from truetail.cli.console import tell
    from truetail.workflows.plot import plot

    display.remarks(plot(subjects, options_of(given), out))
    tell(f"Wrote {out}")
