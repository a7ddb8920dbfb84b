"""Graded requests as a hunt keeps them: in columns, each with its symptom and its rank."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, fields
from enum import IntEnum
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from truetail.grading.grades import Grades
from truetail.hunting.search.axes import Integers
from truetail.model.batch import Batch, Rows
from truetail.model.function import Column, Floats, Mask
from truetail.results.harm import GROSS, ranks
from truetail.subjects.model import Answers, Status


class Symptom(IntEnum):
    """How an answer fails. If several apply, it has the first, which says most about the fault."""

    text: str

    def __new__(cls, value: int, text: str = "") -> "Symptom":
        symptom = int.__new__(cls, value)
        symptom._value_, symptom.text = value, text
        return symptom

    CRASH = 0, "crashes"
    HANG = 1, "hangs"
    ERROR = 2, "refuses a valid request"
    NAN = 3, "returns NaN"
    OPPOSITE_INFINITY = 4, "returns an infinity of the wrong sign"
    INFINITY = 5, "returns a false infinity"
    ZERO = 6, "returns 0"
    FLUSHED = 7, "returns 0 for a subnormal"
    HALF = 8, "is stuck at one half"
    ONE = 9, "is stuck at 1"
    SIGN = 10, "has the wrong sign"
    DIGITS = 11, "loses digits"
    PASSED = 12
    UNGRADED = 13


def symptoms(grades: Grades) -> Integers:
    got, status, truth = grades.answers.values, grades.status, grades.truths.hi
    opposite = np.sign(got) * np.sign(truth) < 0
    signs = {
        Symptom.UNGRADED: ~grades.graded,
        Symptom.PASSED: ~grades.failed,
        Symptom.CRASH: status == Status.CRASH,
        Symptom.HANG: status == Status.HANG,
        Symptom.ERROR: status == Status.ERROR,
        Symptom.NAN: np.isnan(got),
        Symptom.OPPOSITE_INFINITY: np.isinf(got) & opposite,
        Symptom.INFINITY: np.isinf(got),
        # Many libraries give 0 for a subnormal result. With its own symptom, that is not taken for another fault.
        Symptom.FLUSHED: (got == 0) & (grades.digits > 0),
        Symptom.ZERO: got == 0,
        Symptom.HALF: (got == 0.5) | (got == math.log(0.5)),
        Symptom.ONE: got == 1,
        Symptom.SIGN: opposite,
    }
    return np.select(list(signs.values()), list(signs), Symptom.DIGITS).astype(np.int64)


@dataclass(frozen=True, eq=False)
class Observations:
    batch: Batch
    points: Floats
    """The coordinates of each request in the search's space."""
    got: Floats
    status: NDArray[np.uint8]
    notes: Column
    truth: Floats
    """The nearest double."""
    symptom: Integers
    level: Floats
    """log₁₀ of the relative error, from −17 to 0."""
    score: Floats
    """The digits lost beyond the allowance and the last bit, by which a hunt ranks."""
    weight: Integers
    """How many requests a row stands for, once similar ones have been merged."""

    def __len__(self) -> int:
        return len(self.got)

    @property
    def failed(self) -> Mask:
        return self.symptom < Symptom.PASSED

    @property
    def graded(self) -> Mask:
        return self.symptom < Symptom.UNGRADED

    @property
    def dead(self) -> Mask:
        """Where the subject crashed or hung."""
        return self.symptom <= Symptom.HANG

    @property
    def whole(self) -> Mask:
        """Which coordinates are whole numbers of a size at which code may branch on that."""
        return (self.points == np.rint(self.points)) & (np.abs(self.points) < 1e6)

    @property
    def saturated(self) -> Mask:
        """Where the function is constant to the last bit, so that a mistake in its digits cannot show."""
        size = np.abs(self.truth)
        return (size < 2.0**-1022) | np.isin(size, (0.5, 1, np.inf))

    @cached_property
    def harm(self) -> Integers:
        """The rank that each would have among the failures of a check: 0 for the most harmful."""
        return ranks(self.batch, self.truth, self.level > -GROSS)

    @property
    def answers(self) -> Answers:
        return Answers(self.got, self.status, {row: note for row, note in enumerate(self.notes) if note})

    def take(self, rows: Rows) -> "Observations":
        return Observations(self.batch.take(rows), *(getattr(self, field.name)[rows] for field in fields(self)[1:]))

    @classmethod
    def joined(cls, parts: Sequence["Observations"]) -> "Observations":
        columns = (np.concatenate([getattr(part, field.name) for part in parts]) for field in fields(cls)[1:])
        return cls(Batch.joined([part.batch for part in parts]), *columns)

    def ranked(self) -> Integers:
        """The rows from the worst to the best."""
        return np.argsort(-self.score, kind="stable")

    def spread(self, count: int) -> "Observations":
        """At most so many rows, evenly picked."""
        return self.take(np.linspace(0, len(self) - 1, min(count, len(self))).astype(int))
