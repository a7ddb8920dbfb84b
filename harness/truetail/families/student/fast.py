"""Student's t. With x = df/(df + t²), both tails together hold I_x(df/2, ½)."""

import numpy as np

from truetail.families._builder.fast import halved
from truetail.model.function import SMALLEST, Floats, Mask, Returns, Route
from truetail.numerics.fast.arithmetic.elementary import log
from truetail.numerics.fast.arithmetic.pairs import EPS, ONE, Pair
from truetail.numerics.fast.arithmetic.wide import Wide
from truetail.numerics.fast.estimates import REACH, Estimate, Exponential
from truetail.numerics.fast.incomplete_beta.inverse import odds_at
from truetail.numerics.fast.incomplete_beta.kernels import Point, StudentKernel
from truetail.numerics.fast.incomplete_beta.slopes import Place, Rates, density_sensitivity, tail_slopes
from truetail.numerics.fast.incomplete_beta.tails import Tails, tails

NORMAL_DF = 2.0**240
"""A larger df is replaced by this. That changes a logarithm by about t²/df of itself: nothing, for |t| ≤ 2^60."""
_NORMAL_T = 2.0**60
_LEAST_DF = 2.0**-1020
"""Halving less than this would round. A tail moves by under 1e-300 between here and zero."""
_HALF = ONE.scaled(0.5)


_RATES = (Rates(odds=-2, divisor=1), Rates(shape=0))


def _kernel(df: Pair) -> StudentKernel:
    return StudentKernel.of(ONE.scaled(NORMAL_DF).where(df.hi >= NORMAL_DF, df).scaled(0.5))


def located(t: Wide, df: Pair) -> Place:
    """The place whose lower tail is P(|T| > |t|), and whose density is that of T if t > 0."""
    kernel = _kernel(df)
    return Place(kernel, Point.dividing(Wide.of(kernel.a).shifted(1), t * t), t, _RATES)


def _place(x: Floats, df: Floats) -> Place:
    """An x of 0 is moved by too little to change a digit. At infinity the callers put in the limits."""
    t = np.where(np.isinf(x), 1.0, np.maximum(np.abs(x), SMALLEST))
    return located(Wide.of(t), halved(df).scaled(2.0))


def _tails(x: Floats, df: Floats, beside_one: Mask | None = None) -> Tails:
    kernel, point, _, _ = _place(x, np.maximum(df, _LEAST_DF))
    return tails(kernel, point, beside_one=beside_one)


def _vast(x: Floats, df: Floats) -> Mask:
    """Where a smaller df cannot stand for this one in a logarithm."""
    return (df > NORMAL_DF) & (np.abs(x) > _NORMAL_T)


def _with_vast_logs(result: Estimate, x: Floats, df: Floats, far: Mask) -> Estimate:
    """Where df and |x| are both huge, the logarithm of the density or of a tail is −(df/2) log(1 + x²/df)."""
    if len(rows := np.flatnonzero(far & _vast(x, df))):
        square, wide_df = Wide.of(x[rows]) * Wide.of(x[rows]), Wide.of(df[rows])
        ratio = square / wide_df
        value = wide_df * Wide.of(log(ratio + Wide.of(np.ones(len(rows))), ratio.pair()))
        value = value.where(ratio.rough() > 2.0**-120, square)
        result[rows] = Estimate.of(value, np.full(len(rows), 16 * EPS)).scaled(-0.5)
    return result


def pdf(x: Floats, df: Floats) -> Estimate:
    return _place(x, df).density().value().exactly(np.isinf(x), 0.0)


def logpdf(x: Floats, df: Floats) -> Estimate:
    return _with_vast_logs(_place(x, df).density().log(), x, df, x != 0).exactly(np.isinf(x), -np.inf)


def cdf(x: Floats, df: Floats) -> Estimate:
    both = _tails(x, df, beside_one=np.stack([x > 0, np.ones(len(x), dtype=bool)]))
    result = both.value(upper=False).scaled(0.5).complement(x > 0)
    return result.exactly(x == 0, 0.5).exactly(np.isinf(x), np.where(x > 0, 1.0, 0.0))


