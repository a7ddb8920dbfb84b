"""Grades: each answer of a subject held against the truth."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
from mpmath import mpf
from numpy.typing import NDArray

from truetail.grading import attainable, discrete, measure, ties
from truetail.grading.standard import Standard
from truetail.model.batch import Batch, Rows
from truetail.model.dtype import Dtype
from truetail.model.function import Floats, Mask
from truetail.model.request import Request
from truetail.numerals import format_number
from truetail.subjects.model import Answers, Status
from truetail.truth import service
from truetail.truth.columns import Truths

_PLAINLY_OFF = 1e-12
"""Conventions are looked up one request at a time, so not for answers that are this close to a finite truth."""

Indices = NDArray[np.intp]

UNDECLARED = "the request is outside the function's declared range, so any answer is accepted"
OTHER_ZERO = "the zero has the wrong sign"
FLUSHED = "zero stands for a subnormal input or result"
WOULD_FLUSH = "it would pass with --flush-subnormals"
_ALLOWANCE_UNKNOWN = "it misses the bar, and it is not known whether any inputs within 4ε give this answer"
_ALLOWANCE_TOO_WIDE = "the allowance does not apply: no inputs within 4ε were found that give this answer"


@dataclass(frozen=True)
class Grade:
    """One answer of one subject, held against the truth.

    `got` is None unless the status is `answered`; `ulps` and `digits` are None for `unsupported` and `no-truth`.
    `excused` means that the case passes by its allowance alone. `note` is the subject's message, if any.
    `reason` explains a grade that does not follow from `got` and `truth`, as when a convention was accepted.
    """

    subject: str
    region: str
    request: str
    got: float | None
    truth: str
    ulps: float | None
    digits: float | None
    status: str
    passed: bool
    excused: bool = False
    note: str = ""
    reason: str = ""


@dataclass(frozen=True, eq=False)
class Grades:
    """The grades of one subject on one batch, in columns. Figures are NaN where nothing was graded."""

    subject: str
    region: str
    batch: Batch
    truths: Truths
    answers: Answers
    status: NDArray[np.uint8]
    ulps: Floats
    digits: Floats
    failed: Mask
    excused: Mask
    reasons: NDArray[Any]

    def __len__(self) -> int:
        return len(self.status)

    @property
    def graded(self) -> Mask:
        return self.status < Status.UNSUPPORTED

    @property
    def passed(self) -> Mask:
        return self.graded & ~self.failed

    def earned(self, dtype: Dtype) -> Floats:
        """The digits as a baseline counts them: a discrete quantile that is not exact gets 0."""
        return np.where(discrete.missed(self.batch.function, self.truths, self.ulps, dtype), 0, self.digits)

    def take(self, rows: Rows, region: str | None = None) -> "Grades":
        tables = self.batch.take(rows), self.truths.take(rows), self.answers.take(rows)
        columns = (self.status, self.ulps, self.digits, self.failed, self.excused, self.reasons)
        taken: list[Any] = [column[rows] for column in columns]
        return Grades(self.subject, region or self.region, *tables, *taken)

    def worst(self, among: Mask) -> int | None:
        """The row with the fewest digits, then the most ulps, then the first."""
        rows = np.flatnonzero(among)
        if not len(rows):
            return None
        rows = rows[self.digits[rows] == self.digits[rows].min()]
        return int(rows[np.argmax(self.ulps[rows])])

    def grade(self, row: int) -> Grade:
        graded = self.status[row] < Status.UNSUPPORTED
        return Grade(
            self.subject,
            self.region,
            str(self.batch.request(row)),
            float(self.answers.values[row]) if self.answers.status[row] == Status.ANSWERED else None,
            self.truths.text(row),
            float(self.ulps[row]) if graded else None,
            float(self.digits[row]) if graded else None,
            Status(self.status[row]).label,
            bool(graded and not self.failed[row]),
            bool(self.excused[row]),
            self.answers.notes.get(row, ""),
            self.reasons[row] or self.truths.why_unknown(row),
        )


class Grader:
    """Grades any number of subjects on one batch. It works out each allowance once, and only where one decides."""

    truth_digits = 24
    """How many digits of each truth can be relied on."""

    def __init__(self, batch: Batch, standard: Standard, truths: Truths | None = None) -> None:
        self.batch, self.standard = batch, standard
        self.truths = service.truths(batch) if truths is None else truths
        self._sensitivities = np.full(len(batch), np.nan)
        self._known = np.zeros(len(batch), dtype=bool)
        self._beside: dict[int, float] = {}

    def sensitivities(self, rows: Indices) -> Floats:
        """log2 of Σ|xᵢ ∂f/∂xᵢ|, or NaN where it cannot be had."""
        if len(missing := rows[~self._known[rows]]):
            self._sensitivities[missing] = service.sensitivities(self.batch.take(missing))
            self._known[missing] = True
        return self._sensitivities[rows]

    def moved_truths(self, batch: Batch) -> Truths:
        """The truths at inputs close to those of the batch. A hunt overrides this and the next three, to save time."""
        return service.truths(batch)

    def for_batch(self, batch: Batch) -> "Grader":
        return Grader(batch, self.standard)

    def precise_truth(self, request: Request, digits: int) -> mpf | None:
        return service.precise(request, digits)

    def cut_short(self, rows: Indices) -> Mask:
        """Of misses that could not be shown to be excused: those that are left ungraded, as time was short."""
        return np.zeros(len(rows), dtype=bool)

    def grade(self, answers: Answers, subject: str = "", region: str = "", own: Standard | None = None) -> Grades:
        """`own` is the standard with this subject's own bar."""
        standard = own or self.standard
        grades = self._as_given(answers, subject, region, standard)
        # With --flush-subnormals, any answer but a correctly rounded one may get a better grade. Without the flag,
        # flushing is tried only so that a failure can name it.
        among = (grades.failed | (standard.flush_subnormals & (grades.ulps > 0.5))) & (grades.status <= Status.ERROR)
        for rows, other in self._if_flushed(answers, among, standard) if among.any() else ():
            if not standard.flush_subnormals:
                grades.reasons[rows[other.passed]] = WOULD_FLUSH
                continue
            # A pass is better than a failure, and otherwise the smaller error is.
            failed = grades.failed[rows]
            better = np.where(failed == other.failed, other.ulps < grades.ulps[rows], failed)
            for column in ("status", "ulps", "digits", "failed", "excused"):
                getattr(grades, column)[rows[better]] = getattr(other, column)[better]
            grades.reasons[rows[better]] = FLUSHED
        return grades

    def _if_flushed(self, answers: Answers, among: Mask, standard: Standard) -> Iterator[tuple[Indices, Grades]]:
        """For each way in which the subject may have flushed: the rows that it can explain, and their grades if so."""
        dtype, function = standard.dtype, self.batch.function

        # The result: a zero is graded as the subnormal number that is closest to the truth.
        wrong_sign = measure.other_zero(answers.values, self.truths, dtype) & function.exact
        # An allowance may lead from a normal truth to a subnormal, but a mere hint is not worth that search.
        near = standard.flush_subnormals | (self.truths.exponent < dtype.least_exponent)
        if (zero := among & (answers.values == 0) & ~wrong_sign & near).any():
            most, rows = dtype.smallest_normal - dtype.smallest, np.flatnonzero(zero)
            status = np.where(zero, Status.ANSWERED, Status.UNSUPPORTED).astype(np.uint8)
            restored = Answers(np.clip(self.truths.nearest(), -most, most), status)
            yield rows, self._as_given(restored, "", "", standard).take(rows)

        # An input: the answer is held against the truth at zero, for one argument at a time.
        for name, column in zip(function.argument_names, self.batch.take(among).columns, strict=True):
            tiny = [dtype.subnormal(s).any() for s in column] if column.dtype == object else dtype.subnormal(column)
            if len(rows := np.flatnonzero(among)[tiny]):
                converts = (dtype.flushed if other == name else np.asarray for other in function.argument_names)
                grader = self.for_batch(self.batch.take(rows).mapped(converts))
                # With the flag set, that grader goes on to flush the result and the other arguments.
                yield rows, grader.grade(answers.take(rows), own=replace(standard, flush_subnormals=True))

    def _as_given(self, answers: Answers, subject: str, region: str, standard: Standard) -> Grades:
        """The grades with no regard to flushing."""
        truths = self.truths
        # A float that was printed with nine digits is read as a nearby double; this finds the float again.
        got = standard.dtype.round(answers.values)
        status = answers.status.copy()
        status[~truths.known & (status <= Status.ERROR)] = Status.NO_TRUTH

        reasons = np.full(len(got), None, dtype=object)
        got = self._errors_as_infinities(got, status, reasons)
        errors = measure.errors(got, truths, standard.dtype)
        self._accept_conventions(got, status, errors, reasons, standard)
        dead = (status == Status.CRASH) | (status == Status.HANG)
        other_zero = measure.other_zero(got, truths, standard.dtype) & self.batch.function.exact
        errors.relative[dead | other_zero] = errors.ulps[dead | other_zero] = np.inf
        reasons[other_zero] = OTHER_ZERO
        digits = measure.digits_of(errors.relative)

        short = digits < standard.digits if standard.ulps is None else errors.ulps > standard.ulps
        # Close to the bar, the truth's own error could decide. There exact arithmetic does, and the figures follow it.
        close = ties.near_the_bar(errors, truths, standard, self.truth_digits)
        close &= np.isfinite(got) & np.isfinite(truths.hi) & (status == Status.ANSWERED)
        close[close] = ~reasons[close].astype(bool)  # not one that was held against a convention
        for row in np.flatnonzero(close).tolist():
            precise = partial(self.precise_truth, self.batch.request(row))
            meets = ties.meets_the_bar(got.item(row), truths.value(row), self.truth_digits, standard, precise)
            short[row] = not meets
            if meets is None:
                status[row], reasons[row] = Status.NO_TRUTH, "it is too close to the bar to be decided"
            elif standard.ulps is None:
                digits[row] = standard.digits if meets else math.nextafter(standard.digits, 0)
            elif meets != (errors.ulps[row] <= standard.ulps):
                errors.ulps[row] = standard.ulps if meets else math.nextafter(standard.ulps, math.inf)
        missed = discrete.missed(self.batch.function, truths, errors.ulps, standard.dtype) & (status == Status.ANSWERED)
        reasons[missed] = discrete.INEXACT
        short = (short | missed) & (status < Status.UNSUPPORTED)

        # A miss is excused if rounding the inputs could have caused it.
        excused = np.zeros(len(got), dtype=bool)
        lenient = not (standard.strict or self.batch.function.exact)
        if len(rows := np.flatnonzero(short & ~np.isnan(got) & np.isfinite(truths.hi) & lenient)):
            excused[rows], unknown = self._excused(rows, got[rows], standard, reasons)
            rows = rows[unknown]
            reasons[rows], status[rows[self.cut_short(rows)]] = _ALLOWANCE_UNKNOWN, Status.NO_TRUTH
        ungraded = status >= Status.UNSUPPORTED
        digits[ungraded] = errors.ulps[ungraded] = np.nan
        failed = short & ~excused & ~ungraded
        return Grades(
            subject, region, self.batch, truths, answers, status, errors.ulps, digits, failed, excused, reasons
        )

    def _excused(self, rows: Indices, got: Floats, standard: Standard, reasons: NDArray[Any]) -> tuple[Mask, Mask]:
        """Of answers that miss the bar: those that rounding the inputs explains, and those where that is not known."""
        batch, truths = self.batch.take(rows), self.truths.take(rows)
        if batch.function.discrete_quantile:
            excused, unknown = discrete.attainable(batch, got, standard, self.moved_truths)
            reasons[rows[excused]] = "it is the right answer for inputs within 4ε"
            return excused, unknown
        dtype, sensitivities = standard.dtype, self.sensitivities(rows)
        doubtful = attainable.doubtful(batch.function, truths, sensitivities, dtype)
        over = measure.excess(got, truths, sensitivities, dtype) > 0
        if over.any() and not batch.function.returns.monotone:
            slopes = self._slopes_beside(rows[over])
            peaks = attainable.at_peaks(batch.take(over), sensitivities[over], slopes, dtype, self)
            doubtful[over], sensitivities[over] = peaks
        excess = measure.excess(got, truths, sensitivities, dtype)
        within, unknown = excess <= 0, np.isnan(excess)
        excused = within & ~attainable.out_of_range(batch.function, got, standard)
        if (asked := excused & doubtful).any():
            excused[asked], unknown[asked] = attainable.reached(
                batch.take(asked), truths.take(asked), got[asked], excess[asked], standard, self
            )
        reasons[rows[within & ~excused]] = _ALLOWANCE_TOO_WIDE
        return excused, unknown & ~excused

    def _slopes_beside(self, rows: Indices) -> Floats:
        """The sensitivities at the next numbers, or NaN. Every miss needs one, so a built-in function spares mpmath."""
        if missing := [row for row in rows.tolist() if row not in self._beside]:
            batch = attainable.beside(self.batch.take(np.array(missing)), self.standard.dtype)
            if batch.function.built_in:
                slopes = np.where(batch.valid(), service.quick_sensitivities(batch), np.nan)
            else:
                slopes = self.for_batch(batch).sensitivities(np.arange(len(batch)))
            self._beside.update(zip(missing, slopes.tolist(), strict=True))
        return np.array([self._beside[row] for row in rows.tolist()])

    def _errors_as_infinities(self, got: Floats, status: NDArray[np.uint8], reasons: NDArray[Any]) -> Floats:
        """Python, Boost and GSL report overflow by an error, so near or past the largest number that counts as ±inf."""
        rows, dtype = np.flatnonzero(status == Status.ERROR), self.standard.dtype
        wanted = measure.overflowed(self.truths.take(rows), dtype)
        reasons[rows[np.isnan(wanted)]] = "by convention, an error stands for nan"
        huge = np.abs(wanted) > dtype.largest / 2
        got = got.copy()
        got[rows[huge]] = infinities = np.copysign(np.inf, wanted[huge])
        reasons[rows[huge]] = [f"by convention, an error stands for {infinity}" for infinity in infinities]
        return got

    def _accept_conventions(
        self, got: Floats, status: NDArray[np.uint8], errors: measure.Errors, reasons: NDArray[Any], standard: Standard
    ) -> None:
        """Where libraries differ for good reason, as at a pole, an answer is measured from the nearest accepted value.

        This changes `errors` and `reasons` in place.
        """
        doubtful = ~np.isfinite(self.truths.hi) & (errors.relative > 0)
        if self.batch.function.finite_conventions:
            # To look up those of a user's formula runs it again, and the only one is NaN.
            plausible = np.isnan(got) | self.batch.function.built_in
            doubtful |= plausible & (errors.relative > min(10**-standard.digits, _PLAINLY_OFF))
        doubtful &= status <= Status.ERROR
        for row in np.flatnonzero(doubtful).tolist():
            conventions = self.batch.function.conventions(*self.batch.request(row).args)
            if conventions is None:
                errors.relative[row] = errors.ulps[row] = 0
                reasons[row] = UNDECLARED
            elif len(accepted := np.array(conventions, dtype=float)):
                targets = Truths.unknown(len(accepted))
                targets.put(slice(None), accepted, np.zeros(len(accepted)), np.zeros(len(accepted), dtype=np.int64))
                found = measure.errors(np.full(len(accepted), got[row]), targets, self.standard.dtype)
                best = np.argmin(found.relative)
                if found.relative[best] < min(1, errors.relative[row]):
                    errors.relative[row], errors.ulps[row] = found.relative[best], found.ulps[best]
                    reasons[row] = f"held against {format_number(accepted[best].item())}, which is a convention here"


def badness(grade: Grade) -> tuple[float, float]:
    """Sorts grades from the worst to the best."""
    if grade.digits is None or grade.ulps is None:
        return math.inf, 0
    return grade.digits, -grade.ulps
