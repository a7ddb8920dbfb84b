"""Cephes' stdtr and stdtri for whole df, with its incomplete beta and the inverse.

The methods are Stephen Moshier's.

From x = −2 up, the cdf is the finite sum of Abramowitz and Stegun 26.7.3 or 26.7.4. Below that it is an incomplete
beta, which bisection and Newton's method invert. These weaknesses are kept:

- `t.cdf 1e200 2`: x² overflows.
- `t.cdf -1 1e7`: the sum has df/2 terms.
- `t.ppf 1e-12 1000`: a root above ¾ is sought through 1 − p.
- `t.ppf 1e-200 1`: df/(df + x²) underflows.
- `betainc 1e8 1e8 0.5`: the continued fraction stops after 300 steps.
"""

import math
import sys
from statistics import NormalDist

from truetail_implementations.common.libm import Formula, atan, c_like, double, exp, lgamma, log, power, sqrt, tgamma
from truetail_implementations.common.series import sum_series

INTEGER = ("df",)

ROUNDOFF = 2.0**-53
MAX_STEPS = 300
MAX_GAMMA = 171.6  # Γ overflows beyond
MAX_LOG = 708.0  # so does a power, or it underflows


def cdf(x: float, k: float) -> float:
    if not k > 0:
        return math.nan
    if x < -2:
        return betainc(k / 2, double(0.5), k / (k + x * x)) / 2
    half = _central_mass(abs(x), k) / 2
    return 0.5 - half if x < 0 else 0.5 + half


def _central_mass(x: float, k: float) -> float:
    """P(|T| ≤ x) by Abramowitz and Stegun 26.7.3 (odd k) and 26.7.4 (even k), where tan θ = x/√k."""
    secant2 = 1 + x * x / k
    odd = k % 2
    series = sum_series(
        lambda j: (2 * j - 1 + odd) / (secant2 * (2 * j + odd)),
        lambda term, total: term / total > ROUNDOFF,
        last=(k - 2 - odd) / 2,
    )
    if not odd:
        return series * x / sqrt(secant2 * k)
    tangent = x / sqrt(k)
    return (atan(tangent) + (series * tangent / secant2 if k > 1 else 0)) * (2 / math.pi)


def ppf(p: float, k: float) -> float:
    if 0.25 < p < 0.75:
        z = betaincinv(double(0.5), k / 2, abs(1 - 2 * p))
        size = sqrt(k * z / (1 - z))
    else:
        z = betaincinv(k / 2, double(0.5), 2 * min(p, 1 - p))
        size = sqrt(k / z - k)
    return -size if p < 0.5 else size


def betainc(a: float, b: float, x: float) -> float:
    if not (a > 0 and b > 0 and 0 <= x <= 1):
        return math.nan
    if x in (0, 1):
        return x
    if _series_serves(b, x):
        return _power_series(a, b, x)
    if x <= a / (a + b):
        return _continued_fraction(a, b, x, 1 - x)
    return 1 - (_power_series(b, a, 1 - x) if _series_serves(a, 1 - x) else _continued_fraction(b, a, 1 - x, x))


def _series_serves(b: float, x: float) -> bool:
    return b * x <= 1 and x <= 0.95


def _power_series(a: float, b: float, x: float) -> float:
    """x^a / B(a, b) · Σ (1−b)ₙ xⁿ / (n! (a+n)), from DLMF 8.17.7."""
    product, tail = 1.0, 0.0
    a, b, x = float(a), float(b), float(x)  # quicker than NumPy's doubles, and no divisor here is zero
    for n in map(float, range(1, 1000)):  # 0.95ⁿ is below the roundoff by n = 720
        product *= (n - b) * x / n
        term = product / (a + n)
        tail += term
        if not abs(term) > ROUNDOFF / a:
            break
    return _scaled(double(tail + 1 / a), a, b, x, double(1))


