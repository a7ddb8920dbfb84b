"""The Bessel functions J, Y, I and K of a real order v, for x > 0. Formula numbers are those of NIST's DLMF.

mpmath's series take work that grows with the order, and at a negative order they can stop before their largest terms.
So a negative order is reflected, and a large one is left to a contour integral, whose work does not grow.
"""

import math

from mpmath import mp, mpf

from truetail.numerics.exact.precision import STEPS_PER_BIT, bits_above_one, negated, steps, uncancelled

_SMALL_ORDER, _SMALL_X = 20, 16


def j(v: mpf, x: mpf) -> mpf:
    if v < 0:  # 10.4.7
        return _turned(mp.cospi(v), mp.sinpi(v), negated(v), x)
    if _moderate(v, x):
        return mp.besselj(v, x)
    if x >= v:
        return _hankel(v, x).real
    return _through_saddle(v, x, -1, -3 / 8, 3 / 8).imag / (2 * mp.pi)  # 10.9.17


def y(v: mpf, x: mpf) -> mpf:
    if v < 0:  # 10.4.8
        return _turned(-mp.sinpi(v), mp.cospi(v), negated(v), x)
    return mp.bessely(v, x) if _moderate(v, x) else _hankel(v, x).imag


def i(v: mpf, x: mpf) -> mpf:
    if v < 0:  # 10.27.2
        return uncancelled(lambda: [i(negated(v), x), mp.sinpi(v) and -2 / mp.pi * mp.sinpi(v) * k(v, x)])
    if _moderate(v, x):
        return mp.besseli(v, x)
    return _through_saddle(v, x, 1, -1 / 2, 1 / 2).imag / (2 * mp.pi)  # 10.32.12


def k(v: mpf, x: mpf) -> mpf:
    """10.32.9, as ½ ∫ exp(vt − x cosh t) dt by the trapezoid rule, summed outwards from the peak.

    The integrand is entire. At a height d ≤ 1 above the axis it is at most exp(0.62 r d²) times as large, where
    r = √(v² + x²) is the curvature at the peak. So the rule with the step h is off by exp(0.62 r d² − 2πd/h).
    """
    if abs(v) <= _SMALL_ORDER and x <= _SMALL_X:
        return mp.besselk(mp.chop(v), x)  # K is even in v, so that a tiny order changes no digit
    v, bits = max(v, negated(v)), mp.prec + 12
    depth = bits * math.log(2)
    with mp.workprec(bits + bits_above_one(v + x) + 16):
        r = mp.hypot(v, x)
        height = min(1, mp.sqrt(depth / (0.62 * r)))
        step, total = 2 * mp.pi * height / (depth + 0.62 * r * height**2), mp.one
        for move in (step, -step):
            growth, linear, up, down = mp.exp(move), r, (r + v) / 2, x * x / (r + v) / 2
            for _ in steps(STEPS_PER_BIT * bits):
                linear, up, down = linear + v * move, up * growth, down / growth
                if (exponent := linear - up - down) < -depth:
                    break
                total += mp.exp(exponent, prec=bits)
        return step * total * mp.exp(v * mp.ln((r + v) / x) - r) / 2


def _turned(of_j: mpf, of_y: mpf, v: mpf, x: mpf) -> mpf:
    return (of_j and of_j * j(v, x)) + (of_y and of_y * y(v, x))


def _moderate(v: mpf, x: mpf) -> bool:
    """Whether mpmath's series are short. Otherwise the integrand dies out close to its saddle point."""
    return v < 10 * mp.prec and (v <= _SMALL_ORDER or not 10 * mp.prec < x < v * v)


def _hankel(v: mpf, x: mpf) -> mpf:
    """J + iY, by 10.9.18. Both directions lead downhill on either side of x = v, and at that turning point too."""
    return _through_saddle(v, x, -1, 13 / 12, 5 / 24, lower=x < v) / (mp.pi * mp.j)


def _through_saddle(v: mpf, x: mpf, kind: int, start: float, end: float, lower: bool = False) -> mpf:
    """∫ exp f(t) dt, where f is x cosh t − vt for the kind 1, and x sinh t − vt for the kind −1.

    At a saddle point t, f(t + u) = f(t) + r (cosh u − 1) + v (sinh u − u), with r² = v² + kind · x². `lower` takes the
    one with r < 0. The contour is a hyperbola through it, from the direction π · start to the direction π · end, on
    which the trapezoid rule converges exponentially.
    """
    step = mpf(3 if kind > 0 else 1) / mp.prec  # the valleys of the other kind are narrow near the turning point
    negligible, size = +mp.eps, bits_above_one(max(v, x))
    with mp.extraprec(size + 20):
        r = mp.sqrt(v * v + kind * x * x)
        side = -1 if lower else 1
        peak = mp.exp(side * (r - v * mp.ln((v + r) / x)))
    width = 1 / (mp.sqrt(abs(r)) + mp.cbrt(v))
    total, inward, outward = mp.zero, width * mp.expjpi(start), width * mp.expjpi(end)
    for way in (1, -1):
        for node in steps(STEPS_PER_BIT * mp.prec):
            growth = mp.exp(way * (node + 0.5) * step)
            u = outward * (growth - 1) + inward * (1 / growth - 1)
            with mp.extraprec(size + 20):
                rising = mp.exp(u)
                exponent = side * r * ((rising + 1 / rising) / 2 - 1) + v * ((rising - 1 / rising) / 2 - u)
            height = mp.exp(exponent)
            total += height * (outward * growth - inward / growth)
            if abs(height) < negligible:
                break
    return peak * total * step
