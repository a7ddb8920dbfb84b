"""Holds the answers on one stretch against its screens, and has the truth grade those that matter."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from truetail.exhaustive.inputs import Inputs, as_array, chopped
from truetail.exhaustive.screens import NEGLIGIBLE, Constant, Formula, Polynomial, Screen
from truetail.grading.grades import Grader, Grades
from truetail.model.dtype import Dtype
from truetail.model.function import Floats
from truetail.results.maximum import FAILED, PASSED, Maximum
from truetail.subjects.model import Answers, Status

UNANSWERED = "the subject does not support them, or was not asked after its many crashes or hangs"
_OUTCOMES = (
    PASSED,
    FAILED,
    UNANSWERED,
    "they have no truth",
    "too many errors lie too close to the bar, or to the largest one, for a screen to decide",
)
_PASSED, _FAILED, _UNANSWERED, _NO_TRUTH, _TOO_MANY, _OPEN = range(6)
"""Codes for the _OUTCOMES, and one for an input that the truth has still to decide."""
_BLOCK = 2**15
"""So many doubles stay in the processor's cache."""
_SHARP = 4e-4
"""If the screen tells two errors to within so many ulps, the one that it takes for the larger is within 0.001 of it."""
_MOST_CLOSE = 1024
"""More errors of a block than this do not lie at the bar by chance. They are ties, which take milliseconds each."""
_EXPONENT_BITS = 0x7FF << 52
_SORTS = (np.isnan, np.isinf, lambda x: np.signbit(x) & ~np.isnan(x))

Rows = NDArray[np.intp]
Block = tuple[range, Answers, Screen | None]


class Contradicted(Exception):
    """The truth at this rank lies outside the screen's margin, so nothing that the screen has said can be trusted."""

    def __init__(self, rank: int) -> None:
        self.rank = rank


