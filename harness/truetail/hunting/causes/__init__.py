"""The likely cause of a failure.

A cause *fits* a failure if it could explain it, which is judged from the answer alone. It is *confirmed* if an
experiment, made by asking variants of that very request, comes out as the cause predicts. A failure gets the first
cause that is confirmed, and else none. `losses` and `ranges` hold the general causes, and a family may add its own.

The signs of each:

- A rounded df or shape: the answer is the truth at a whole value, and another fraction does not change it.
- Overflow in Γ, x² or exp(x): a gross error sets in just as an argument is moved across that limit.
- Early underflow: only very small truths become 0, down to the end of the dtype.
- Cancellation in 1 − p: small answers lie on the grid of the doubles just below 1, or a quantile matches the truth at
  1 − (1 − p).
- Cancellation beside a larger term: as the result shrinks, it ends in ever more zero bits, or keeps an error near ε.
- Cancellation in log Γ: at two sizes, the error has both signs and the size of log Γ's rounding error.
- Single precision: the answers are floats, also where an argument is much smaller.
- A loose stopping rule: along a line the error is a smooth sawtooth, whose teeth have about the same top.
"""

from collections.abc import Iterable

import numpy as np

from truetail.hunting.causes import losses, ranges
from truetail.hunting.causes.roles import gamma_arguments
from truetail.hunting.search.axes import Integers
from truetail.hunting.search.grading import QuickGrader
from truetail.hunting.search.observations import Observations, Symptom
from truetail.hunting.search.probe import Probe
from truetail.model.batch import Batch
from truetail.model.cause import Cause, Evidence, Trial
from truetail.model.function import Floats, Function, Mask

UNKNOWN = -1
_OVERDRAFT = 0.05  # of the budget, since the examples are tested last


def causes_of(function: Function) -> list[Cause]:
    """Those with the sharpest tests come first."""
    return [
        losses.SINGLE_PRECISION,
        *function.causes,
        *losses.rounded_arguments(function),
        *ranges.overflows(function),
        *losses.cancellation(function),
        *([] if function.returns.quantile else [ranges.UNDERFLOW]),
        *([losses.LOG_GAMMA] if gamma_arguments(function) and not function.returns.quantile else []),
        losses.LOOSE_STOPPING,
    ]


class Diagnosis:
    """Causes go by their index in `causes`."""

    def __init__(self, probe: Probe, failures: Observations, passes: Observations) -> None:
        self._probe, self.causes = probe, causes_of(probe.space.function)
        self._right_answers = passes.got
        self._failures = Trial(failures.got, failures.truth, failures.level, ~failures.failed)

    def fits(self, cause: int, seen: Observations) -> Mask:
        if cause == UNKNOWN or not len(seen):
            return seen.failed
        return self.causes[cause].fits(self._evidence(seen)) & ~seen.dead

    def fitting(self, seen: Observations) -> Mask:
        """A row for each cause."""
        return np.array([self.fits(cause, seen) for cause in range(len(self.causes))])

    def confirms(self, cause: int, seen: Observations, requests: float = np.inf) -> Mask:
        """For failures that it fits, and only as many as so many requests can test."""
        rows, confirmed = np.flatnonzero(self.fits(cause, seen)), np.zeros(len(seen), dtype=bool)
        rows = rows[: int(min(len(rows), max(2, requests / (self.causes[cause].requests + 1e-3))))]
        if len(rows):
            confirmed[rows] = self.causes[cause].confirms(self._evidence(seen.take(rows)))
        return confirmed

    def of(self, seen: Observations, requests: float = np.inf) -> Integers:
        """The cause of each failure, at the price of about so many requests for each cause."""
        found = np.full(len(seen), UNKNOWN)
        for cause in range(len(self.causes)):
            rows = np.flatnonzero(found == UNKNOWN)
            found[rows[self.confirms(cause, seen.take(rows), requests)]] = cause
        return found

    def _evidence(self, seen: Observations) -> Evidence:
        dtype = self._probe.standard.dtype
        own = seen.got, seen.truth, seen.level, ~seen.failed
        return Evidence(*own, seen.batch, dtype, self._right_answers, self._failures, self._ask, self._exact)

    def _ask(self, variants: Iterable[Batch]) -> Trial:
        probe, budget, batches = self._probe, self._probe.budget, list(variants)
        batch, shape = Batch.joined(batches), (len(batches), -1)
        if budget.cost(len(batch), calls=2) > max(budget.left, 0) + _OVERDRAFT * budget.amount:
            nothing = np.full(len(batch), np.nan).reshape(shape)
            return Trial(nothing, nothing, nothing, nothing > 0)
        seen = probe.examine(probe.space.fitted(batch))
        got, truth, level = (
            np.where(seen.graded, v, np.nan).reshape(shape) for v in (seen.got, seen.truth, seen.level)
        )
        return Trial(got, truth, level, (seen.symptom == Symptom.PASSED).reshape(shape))

    def _exact(self, batch: Batch) -> Floats:
        budget = self._probe.budget
        grace = -_OVERDRAFT * budget.amount
        grader = QuickGrader(
            batch, self._probe.standard, batch.valid(), lambda: budget.seconds_left > grace, self._probe.timer
        )
        return grader.truths.nearest()
