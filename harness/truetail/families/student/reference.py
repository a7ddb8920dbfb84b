"""Student's t distribution. With df = inf it is the normal."""

from math import inf

from mpmath import mp, mpf

from truetail.families._builder import Continuous, degrees_of_freedom
from truetail.numerics.exact import normal
from truetail.numerics.exact.differences import log_slope
from truetail.numerics.exact.incomplete_beta import Point, lower_tail, smaller_tail
from truetail.numerics.exact.inverse_beta import quantile
from truetail.numerics.exact.log_beta import log_beta
from truetail.numerics.exact.precision import bits_above_one, negated, times

HALF = mpf(0.5)


def log_density(x: mpf, df: mpf) -> mpf:
    if mp.isinf(df):
        return normal.log_density(x)
    square = times(x, x)
    normaliser = log_beta(mp.ldexp(df, -1), HALF)
    with mp.workprec(mp.prec + bits_above_one(df) + (abs(mp.mag(x)) if x else 0).bit_length() + 12):
        return -(df + 1) / 2 * mp.ln(1 + square / df) - mp.ln(df) / 2 - normaliser


def both_tails(x: mpf, df: mpf) -> mpf:
    """P(|T| > |x|), which is I_z(df/2, ½) at z = df/(df + x²)."""
    return 2 * normal.upper_tail(max(x, negated(x))) if mp.isinf(df) else lower_tail(_point(x, df))


def tail(x: mpf, df: mpf, upper: bool) -> mpf:
    beyond = both_tails(x, df) / 2
    return beyond if (x > 0) == upper else 1 - beyond


def isf(p: mpf, df: mpf) -> mpf:
    """For 0 < p ≤ ½."""
    if p == 0.5:
        return mp.zero
    if mp.isinf(df):
        return normal.upper_quantile(p)
    root = quantile(mp.ldexp(df, -1), HALF, mp.ldexp(p, 1))
    return mp.sqrt(df * root.v / root.u)


def sf_in_df(x: mpf, df: mpf) -> mpf:
    """df ∂sf/∂df, from the tails or from the centre, whichever has less mass."""
    if not x or mp.isinf(df):
        return mp.zero
    point = _point(x, df)
    smaller, mass = smaller_tail(point)
    if smaller == point:
        return mp.sign(x) * mass / 2 * log_slope(lambda df: lower_tail(_point(x, df)), df, mass)
    return -mp.sign(x) * mass / 2 * log_slope(lambda df: lower_tail(_point(x, df).mirrored()), df, mass)


def _point(x: mpf, df: mpf) -> Point:
    return Point(mp.ldexp(df, -1), HALF, df, times(x, x))


FORMULAS = Continuous(
    parameters=(degrees_of_freedom("df", infinite=True),),
    support=(-inf, inf),
    log_density=log_density,
    tail=tail,
    quantile=lambda p, df, upper: isf(p, df) if upper else -isf(p, df),
)