def logcdf(x: Floats, df: Floats) -> Estimate:
    tail = _tails(x, df).side(upper=False).times(_HALF, 0.0)
    result = _with_vast_logs(tail.log(), x, df, x < 0)
    if len(rows := np.flatnonzero(x > 0)):
        result[rows] = tail[rows].value().log_complement()
    return result.exactly(np.isinf(x), np.where(x > 0, 0.0, -np.inf))


def magnitude(p: Pair, df: Pair) -> Estimate:
    """The t > 0 whose upper tail is p < ½."""
    kernel, outer = _kernel(df), p.scaled(2.0)
    central = outer.hi > 0.5
    odds = odds_at(kernel, Wide.of((1.0 - outer).where(central, outer)), central)
    error = np.where(odds.error < 1, odds.error / 2 + 2 * EPS, odds.error)
    return Estimate.of((Wide.of(kernel.a).shifted(1) / odds.value).sqrt(), error)


def ppf(p: Floats, df: Floats) -> Estimate:
    tail, sign = np.minimum(p, 1 - p), np.sign(p - 0.5)
    usual = (tail > 0) & (tail < 0.5) & (df >= _LEAST_DF)
    result = Estimate.declined(len(p))
    result[usual] = magnitude(Pair.of(tail[usual]), Pair.of(df[usual])).scaled(sign[usual])
    return result.exactly(tail == 0.5, 0.0).exactly(tail == 0, sign * np.inf)


def _of_logpdf(x: Floats, df: Floats) -> Floats:
    total = np.where(_vast(x, df), np.nan, density_sensitivity(_place(x, df)))
    return np.where(np.isinf(x), -np.inf, total)


def _of_pdf(x: Floats, df: Floats) -> Floats:
    place = _place(x, df)
    return np.where(np.isinf(x), -np.inf, density_sensitivity(place) + place.density().rough_log())


def _of_cdf(x: Floats, df: Floats, logarithm: bool = False) -> Floats:
    found = tail_slopes(_place(x, df))
    total, unit = found.log_sum(), found.tails.direct.times(_HALF, 0.0)
    if logarithm:
        value = found.tails.side(upper=False).times(_HALF, 0.0)
        value[x > 0] = Exponential.of(value.value().complement(x > 0)[x > 0])
        total[_vast(x, df) & (x < 0)], unit = np.nan, unit / value
    return np.where(np.isinf(x) | (x == 0), -np.inf, total + unit.rough_log())


def _of_ppf(p: Floats, df: Floats) -> Floats:
    """(p + |df ∂F/∂df|) over the density, which is kernel/|t|. The slopes are those of both tails together."""
    root = ppf(p, df)
    t = root.value.where(p != 0.5, Wide.of(np.full(1, SMALLEST)))
    found = tail_slopes(located(t, Pair.of(df)))
    total = found.log_sum(np.log(2 * p) - found.tails.direct.rough_log()) + t.rough_log() - np.log(2 * found.in_odds)
    total = np.where(root.error < 1e-10, total, np.where(root.error == 1, REACH, np.nan))
    return np.where((p == 0) | (p == 1), -np.inf, np.where(df < _LEAST_DF, np.nan, total))


ROUTES = {
    Returns.DENSITY: Route(pdf, _of_pdf),
    Returns.LOG_DENSITY: Route(logpdf, _of_logpdf),
    Returns.LOWER_TAIL: Route(cdf, _of_cdf),
    Returns.UPPER_TAIL: Route(lambda x, df: cdf(-x, df), _of_cdf),
    Returns.LOG_LOWER_TAIL: Route(logcdf, lambda x, df: _of_cdf(x, df, logarithm=True)),
    Returns.LOG_UPPER_TAIL: Route(lambda x, df: logcdf(-x, df), lambda x, df: _of_cdf(-x, df, logarithm=True)),
    Returns.LOWER_QUANTILE: Route(ppf, _of_ppf),
    Returns.UPPER_QUANTILE: Route(lambda p, df: ppf(p, df).scaled(-1.0), _of_ppf),
}
