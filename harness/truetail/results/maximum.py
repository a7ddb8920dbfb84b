"""The largest error of one subject on one function, and how much of the function that speaks for."""

from collections import Counter
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from truetail.grading.grades import Grade, Grades
from truetail.grading.standard import Standard
from truetail.results.tallies import Result

PASSED, FAILED = "passed", "failed"
"""The outcomes of graded inputs. Any other outcome is the reason why inputs were not graded."""
_MOST_SPANS = 8

Spans = NDArray[np.int64]
"""A row for each range of inputs: its first rank, its last, and how many inputs between them are meant."""


@dataclass
class Maximum:
    subject: str
    function: str
    standard: Standard
    argument: str = ""
    """The free argument, if all its values were to be tried; empty for a search."""
    within: str = ""
    """In words, what `--where` and the subject's stated domain leave."""
    counts: Counter[str] = field(default_factory=Counter)
    """Inputs by outcome."""
    spans: dict[str, Spans] = field(default_factory=dict)
    """By outcome, but for PASSED."""
    worst: Grade | None = None
    worst_failure: Grade | None = None
    remarks: set[str] = field(default_factory=set)

    @property
    def graded(self) -> int:
        return self.counts[PASSED] + self.counts[FAILED]

    @property
    def exhaustive(self) -> bool:
        return bool(self.argument) and self.graded == self.counts.total()

    def result(self) -> Result:
        counts = (self.counts.total(), self.graded, self.counts[FAILED], 0)
        return Result(self.subject, self.function, "exhaustive", *counts, None, self.worst, self.worst_failure, {})

    def count(self, outcome: str, ranks: NDArray[np.int64] | range) -> None:
        """`ranks` are in order."""
        self.counts[outcome] += len(ranks)
        if outcome == PASSED or not len(ranks):
            return
        if isinstance(ranks, range) or ranks[-1] - ranks[0] == len(ranks) - 1:
            self._note_spans(outcome, np.array([[ranks[0], ranks[-1], len(ranks)]]))
        else:
            self._note_spans(outcome, _joined(ranks, ranks, np.ones_like(ranks)))

    def note(self, grades: Grades) -> None:
        """Keeps the largest errors. It counts nothing."""
        for among in (grades.graded, grades.failed):
            if among.any():
                self._keep(grades.grade(int(np.argmax(np.where(among, grades.ulps, -1)))))

    def add(self, other: "Maximum") -> None:
        self.counts += other.counts
        self.remarks |= other.remarks
        for grade in filter(None, (other.worst, other.worst_failure)):
            self._keep(grade)
        for outcome, spans in other.spans.items():
            self._note_spans(outcome, spans)

    def _keep(self, grade: Grade) -> None:
        self.worst = _larger(self.worst, grade)
        self.worst_failure = self.worst_failure if grade.passed else _larger(self.worst_failure, grade)

    def _note_spans(self, outcome: str, spans: Spans) -> None:
        spans = np.vstack([self.spans.get(outcome, spans[:0]), spans])
        self.spans[outcome] = _joined(*spans[np.argsort(spans[:, 0])].T)


def _larger(old: Grade | None, new: Grade) -> Grade:
    return old if old and (old.ulps or 0) >= (new.ulps or 0) else new


def _joined(firsts: NDArray[np.int64], lasts: NDArray[np.int64], counts: NDArray[np.int64]) -> Spans:
    """Sorted ranges, joined across all but the widest gaps."""
    lasts = np.maximum.accumulate(lasts)
    gaps = firsts[1:] - lasts[:-1]
    widest = np.flatnonzero(gaps > 1)
    if len(widest) >= _MOST_SPANS:
        widest = np.sort(widest[np.argpartition(-gaps[widest], _MOST_SPANS - 2)[: _MOST_SPANS - 1]])
    starts = np.append(0, widest + 1)
    return np.column_stack([firsts[starts], lasts[np.append(widest, -1)], np.add.reduceat(counts, starts)])
