"""Those of the formulas that take more than one call. Formula numbers are those of NIST's DLMF."""

from math import inf, isnan, nan

from flint import arb, arb_series
from mpmath import mp, mpf

from truetail.numerics.exact.log_beta import gamma_ratio, pole
from truetail.numerics.exact.precision import minus, negated, plus, times


def dawsn(x: mpf) -> mpf:
    if abs(x) > mp.prec:
        return mp.hyp2f0(1, 0.5, x**-2, force_series=True) / (2 * x)  # 7.12.1
    return x * mp.hyp1f1(1, 1.5, negated(times(x, x)))  # 7.5.1 with 13.6.7


def dawsn_in_arb(x: arb) -> arb:
    return x * (-x * x).hypgeom_1f1(1, 1.5)


def zeta_sensitivity_in_arb(x: arb) -> arb | None:
    """Far from 0, Arb takes many seconds for the precision that a slope needs."""
    return abs(x * arb_series([x, 1], prec=2).zeta()[1]) if abs(x) < 1000 else None


def trigamma(x: mpf) -> mpf:
    """mpmath's ψ′ has only absolute precision, and takes a step for each unit of a negative x."""
    if x < 0:
        return (mp.pi / mp.sinpi(x)) ** 2 - trigamma(minus(1, x))  # 5.15.6
    with mp.extraprec(max(0, mp.mag(x))):
        return mp.psi(1, x)


def trigamma_in_arb(x: arb) -> arb:
    return arb(2).zeta(x) if x > 0 else (arb.pi() / x.sin_pi()) ** 2 - arb(2).zeta(1 - x)


def spence(x: mpf) -> mpf:
    """The series 25.12.1, after 25.12.3 or 25.12.6 has made it converge quickly."""
    if x > 1.5:
        return -spence(1 / x) - mp.ln(x) ** 2 / 2
    if x < 0.5:
        return mp.pi**2 / 6 - (x and mp.ln(x) * mp.log1p(-x) + spence(minus(1, x)))
    return (1 - x) * mp.hyp3f2(1, 1, 1, 2, 2, 1 - x)


def beta(a: mpf, b: mpf) -> mpf:
    return gamma_ratio([a, b], [plus(a, b)])


def limit_of_beta(a: float, b: float) -> float | None:
    least, most = sorted((a, b))
    if least == 0:
        return inf if most < inf else nan
    if least == -inf or pole(least) or pole(most):
        return nan
    return None if most < inf else 0.0 if least > 0 else float(mp.sign(mp.gamma(least))) * inf


def conventions_of_beta(a: float, b: float) -> tuple[float, ...]:
    """Many libraries take only finite, positive arguments. Where poles meet, as at B(−3, 2), some take a limit."""
    if isnan(a) or isnan(b) or (0 < a < inf and 0 < b < inf):
        return ()
    if not (pole(a) or pole(b) or -inf in (a, b)):
        return (nan,)
    return nan, inf, -inf, float(beta(mpf(a), mpf(b))) if abs(a + b) < inf else nan
