"""truetail list"""

from typing import Any

import click

from truetail.cli.options import options_of, shared


@click.command(short_help="List the functions, regions and subjects.")
@click.argument("what", required=False, type=click.Choice(["functions", "regions", "subjects"]))
@shared("function")
def command(what: str | None, **given: Any) -> None:
    """List the functions, their regions, and the subjects, with what a subject needs if it cannot run here."""
    from truetail.cli import display
    from truetail.cli.console import say
    from truetail.workflows.listing import tables

    for number, (heading, *rows) in enumerate(tables(what, options_of(given))):
        if number:
            say()
        display.table(heading, rows)
