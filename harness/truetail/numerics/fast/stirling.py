"""Γ and its ratios from Stirling's series (DLMF 5.11.1), after a shift of small arguments to 12 or more."""

import numpy as np
from flint import arb

from truetail.model.function import Floats
from truetail.numerics.fast.arithmetic.elementary import Polynomial, log, log1p, log_rest
from truetail.numerics.fast.arithmetic.pairs import EPS, ONE, UNDERFLOW, Pair
from truetail.numerics.fast.arithmetic.wide import Wide
from truetail.numerics.fast.estimates import Exponential

SHIFT = 12.0


def _coefficient(k: int) -> arb:
    return arb.bernoulli(2 * k + 2) / ((2 * k + 2) * (2 * k + 1))


# At 12 the first term left out is below 1e-33, and it bounds the remainder (DLMF 5.11(ii)).
_SERIES = Polynomial(_coefficient, count=30, precise=7)
# DLMF 5.11.8 with h = ½, less the same with h = 0
_HALF_SERIES = Polynomial(lambda k: _coefficient(k) * (arb(2) ** (-2 * k - 1) - 2), count=30, precise=7)


def _odd_series(series: Polynomial, z: Pair) -> Pair:
    """Σ cₖ / z^(2k+1), for the coefficients cₖ of `series`."""
    inverse = ONE / z
    return inverse * series(inverse * inverse)


def _rising(z: Pair) -> Pair:
    """(z + 1)(z + 2)…(z + 11), with the factors paired from both ends."""
    shared = z * (z + SHIFT)
    product = z + 6.0
    for j in range(1, 6):
        product = product * (shared + j * (SHIFT - j))
    return product


def scaled_gamma(z: Pair) -> Exponential:
    """Γ(z) / (√(2π) z^(z−½) e^−z) for z > 0, which tends to 1 (DLMF 5.11.3)."""
    small = z.hi < SHIFT
    shifted = z + np.where(small, SHIFT, 0.0)
    result = Exponential(Wide.of(np.ones(len(z))), _odd_series(_SERIES, shifted), np.full(len(z), EPS))
    if len(rows := np.flatnonzero(small)):
        z, shifted = z[rows], shifted[rows]
        power = (z + 0.5) * log(Wide.of(shifted) / Wide.of(z))
        square = shifted * shifted
        fourth = square * square
        factor = fourth * fourth * square * shifted / _rising(z)
        error = (30 + 2 * z.hi + 4 * power.hi) * EPS
        result[rows] = Exponential(Wide.of(factor), power - SHIFT + result.power[rows], error)
    return result


def half_ratio(a: Pair) -> Exponential:
    """Γ(a + ½) / Γ(a) for a > 0."""
    small = a.hi < SHIFT
    shifted = a + np.where(small, SHIFT, 0.0)
    factor = Wide.of(shifted.sqrt())
    if len(rows := np.flatnonzero(small)):
        low, high = a[rows], a[rows] + 0.5
        above, below = _rising(Pair.joined(low, high)).parts(2)
        factor[rows] = factor[rows] * Wide.of(low) * (above / (below * high))
    return Exponential(factor, _odd_series(_HALF_SERIES, shifted), (2 + 24 * small) * EPS)


def log_rising(z: Pair, step: Pair) -> tuple[Pair, Pair, Floats]:
    """log Γ(z + step) − log Γ(z) = step · log(base) + rest, for 0 ≤ step ≤ min(z, 1).

    Returns base, rest and the absolute error of rest, which is in proportion to the step.
    """
    small = z.hi < SHIFT
    shifted = z + np.where(small, SHIFT, 0.0)
    base = shifted + step
    v, w = ONE / shifted, ONE / base
    u = step * v
    value, slope = _SERIES.with_slope(w * w, v * v)
    of_series = u * w * (value + v * (v + w) * slope)
    rest = -(u.scaled(0.5) + (step - u.scaled(0.5)) * u * log_rest(u) + of_series)
    if len(rows := np.flatnonzero(small)):
        # Undo the shift by Π(1 + step/(z + j)) over j < 12. The factors are paired up, and kept less 1 for precision.
        excess = step[rows] / (z[rows] + np.arange(SHIFT)[:, None])
        for half in (6, 3):
            excess = excess[:half] + excess[half:] + excess[:half] * excess[half:]
        total = excess[0] + excess[1] + excess[0] * excess[1]
        rest[rows] = rest[rows] - log1p(total + excess[2] + total * excess[2])
    return base, rest, 10 * EPS * np.abs(rest.hi) + 8 * UNDERFLOW
