"""truetail run"""

from dataclasses import replace
from typing import Any

import click

from truetail.cli.options import GRADING, LATEST, RUNNING, SELECTING, options_of, shared


@click.command(short_help="Grade subjects, print the table and write the reports.")
@click.argument("subjects", nargs=-1)
@shared(*SELECTING, *GRADING, *RUNNING, "verbose")
def command(subjects: tuple[str, ...], **given: Any) -> None:
    """Grade SUBJECTS, print the table, and write the reports to --out (reports/latest).

    With no subject, every bundled one that needs no other toolchain is graded.
    """
    from truetail.cli import display
    from truetail.cli.console import tell
    from truetail.running.plan import plan
    from truetail.workflows.run import survey

    options = options_of(given)
    options, chosen = replace(options, out=(out := options.out or LATEST)), options.subjects(subjects)
    record = survey(chosen, plan(chosen, options.selection, tell), options)
    display.remarks(record, with_found=True)
    for subject in chosen if subjects else ():
        if not any(tally.worst for tally in record.select(subject.name)):
            tell(f"{subject.name} answered none of these requests.")
    display.summary(record, given["verbose"])
    tell(f"Reports: {out / 'index.html'} and the files beside it")
    record.require_calls()
