"""The distance between answers and truths. docs/grading.md gives the definitions.

A truth may lie far outside the range of doubles, so all is computed over 2^scale, where the scale is its exponent.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from truetail.grading.standard import MOST_DIGITS
from truetail.model.dtype import Dtype
from truetail.model.function import Floats, Mask
from truetail.truth.columns import FAR, Truths

_RESOLUTION = 1e-26  # the truth's relative error, below which its low part cannot tell the side of a power of two


class Errors(NamedTuple):
    relative: Floats
    ulps: Floats


def errors(got: Floats, truths: Truths, dtype: Dtype) -> Errors:
    """Zero for the right infinity or NaN, and infinite for a wrong one."""
    with np.errstate(all="ignore"):
        gap, scale = _scaled_gap(got, truths, dtype)
        size = _size(truths, dtype)
        ulps = np.ldexp(gap, dtype.bits + _just_below(truths, size, scale, dtype))
        relative = gap / size

        # Answers and truths that are not finite.
        odd = np.flatnonzero(~(np.isfinite(got) & np.isfinite(truths.hi)))
        wanted = overflowed(truths.take(odd), dtype)
        right = (got[odd] == wanted) | (np.isnan(got[odd]) & np.isnan(wanted))
        ulps[odd] = relative[odd] = np.where(right, 0.0, np.inf)
    return Errors(relative, ulps)


def ulp_sizes(truths: Truths, dtype: Dtype) -> Floats:
    scale = _scale(truths, dtype)
    return np.ldexp(1.0, scale - dtype.bits - _just_below(truths, _size(truths, dtype), scale, dtype))


def _just_below(truths: Truths, size: Floats, scale: NDArray[np.int64], dtype: Dtype) -> Mask:
    """Just below a power of two, the doubles are twice as dense as at it."""
    return (size == 0.5) & (truths.lo * truths.hi < -_RESOLUTION) & (scale > dtype.least_exponent)


def other_zero(got: Floats, truths: Truths, dtype: Dtype) -> Mask:
    """Where the truth is zero or subnormal, and the answer is a zero of the other sign."""
    tiny = (truths.hi == 0) | (np.isfinite(truths.hi) & (truths.exponent < dtype.least_exponent))
    return (got == 0) & tiny & (np.signbit(got) != np.signbit(truths.hi))


def overflowed(truths: Truths, dtype: Dtype) -> Floats:
    """The nearest doubles, and an infinity for each truth that rounds to one in this dtype."""
    nearest = truths.nearest()
    return np.where(np.isinf(rounded := dtype.round(nearest)), rounded, nearest)


def digits_of(relative: Floats) -> Floats:
    with np.errstate(divide="ignore"):
        return np.clip(-np.log10(relative), 0, MOST_DIGITS) + 0.0


def allowances(sensitivities: Floats, truths: Truths, dtype: Dtype) -> Floats:
    """4 ε Σ|xᵢ ∂f/∂xᵢ| as a relative error. `sensitivities` holds log2 of the sum."""
    scale, size = _scale(truths, dtype), _size(truths, dtype)
    with np.errstate(all="ignore"):
        return np.where(np.isfinite(truths.hi), 4 * dtype.epsilon * np.exp2(sensitivities - scale) / size, 0.0)


def excess(got: Floats, truths: Truths, sensitivities: Floats, dtype: Dtype) -> Floats:
    """log2 of the error over the allowance: at most 0 within it, and NaN where the allowance is not known.

    An infinity stands for the largest number here, since rounding the inputs can tip a value over the edge.
    """
    with np.errstate(all="ignore"):
        held = np.clip(got, -dtype.largest, dtype.largest)
        gap, scale = _scaled_gap(held, truths, dtype)
        distance = np.where(np.isinf(gap), np.log2(np.abs(held)), np.log2(gap) + scale)
        over = np.where(gap == 0, -np.inf, distance - sensitivities - np.log2(4 * dtype.epsilon))
        return np.where(np.isnan(got) | ~np.isfinite(truths.hi), np.inf, over)


def _scale(truths: Truths, dtype: Dtype) -> NDArray[np.int64]:
    return np.where(truths.hi == 0, dtype.least_exponent, np.clip(truths.exponent, dtype.least_exponent, FAR))


def _size(truths: Truths, dtype: Dtype) -> Floats:
    """What errors are relative to, over 2^scale: |truth|, or the least normal number."""
    return np.where(truths.exponent >= dtype.least_exponent, np.maximum(np.abs(truths.hi), 0.5), 0.5)


def _scaled_gap(got: Floats, truths: Truths, dtype: Dtype) -> tuple[Floats, NDArray[np.int64]]:
    """|got − truth| / 2^scale, and the scale: the truth's exponent, or that of the least normal number."""
    scale = _scale(truths, dtype)
    shift = np.clip(truths.exponent, -FAR, FAR) - scale
    return np.abs((np.ldexp(got, -scale) - np.ldexp(truths.hi, shift)) - np.ldexp(truths.lo, shift)), scale
