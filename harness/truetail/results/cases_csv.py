"""cases.csv: a row for each grade."""

import math
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from truetail.grading.grades import Grade, Grades
from truetail.model.batch import Batch
from truetail.numerals import format_number
from truetail.results.figures import floored
from truetail.subjects.model import Status
from truetail.text import spreadsheet
from truetail.truth.columns import Truths

HEADER = "subject,region,request,got,truth,ulps,digits,status\n"

_LABELS = [status.label for status in Status]


def shared_columns(batch: Batch, truths: Truths) -> list[tuple[str, str]]:
    """Each request and its truth, which are the same for every subject."""
    return [(line, truths.text(row)) for row, line in enumerate(batch.lines())]


def rows(grades: Grades, shared: Sequence[tuple[str, str]]) -> str:
    got = np.where(grades.answers.status == Status.ANSWERED, grades.answers.values, np.array(None))
    columns = (column.tolist() for column in (got, grades.ulps, grades.digits))
    labels = (_LABELS[status] for status in grades.status.tolist())
    return _written(grades.subject, grades.region, zip(shared, *columns, labels, strict=True))


def single_rows(grades: Iterable[Grade]) -> str:
    return "".join(
        _written(g.subject, g.region, [((g.request, g.truth), g.got, g.ulps, g.digits, g.status)]) for g in grades
    )


def _written(subject: str, region: str, cases: Iterable[Sequence[Any]]) -> str:
    """The csv module would take twice as long. Only the names can need quotes, since the rest is numbers."""
    names, lines = f"{_quoted(spreadsheet(subject))},{_quoted(spreadsheet(region))}", []
    for (request, truth), got, ulps, digits, status in cases:
        figures = "," if digits is None or math.isnan(digits) else f"{ulps:.6g},{floored(digits, 3)}"
        lines.append(f"{names},{request},{'' if got is None else format_number(got)},{truth},{figures},{status}\n")
    return "".join(lines)


def _quoted(name: str) -> str:
    return '"' + name.replace('"', '""') + '"' if "," in name or '"' in name else name
