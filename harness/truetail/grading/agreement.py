"""A subject's agreement with R, and which of the two is right where they differ."""

from collections import Counter
from dataclasses import dataclass, field

import numpy as np

from truetail.grading.grades import Grade, Grades
from truetail.grading.standard import Standard
from truetail.subjects.model import Status

REFERENCE = "r-reference"


OUTCOMES = ("agree", "subject_right", "r_right", "both_right", "neither_right")


@dataclass(frozen=True)
class Agreement:
    """The two agree if their answers match to the digits asked for, or if both refuse.

    Where they differ, the one that passes against the truth is right; with the allowance, both can be.
    """

    counts: Counter[str] = field(default_factory=Counter)
    """How many requests had each of the OUTCOMES."""
    examples: dict[str, tuple[Grade, Grade]] = field(default_factory=dict)
    """For `subject_right` and `r_right`: the subject's grade and R's, on one such request."""

    def __add__(self, later: "Agreement") -> "Agreement":
        return Agreement(self.counts + later.counts, later.examples | self.examples) if later.counts else self


def agreement(subject: Grades, r: Grades, standard: Standard) -> Agreement:
    ours, theirs = subject.answers.values, r.answers.values
    with np.errstate(all="ignore"):
        size = np.maximum(np.abs(theirs), standard.dtype.smallest_normal)
        close = np.isfinite(theirs) & (np.abs(ours - theirs) <= 10**-standard.digits * size)
    same = close | (ours == theirs) | (np.isnan(ours) & np.isnan(theirs) & (subject.status <= Status.ERROR))
    compared = subject.graded & r.graded
    cases = [same, subject.passed & r.failed, subject.failed & r.passed, subject.passed, subject.failed]
    outcomes = np.where(compared, np.argmax(cases, axis=0), len(OUTCOMES))  # the first that holds
    sides = {"subject_right": r, "r_right": subject}
    worst = {side: wrong.worst(outcomes == OUTCOMES.index(side)) for side, wrong in sides.items()}
    examples = {side: (subject.grade(row), r.grade(row)) for side, row in worst.items() if row is not None}
    return Agreement(Counter(map(OUTCOMES.__getitem__, outcomes[compared].tolist())), examples)
