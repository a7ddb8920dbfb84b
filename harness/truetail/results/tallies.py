"""Summaries of grades, for each subject, function and region. They add up chunk by chunk in bounded memory."""

import math
from bisect import bisect
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cache
from itertools import accumulate
from operator import mul

import numpy as np

from truetail.grading.agreement import Agreement
from truetail.grading.grades import UNDECLARED, WOULD_FLUSH, Grade, Grades, badness
from truetail.model.batch import Batch
from truetail.model.function import Column, Floats, Mask
from truetail.results.harm import GROSS, harm, ordinary
from truetail.subjects.model import Status
from truetail.text import plain

_STEPS = 1000  # digits are tallied in thousandths
_LABELS = [status.label for status in Status]
_COUNTS = ("failed", "excused", "valid", "valid_graded", "undeclared", "flushed", "outside", "fingerprint")
_COUNTERS = ("statuses", "failures", "why_no_truth", "thousandths")


@dataclass(frozen=True)
class Extent:
    """Where the values of an argument lie. `nearest` is the least magnitude among them."""

    low: float
    high: float
    nearest: float

    def __add__(self, other: "Extent") -> "Extent":
        if math.isnan(self.low):  # `min` and `max` pass over a NaN only in the second place
            return other
        return Extent(min(self.low, other.low), max(self.high, other.high), min(self.nearest, other.nearest))


def _values(column: Column) -> Floats:
    return np.array([x for sample in column for x in sample], dtype=float) if column.dtype == object else column


def extents(batch: Batch) -> dict[str, Extent]:
    """NaN for an argument that is only ever NaN."""
    found = {}
    for name, column in zip(batch.function.argument_names, batch.columns, strict=True):
        values = _values(column)
        ends = ((np.fmin, values), (np.fmax, values), (np.fmin, np.abs(values)))
        found[name] = Extent(*(float(pick.reduce(among, initial=math.nan)) for pick, among in ends))
    return found


@dataclass(frozen=True)
class Result:
    """One subject on one region of one function. Figures are raw: the allowance affects only `failed` and `excused`.

    `cases` counts every request, and `graded` those that are neither `unsupported` nor `no-truth`. Where nothing was
    graded, `median_digits` and `worst` are None.
    """

    subject: str
    function: str
    region: str
    cases: int
    graded: int
    failed: int
    excused: int
    median_digits: float | None
    worst: Grade | None
    worst_failure: Grade | None
    statuses: Mapping[str, int]


