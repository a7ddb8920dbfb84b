"""The truth by a function's fast route, in Arb or in double-double, with an error bound for each value."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from mpmath import mpf

from truetail.model.batch import Batch
from truetail.model.catalogue import find
from truetail.model.function import Floats
from truetail.model.request import Request
from truetail.numerics.fast.arithmetic.wide import Wide
from truetail.numerics.fast.balls import ArbRoute
from truetail.numerics.fast.estimates import Estimate
from truetail.truth.columns import FAR

__all__ = ["Estimate", "estimate", "sensitivity"]

_BLOCK = 8192


def estimate(batch: Batch) -> Estimate:
    """The values of valid requests, with ½ ≤ |hi| < 1 where finite and not zero. No row depends on another."""
    result = Estimate.declined(len(batch))
    with np.errstate(all="ignore"):
        for rows, part in _blocks(batch, batch.function.fast and batch.function.fast.value):
            result[rows] = part
        finished = _finished(result)
    # Only an exact function's zero has a sign.
    np.copyto(finished.hi, result.hi if batch.function.exact else 0.0, where=finished.hi == 0)
    return finished


def sensitivity(batch: Batch) -> Floats:
    """log₂ Σ|xᵢ ∂f/∂xᵢ| over the real arguments of valid requests, to about 5 digits; NaN where declined.

    It is −inf where the sum is zero, and otherwise clipped to ±FAR.
    """
    if batch.function.exact:
        return np.full(len(batch), -np.inf)
    result = np.full(len(batch), np.nan)
    with np.errstate(all="ignore"):
        for rows, part in _blocks(batch, batch.function.fast and batch.function.fast.sensitivity):
            result[rows] = part / np.log(2)
    return np.where(result == np.inf, np.nan, np.where(result == -np.inf, result, np.clip(result, -FAR, FAR)))


def precise(request: Request, digits: int) -> mpf | None:
    """Arb's value to so many digits, if the function has a formula there and is of plain real arguments."""
    function = find(request.function)
    route = function.fast and function.fast.value
    if not isinstance(route, ArbRoute) or function.exact or any(argument.sample for argument in function.arguments):
        return None
    return route.precise(request.args, digits) if request.valid and function.special(*request.args) is None else None


def _blocks(batch: Batch, route: Callable[..., Any] | None) -> Iterator[tuple[slice, Any]]:
    if route:
        for start in range(0, len(batch), _BLOCK):
            rows = slice(start, start + _BLOCK)
            yield rows, route(*(np.ascontiguousarray(column[rows]) for column in batch.columns))


def _finished(result: Estimate) -> Estimate:
    value = Wide.of(result.value.mantissa, result.exponent)
    hi, lo = value.mantissa.hi, value.mantissa.lo
    ordinary = np.isfinite(hi + lo) & (hi != 0)
    known = (result.error == 0) | (ordinary & (result.error <= 1))
    # A value that cannot be told from a double is that double, so that ¼, ½ or 24 come out exact.
    slip = np.where(ordinary, np.abs(lo / hi), 0.0)
    snap = slip <= result.error
    return Estimate(
        np.where(known, hi, np.nan),
        np.where(known & ~snap, lo, 0.0),
        np.where(known & ordinary, value.exponent, 0).astype(np.int64),
        np.where(known, result.error + slip * snap, np.inf),
    )
