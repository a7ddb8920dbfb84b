"""truetail choose"""

import json
from dataclasses import replace
from typing import Any

import click

from truetail.cli.options import GRADING, RUNNING, SELECTING, options_of, shared
from truetail.cli.parsing import number_type

_SECONDS = number_type("a number of seconds above 0, up to a day", 5e-324, 86400)


@click.command(short_help="Recommend the cheapest subject that is good enough.")
@click.argument("subjects", nargs=-1)
@click.option("--json", "as_json", is_flag=True, help="Print the result as JSON.")
@click.option("--seconds", type=_SECONDS, default=1.5, metavar="N", help="To hunt on each candidate.  [default: 1.5]")
@shared(*SELECTING, *GRADING, *RUNNING)
def command(subjects: tuple[str, ...], as_json: bool, seconds: float, **given: Any) -> int:
    """Recommend the cheapest of SUBJECTS that meets --digits or --ulps on the functions of -f, within --where.

    With no subject, the bundled ones are the candidates. Exits 1 if none is good enough.
    """
    from truetail.choosing.choice import candidates, needed
    from truetail.choosing.trial import Need
    from truetail.cli import display
    from truetail.cli.console import progress, say, tell
    from truetail.errors import UsageError
    from truetail.reporting import recommendation
    from truetail.running.plan import assign
    from truetail.running.runner import no_progress
    from truetail.workflows.run import survey

    options = options_of(given).with_explicit_bar(True)  # the need is the user's, whatever a candidate says of itself
    selection, standard, settings = needed(options.selection), options.standard, options.settings
    if not (parts := selection.parts(tell=tell)):
        raise UsageError("no request fits these options")
    chosen = options.subjects(subjects)
    if not subjects:
        chosen = [s for s in chosen if not s.stored and any(s.offers(part.function.name) for part in parts)]
    need = Need(selection, standard, settings, replace(options.engine, progress=no_progress), parts, seconds)
    found = candidates(chosen, need, progress)
    if as_json:
        click.echo(json.dumps(recommendation.document(found), indent=1, allow_nan=False))
    else:
        say(recommendation.headline(found, need), "bold")
        say()
        display.table(recommendation.HEADINGS, map(recommendation.row, found), right=(2, 3))
        say()
        display.lines(recommendation.shortfalls(found, need))
        display.notes(recommendation.notes(found, need))
    if options.out:
        tried = [trial.subject for trial in found]
        verdict = [recommendation.headline(found, need), *recommendation.shortfalls(found, need)]
        survey(tried, assign(parts, tried, everything=True), options, lambda record: verdict)
    return 0 if found[0].meets else 1
