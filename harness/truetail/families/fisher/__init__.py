"""Fisher's F distribution: the ratio of two chi-squared variates, each over its degrees of freedom.

Its tails are I(dfn/2, dfd/2) at the odds dfn·x : dfd. An infinite df makes its own variate 1, and leaves a gamma tail.
"""

from math import inf

from mpmath import mp, mpf

from truetail.families._builder import Continuous, degrees_of_freedom, functions_of
from truetail.families._builder.regions import ratio_near
from truetail.families.fisher import fast
from truetail.numerics.exact import incomplete_beta, incomplete_gamma, inverse_beta
from truetail.numerics.exact.incomplete_beta import Point
from truetail.numerics.exact.precision import bits_above_one, half, log_over, log_power, minus, times

ORDER = 40


def log_density(x: mpf, dfn: mpf, dfd: mpf) -> mpf:
    if not x:
        return mp.ninf if dfn == inf else log_power(x, minus(dfn, 2))
    if dfn == dfd == inf:
        return mp.inf if x == 1 else mp.ninf
    if inf in (dfn, dfd):
        return log_over(incomplete_gamma.log_front(*_gamma_point(x, dfn, dfd)), x)
    return log_over(incomplete_beta.log_front(_point(x, dfn, dfd)), x)


def tail(x: mpf, dfn: mpf, dfd: mpf, upper: bool) -> mpf:
    if not x:
        return mpf(upper)
    if dfn == dfd == inf:
        return mpf(0.5 if x == 1 else (x > 1) != upper)
    if inf in (dfn, dfd):
        return incomplete_gamma.tail(*_gamma_point(x, dfn, dfd), upper == (dfd == inf))
    return incomplete_beta.tail(_point(x, dfn, dfd), upper)


def quantile(p: mpf, dfn: mpf, dfd: mpf, upper: bool) -> mpf:
    if dfn == dfd == inf:
        return mp.one
    if dfd == inf:
        return incomplete_gamma.quantile(half(dfn), p, upper) / half(dfn)
    if dfn == inf:
        return half(dfd) / incomplete_gamma.quantile(half(dfd), p, not upper)
    root = inverse_beta.quantile(half(dfn), half(dfd), minus(1, p) if upper else p)
    return dfd * root.u / (dfn * root.v)


def _point(x: mpf, dfn: mpf, dfd: mpf) -> Point:
    return Point(half(dfn), half(dfd), times(dfn, x), dfd)


def _gamma_point(x: mpf, dfn: mpf, dfd: mpf) -> tuple[mpf, mpf]:
    a = half(min(dfn, dfd))
    if dfd == inf:
        return a, times(a, x)
    with mp.workprec(mp.prec + bits_above_one(a + a / x) + 12):
        return a, a / x


def _atoms(dfn: float, dfd: float) -> tuple[float, ...]:
    return (0.0,) * (dfn == 0 <= dfd) + (inf,) * (dfd == 0 <= dfn)


FORMULAS = Continuous(
    parameters=(degrees_of_freedom("dfn", infinite=True), degrees_of_freedom("dfd", infinite=True)),
    log_density=log_density,
    tail=tail,
    quantile=quantile,
    placement=lambda z, dfn, dfd: ratio_near(z, dfn / 2, dfd / 2),
)

FUNCTIONS = functions_of(
    "f", "Fisher's F", FORMULAS, family="fisher", fast=fast.FISHER.route, atoms=_atoms, reported=("sf",)
)
