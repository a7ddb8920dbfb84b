"""A JavaScript library's t distribution for whole df, with its characteristic function by Romberg's method.

That function is 2∫ pdf(u) cos(xu) du, cut where the density falls to `eps`. These weaknesses are kept:

- `t.cf 0 1`: the cut loses 7.8e-5 of the mass.
- `t.cf 50 10`: the error is absolute, and the value is far below it.
- `t.cdf -10 100` and `t.ppf 1e-20 5`: ½ − ½(1 − I) cancels, where I is the incomplete beta function.
- `t.pdf 1 1e12`: 1 + x²/df is rounded before its power is taken.
"""

import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np

from truetail_implementations.common.libm import EPSILON, Formula, c_like, double, exp, lgamma, log

INTEGER = ("df",)
KNOBS = {"eps": (1e-2, 1e-3, 1e-4, 1e-5, 1e-6, math.sqrt(EPSILON), 1e-10, 1e-12)}

MAX_HALVINGS = 18
MAX_DOUBLINGS = 1023
MAX_STEPS = 200


def pdf(x: Any, df: float) -> Any:
    """At one x or an array."""
    constant = lgamma((df + 1) / 2) - lgamma(df / 2) - log(df * math.pi) / 2
    return np.exp(constant - (df + 1) / 2 * np.log(1 + x * x / df))


def cdf(x: float, df: float) -> float:
    if not df > 0:
        return math.nan
    central = 1 - _betainc(df / 2, double(0.5), df / (df + x * x))
    return 0.5 - central / 2 if x < 0 else 0.5 + central / 2


def _betainc(a: float, b: float, x: float) -> float:
    front = exp(lgamma(a + b) - lgamma(a) - lgamma(b) + a * log(x) + b * log(1 - x))
    if x < (a + 1) / (a + b + 2):
        return front / (a * _lentz(a, b, x))
    return 1 - front / (b * _lentz(b, a, 1 - x))


def _lentz(a: float, b: float, x: float) -> float:
    """1 + d₁/(1 + d₂/(1 + …)) of DLMF 8.17.22, by Lentz's method."""
    value, c, d = 1.0, 1.0, 0.0
    if a > EPSILON:  # then no divisor is zero, and Python's floats are quicker than NumPy's doubles
        a, b, x = float(a), float(b), float(x)
    for n in range(1, 2 * MAX_STEPS):
        m = n // 2
        numerator = (-(a + m) * (a + b + m) if n % 2 else m * (b - m)) * x / ((a + n - 1) * (a + n))
        d = 1 / (1 + numerator * d or 1e-300)
        c = 1 + numerator / c or 1e-300
        value *= c * d
        if n % 2 and not abs(c * d - 1) > EPSILON:
            break
    return double(value)


def ppf(p: float, df: float) -> float:
    if not (df > 0 and 0 <= p <= 1):
        return math.nan
    side = math.copysign(1, p - 0.5)
    if p in (0, 0.5, 1):
        return 0.0 if p == 0.5 else side * math.inf
    near, far = double(0), double(side)
    for _ in range(MAX_DOUBLINGS):
        if not side * (p - cdf(far, df)) > 0:
            break
        near, far = far, 2 * far
    return _newton(p, df, min(near, far), max(near, far))


def _newton(p: float, df: float, low: float, high: float) -> float:
    x = (low + high) / 2
    for _ in range(100):
        excess = cdf(x, df) - p
        if math.isnan(excess):
            return math.nan
        low, high = (x, high) if excess < 0 else (low, x)
        previous, x = x, x - excess / pdf(x, df)
        if not low <= x <= high:
            x = (low + high) / 2
        if abs(x - previous) <= EPSILON**0.75 * max(1, abs(x)):
            break
    return x


def cf(x: float, df: float, *, eps: float) -> float:
    """2∫ pdf(u) cos(xu) du, cut off where the density has fallen to eps."""
    cut = 1.0
    for _ in range(MAX_DOUBLINGS):
        if not pdf(cut, df) > eps:
            break
        cut *= 2
    return 2 * _romberg(lambda u: pdf(u, df) * np.cos(x * u), cut, eps)


def _romberg(integrand: Callable[[Any], Any], upper: float, eps: float) -> float:
    """Trapezoid sums over [0, upper], extrapolated until two in a row agree to eps (DLMF 3.5.10)."""
    row = [upper * (integrand(0.0) + integrand(upper)) / 2]
    for level in range(1, MAX_HALVINGS + 1):
        step = upper / 2**level
        above, row = row, [row[0] / 2 + step * integrand(step * np.arange(1.0, 2**level, 2)).sum()]
        for order, coarse in enumerate(above, start=1):
            row.append(row[-1] + (row[-1] - coarse) / (4**order - 1))
        if not abs(row[-1] - above[-1]) > eps:
            break
    return row[-1]


def variates(df: float, count: int, seed: int) -> Sequence[float]:
    """Z/√(χ²/df)."""
    if not (df >= 1 and float(df).is_integer()):
        raise ValueError(f"df must be a whole number from 1 up, not {df!r}")
    generator = np.random.default_rng(seed)
    with np.errstate(all="ignore"):
        return (generator.standard_normal(count) / np.sqrt(generator.chisquare(df, count) / df)).tolist()


def functions(*, eps: float = math.sqrt(EPSILON)) -> dict[str, Formula]:
    if not 0 < eps < 1:
        raise ValueError(f"eps must lie between 0 and 1, not {eps!r}")
    return c_like(
        {
            "t.pdf": pdf,
            "t.cdf": cdf,
            "t.sf": lambda x, df: cdf(-x, df),
            "t.ppf": ppf,
            "t.isf": lambda p, df: -ppf(p, df),
            "t.cf": partial(cf, eps=eps),
        }
    )