@dataclass
class Tally:
    """What is kept of the grades of one subject, function and region."""

    subject: str
    function: str
    region: str
    statuses: Counter[str] = field(default_factory=Counter)
    failed: int = 0
    excused: int = 0
    valid: int = 0
    """How many requests lie in the domain."""
    valid_graded: int = 0
    thousandths: Counter[int] = field(default_factory=Counter)
    """How many graded cases have each number of digits, in thousandths of a digit. The median comes from this."""
    worst: Grade | None = None
    worst_failure: Grade | None = None
    failing: dict[str, Extent] = field(default_factory=dict)
    """By argument: where the failures lie."""
    agreement: Agreement = field(default_factory=Agreement)
    fingerprint: int = 0
    """The sum of the requests' bit patterns. Modulo 2⁶⁴, it tells whether two reports are about the same requests."""
    failures: Counter[str] = field(default_factory=Counter)
    """The statuses of the cases that failed."""
    worst_ordinary: Grade | None = None
    """The worst failure at inputs of everyday size."""
    excused_ulps: float = 0.0
    excused_digits: float = math.inf
    """With `excused_ulps`, the largest error among the cases that pass by their allowance alone."""
    undeclared: int = 0
    """How many requests outside a user's declared range got a number for an answer."""
    first_undeclared: Grade | None = None
    why_no_truth: Counter[str] = field(default_factory=Counter)
    flushed: int = 0
    """How many failures would pass with `flush_subnormals`."""
    outside: int = 0
    """How many of the unsupported requests lie outside the subject's stated domain."""

    @classmethod
    def of(cls, grades: Grades) -> "Tally":
        tally, grade = cls(grades.subject, grades.batch.function.name, grades.region), cache(grades.grade)
        graded, failed, excused, valid = grades.graded, grades.failed, grades.excused, grades.batch.valid()

        def worst(among: Mask) -> Grade | None:
            return None if (row := grades.worst(among)) is None else grade(row)

        tally.statuses, tally.worst = _counted(grades.status), worst(graded)
        tally.valid, tally.valid_graded = int(valid.sum()), int((valid & graded).sum())
        tally.thousandths.update((grades.digits[graded] * _STEPS).astype(int).tolist())
        tally.fingerprint = sum(int(_values(column).view(np.uint64).sum()) for column in grades.batch.columns)
        tally.why_no_truth.update(
            grade(row).reason for row in np.flatnonzero(grades.status == Status.NO_TRUTH).tolist()
        )
        if failed.any():
            tally.failed, tally.failures = int(failed.sum()), _counted(grades.status[failed])
            tally.worst_failure, tally.failing = worst(failed), extents(grades.batch.take(failed))
            tally.worst_ordinary = worst(failed & ordinary(grades.batch, grades.truths.nearest()))
            tally.flushed = int((grades.reasons[failed] == WOULD_FLUSH).sum())
        if excused.any():
            tally.excused, tally.excused_ulps = int(excused.sum()), float(grades.ulps[excused].max())
            tally.excused_digits = float(grades.digits[excused].min())
        answered = np.flatnonzero(~valid & ~np.isnan(grades.answers.values))
        if rows := answered[grades.reasons[answered] == UNDECLARED].tolist():
            tally.undeclared, tally.first_undeclared = len(rows), grade(rows[0])
        return tally

    @property
    def key(self) -> tuple[str, str, str]:
        return self.subject, self.function, self.region

    @property
    def cases(self) -> int:
        return self.statuses.total()

    @property
    def graded(self) -> int:
        return self.thousandths.total()

    @property
    def passed(self) -> int:
        return self.graded - self.failed

    @property
    def digits(self) -> int:
        """Their sum, in thousandths."""
        return sum(map(mul, self.thousandths, self.thousandths.values()))

    @property
    def median(self) -> float | None:
        """The median of the digits; None if nothing was graded."""
        if not (steps := sorted(self.thousandths)):
            return None
        reached = list(accumulate(map(self.thousandths.__getitem__, steps)))
        return sum(steps[bisect(reached, half)] for half in ((reached[-1] - 1) // 2, reached[-1] // 2)) / (2 * _STEPS)

    @property
    def named(self) -> list[Grade]:
        """The cases that a report can name."""
        return [grade for grade in (self.worst, self.worst_failure, self.worst_ordinary) if grade]

    @property
    def most_harmful(self) -> Grade | None:
        return min(filter(None, (self.worst_failure, self.worst_ordinary)), key=harm, default=None)

    def add(self, later: "Tally") -> None:
        own, more = vars(self), vars(later)
        for name in _COUNTS:
            own[name] += more[name]
        for name in filter(more.get, _COUNTERS):
            own[name].update(more[name])
        for name in filter(more.get, ("worst", "worst_failure", "worst_ordinary")):
            own[name] = worst_of([own[name], more[name]])
        self.excused_ulps = max(self.excused_ulps, later.excused_ulps)
        self.excused_digits = min(self.excused_digits, later.excused_digits)
        self.first_undeclared = self.first_undeclared or later.first_undeclared
        self.agreement += later.agreement
        for name, extent in later.failing.items():
            self.failing[name] = self.failing.get(name, extent) + extent

    def result(self) -> Result:
        counts = (self.cases, self.graded, self.failed, self.excused)
        statuses = {label: self.statuses[label] for label in _LABELS if self.statuses[label]}
        return Result(*self.key, *counts, self.median, self.worst, self.worst_failure, statuses)


def _counted(statuses: Column) -> Counter[str]:
    return Counter({_LABELS[code]: n for code, n in enumerate(np.bincount(statuses).tolist()) if n})


def total(tallies: Iterable[Tally]) -> Tally:
    """Their sum, to be read and not changed: that of a single tally is the tally itself."""
    if len(tallies := list(tallies)) == 1:
        return tallies[0]
    summed = Tally("", "", "")
    for tally in tallies:
        summed.add(tally)
    return summed


def why_no_truth(tally: Tally) -> list[str]:
    """A line for each of the commonest reasons."""
    return [f"  {count:,} no-truth: {plain(why)[:100]}" for why, count in tally.why_no_truth.most_common(3) if why]


def worst_of(grades: Iterable[Grade | None]) -> Grade | None:
    return min(filter(None, grades), key=badness, default=None)


def by_harm(tallies: Iterable[Tally]) -> list[Tally]:
    """Those that fail, the most harmful first. Among gross errors, that is the one that fails the largest share."""

    def key(tally: Tally, grade: Grade) -> tuple[int, float, float]:
        rank, digits = harm(grade)
        return rank, -tally.failed / max(tally.graded, 1) if digits < GROSS else digits, digits

    failing = [(key(tally, grade), tally) for tally in tallies if (grade := tally.most_harmful)]
    return [tally for _, tally in sorted(failing, key=lambda pair: pair[0])]
