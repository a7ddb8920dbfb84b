"""truetail merge"""

from pathlib import Path

import click

from truetail.cli.options import shared


@click.command(short_help="Fold other platforms' runs into a baseline.")
@click.argument("baseline", type=Path)
@click.argument("runs", nargs=-1, required=True, type=Path)
@shared("reference")
def command(baseline: Path, runs: tuple[Path, ...]) -> None:
    """Keep in BASELINE the worse of each case, from it and from RUNS, so that one file serves several platforms.

    Each run is a baseline, a report.json, or a folder of reports.
    """
    from truetail.baselines.merging import merge
    from truetail.cli import display

    display.lines(merge(baseline, runs))
