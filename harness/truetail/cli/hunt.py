"""truetail hunt"""

import time
from dataclasses import replace
from typing import Any

import click

from truetail.cli.options import GRADING, LATEST, options_of, shared
from truetail.errors import UsageError

_REPORTING = 0.5  # seconds that are kept for writing the reports


@click.command(short_help="Search for wrong answers, and report each distinct fault.")
@click.argument("subject")
@click.option("--seconds", type=float, metavar="N", help="The whole time.  [default: 30, or what a verdict needs]")
@click.option("--samples", type=int, metavar="N", help="About N requests for each function, in place of a time limit.")
@shared("function", "region", "where", "integer", "seed", "dtype", "float32", *GRADING, "jobs", "out")
def command(subject: str, seconds: float | None, samples: int | None, **given: Any) -> int:
    """Search for requests on which SUBJECT fails, and write the reports to --out (reports/latest).

    Each distinct fault is reported once, with its worst request, a simple one, and the likely cause if a test bears
    one out. The hunt stays within --where and --region. Exits 1 if it finds a fault, else 0.
    """
    start = time.monotonic()
    from truetail.cli import display
    from truetail.cli.console import tell
    from truetail.hunting.campaign import hunt
    from truetail.reporting import findings
    from truetail.workflows.run import write_findings

    if seconds is not None and samples is not None:
        raise UsageError("give the hunt either --seconds or --samples, not both")
    options = options_of(given)
    [chosen], out = options.subjects((subject,)), options.out or LATEST
    selection, spent = replace(options.selection, samples=samples), time.monotonic() - start + _REPORTING
    record = hunt(
        chosen, selection, options.standard, options.settings, seconds=seconds, spent=spent, engine=options.engine
    )
    record.command = options.command
    display.remarks(record, with_found=True)
    display.lines(findings.lines(record))
    write_findings(record, out)
    tell(f"Reports: {out / 'index.html'} and the files beside it")
    record.require_calls()
    return 1 if record.findings else 0
