"""The complementary error function, its inverse, and the standard normal distribution."""

import math
from statistics import NormalDist

from mpmath import mp, mpf

from truetail.numerics.exact.precision import bits_above_one, minus, negated, times
from truetail.numerics.exact.roots import solve


def erfc(x: mpf) -> mpf:
    if x > mp.prec:
        return mp.exp(negated(times(x, x))) * erfcx(x)
    return mp.erfc(max(x, -mp.prec))


def erfcx(x: mpf) -> mpf:
    """exp(x²) erfc(x). Far out it is DLMF 7.12.1, since mpmath's erfc overflows a float on the way when x² does."""
    if x <= mp.prec:
        return mp.exp(times(x, x)) * erfc(x)
    return mp.hyp2f0(0.5, 1, -(x**-2), force_series=True) / (x * mp.sqrt(mp.pi))


def erfinv(p: mpf) -> mpf:
    if p <= 0:
        return -erfinv(negated(p)) if p else mp.zero
    if p > 0.5:
        return erfcinv(minus(1, p))
    return solve(lambda x: (mp.erf(x), erf_slope(x)), p, p * mp.sqrt(mp.pi) / 2)


def erfcinv(p: mpf) -> mpf:
    if p > 0.5:
        return erfinv(minus(1, p))
    if not p:
        return mp.inf
    return solve(lambda x: (erfc(x), -erf_slope(x)), p, -rough_quantile(p / 2) / mp.sqrt(2))


def erf_slope(x: mpf) -> mpf:
    """x erf′(x)."""
    return 2 * x * mp.exp(negated(times(x, x))) / mp.sqrt(mp.pi)


def log_density(x: mpf) -> mpf:
    """log φ(x), to absolute precision."""
    return minus(times(times(x, x), -0.5), mp.ln(2 * mp.pi) / 2)


def density(x: mpf) -> mpf:
    return mp.exp(log_density(x))


def upper_tail(x: mpf) -> mpf:
    if x < -mp.prec or x == mp.inf:
        return mpf(x < 0)
    with mp.workprec(mp.prec + 2 * bits_above_one(x) + 4):
        scaled = x / mp.sqrt(2)
    return erfc(scaled) / 2


def lower_tail(x: mpf) -> mpf:
    """Φ(x)."""
    return upper_tail(negated(x))


def upper_quantile(p: mpf) -> mpf:
    return mp.sqrt(2) * erfcinv(mp.ldexp(p, 1))


def rough_quantile(p: mpf) -> float:
    """Φ⁻¹(p) in doubles, as a start."""
    return NormalDist().inv_cdf(max(float(p), math.ulp(0.0)))
