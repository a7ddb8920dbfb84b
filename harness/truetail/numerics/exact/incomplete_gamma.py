"""The regularized incomplete gamma functions P and Q, each to full relative precision, and their inverses."""

from mpmath import mp, mpf

from truetail.numerics.exact import incomplete_beta
from truetail.numerics.exact.log_beta import log_gamma
from truetail.numerics.exact.normal import rough_quantile
from truetail.numerics.exact.precision import bits_above_one, bits_below_one, minus, plus
from truetail.numerics.exact.roots import solve


def log_front(a: mpf, x: mpf) -> mpf:
    """log(x^a e^−x / Γ(a)), to absolute precision."""
    normaliser = log_gamma(a)
    with mp.workprec(mp.prec + bits_above_one(a + x) + abs(mp.mag(x)).bit_length() + 12):
        return a * mp.ln(x) - x - normaliser


def front(a: mpf, x: mpf) -> mpf:
    """x^a e^−x / Γ(a): the factor in front of each series, and the density of log x."""
    return mp.exp(log_front(a, x))


def tail(a: mpf, x: mpf, upper: bool) -> mpf:
    """P(a, x), or Q(a, x) if `upper` (DLMF 8.2.4).

    P is the limit of the incomplete beta function I(a, b) at the odds x : b, as b grows. The relative error of either
    tail is about ((a − x)² + a + x)/b, so a large enough b gives every digit.
    """
    if not x or mp.isinf(x):
        return mpf(bool(x) != upper)
    vast = mp.ldexp(1, mp.prec + bits_above_one((a - x) ** 2 + a + x) + 16)
    return incomplete_beta.tail(incomplete_beta.Point(a, vast, x, vast), upper)


def quantile(a: mpf, p: mpf, upper: bool) -> mpf:
    """The x at which P(a, x) = p, or Q(a, x) = p if `upper`."""
    if p > 0.5:
        p, upper = minus(1, p), not upper
    if not p:
        return mp.inf if upper else mp.zero
    # P < x^a/Γ(a + 1). Solving that gives a lower bound on the root, with a relative error of about x.
    with mp.workprec(mp.prec + bits_below_one(a) + 24):
        least = mp.exp(((mp.log1p(-p) if upper else mp.ln(p)) + log_gamma(plus(a, 1))) / a)
    if mp.mag(least) < -mp.prec:
        return least
    if a >= 1:  # Wilson and Hilferty's cube, which rests on x^⅓ being nearly normal
        with mp.workprec(mp.prec + bits_above_one(a)):
            z = rough_quantile(p) * (-1 if upper else 1)
            start = max(least, a * (1 - 1 / (9 * a) + z / (3 * mp.sqrt(a))) ** 3)
    else:
        start = max(least, mp.ln(a / p)) if upper else least
    return solve(lambda x: (tail(a, x, upper), front(a, x) * (-1 if upper else 1)), p, start)
