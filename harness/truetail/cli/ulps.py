"""truetail ulps"""

from typing import Any

import click

from truetail.cli.options import options_of, shared
from truetail.errors import UsageError
from truetail.options import DTYPE_NAMES


@click.command(short_help="The largest error of each function, in ulps.")
@click.argument("subjects", nargs=-1, required=True, metavar="SUBJECT...")
@click.option("--dtype", "dtypes", multiple=True, metavar="NAME", help=f"{', '.join(DTYPE_NAMES)}. Repeatable.")
@click.option("--seconds", type=float, default=10, metavar="N", help="The search of each function.  [default: 10]")
@click.option("--markdown", is_flag=True, help="Print the table as Markdown.")
@click.option("--json", is_flag=True, help="Print the results as JSON.")
@shared("exhaustive", "function", "where", "integer", "seed", "float32", "flush_subnormals", "hex", "timeout")
@shared("jobs", "scheduler")
def command(
    subjects: tuple[str, ...], dtypes: tuple[str, ...], seconds: float, markdown: bool, json: bool, **given: Any
) -> None:
    """Print the largest error of each SUBJECT on each function, and its input. There is no allowance and no bar.

    Every input is tried where that takes seconds, or with --exhaustive. Otherwise the error is the worst one found.
    """
    from truetail.cli.console import tell, verbatim
    from truetail.reporting import maxima
    from truetail.workflows.maxima import largest_errors

    if markdown and json:
        raise UsageError("give either --markdown or --json, not both")
    every = [options_of({**given, "dtype": dtype}) for dtype in dict.fromkeys(dtypes) or [None]]
    found = largest_errors(list(dict.fromkeys(subjects)), every, seconds)
    for remark in sorted({f"{maximum.subject}: {remark}" for maximum in found for remark in maximum.remarks}):
        tell(remark)
    if markdown or json:
        verbatim((maxima.as_json if json else maxima.as_markdown)(found))
    else:
        for line in maxima.as_text(found):
            verbatim(line)
