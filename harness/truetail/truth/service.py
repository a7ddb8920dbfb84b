"""The truth of a batch, by the cheapest route that can vouch for each value."""

import math
import time
from collections.abc import Callable, Sequence
from functools import partial

import numpy as np
from mpmath import mp, mpf

from truetail import time_limit
from truetail.errors import UsageError
from truetail.model.batch import Batch
from truetail.model.catalogue import find
from truetail.model.function import Floats
from truetail.model.request import Request
from truetail.numerics.exact.precision import NoTruth, OutOfRange, bound_of
from truetail.truth import cache, exact, fast, shipped
from truetail.truth.columns import FAR, NO_TRUTH, STORED_DIGITS, Truths, same_digits, to_decimal

MOST_DIGITS = 1000
_SECONDS_BETWEEN_WRITES = 2.0
_SECONDS_FOR_MORE_DIGITS = 2.0


def truths(batch: Batch) -> Truths:
    """The route depends on the request alone, so the value does not depend on the cache or on the other rows."""
    result = Truths.unknown(len(batch))
    result.known[~batch.valid()] = True
    table = shipped.table(batch.function)
    rows, held = table.locate(batch)
    result.put(rows, table.truths.hi[held], table.truths.lo[held], table.truths.exponent[held])
    result.decimal[rows] = table.truths.decimal[held]

    if len(rows := np.flatnonzero(~result.known)):
        estimate = fast.estimate(batch.take(rows))
        sure = estimate.vouched
        result.put(rows[sure], estimate.hi[sure], estimate.lo[sure], estimate.exponent[sure])
    _ask_mpmath(batch, result)
    return result


def exact_truths(batch: Batch) -> Truths:
    """mpmath's values alone."""
    result = Truths.unknown(len(batch))
    _ask_mpmath(batch, result)
    return result


def confirmed(batch: Batch, claimed: Sequence[str], required: bool = False) -> Truths:
    """mpmath's values, which must have the `claimed` digits: no case is reported on the word of the fast route.

    Unless they are `required`, those that mpmath cannot give are left unknown.
    """
    found = exact_truths(batch)
    for row, (line, claim) in enumerate(zip(batch.lines(), claimed, strict=True)):
        if not same_digits(claim, found.text(row)) if found.known[row] else required:
            raise UsageError(
                f"no verdict: mpmath gives {found.text(row) or 'no truth'} for '{line}', where the fast route "
                f"gave {claim}. This is a fault in truetail; please report it"
            )
    return found


def quick_sensitivities(batch: Batch) -> Floats:
    """Those `sensitivities` that need no mpmath; NaN for the others."""
    result = np.where(batch.valid(), np.nan, -np.inf)
    table = shipped.table(batch.function)
    rows, held = table.locate(batch)
    result[rows] = table.sensitivities[held]
    if len(rows := np.flatnonzero(np.isnan(result))):
        result[rows] = fast.sensitivity(batch.take(rows))
    return result


def sensitivities(batch: Batch) -> Floats:
    """log2 of Σ|xᵢ ∂f/∂xᵢ|; −inf where it is zero, and NaN where it cannot be had."""
    result = quick_sensitivities(batch)
    rows = np.flatnonzero(np.isnan(result))
    result[rows] = [float(text) for text in _cached("sensitivity", batch.take(rows), _sensitivity)]
    return result


def true_value(request: Request, digits: int, explain: Callable[[str], object] = str) -> str | None:
    """mpmath's value as a decimal of so many significant digits. Where there is none, `explain` is told why."""
    if not (isinstance(digits, int) and 1 <= digits <= MOST_DIGITS):
        raise UsageError(f"--digits must be a whole number from 1 to {MOST_DIGITS}, not {digits!r}")
    try:
        return to_decimal(exact.value_of(request, max(STORED_DIGITS, digits + 5), insist=True), digits)
    except NoTruth as error:
        explain(f"{request} has no truth: {error}")
        return None


def precise(request: Request, digits: int) -> mpf | None:
    """The value to so many digits, if that takes at most a few seconds. The arguments need not be doubles."""
    if (value := fast.precise(request, digits)) is not None:
        return value
    work = partial(exact.value_of, request, digits)
    try:  # a user's formula has a time limit of its own
        return time_limit.within(_SECONDS_FOR_MORE_DIGITS, work) if find(request.function).built_in else work()
    except (time_limit.TimeUp, NoTruth) as error:
        return bound_of(error)


def _ask_mpmath(batch: Batch, result: Truths) -> None:
    rows = np.flatnonzero(~result.known)
    for row, text in zip(rows.tolist(), _cached("truth", batch.take(rows), for_grading), strict=True):
        result.put_decimal(row, text)


def for_grading(request: Request) -> str:
    """mpmath's value as `Truths` takes it."""
    try:
        return to_decimal(exact.value_of(request, STORED_DIGITS))
    except NoTruth as error:
        return error.bound if isinstance(error, OutOfRange) else f"{NO_TRUTH}{error}"


def _sensitivity(request: Request) -> str:
    value = exact.sensitivity(request)
    if value is None or not value:
        return str(math.nan if value is None else -math.inf)
    return str(float(max(-FAR, min(FAR, mp.log(value, 2)))))


def _cached(kind: str, batch: Batch, compute: Callable[[Request], str]) -> list[str]:
    if not batch.function.built_in:  # a formula may depend on any file, and its time limit on the machine's load
        with time_limit.ticking():
            return [compute(request) for request in batch]
    questions = [f"{kind} {line}" for line in batch.lines()]
    answers = cache.recall(questions)
    unsaved: dict[str, str] = {}
    saved = time.monotonic()
    for question, request in zip(questions, batch, strict=True):
        if question not in answers:
            answers[question] = unsaved[question] = compute(request)
            if time.monotonic() - saved > _SECONDS_BETWEEN_WRITES:
                cache.remember(unsaved)
                unsaved, saved = {}, time.monotonic()
    cache.remember(unsaved)
    return [answers[question] for question in questions]