class Sieve:
    """Fills in `found`. `budget` is how many inputs the truth may grade because the screen leaves them open."""

    def __init__(self, inputs: Inputs, found: Maximum, budget: int) -> None:
        self._inputs, self._found, self._budget = inputs, found, budget
        self._dtype, self._standard = inputs.dtype, found.standard
        self._largest = -1.0
        """In ulps, by the screen."""
        self._queue: list[tuple[Any, ...]] = []
        """For each block, columns of the inputs that `finish` is to grade."""

    def sift(self, ranks: range, answers: Answers, pieces: Mapping[range, Screen | None]) -> None:
        """Most blocks need only a bound. The largest bounds come first, so that their errors rule out the others."""
        bounded = [(self._bound(*block), block) for block in _blocks(ranks, answers, pieces)]
        for bound, (block, own, screen) in sorted(bounded, key=lambda entry: -entry[0]):
            if bound <= self._largest and bound < math.inf:
                self._found.count(PASSED, block)
            elif screen is None:
                self.grade_all(block, own)
            else:
                self._examine(block, replace(own, values=own.values.astype(float)), screen)

    def grade_all(self, block: range, answers: Answers) -> None:
        self._count(ranks := as_array(block), _outcomes(self._grade(ranks, answers)))

    def finish(self) -> None:
        """Grades the inputs that were picked. One batch for a whole stretch costs far less than one for each block."""
        if self._queue:
            ranks, got, status, values, margins, expected = map(np.concatenate, zip(*self._queue, strict=True))
            grades = self._grade(ranks, Answers(got, status))
            outcomes, left = _outcomes(grades), expected == _OPEN
            # The inputs that were not left open are counted already, and only confirm the screen's verdict.
            self._test_screen(ranks, grades, values, margins, (outcomes != expected) & ~left)
            order = np.argsort(ranks[left])
            self._count(ranks[left][order], outcomes[left][order])

    def _bound(self, block: range, answers: Answers, screen: Screen | None) -> float:
        """The largest error in ulps if the block surely passes, and else infinity."""
        got, dtype = answers.values, self._dtype
        if isinstance(screen, Constant):
            right = np.isnan(got) if math.isnan(screen.value) else got == got.dtype.type(screen.value)
            if screen.value == 0 and self._inputs.function.exact:
                right &= np.signbit(got) == np.signbit(screen.value)
            # A sweep's status is one value that is repeated, and needs no look.
            answered = answers.status.strides == (0,) or not answers.status.any()
            return 0.0 if answered and right.all() else math.inf
        if not isinstance(screen, Polynomial):
            return math.inf
        gaps, margin, least = screen(block)
        np.subtract(gaps, got, out=gaps)
        gap, size = max(gaps.max(), -gaps.min()), max(least, dtype.smallest_normal)
        ulp = screen.ulp or math.ldexp(1, math.frexp(size)[1] - dtype.bits)
        unit, bar = (ulp, self._standard.ulps) if self._standard.ulps else (size, 10**-self._standard.digits)
        sure = gap + margin < min(bar * unit, least) and 2 * margin < _SHARP * ulp  # and no answer is a zero
        return gap / ulp if sure else math.inf

    def _examine(self, block: range, answers: Answers, screen: Screen) -> None:
        """Gives each input an outcome, and picks those for the truth."""
        ranks, got = as_array(block), answers.values
        values, margins, _ = screen(block)
        margins = np.broadcast_to(margins, len(got))
        if isinstance(screen, Constant) or self._takes_for_zero(block, got):
            outcomes, picked, odd = np.full(len(got), _PASSED), list[int](), np.arange(len(got))
        else:
            outcomes, picked, odd = self._by_margin(answers, values, margins, screen)
        for alike in _kinds(answers, values, odd, self._dtype):
            # The verdict within a kind changes only once as the answer grows, so its extremes speak for the rest.
            ends = np.unique(alike[np.array([0, -1, got[alike].argmin(), got[alike].argmax()])])
            grades = self._grade(ranks[ends], answers.take(ends))
            self._test_screen(ranks[ends], grades, values[ends], margins[ends])
            verdicts = _outcomes(grades)
            outcomes[alike] = verdicts[0] if np.all(verdicts == verdicts[0]) else _OPEN
        left = np.flatnonzero(outcomes == _OPEN)
        if len(left) > self._budget:
            outcomes[left], left = _TOO_MANY, left[:0]
        self._budget -= len(left)
        rows = np.union1d(left, picked).astype(int)
        outcomes[rows[outcomes[rows] == _TOO_MANY]] = _OPEN
        self._queue.append(tuple(column[rows] for column in (ranks, got, answers.status, values, margins, outcomes)))
        self._count(ranks, outcomes)
        self._largest = max(self._largest, 0.0)

    def _takes_for_zero(self, block: range, got: Floats) -> bool:
        """Whether the inputs are subnormal, may be flushed, and all have one answer."""
        subnormal = abs(block[0] + 0.5) < 1 / self._dtype.epsilon  # the ranks are symmetric about −½
        return self._standard.flush_subnormals and subnormal and bool(np.all(got == got[0]))

    def _by_margin(
        self, answers: Answers, values: Floats, margins: Floats, screen: Formula | Polynomial
    ) -> tuple[NDArray[Any], list[int], Rows]:
        """The outcomes, the rows to be confirmed, and the odd rows, for which no distance tells the outcome."""
        got, dtype, standard = answers.values, self._dtype, self._standard
        gaps, sizes = np.abs(got - values), np.abs(values)
        if standard.flush_subnormals:  # a zero counts as the best subnormal answer
            top = dtype.smallest_normal - dtype.smallest
            gaps = np.where(got == 0, np.abs(dtype.round(np.clip(values, -top, top)) - values), gaps)

        # The truth's size lies between `small` and `large`. So the error lies between `low` and `high` in ulps, and
        # between `least` and `most` in the unit of the bar. Masking a double leaves the power of two below it.
        small, large = (np.maximum(size, dtype.smallest_normal) for size in (sizes - margins, sizes + margins))
        ulps = [screen.ulp or (s.view(np.int64) & _EXPONENT_BITS).view(float) * dtype.epsilon for s in (large, small)]
        low, high = least, most = (gaps - margins) / ulps[0], (gaps + margins) / ulps[1]
        if not standard.ulps:
            least, most = (gaps - margins) / large, (gaps + margins) / small
        bar = standard.ulps or 10**-standard.digits
        outcomes = (least > bar).astype(np.uint8)
        close = (least <= bar) & (most >= bar)
        outcomes[close] = _OPEN if np.count_nonzero(close) <= _MOST_CLOSE else _TOO_MANY

        # Odd rows have an infinity, a NaN or a zero of the wrong sign. Two NaNs simply agree.
        odd = ~np.isfinite(gaps)
        if self._inputs.function.exact and (zero := got == 0).any():
            odd |= zero & (np.signbit(got) != np.signbit(values))
            outcomes[zero & (sizes < margins)] = _OPEN
        if odd.any():
            # Within the margin of the size at which a value rounds to infinity, only the truth can tell.
            edge = np.isinf(dtype.round(large)) & np.isfinite(dtype.round(small))
            outcomes[edge] = _OPEN
            low[odd] = high[odd] = -1
            odd &= (outcomes != _OPEN) & ~(np.isnan(got) & np.isnan(values) & (answers.status == Status.ANSWERED))

        # The truth confirms the first row, the largest error so far and the worst failure. It also grades each error
        # that the screen tells too roughly, if that may be the largest.
        blurred = high - low > _SHARP + 1e-12 * high
        middle = np.where(blurred, -1, (low + high) / 2)
        picked = [0]
        if middle[worst := int(middle.argmax())] > self._largest:
            self._largest, picked = middle[worst], [0, worst]
        if blurred.any():
            outcomes[blurred & (high > max(self._largest + _SHARP, low.max()))] = _OPEN
        if (failed := outcomes == _FAILED).any():
            picked.append(int(np.where(failed, high, -1).argmax()))
        return outcomes, picked, np.flatnonzero(odd)

    def _grade(self, ranks: NDArray[np.int64], answers: Answers) -> Grades:
        grades = Grader(self._inputs.batch(ranks), self._standard).grade(answers, self._found.subject)
        self._found.note(grades)
        return grades

    def _test_screen(self, ranks: Any, grades: Grades, values: Floats, margins: Floats, wrong: Any = False) -> None:
        """Raises where a truth lies outside the margin, or where the screen's verdict was `wrong`."""
        truths = grades.truths.nearest()
        agree = np.abs(truths - values) <= margins + NEGLIGIBLE * self._dtype.smallest
        agree |= (np.isinf(values) & (self._dtype.round(truths) == values)) | (np.isnan(truths) & np.isnan(values))
        if (wrong := wrong | (grades.truths.known & ~agree)).any():
            raise Contradicted(int(ranks[wrong.argmax()]))

    def _count(self, ranks: NDArray[np.int64], outcomes: NDArray[Any]) -> None:
        for code, outcome in enumerate(_OUTCOMES[: outcomes.max(initial=0) + 1]):
            self._found.count(outcome, ranks[outcomes == code])


