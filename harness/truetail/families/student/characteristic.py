"""The characteristic function of Student's t: 2 (z/2)^ν K_ν(z) / Γ(ν), with ν = df/2 and z = √df |x|."""

from functools import partial

from mpmath import mp, mpf

from truetail.model.function import Route
from truetail.numerics.exact import bessel
from truetail.numerics.exact.differences import log_slope
from truetail.numerics.exact.precision import bits_above_one, bits_below_one, minus, plus, steps, times, uncancelled


def cf(x: mpf, df: mpf) -> mpf:
    if not x or mp.isinf(x):
        return mp.zero if x else mp.one
    if mp.isinf(df):
        return mp.exp(times(times(x, x), -0.5))
    if abs(x) > 4 and df * x**2 > 256:
        return _by_bessel(x, df)
    return _series(x, df, start=0)


def cf_sensitivity(x: mpf, df: mpf) -> mpf:
    if not x or mp.isinf(x):
        return mp.zero
    value = cf(x, df)
    if mp.isinf(df):
        return x**2 * value
    # Close to 1, only the series without its first term shows the change.
    part = cf if value < 0.5 else partial(_series, start=1)
    value = part(x, df)
    slopes = log_slope(lambda x: part(x, df), x, value), log_slope(partial(part, x), df, value)
    return abs(value) * sum(map(abs, slopes))


def _order_and_quarter(x: mpf, df: mpf) -> tuple[mpf, mpf]:
    """The Bessel function's order ν, and q = z²/4."""
    return mp.ldexp(df, -1), mp.ldexp(times(df, times(x, x)), -2)


def _series(x: mpf, df: mpf, start: int) -> mpf:
    order, quarter = _order_and_quarter(x, df)
    loss = bits_below_one(order) + int(min(6 * mp.sqrt(quarter), 1.5 * x**2))
    if mp.isint(order):
        # Both series have a pole at a whole order. A shift below the precision moves off it.
        order = plus(order, mp.ldexp(1, -mp.prec - 24))
    return uncancelled(lambda: _series_terms(order, quarter)[start:], loss)


def _series_terms(order: mpf, quarter: mpf) -> list[mpf]:
    """DLMF 10.27.4 and 10.25.2: Σ q^k/(k! (1 − ν)ₖ) − Γ(1 − ν)/Γ(1 + ν) q^ν Σ q^k/(k! (1 + ν)ₖ)."""
    negligible = mp.ldexp(min(1, quarter / (1 + order)), -mp.prec)
    terms = [mp.one]
    for k in steps(4 * mp.prec, start=1):
        terms.append(terms[-1] * quarter / (k * (k - order)))
        # While k < ν this is the mean of the Taylor series of exp(−q/G), for G ~ Gamma(ν), so a term bounds the error.
        if abs(terms[-1]) < negligible:
            if k < order:
                return terms
            break
    terms.append(-mp.gamma(minus(1, order)) / mp.gamma(plus(1, order)) * mp.exp(order * mp.ln(quarter)))
    for k in steps(4 * mp.prec, start=1):
        terms.append(terms[-1] * quarter / (k * (k + order)))
        if abs(terms[-1]) < negligible:
            break
    return terms


def _by_bessel(x: mpf, df: mpf) -> mpf:
    order, quarter = _order_and_quarter(x, df)
    with mp.extraprec(bits_above_one(order + mp.sqrt(quarter)) + 16):  # the logarithms of the factors are as large
        half_z = mp.sqrt(quarter)
        z, factor = 2 * half_z, mp.exp(order * mp.ln(half_z) - mp.loggamma(order))
    return 2 * factor * bessel.k(order, z)


ROUTE = Route(cf, cf_sensitivity)
