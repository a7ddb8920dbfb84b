"""What lies behind each cell of the matrix, as data for the page's scripts."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from truetail.grading.agreement import OUTCOMES, Agreement
from truetail.grading.grades import Grade, badness
from truetail.model.catalogue import find
from truetail.reporting import verdict
from truetail.reporting.page import points
from truetail.results import figures
from truetail.results.record import Record
from truetail.results.tallies import Tally, total
from truetail.text import plain

# In characters: the longest request on a page, the longest that is always written, and the total of the longer ones.
LONGEST_REQUEST = 8000
_SHORT_REQUEST = 200
_ROOM_FOR_LONG_ONES = 800_000
_MORE_CASES = 3  # failures shown for a region, beside its worst


class Details:
    """Cases refer to a list of requests. Long ones, such as large samples, are left out once the page has enough."""

    def __init__(self, record: Record) -> None:
        self._record = record
        self._points = points.Points(record)
        self._requests: dict[str, int] = {}
        self._room = _ROOM_FOR_LONG_ONES

    def data(self) -> dict[str, Any]:
        record = self._record
        cells = list(map(self._cell, record.offered().values()))
        return {
            "functions": {name: _function(name) for name in record.functions},
            "cells": cells,
            "blocks": self._points.blocks(),
            "requests": list(self._requests),
        }

    def _cell(self, tallies: Sequence[Tally]) -> dict[str, Any]:
        subject, function = tallies[0].subject, tallies[0].function
        standard = self._record.standard_for(subject, function)
        return {
            "subject": plain(subject),
            "function": function,
            "bar": standard.bar,
            "digits": standard.digits,
            "command": plain(self._record.repeat(subject, function).removesuffix(function)),
            "all": _figures(total(tallies)),
            "regions": [self._region(tally) for tally in tallies],
        }

    def _region(self, tally: Tally) -> dict[str, Any]:
        worst = {grade.request: grade for grade in self._worst(tally)}
        return {
            "name": tally.region,
            "figures": _figures(tally),
            "failing": verdict.region_line(tally) if tally.worst_failure else "",
            "series": list(self._points.series(tally)),
            "cases": [self._case(grade) for grade in sorted(worst.values(), key=badness)],
            "agreement": self._agreement(tally.agreement) if tally.agreement.counts else None,
        }

    def _worst(self, tally: Tally) -> Iterator[Grade]:
        """Only cases whose truth mpmath gave or confirmed, so that nobody is blamed on the fast route's word alone."""
        yield from points.confirmed(self._record, tally)
        for grades in self._record.grades.get(tally.key, [])[:1] if tally.failed > 1 else ():
            rows = np.flatnonzero(grades.failed & grades.truths.known & grades.truths.decimal.astype(bool))
            yield from map(grades.grade, rows[np.argsort(grades.digits[rows], kind="stable")[:_MORE_CASES]].tolist())

    def _case(self, grade: Grade) -> dict[str, Any]:
        return {
            "request": self._request(grade.request),
            "digits": round(grade.digits or 0, 3),
            "passed": grade.passed,
            "outcome": plain(figures.outcome(grade)),
            "comparison": figures.comparison(grade),
        }

    def _agreement(self, agreement: Agreement) -> dict[str, Any]:
        pairs = agreement.examples.items()
        examples = {side: self._case(ours) | {"r": plain(figures.outcome(r))} for side, (ours, r) in pairs}
        return {"counts": {outcome: agreement.counts[outcome] for outcome in OUTCOMES}, "examples": examples}

    def _request(self, request: str) -> int | None:
        if request not in self._requests and len(request) > _SHORT_REQUEST:
            if len(request) > min(LONGEST_REQUEST, self._room):
                return None
            self._room -= len(request)
        return self._requests.setdefault(request, len(self._requests))


def _function(name: str) -> dict[str, Any]:
    function = find(name)
    return {
        "summary": function.summary,
        "arguments": function.argument_names,
        "axes": points.axes(function),
        "samples": any(argument.kind == "sample" for argument in function.arguments),
    }


def _figures(tally: Tally) -> dict[str, Any]:
    counts = {name: getattr(tally, name) for name in ("cases", "graded", "failed", "excused", "outside")}
    counts |= {"unsupported": tally.statuses["unsupported"], "no_truth": tally.statuses["no-truth"]}
    digits = {"median": tally.median, "worst": tally.worst.digits if tally.worst else None}
    shown = {name: None if value is None else figures.floored(value) for name, value in digits.items()}
    return {**counts, **shown, "worst_excused": bool(tally.worst and tally.worst.excused)}
