"""truetail check"""

from pathlib import Path
from typing import Any

import click

from truetail.cli.options import GRADING, RUNNING, SELECTING, options_of, shared


@click.command(short_help="Pass or fail one subject.")
@click.argument("subject")
@click.option("--properties", is_flag=True, help="Also test monotonicity, symmetry, round trips and the like.")
@click.option("--baseline", type=Path, metavar="FILE", help="Fail only if worse than this.")
@click.option("--update", is_flag=True, help="Record today's errors in the baseline.")
@shared("exhaustive", *SELECTING, *GRADING, *RUNNING, "verbose")
def command(subject: str, properties: bool, baseline: Path | None, update: bool, **given: Any) -> int:
    """Pass (exit 0) or fail (exit 1) SUBJECT: at 12 digits, at --digits or --ulps, or against a baseline.

    Reports are written only if --out is given.
    """
    from truetail.cli import display
    from truetail.reporting import verdict
    from truetail.workflows.check import Check

    if (options := options_of(given)).exhaustive:
        from truetail.workflows.maxima import check_all

        checked = check_all(subject, options, properties=properties, baseline=baseline, update=update)
        display.lines(checked.lines)
        return 0 if checked.passed() else 1
    record = Check(subject, options, properties, baseline, update).run()
    display.remarks(record)
    display.lines(verdict.lines(record, given["verbose"]))
    record.require_calls()
    return 0 if verdict.passed(record) else 1