def _blocks(ranks: range, answers: Answers, pieces: Mapping[range, Screen | None]) -> Iterator[Block]:
    """The part of each piece that lies within `ranks`, cut into blocks."""
    for piece, screen in pieces.items():
        for block in chopped(range(max(piece[0], ranks[0]), min(piece[-1], ranks[-1]) + 1, ranks.step), _BLOCK):
            start = ranks.index(block[0])
            yield block, answers.take(slice(start, start + len(block))), screen


def _kinds(answers: Answers, values: Floats, rows: Rows, dtype: Dtype) -> Iterator[Rows]:
    """The rows in groups with the same status, the same sort of answer and of screen, and on the same side of it."""
    got, values = answers.values[rows], values[rows]
    keys = answers.status[rows].astype(int)
    # Each test adds a bit to the key.
    for test in (got > values, got < values, got == 0, *(f(x) for f in _SORTS for x in (got, dtype.round(values)))):
        keys = 2 * keys + test
    return (rows[keys == key] for key in np.flatnonzero(np.bincount(keys)))


def _outcomes(grades: Grades) -> NDArray[Any]:
    cases = [grades.passed, grades.failed, grades.status == Status.UNSUPPORTED]
    return np.select(cases, [_PASSED, _FAILED, _UNANSWERED], _NO_TRUTH)
