"""Whether some answers are, roughly, the values of a function."""

from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from truetail.inputs.drawing import draw
from truetail.model.batch import Batch
from truetail.model.dtype import Dtype
from truetail.model.function import Floats, Function, Mask
from truetail.truth import fast, service

_REQUESTS = 16
_VALUES = 7
"""In every sample, since JAX compiles a function anew for each length."""
_NEAR = 1e-3
"""A relative error that a textbook approximation, or a table of four digits, stays within."""
_NEARLY_ALL = 7 / 8
_FEWEST = 4
"""Different values that it takes to tell, since many functions share a run of zeros or ones."""


class Fit(NamedTuple):
    """The nearer of two sorts first."""

    distance: float
    """The mean relative error, where none counts for more than 1."""
    close: bool


def everyday(function: Function, dtype: Dtype, integer: Collection[str] = ()) -> Batch:
    batch = draw(function, function.regions[0], _REQUESTS, 0, integer=integer, dtype=dtype).rounded(dtype)
    return Batch.of(function, [[np.resize(x, _VALUES) if np.ndim(x) else x for x in row] for row in batch.rows()])


def true_values(batch: Batch) -> Floats:
    """NaN for an invalid request. This leaves the shipped tables unread, which for every function takes seconds."""
    values, rows = np.full(len(batch), np.nan), np.flatnonzero(batch.valid())
    if len(rows):
        estimate = fast.estimate(batch.take(rows))
        with np.errstate(all="ignore"):
            values[rows] = np.ldexp(estimate.hi, estimate.exponent.clip(-2000, 2000))
        declined = rows[np.isnan(estimate.hi)]
        values[declined] = service.exact_truths(batch.take(declined)).nearest()
    return values


def errors(answers: Floats, values: Floats) -> Floats:
    """Relative, and at most 1. Where both are NaN there is none."""
    with np.errstate(all="ignore"):
        return np.where(np.isclose(answers, values, 0, 0, equal_nan=True), 0, np.fmin(abs(answers / values - 1), 1))


def near(answers: Floats, values: Floats, dtype: Dtype) -> Mask:
    return errors(dtype.round(answers), dtype.round(values)) <= max(_NEAR, 2 * dtype.epsilon)


def fit(answers: Floats, values: Floats, dtype: Dtype) -> Fit:
    """Only the requests count that have an answer or a value."""
    counted = ~(np.isnan(answers) & np.isnan(values))
    if not counted.any():
        return Fit(1, False)
    answers, values = answers[counted], values[counted]
    agreed = near(answers, values, dtype)
    varied = len({f"{value:.2e}" for value in values[agreed]}) >= _FEWEST
    return Fit(float(errors(answers, values).mean()), bool(varied and agreed.mean() >= _NEARLY_ALL))