def _continued_fraction(a: float, b: float, x: float, rest: float) -> float:
    """DLMF 8.17.22 by the forward recurrence, two partial numerators a step."""
    top, bottom, last_top, last_bottom = 1.0, 1.0, 0.0, 1.0
    value, a, b, x = 1.0, float(a), float(b), float(x)  # quicker than NumPy's doubles
    for m in map(float, range(MAX_STEPS)):
        n = a + 2.0 * m
        odd = -x * (a + m) * (a + b + m) / (n * (n + 1.0))
        even = x * (m + 1.0) * (b - m - 1.0) / ((n + 1.0) * (n + 2.0))
        last_top, last_bottom = top + odd * last_top, bottom + odd * last_bottom
        top, bottom = last_top + even * top, last_bottom + even * bottom
        previous, value = value, top / (bottom or double(bottom))
        if not abs(value - previous) >= 3 * ROUNDOFF * abs(value):
            break
        if abs(bottom) < ROUNDOFF or abs(bottom) > 1 / ROUNDOFF:
            scale = 1 / ROUNDOFF if abs(bottom) < 1 else ROUNDOFF
            top, bottom, last_top, last_bottom = top * scale, bottom * scale, last_top * scale, last_bottom * scale
    return _scaled(double(value) / a, a, b, x, rest)


def _scaled(value: float, a: float, b: float, x: float, rest: float) -> float:
    """value · x^a · rest^b / B(a, b): directly while every factor fits in a double, else through logarithms."""
    left, right = a * log(x), b * log(rest)
    if a + b < MAX_GAMMA and abs(left) < MAX_LOG and abs(right) < MAX_LOG:
        return value * power(x, a) * power(rest, b) * (tgamma(a + b) / (tgamma(a) * tgamma(b)))
    return exp(left + right - _log_beta(a, b) + log(value))


def _log_beta(a: float, b: float) -> float:
    return lgamma(a) + lgamma(b) - lgamma(a + b)


def betaincinv(a: float, b: float, p: float) -> float:
    if not (a > 0 and b > 0 and 0 <= p <= 1):
        return math.nan
    if p in (0, 1):
        return p
    if betainc(a, b, double(0.75)) < p:
        # A root near 1 is sought as 1 − x. That takes 1 − p, in which a small p has lost its digits.
        return 1 - _root(b, a, 1 - p)
    return _root(a, b, p)


def _first_guess(a: float, b: float, p: float) -> float:
    """The normal approximation of Abramowitz and Stegun 26.5.22, or the mean where that does not apply."""
    if a <= 1 or b <= 1 or p >= 1:
        return a / (a + b)
    y = -NormalDist().inv_cdf(p)
    lam = (y * y - 3) / 6
    h = 2 / (1 / (2 * a - 1) + 1 / (2 * b - 1))
    w = y * sqrt(h + lam) / h - (1 / (2 * b - 1) - 1 / (2 * a - 1)) * (lam + 5 / 6 - 2 / (3 * h))
    return a / (a + b * exp(2 * w))


def _root(a: float, b: float, p: float) -> float:
    """Bisection until I_x(a, b) is near p, then Newton's method inside the bracket."""
    low, high = double(0), double(1)
    x = _first_guess(a, b, p)
    newton_steps = 0
    for _ in range(100):
        if not low < x < high:
            # A root can be as small as 1e-308, so a wide bracket is halved on the logarithmic scale.
            x = (low + high) / 2 if high < 4 * low else sqrt(max(low, sys.float_info.min)) * sqrt(high)
            if not low < x < high:
                return low
        excess = betainc(a, b, x) - p
        if math.isnan(excess):
            return math.nan
        low, high = (x, high) if excess < 0 else (low, x)
        if abs(excess) < 0.2 * min(p, 1 - p) or excess == 0:
            step = excess / exp((a - 1) * log(x) + (b - 1) * log(1 - x) - _log_beta(a, b))
            newton_steps += low < x - step < high
            if abs(step) < 128 * ROUNDOFF * x or newton_steps == 8:
                return x - step
            x -= step
    return high


def functions() -> dict[str, Formula]:
    return c_like(
        {
            "t.cdf": cdf,
            "t.sf": lambda x, k: cdf(-x, k),
            "t.ppf": ppf,
            "t.isf": lambda p, k: -ppf(p, k),
            "betainc": betainc,
            "betaincinv": betaincinv,
        }
    )
