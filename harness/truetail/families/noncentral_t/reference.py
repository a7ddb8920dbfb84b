"""The density, tails and quantiles of the non-central t, T = (Z + nc)/s. A negative x is the mirror image of −x at −nc.

The modules `series`, `quadrature` and `remote` each serve a part of the domain at x > 0. Each has `part`, the mass
beyond x if `upper` and else the mass in (0, x], and `slope`, which is x times the density.
"""

from types import ModuleType

from mpmath import mp, mpf

from truetail.families.noncentral_t import quadrature, remote, series
from truetail.numerics.exact import incomplete_gamma, normal
from truetail.numerics.exact.log_beta import log_beta
from truetail.numerics.exact.precision import (
    bits_above_one,
    bits_below_one,
    half,
    log_over,
    minus,
    negated,
    times,
    uncancelled,
)
from truetail.numerics.exact.roots import solve


def log_density(x: mpf, df: mpf, nc: mpf) -> mpf:
    if mp.isinf(df):
        return normal.log_density(minus(x, nc))
    if x < 0:
        x, nc = negated(x), negated(nc)
    if not x:
        return log_over(minus(times(times(nc, nc), -0.5), log_beta(half(df), mpf(0.5))), mp.sqrt(df))
    density = _slope(x, df, nc) / x
    with mp.workprec(mp.prec + abs(mp.mag(density)).bit_length()):
        return mp.ln(density)


def tail(x: mpf, df: mpf, nc: mpf, upper: bool) -> mpf:
    if x < 0:
        x, nc, upper = negated(x), negated(nc), not upper
    if mp.isinf(df) or not x:
        return normal.upper_tail(minus(x, nc) if upper else minus(nc, x))
    if upper:
        return _part(x, df, nc, True)
    return normal.upper_tail(nc) + _part(x, df, nc, False) if nc > 0 else 1 - _part(x, df, nc, True)


def quantile(p: mpf, df: mpf, nc: mpf, upper: bool) -> mpf:
    if not upper:
        return negated(quantile(p, df, negated(nc), True))
    if p == 0.5 and not nc:
        return mp.zero
    if mp.isinf(df):
        return uncancelled(lambda: [nc, normal.upper_quantile(p)], bits_above_one(nc))
    with mp.workprec(mp.prec + bits_below_one(df) + 24):  # at a tiny df the tail is flat
        inner = _between(p, nc)
    if inner > 0:
        return _positive_root(inner, p, df, nc)
    return negated(_positive_root(negated(inner), minus(1, p), df, negated(nc)))


def _between(p: mpf, nc: mpf) -> mpf:
    """Φ(nc) − p, the mass between 0 and the upper quantile."""
    if abs(nc) < 0.5:
        return uncancelled(lambda: [mp.erf(nc / mp.sqrt(2)) / 2, minus(0.5, p)])
    return uncancelled(lambda: [normal.lower_tail(nc), negated(p)])


def _positive_root(inner: mpf, outer: mpf, df: mpf, nc: mpf) -> mpf:
    """The x > 0 with the mass `inner` in (0, x] and `outer` beyond.

    The search starts where Z and s are each at their own quantile for that tail, which is further out than the root.
    """
    upper = outer < inner
    target, a = min(inner, outer), half(df)
    with mp.workprec(64):
        z = -normal.rough_quantile(outer) if outer < 0.5 else normal.rough_quantile(minus(1, outer))
        scaled = incomplete_gamma.quantile(a, target / (inner + outer), not upper)
    with mp.workprec(64 + bits_above_one(nc) + bits_above_one(df)):
        start = (nc + z if nc + z > 2**-10 else inner / normal.density(nc)) / mp.sqrt(scaled / a)

    def probe(x: mpf) -> tuple[mpf, mpf]:
        return _part(x, df, nc, upper), _slope(x, df, nc) * (-1 if upper else 1)

    return solve(probe, target, start)


def _part(x: mpf, df: mpf, nc: mpf, upper: bool) -> mpf:
    """The mass beyond x > 0, or that in (0, x]."""
    return _method(x, df, nc).part(x, df, nc, upper)


def _slope(x: mpf, df: mpf, nc: mpf) -> mpf:
    """x times the density."""
    return _method(x, df, nc).slope(x, df, nc)


def _method(x: mpf, df: mpf, nc: mpf) -> ModuleType:
    return remote if remote.holds(x, df, nc) else series if series.is_short(x, df, nc) else quadrature
