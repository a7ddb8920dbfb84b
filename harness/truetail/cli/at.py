"""truetail at"""

import math
from typing import Any

import click

from truetail.cli.options import GRADING, options_of, shared
from truetail.cli.parsing import NumbersCommand


@click.command(cls=NumbersCommand, short_help="Show one answer beside the truth.")
@click.argument("subject")
@click.argument("requests", nargs=-1, required=True, metavar="REQUEST...")
@shared("function", "dtype", "float32", *GRADING)
def command(subject: str, requests: tuple[str, ...], **given: Any) -> None:
    """Show SUBJECT's answer to each REQUEST beside the truth, as in: truetail at as63 t.cdf -2.5 10"""
    from truetail.cli.console import verbatim
    from truetail.errors import UsageError
    from truetail.grading.discrete import INEXACT
    from truetail.grading.grades import OTHER_ZERO
    from truetail.model.request import parse_words
    from truetail.numerals import format_number
    from truetail.results import figures
    from truetail.workflows.at import grade_answer, grade_each

    asked = parse_words(requests)
    options = options_of(given | {"function": given["function"] or [request.function for request in asked]})
    if strays := [one for one in asked if one.function not in [f.name for f in options.selection.named()]]:
        raise UsageError(f"-f does not include {strays[0].function}; leave it out, since a request names its function")
    standard, [found] = options.standard, options.subjects([subject])
    if found.rows:
        from truetail.subjects.results import every_answer

        held = ((request, answer) for request in asked for answer in every_answer(found, request, standard.dtype))
        graded = [grade_answer(one, answer, standard.for_function(found, one.function)) for one, answer in held]
    else:
        graded = grade_each(found, asked, options)
    for number, (grade, allowance) in enumerate(graded):
        got = grade.status if grade.got is None else format_number(grade.got)
        rows = {"got": got, "rounded": figures.rounded(grade, standard.dtype)}
        rows |= {"truth": grade.truth or "no-truth", "reason": grade.reason}
        if grade.digits is not None and grade.ulps is not None:
            rows |= {"digits": figures.floored(grade.digits, 2), "ulps": figures.ulps_text(grade.ulps)}
            if 0 < allowance < math.inf and not standard.strict:
                rows["allowance"] = f"{allowance:.1e} of the value, from rounding the inputs"
            means = ", by the allowance," if grade.excused else ", by a convention," if grade.reason else ""
            how = f"passes{means}" if grade.passed else "fails"
            own = standard.for_function(found, grade.request.split()[0])
            bar = "any bar" if grade.reason in (INEXACT, OTHER_ZERO) else own.bar
            rows["verdict"] = f"{how} at {bar}"
        rows |= {"status": grade.status, "message": grade.note}
        verbatim(("\n" if number else "") + grade.request, "bold")
        for label, value in rows.items():
            if value:
                verbatim(f"  {label:10}{value}")
